#include "harness/checks/terms/inquiry.h"

#include "harness/checks/terms/lookalikes.h"

enum { MOST_RERUNS = 4 };

/* Of the error's length. A first fit that leaves more is not worth a rerun. It may leave this much
 * because a gross bug is far from linear. */
static const double WORTH_A_RERUN = 0.6;
/* A name that leaves more than this is not given, even as a guess. */
static const double MOST_LEFT_BY_A_NAME = 0.35;
/* With one grid, the error of the scheme is not known. A rerun confirms if it leaves this at most.
 */
static const double MOST_LEFT_ON_ONE_GRID = 0.1;

static Inquiry inquiry_of(const Study *study, const Trial *trial) {
    Inquiry q = {.fit = fit_of(study, trial)};
    q.accused = search_suspects(&q.fit);
    q.remainder = fit_accusation(&q.fit, &q.accused);
    q.rivals = rivals_of(&q.fit, &q.accused);
    return q;
}

static bool explains_the_error(const Inquiry *q) {
    return q->accused.count > 0 && q->remainder.is_noise &&
           q->remainder.share <= MOST_LEFT_BY_A_NAME && q->fit.trial->limit.unsettled == NULL;
}

static Inquiry as_guess(Inquiry q, const char *why) {
    q.answer = explains_the_error(&q) ? TERM_GUESSED : NO_TERM_NAMED;
    q.evidence = worded(q.fit.study->j, "This is a guess: %s.", why);
    return q;
}

Inquiry first_inquiry(const Study *study) {
    return as_guess(inquiry_of(study, &study->own),
                    study->j->extras == NULL ? "no rerun was made to confirm it"
                                             : "a rerun to confirm it would take too long");
}

static bool same_suspects(const Accusation *a, const Accusation *b) {
    size_t shared = 0;
    for (size_t i = 0; i < a->count; i++) {
        shared += is_accused(b, a->suspects[i]);
    }
    return shared == a->count && shared == b->count;
}

/* The rival that the trial tried, with the excesses that fit now. False if none was. */
static bool find_tried(const Inquiry *q, Accusation *tried) {
    *tried = q->fit.trial->tried;
    for (size_t r = 0; tried->count > 0 && r < q->rivals.count; r++) {
        if (same_suspects(&q->rivals.items[r], tried)) {
            fit_accusation(&q->fit, tried);
            return true;
        }
    }
    return false;
}

/* Mistakes tend to give round factors, and trying the right one at once saves a rerun. */
static Accusation rounded(const Study *study, Accusation accused) {
    for (size_t i = 0; i < accused.count; i++) {
        const Suspect *suspect = &study->suspects->items[accused.suspects[i]];
        const double factor = factor_for(suspect, accused.excess[i]);
        for (int digits = 0; digits < 8; digits++) {
            const double unit = pow(10.0, digits);
            const double excess = excess_of(suspect, round(factor * unit) / unit);
            if (fabs(excess - accused.excess[i]) <=
                (digits == 0 ? 0.2 : 0.04) * fabs(accused.excess[i])) {
                accused.excess[i] = excess;
                break;
            }
        }
    }
    return accused;
}

static Accusation next_to_try(const Inquiry *q, const Trial *earlier) {
    const Trial *trial = q->fit.trial;
    Accusation next;
    if (!find_tried(q, &next)) {
        return trial->tried.count == 0 ? rounded(q->fit.study, q->rivals.items[0])
                                       : q->rivals.items[0];
    }
    fit_by_secant(&q->fit, earlier, &next);
    return next;
}

/* The check's own field, or else the one that was furthest off. */
static size_t block_to_quote(const Study *study) {
    const double *norms = study->own.errors[study->grids - 1].norms;
    const Block *blocks = study->basis.blocks;
    size_t chosen = 0;
    double most = -1.0;
    for (size_t b = 0; b < study->basis.field_count; b++) {
        const Word field = study->j->check->subject.field;
        const double off = blocks[b].scale > 0.0 ? norms[b] / blocks[b].scale : 0.0;
        if (off > most && (!field.given || is_part_of_field(blocks[b].exact->name, field.text))) {
            chosen = b;
            most = off;
        }
    }
    return chosen;
}

/* That of the l2 error on the finest pair, if it is about what the results themselves settle with,
 * or about `enough`. Otherwise NaN. */
static double restored_order(const Study *study, const Trial *trial, double enough) {
    const size_t b = block_to_quote(study);
    const size_t last = study->grids - 1;
    if (last == 0) {
        return NAN;
    }
    const double order = log(trial->errors[last - 1].norms[b] / trial->errors[last].norms[b]) /
                         log(study->sweep[last - 1].h / study->sweep[last].h);
    const double own = trial->limit.orders[b];
    return order > fmax(0.6, (own > enough ? enough : own) - 0.25) ? order : NAN;
}

/* What is left of the worst error on the finest grid. */
static double share_left(const Study *study, const Trial *trial) {
    const size_t last = study->grids - 1;
    return relative_size(&study->basis, trial->errors[last].moments) /
           relative_size(&study->basis, study->own.errors[last].moments);
}

/* Whether the fit asks to move no excess by more than its noise, and this fraction of itself. */
static bool is_near(const Inquiry *q, double fraction) {
    Accusation now;
    bool near = find_tried(q, &now);
    for (size_t i = 0; near && i < now.count; i++) {
        const double noise = estimate_of(&q->fit, &now, now.suspects[i]).noise;
        near = fabs(now.excess[i] - q->fit.trial->tried.excess[i]) <=
               1.5 * noise + fraction * fabs(now.excess[i]);
    }
    return near;
}

/* A rerun with absurd factors can be so noisy that any error is within its noise. */
static bool has_shrunk_the_error(const Inquiry *q) {
    const Basis *basis = &q->fit.study->basis;
    const Limit *own = &q->fit.study->own.limit;
    const Limit *rerun = &q->fit.trial->limit;
    const double error = relative_size(basis, own->value);
    const double noise = relative_size(basis, own->noise);
    return relative_size(basis, rerun->value) <= 0.5 * error + 2.0 * noise &&
           relative_size(basis, rerun->noise) <= 0.05 * error + 10.0 * noise;
}

static bool is_borne_out(const Inquiry *q) {
    const Study *study = q->fit.study;
    if (study->grids == 1) {
        return is_near(q, 0.05) && share_left(study, q->fit.trial) <= MOST_LEFT_ON_ONE_GRID;
    }
    return is_near(q, 0.02) && explains_the_error(q) && has_shrunk_the_error(q);
}

static const char *confirming_words(const Inquiry *q) {
    const Study *study = q->fit.study;
    const double order = restored_order(study, q->fit.trial, 2.0);
    const char *factors = q->accused.count > 1 ? "those factors" : "that factor";
    if (!isnan(order)) {
        return worded(study->j, "With %s, the order is %.1f again.", factors, order);
    }
    if (study->grids > 1 && is_near(q, 1e-3)) {
        return worded(study->j, "With %s, the error tends to 0 again.", factors);
    }
    return worded(study->j, "With %s, the error%s is %.2g%% of what it was.", factors,
                  study->grids == 1 ? " on this one grid" : "",
                  100.0 * share_left(study, q->fit.trial));
}

/* Whether the solver's own error falls to under a quarter from the coarsest grid to the finest. */
static bool has_mostly_converged(const Study *study) {
    const size_t b = block_to_quote(study);
    return study->own.errors[study->grids - 1].norms[b] < 0.25 * study->own.errors[0].norms[b];
}

/* For an inquiry that a rerun has borne out. */
static Inquiry confirm(Inquiry q) {
    const Study *study = q.fit.study;
    const Lookalike lookalike = look_for_lookalike(&q.fit, &q.rivals);
    if (lookalike == LOOKALIKE_PENDING) {
        return (Inquiry){.answer = TERMS_PENDING};
    }
    if (lookalike == LOOKALIKE_FOUND) {
        q.answer = NO_TERM_NAMED;
        q.is_refuted = true;
        q.remainder.is_noise = false;
        return q;
    }
    /* A right scheme's errors of first and second order can extrapolate to a small limit that is
     * not there. If such an error would look like the term, there is too little even for a guess.
     */
    if (lookalike == LOOKALIKE_POSSIBLE && has_mostly_converged(study)) {
        q.answer = NO_TERM_NAMED;
        q.accused.count = 0;
        return q;
    }
    const char *doubt = NULL;
    if (lookalike == LOOKALIKE_POSSIBLE) {
        doubt = "with this \"exact\", an error in the initial state, the time or the scheme would "
                "look the same";
    } else if (study->has_untried_rival) {
        doubt = "the budget did not reach for another term that looks like it";
    }
    q.answer = doubt == NULL ? TERM_CONFIRMED : TERM_GUESSED;
    q.evidence = confirming_words(&q);
    if (doubt != NULL) {
        q.evidence = worded(study->j, "%s This is still a guess: %s.", q.evidence, doubt);
    }
    return q;
}

/* A term of the wrong form is often much like the right one with some factor. */
static Inquiry as_near_miss(Inquiry q) {
    const Study *study = q.fit.study;
    const double left = relative_size(&study->basis, q.fit.trial->limit.value) /
                        relative_size(&study->basis, study->own.limit.value);
    Accusation tried;
    const bool is_close =
        q.accused.count == 1 && find_tried(&q, &tried) && left <= 0.2 && !has_lookalike(study);
    q.answer = is_close ? TERM_GUESSED : NO_TERM_NAMED;
    q.evidence = worded(study->j,
                        "This is a guess: with that factor, %.2g%% of the error stays, so the term "
                        "may have the wrong form, or the cause may be elsewhere.",
                        100.0 * left);
    return q;
}

static Inquiry rerun_inquiry(const Study *study) {
    Inquiry q = first_inquiry(study);
    if (q.accused.count == 0 || !(q.remainder.share <= WORTH_A_RERUN)) {
        return q;
    }
    const Trial *earlier = &study->own;
    for (size_t rerun = 0; rerun < MOST_RERUNS && q.accused.count > 0; rerun++) {
        const Accusation next = next_to_try(&q, earlier);
        Trial *trial = TAKE(&study->j->arena, Trial, 1);
        const ExtrasState state = study_run_trial(study, &next, 0.0, trial);
        if (state == EXTRAS_PENDING) {
            return (Inquiry){.answer = TERMS_PENDING};
        }
        if (state != EXTRAS_SOLVED && rerun == 0) {
            return state == EXTRAS_FAILED ? as_guess(q, "the rerun to confirm it did not finish")
                                          : q;
        }
        if (state != EXTRAS_SOLVED) {
            break;
        }
        earlier = q.fit.trial;
        q = inquiry_of(study, trial);
        const bool is_final = is_near(&q, 1e-3) || !isnan(restored_order(study, trial, INFINITY));
        /* If a second rerun does not halve the error, a third would not explain it. */
        const bool is_stuck =
            rerun > 0 && relative_size(&study->basis, trial->limit.value) >
                             0.5 * relative_size(&study->basis, earlier->limit.value);
        if (is_stuck || (is_borne_out(&q) ? is_final : is_near(&q, 0.01))) {
            break;
        }
    }
    if (is_borne_out(&q)) {
        return confirm(q);
    }
    q = as_guess(q, "the reruns that were allowed did not settle its factor");
    /* Three or four terms that no rerun bears out can fit almost anything. */
    const bool is_on_its_way = q.answer == TERM_GUESSED && q.accused.count <= 2 &&
                               !is_near(&q, 0.02) && has_shrunk_the_error(&q);
    return is_on_its_way ? q : as_near_miss(q);
}

/* A define that depends on a field, if the accused touch just its terms and change their shape. */
static const Suspect *define_around(const Inquiry *q) {
    const Suspects *suspects = q->fit.study->suspects;
    const Accusation *accused = q->rivals.items;
    for (const Suspect *define = suspects->items; define < suspects->items + suspects->terms->count;
         define++) {
        bool is_around = is_define_of_fields(suspects->terms, define->part);
        bool is_reshaped = false;
        for (size_t i = 0; is_around && i < accused->count; i++) {
            const Suspect *suspect = &suspects->items[accused->suspects[i]];
            is_around = touch_same_terms(suspects, suspect, define);
            is_reshaped = is_reshaped || suspect->reshapes;
        }
        if (is_around && is_reshaped) {
            return define;
        }
    }
    return NULL;
}

/* Factors on the pieces of a define can mimic almost any other formula for it. So unless one such
 * factor explains the error, it is the define as a whole that is named. */
Inquiry full_inquiry(const Study *study) {
    Inquiry q = rerun_inquiry(study);
    const bool has_one_cause = q.accused.count == 1 && explains_the_error(&q);
    if (q.answer == TERMS_PENDING || has_one_cause || q.is_refuted ||
        !(q.remainder.share <= MOST_LEFT_BY_A_NAME)) {
        return q;
    }
    q.misshapen = define_around(&q);
    if (q.misshapen != NULL && q.answer == NO_TERM_NAMED) {
        q.answer = TERM_GUESSED;
    }
    return q;
}
