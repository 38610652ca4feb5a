/* Spending the budget for extra solves on the responses. Enough of it is always kept for one rerun
 * of the sweep, since a name that no rerun confirms is only a guess. */
#include "harness/checks/terms/fit.h"
#include "harness/checks/terms/responses.h"

/* Without the budget for all suspects, so many are solved for at a time, and so many in all. The
 * rest of the budget is left for the causes that are no term. */
enum { AT_A_TIME = 3, MOST_PICKED = 12 };

/* A suspect that is less like the error than this is not worth a solve from a short budget. */
static const double LEAST_LIKENESS = 0.2;
/* One whose likeness is within this of an accused one's must be tried before that one is named. */
static const double CLOSE_LIKENESS = 0.01;
/* Of the error's length. A fit that leaves more may lack a suspect that was not yet tried. */
static const double GOOD_FIT = 0.15;

static bool lacks_response(const Study *study, size_t k) {
    return study->suspects->items[k].solve != NULL && !study->responses[k].is_known;
}

/* Asks for the solves of these suspects if a rerun of the sweep fits in the budget after them. */
static bool ask_with_reserve(const Study *study, const size_t *suspects, size_t count) {
    AUTO_FREE ExtraSolve *solves = NEW(ExtraSolve, count + study->grids);
    for (size_t i = 0; i < count; i++) {
        solves[i] = (ExtraSolve){study->probed, *study->suspects->items[suspects[i]].solve};
    }
    for (size_t i = 0; i < study->grids; i++) {
        solves[count + i] = (ExtraSolve){study->sweep[i].run, {.name = "reserve"}};
    }
    return count > 0 && study_can_afford(study, solves, count + study->grids) &&
           ask_for_solves(study->j, solves, count) == EXTRAS_PENDING;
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
            if (own > 0.5 && likeness[k] > own - CLOSE_LIKENESS) {
                return true;
            }
        }
    }
    return false;
}

static bool gather_likeliest(Study *study) {
    const double *likeness = likeness_to_error(study);
    const Fit fit = fit_of(study, &study->own);
    Accusation accused = search_suspects(&fit);
    const Remainder remainder = fit_accusation(&fit, &accused);
    study->has_untried_rival = has_untried_rival(study, likeness, &accused);
    if (accused.count > 0 && remainder.is_noise && remainder.share <= GOOD_FIT &&
        !study->has_untried_rival) {
        return true;
    }
    size_t solved = 0;
    for (size_t k = 0; k < study->suspects->terms->count; k++) {
        solved += study->responses[k].is_solved || study->responses[k].failure != NULL;
    }
    const bool has_all_terms = solved >= study->suspects->term_solves;
    size_t picked[AT_A_TIME];
    size_t count =
        solved < MOST_PICKED || has_all_terms ? pick_likeliest(study, likeness, picked) : 0;
    while (count > 0 && !ask_with_reserve(study, picked, count)) {
        count--;
    }
    return count == 0;
}

bool gather_responses(Study *study) {
    const Suspects *suspects = study->suspects;
    read_responses(study);
    AUTO_FREE size_t *missing = NEW(size_t, suspects->terms->count);
    size_t count = 0;
    for (size_t k = 0; k < suspects->terms->count; k++) {
        /* The responses of the other suspects follow from those of the terms. */
        const bool needs_a_solve = k < suspects->terms->term_count || suspects->items[k].reshapes;
        if (needs_a_solve && lacks_response(study, k)) {
            missing[count++] = k;
        }
    }
    if (count == 0 || study->j->extras == NULL) {
        return true;
    }
    return !ask_with_reserve(study, missing, count) && gather_likeliest(study);
}
