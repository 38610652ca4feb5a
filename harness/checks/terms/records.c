/* The measurements, the table and the plot of the terms' factors. */
#include "harness/checks/terms/factors.h"
#include "harness/checks/terms/responses.h"

/* The terms that can stand in for one, with the names of their equations if those are others. */
static const char *partners_of(const Factors *factors, size_t term) {
    const Study *study = factors->inquiry->fit.study;
    const Part *terms = study->suspects->terms->parts;
    const JointEstimate *joint = &factors->items[term].joint;
    AUTO(text_free) Text list = {0};
    for (size_t i = 0; i < joint->partner_count; i++) {
        const Part *partner = &terms[joint->partners[i]];
        text_join(&list, " and ", partner->text);
        if (partner->equation != terms[term].equation) {
            text_printf(&list, " of %s", equation_name(study, partner));
        }
    }
    return worded(study->j, "%s", text_string(&list));
}

static bool is_measured_together(const Factors *factors, size_t term) {
    const Factor *factor = &factors->items[term];
    return is_right_only_together(factors, term) ||
           (factor->joint.partner_count > 0 && isinf(largest_hidden_mistake(&factor->joint)));
}

/* A term that is left out and is off, or NULL. The error that it leaves blurs the other factors. */
static const Part *wrong_term_left_out(const Factors *factors) {
    const Terms *terms = factors->inquiry->fit.study->suspects->terms;
    for (size_t k = 0; k < terms->term_count; k++) {
        const Factor *factor = &factors->items[k];
        if (factor->verdict == TERM_LEFT_OUT && factor->is_accused &&
            fabs(factor->estimate.excess) - factor->estimate.uncertainty > factors->tolerance) {
            return &terms->parts[k];
        }
    }
    return NULL;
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
    } else if (ignores_source(study, suspect->part->equation)) {
        advice = worded(study->j,
                        "the solver ignores the source of %s, which is 0 in the case's own runs "
                        "but not in those for the terms, so have it add that source",
                        equation_name(study, suspect->part));
    } else if (factors->items[term].is_wrong_jointly) {
        advice = worded(study->j,
                        "it seems to be off together with %s, in a way that nearly cancels, so "
                        "choose a solution with more waves",
                        partners_of(factors, term));
    } else if (factors->items[term].verdict == TERM_UNBOUNDED) {
        return worded(study->j, "a mistake in it could cancel with one in %s, and %s",
                      partners_of(factors, term), factors->why_unbounded);
    } else if (factors->items[term].has_rival) {
        advice = "another term looks like it, so choose a solution with more waves";
    } else if (!factors->items[term].is_accused && q->answer >= TERM_GUESSED &&
               factors->worst == TERM_WRONG) {
        return "mend the wrong term first";
    } else if (wrong_term_left_out(factors) != NULL) {
        return worded(study->j,
                      "%s is left out, but is so far off that it blurs the others, so write it in "
                      "\"equations\" as the solver has it",
                      wrong_term_left_out(factors)->text);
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
    const char *what = worded(j, "the factor on %s in %s", part->text, equation_name(study, part));
    if (!isfinite(estimate.uncertainty)) {
        judge_inconclusive(j, NULL, "%s cannot be measured; %s", what, advice_for(factors, term));
        return;
    }
    const char *remark = is_measured_together(factors, term)
                             ? worded(j, "measured together with %s", partners_of(factors, term))
                             : NULL;
    judge_measure(j, (Measurement){.id = part->id,
                                   .what = what,
                                   .value = 1.0 + estimate.excess,
                                   .bound = {.min = 1.0 - tolerance,
                                             .max = 1.0 + tolerance,
                                             .centre = 1.0,
                                             .allowed = tolerance,
                                             .centred = true},
                                   .remark = remark,
                                   .uncertainty = fmax(estimate.uncertainty, 1e-15),
                                   .advice = advice_for(factors, term)});
}

static bool is_recorded(const Factors *factors, TermVerdict verdict) {
    /* Beside a worse verdict, these would only bury it. The table still has them. */
    if (verdict == TERM_UNBOUNDED) {
        return factors->worst == TERM_UNBOUNDED;
    }
    /* A wrong term makes others inconclusive. That is no doubt about a failure that was expected.
     */
    const Check *check = factors->inquiry->fit.study->j->check;
    const bool fails_as_expected =
        factors->worst == TERM_WRONG && check->common.expect_failure.given;
    return !(verdict == TERM_INCONCLUSIVE && fails_as_expected);
}

void factors_record(const Factors *factors) {
    const Study *study = factors->inquiry->fit.study;
    for (TermVerdict verdict = TERM_WRONG; verdict <= TERM_RIGHT; verdict++) {
        if (!is_recorded(factors, verdict)) {
            continue;
        }
        for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
            if (factors->items[k].verdict == verdict) {
                record_factor(factors, k);
            }
        }
    }
}

void factors_show(const Factors *factors) {
    static const struct {
        const char *in_table;
        const char *in_plot;
    } SHOWN_AS[] = {[TERM_WRONG] = {"wrong", "failed"},
                    [TERM_INCONCLUSIVE] = {"inconclusive", "error"},
                    [TERM_UNBOUNDED] = {"inconclusive", "error"},
                    [TERM_RIGHT] = {"right", "passed"},
                    [TERM_LEFT_OUT] = {"left out", "skipped"}};
    const Study *study = factors->inquiry->fit.study;
    Judging *j = study->j;
    cJSON *plot =
        intervals_add(j, "each term's factor, with its uncertainty", 1.0, factors->tolerance);
    cJSON *table = table_add(j, "the terms",
                             WORD_LIST("equation", "term", "factor", "uncertainty", "verdict",
                                       "measured together with", "id"));
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const Part *part = &study->suspects->terms->parts[k];
        const Factor *factor = &factors->items[k];
        if (factor->verdict == TERM_ABSENT) {
            continue;
        }
        const char *equation = equation_name(study, part);
        const double uncertainty = factor->estimate.uncertainty;
        const double value = isfinite(uncertainty) ? 1.0 + factor->estimate.excess : NAN;
        const int decimals = (int)fmin(12.0, fmax(1.0, 1.0 - floor(log10(uncertainty))));
        const bool has_partners =
            factor->verdict == TERM_UNBOUNDED || is_measured_together(factors, k);
        intervals_row(plot, worded(j, "%s: %s", equation, part->text), value, uncertainty,
                      SHOWN_AS[factor->verdict].in_plot);
        table_row_of_words(table, WORD_LIST(equation, part->text,
                                            isnan(value) ? "–" : worded(j, "%.*f", decimals, value),
                                            isnan(value) ? "–" : numeral(uncertainty, 2).text,
                                            SHOWN_AS[factor->verdict].in_table,
                                            has_partners ? partners_of(factors, k) : "", part->id));
    }
}
