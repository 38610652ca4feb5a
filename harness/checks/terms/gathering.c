/* Spending the budget for extra solves on the responses. */
#include "harness/checks/terms/fit.h"
#include "harness/checks/terms/responses.h"

/* Without the budget for all suspects, so many are solved for at a time, and so many in all. The
 * rest of the budget is left for the causes that are no term. */
enum { AT_A_TIME = 3, MOST_PICKED = 12 };

/* Smooth shapes are this much alike by chance. */
static const double LEAST_LIKENESS = 0.5;
/* One whose likeness is within this of an accused one's must be tried before that one is named. */
static const double CLOSE_LIKENESS = 0.01;
/* Of the error's length. A fit that leaves more may lack a suspect that was not yet tried. */
static const double GOOD_FIT = 0.15;

static bool lacks_response(const Study *study, size_t k) {
    return study->suspects->items[k].solve != NULL && !study->responses[k].is_known;
}

/* Asks for the solves of these suspects if they leave room in the budget for so many reruns of the
 * sweep, and returns whether it did. */
static bool ask_for(const Study *study, const size_t *suspects, size_t count, size_t reruns) {
    AUTO(extra_solves_free) ExtraSolves solves = {0};
    for (size_t i = 0; i < count; i++) {
        const Changes *solve = study->suspects->items[suspects[i]].solve;
        add_in_each_problem(study, &solves, (ExtraSolve){study->probed, *solve});
    }
    const size_t without_reruns = solves.count;
    const Changes rerun = {.name = "rerun", .phrase = "a rerun"};
    for (size_t i = 0; i < reruns * study->grids; i++) {
        add_in_each_problem(study, &solves,
                            (ExtraSolve){study->sweep[i % study->grids].run, rerun});
    }
    return count > 0 && can_afford(study->j, solves.wanted, solves.count) &&
           ask_for_solves(study->j, solves.wanted, without_reruns) == EXTRAS_PENDING;
}

/* Fills `picked` with the likeliest suspects that have no response yet, and returns their count. */
static size_t pick_likeliest(const Study *study, const double *likeness, size_t *picked) {
    const size_t count = study->suspects->terms->count;
    AUTO_FREE bool *is_picked = NEW(bool, count);
    for (size_t place = 0; place < AT_A_TIME; place++) {
        double most = LEAST_LIKENESS;
        picked[place] = count;
        for (size_t k = 0; k < count; k++) {
            if (lacks_response(study, k) && !is_picked[k] && likeness[k] > most) {
                picked[place] = k;
                most = likeness[k];
            }
        }
        if (picked[place] == count) {
            return place;
        }
        is_picked[picked[place]] = true;
    }
    return AT_A_TIME;
}

/* Whether a term that was not tried is about as like the error as one of the accused. */
static bool has_untried_rival(const Study *study, const double *likeness,
                              const Accusation *accused) {
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        for (size_t i = 0; lacks_response(study, k) && i < accused->count; i++) {
            const double own = likeness[accused->suspects[i]];
            if (own > LEAST_LIKENESS && likeness[k] > own - CLOSE_LIKENESS) {
                return true;
            }
        }
    }
    return false;
}

/* Whether the responses that are known explain the error, so that no more are needed. */
static bool has_enough(Study *study, const double *likeness) {
    const Fit fit = fit_of(study, &study->own);
    Accusation accused = search_suspects(&fit);
    const Remainder remainder = fit_accusation(&fit, &accused);
    study->has_untried_rival = has_untried_rival(study, likeness, &accused);
    return accused.count > 0 && remainder.is_noise && remainder.share <= GOOD_FIT &&
           !study->has_untried_rival;
}

/* Returns whether it asked for any. */
static bool ask_for_likeliest(const Study *study, const double *likeness) {
    size_t extra_solves = 0;
    for (size_t k = 0; k < study->suspects->terms->count; k++) {
        const Changes *solve = study->suspects->items[k].solve;
        const Solution *solution =
            solve != NULL ? solution_find(study->j->solutions[study->probed->index], solve) : NULL;
        extra_solves += solution != NULL && solution->is_extra;
    }
    size_t picked[AT_A_TIME];
    size_t count = extra_solves < MOST_PICKED ? pick_likeliest(study, likeness, picked) : 0;
    while (count > 0 && !ask_for(study, picked, count, 1)) {
        count--;
    }
    return count > 0;
}

/* A name that no rerun confirms is only a guess, and a large factor takes two reruns. So it solves
 * for every suspect at once only if there is room for those, or if the likeliest ones have failed.
 */
bool gather_responses(Study *study) {
    const Suspects *suspects = study->suspects;
    read_responses(study);
    /* The terms come first. The responses of suspects that only scale terms follow from theirs. */
    AUTO_FREE size_t *missing = NEW(size_t, suspects->terms->count);
    size_t count = 0;
    size_t terms_missing = 0;
    for (size_t k = 0; k < suspects->terms->count; k++) {
        const bool is_term = k < suspects->terms->term_count;
        if ((is_term || suspects->items[k].reshapes) && lacks_response(study, k)) {
            missing[count++] = k;
            terms_missing += is_term;
        }
    }
    if (count == 0 || study->j->extras == NULL) {
        return true;
    }
    if (ask_for(study, missing, count, 2)) {
        return false;
    }
    const double *likeness = likeness_to_error(study);
    if (has_enough(study, likeness)) {
        return true;
    }
    return !ask_for_likeliest(study, likeness) && !ask_for(study, missing, terms_missing, 0);
}
