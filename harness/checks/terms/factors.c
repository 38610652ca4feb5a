#include "harness/checks/terms/factors.h"

#include "harness/data/numerics/least_squares.h"

bool names_term(const char *pattern, const Part *term) {
    return same_text(pattern, term->text) || matches_pattern(pattern, term->id);
}

bool is_left_out(List except, const Part *term) {
    for (size_t i = 0; i < except.count; i++) {
        if (names_term(list_word(except, i), term)) {
            return true;
        }
    }
    return false;
}

/* An accused term has the factor that the likeliest accusation gives it. Any other is measured with
 * the accused ones free. Unless the term is plainly wrong, its uncertainty also covers what each
 * rival makes of it, so that it cannot hide behind a larger term that looks like it. */
static Factor factor_of(const Inquiry *q, size_t term, double tolerance) {
    const double *column = q->fit.columns[term];
    Factor factor = {.estimate = implied_for_term(&q->fit, q->rivals.items, term)};
    Estimate *own = &factor.estimate;
    factor.is_accused = own->excess != 0.0;
    if (!factor.is_accused || column == NULL) {
        *own = estimate_of(&q->fit, q->rivals.items, term);
    }
    const bool is_plainly_wrong =
        factor.is_accused && fabs(own->excess) - own->uncertainty > tolerance;
    for (size_t r = 1; !is_plainly_wrong && column != NULL && r < q->rivals.count; r++) {
        const Estimate other = implied_for_term(&q->fit, &q->rivals.items[r], term);
        if (other.excess != 0.0) {
            const double known = isfinite(own->uncertainty) ? own->uncertainty : 0.0;
            own->uncertainty = fmax(known, fabs(other.excess - own->excess) + other.uncertainty);
            factor.has_rival = true;
        }
    }
    /* What no suspect explains could as well lie along this term, or cancel it. */
    if (!q->remainder.is_noise && column != NULL) {
        const double squares = dot_product(column, column, q->fit.study->basis.count);
        factor.estimate.uncertainty += sqrt(q->remainder.squares / squares);
    }
    const double meaningless = 10.0;
    if (factor.estimate.uncertainty >
        meaningless * fmax(1.0, factor.is_accused ? fabs(factor.estimate.excess) : 0.0)) {
        factor.estimate.uncertainty = INFINITY;
    }
    return factor;
}

/* Only a term that is named as the cause of the error is called wrong. Any other that seems to be
 * outside the tolerance is inconclusive, and gets an uncertainty that reaches to 1. */
static void settle_verdict(Factor *factor, bool is_named, double tolerance) {
    Estimate *estimate = &factor->estimate;
    const double off = fabs(estimate->excess);
    const bool is_outside = off - estimate->uncertainty > tolerance;
    if (off + estimate->uncertainty <= tolerance) {
        factor->verdict = TERM_RIGHT;
    } else if (is_outside && is_named) {
        factor->verdict = TERM_WRONG;
    } else {
        factor->verdict = TERM_INCONCLUSIVE;
        estimate->uncertainty = is_outside ? off : estimate->uncertainty;
    }
}

bool is_right_only_together(const Factors *factors, size_t term) {
    const Factor *factor = &factors->items[term];
    return factor->verdict == TERM_RIGHT && factor->joint.partner_count > 0 &&
           largest_hidden_mistake(&factor->joint) > factors->tolerance;
}

static void count_in_worst(Factors *factors, const Factor *factor) {
    factors->worst = factor->verdict < factors->worst ? factor->verdict : factors->worst;
}

void fail_if_wrong_jointly(Factors *factors, const JointEstimate *joint) {
    for (size_t k = 0; k < factors->inquiry->fit.study->suspects->terms->term_count; k++) {
        Factor *factor = &factors->items[k];
        if (is_right_only_together(factors, k) && is_significant(joint[k].estimate) &&
            furthest_off(joint[k].estimate) > factors->tolerance) {
            factor->is_wrong_jointly = true;
            factor->estimate = joint[k].estimate;
            settle_verdict(factor, false, factors->tolerance);
            count_in_worst(factors, factor);
        }
    }
}

void fail_if_unbounded(Factors *factors) {
    for (size_t k = 0; k < factors->inquiry->fit.study->suspects->terms->term_count; k++) {
        Factor *factor = &factors->items[k];
        if (is_unbounded(factors, k)) {
            factor->estimate.uncertainty = factor->hidden;
            factor->verdict = TERM_UNBOUNDED;
            count_in_worst(factors, factor);
        }
    }
}

Factors factors_of(const Inquiry *inquiry, double tolerance, List except) {
    const Study *study = inquiry->fit.study;
    const Terms *terms = study->suspects->terms;
    const JointEstimate *joint = estimate_jointly(&inquiry->fit, NULL);
    Factors factors = {.inquiry = inquiry,
                       .tolerance = tolerance,
                       .items = TAKE(&study->j->arena, Factor, terms->term_count),
                       .worst = TERM_ABSENT};
    for (size_t k = 0; k < terms->term_count; k++) {
        Factor *factor = &factors.items[k];
        *factor = factor_of(inquiry, k, tolerance);
        factor->joint = joint[k];
        settle_verdict(factor, factor->is_accused && inquiry->answer >= TERM_GUESSED, tolerance);
        if (study->suspects->items[k].is_absent) {
            factor->verdict = TERM_ABSENT;
        } else if (is_left_out(except, &terms->parts[k])) {
            factor->verdict = TERM_LEFT_OUT;
        }
        factor->hidden = is_right_only_together(&factors, k) ? INFINITY : 0.0;
        count_in_worst(&factors, factor);
    }
    return factors;
}

bool blames_a_term(const Factors *factors) {
    bool blames = false;
    for (size_t k = 0; k < factors->inquiry->fit.study->suspects->terms->term_count; k++) {
        const Factor *factor = &factors->items[k];
        blames =
            blames || ((factor->is_accused || factor->has_rival) && factor->verdict < TERM_RIGHT);
    }
    return blames;
}
