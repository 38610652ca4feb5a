#include "harness/checks/terms/charges.h"

Charge charge_of(const Inquiry *q, const Accusation *accused, size_t place) {
    const size_t k = accused->suspects[place];
    const Suspect *suspect = &q->fit.study->suspects->items[k];
    const Estimate estimate = estimate_of(&q->fit, accused, k);
    const double factor = factor_for(suspect, estimate.excess);
    /* What no suspect explains could as well lie along this one. */
    const double unexplained =
        q->remainder.is_noise ? 0.0 : q->remainder.share * fabs(estimate.excess);
    const double slope = suspect->power == 1.0 ? 1.0 : pow(factor, 1.0 - suspect->power);
    return (Charge){suspect, factor, slope * (estimate.uncertainty + unexplained)};
}

const char *factor_words(Judging *j, Charge charge) {
    const double least = fmax(charge.uncertainty, 0.01 * fabs(charge.factor - 1.0));
    const int decimals = (int)fmin(12.0, fmax(0.0, -floor(log10(least))));
    const double unit = pow(10.0, -decimals);
    return worded(j, "%.*f ± %.*f", decimals, round(charge.factor / unit) * unit + 0.0, decimals,
                  fmax(1.0, ceil(charge.uncertainty / unit)) * unit);
}

const Part *largest_term_of(const Study *study, const Suspect *suspect) {
    const Suspect *all = study->suspects->items;
    size_t largest = 0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const double size = fabs(suspect->shares[k]) * all[k].size;
        largest = size > 3.0 * fabs(suspect->shares[largest]) * all[largest].size ? k : largest;
    }
    return all[largest].part;
}

const char *subject_of(const Study *study, const Suspect *suspect) {
    static const char *const NOUNS[] = {[NAMED_VALUE] = "",
                                        [INNER_SUMMAND] = "the summand ",
                                        [EXPONENT] = "",
                                        [ALL_DERIVATIVES] = "every derivative by "};
    const bool has_likes = suspect->part->kind == LIKE_TERMS;
    const Part *part = has_likes ? largest_term_of(study, suspect) : suspect->part;
    if (!is_made_of_terms(part)) {
        return worded(study->j, "%s%s", NOUNS[part->kind], part->text);
    }
    const char *term =
        worded(study->j, "the term %s of %s", part->text, equation_name(study, part));
    return has_likes ? worded(study->j, "%s, and each other term %s,", term, suspect->part->text)
                     : term;
}

size_t count_terms_of(const Study *study, const Suspect *suspect) {
    size_t count = 0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        count += suspect->shares[k] != 0.0;
    }
    return count;
}

const char *terms_of_suspect(const Study *study, const Suspect *suspect) {
    const Terms *terms = study->suspects->terms;
    if (count_terms_of(study, suspect) > MOST_NAMED_IN_TEXT) {
        return worded(study->j, "%zu terms", count_terms_of(study, suspect));
    }
    AUTO(text_free) Text list = {0};
    for (const Part *term = terms->parts; term < terms->parts + terms->term_count; term++) {
        if (suspect->shares[term - terms->parts] != 0.0) {
            text_join(&list, " and ",
                      worded(study->j, "%s of %s", term->text, equation_name(study, term)));
        }
    }
    return worded(study->j, "%s", text_string(&list));
}
