#include "harness/checks/terms/factors.h"

#include "harness/data/numerics/least_squares.h"

bool names_term(const char *pattern, const Part *term) {
    return same_text(pattern, term->text) || matches_pattern(pattern, term->id);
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

Factors factors_of(const Inquiry *inquiry, double tolerance, List except) {
    const Study *study = inquiry->fit.study;
    const Terms *terms = study->suspects->terms;
    Factors factors = {inquiry, tolerance, TAKE(&study->j->arena, Factor, terms->term_count),
                       TERM_ABSENT};
    for (size_t k = 0; k < terms->term_count; k++) {
        Factor *factor = &factors.items[k];
        *factor = factor_of(inquiry, k, tolerance);
        const double off = fabs(factor->estimate.excess);
        const double uncertainty = factor->estimate.uncertainty;
        /* Only a term that explains the error is called wrong. */
        const bool is_named = factor->is_accused && inquiry->answer >= TERM_GUESSED;
        factor->verdict = off + uncertainty <= tolerance              ? TERM_RIGHT
                          : off - uncertainty > tolerance && is_named ? TERM_WRONG
                                                                      : TERM_INCONCLUSIVE;
        if (factor->verdict == TERM_INCONCLUSIVE && off - uncertainty > tolerance) {
            factor->estimate.uncertainty = off;
        }
        for (size_t i = 0; i < except.count; i++) {
            factor->verdict = names_term(list_word(except, i), &terms->parts[k]) ? TERM_LEFT_OUT
                                                                                 : factor->verdict;
        }
        factor->verdict = study->suspects->items[k].is_absent ? TERM_ABSENT : factor->verdict;
        factors.worst = factor->verdict < factors.worst ? factor->verdict : factors.worst;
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

/* "measured together with …", or NULL. */
static const char *twins_of(const Study *study, size_t term) {
    const Suspect *all = study->suspects->items;
    AUTO(text_free) Text twins = {0};
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        if (k != term && all[k].twin == all[term].twin) {
            text_join(&twins, " and ", all[k].part->text);
        }
    }
    return twins.length > 0 ? worded(study->j,
                                     "measured together with %s, which this solution cannot tell "
                                     "from it",
                                     twins.data)
                            : NULL;
}

static const char *advice_for(const Factors *factors, size_t term) {
    const Inquiry *q = factors->inquiry;
    const Study *study = q->fit.study;
    const Suspect *suspect = &study->suspects->items[term];
    const Phrase digits = study->own.errors[study->grids - 1].digits;
    const bool lacks_digits =
        digits.text[0] != '\0' &&
        (factors->items[term].estimate.lacks_digits || q->fit.columns[term] == NULL);
    const char *advice = "add a finer grid, or more grids between these";
    if (suspect->size == 0.0) {
        advice = "this \"exact\" makes it vanish, so choose a solution in which the term is larger";
    } else if (factors->items[term].has_rival) {
        advice = "another term looks like it, so choose a solution with more waves";
    } else if (!factors->items[term].is_accused && q->answer >= TERM_GUESSED &&
               factors->worst == TERM_WRONG) {
        return "mend the wrong term first";
    } else if (lacks_digits) {
        advice = digits_advice(study->j, (Rounding){.words = digits});
    } else if (q->fit.columns[term] == NULL) {
        advice = "it does not show in the result's fields, so have the solver write the others";
    } else if (suspect->weight < 0.1) {
        advice = worded(study->j,
                        "it is only %.2g%% of its equation's largest term, so choose a solution in "
                        "which it is larger, or add a finer grid",
                        100.0 * suspect->weight);
    }
    return worded(study->j, "%s, or leave it out with \"except\": [\"%s\"]", advice,
                  suspect->part->id);
}

static void record_factor(const Factors *factors, size_t term) {
    const Study *study = factors->inquiry->fit.study;
    Judging *j = study->j;
    const Part *part = &study->suspects->terms->parts[term];
    const Estimate estimate = factors->items[term].estimate;
    const double tolerance = factors->tolerance;
    const char *what = worded(j, "the factor on %s in %s", part->text,
                              j->c->manufactured->sources.items[part->equation].name);
    if (!isfinite(estimate.uncertainty)) {
        judge_without_number(j, UNSOUND, NULL, "inconclusive: %s cannot be measured; %s", what,
                             advice_for(factors, term));
        return;
    }
    judge_measure(j, (Measurement){.id = part->id,
                                   .what = what,
                                   .value = 1.0 + estimate.excess,
                                   .bound = {.min = 1.0 - tolerance,
                                             .max = 1.0 + tolerance,
                                             .centre = 1.0,
                                             .allowed = tolerance,
                                             .centred = true},
                                   .remark = twins_of(study, term),
                                   .uncertainty = fmax(estimate.uncertainty, 1e-15),
                                   .advice = advice_for(factors, term)});
}

void factors_record(const Factors *factors) {
    const size_t count = factors->inquiry->fit.study->suspects->terms->term_count;
    for (TermVerdict verdict = TERM_WRONG; verdict <= TERM_RIGHT; verdict++) {
        for (size_t k = 0; k < count; k++) {
            if (factors->items[k].verdict == verdict) {
                record_factor(factors, k);
            }
        }
    }
}

void factors_show(const Factors *factors) {
    static const char *const VERDICTS[] = {"wrong", "inconclusive", "right", "left out"};
    static const char *const STATUSES[] = {"failed", "error", "passed", "skipped"};
    const Study *study = factors->inquiry->fit.study;
    Judging *j = study->j;
    cJSON *plot =
        intervals_add(j, "each term's factor, with its uncertainty", 1.0, factors->tolerance);
    cJSON *table = table_add(
        j, "the terms", WORD_LIST("equation", "term", "factor", "uncertainty", "verdict", "id"));
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const Part *part = &study->suspects->terms->parts[k];
        const Factor *factor = &factors->items[k];
        if (factor->verdict == TERM_ABSENT) {
            continue;
        }
        const char *equation = j->c->manufactured->sources.items[part->equation].name;
        const double uncertainty = factor->estimate.uncertainty;
        const double value = isfinite(uncertainty) ? 1.0 + factor->estimate.excess : NAN;
        const int decimals = (int)fmin(12.0, fmax(1.0, 1.0 - floor(log10(uncertainty))));
        intervals_row(plot, worded(j, "%s: %s", equation, part->text), value, uncertainty,
                      STATUSES[factor->verdict]);
        table_row_of_words(table, WORD_LIST(equation, part->text,
                                            isnan(value) ? "–" : worded(j, "%.*f", decimals, value),
                                            isnan(value) ? "–" : numeral(uncertainty, 2).text,
                                            VERDICTS[factor->verdict], part->id));
    }
}
