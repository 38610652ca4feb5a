/* What is said of a failure for which no term is named. */
#include "harness/checks/terms/inquiry.h"

/* Whether some factor would explain the error of the case's own sweep, though the runs are too
 * noisy to name it. */
static bool is_too_noisy_to_name(const Inquiry *first) {
    const Fit *fit = &first->fit;
    const double firm = 0.25; /* of an excess; with less noise, a rerun would have confirmed it */
    for (size_t k = 0; k < fit->study->suspects->terms->count; k++) {
        Accusation one = {.count = 1, .suspects = {k}};
        if (fit->columns[k] != NULL && fit_accusation(fit, &one).is_noise) {
            const Estimate estimate = estimate_of(fit, &one, k);
            if (estimate.noise > firm * fabs(estimate.excess)) {
                return true;
            }
        }
    }
    return false;
}

/* The message for a failure that no term is named for and that a finer grid would not mend, or
 * NULL. */
static const char *failure_beyond_terms(const Inquiry *first, const Inquiry *full) {
    const Study *study = full->fit.study;
    const char *over = study->j->check->over->name;
    const Block *unsettled = study->own.limit.unsettled;
    if (unsettled != NULL) {
        return worded(study->j,
                      "no term can be measured: the results for %s come no closer to each other as "
                      "%s is refined, so the solver does not converge on these grids",
                      unsettled->exact->name, over);
    }
    const bool is_unexplained = !full->remainder.is_noise || full->accused.count > 0;
    if (is_unexplained && has_lasting_error(study) && !is_too_noisy_to_name(first)) {
        return worded(study->j,
                      "the error does not tend to 0 as %s is refined, and no factor on a term "
                      "explains that; look at the boundaries, the initial state, a time step that "
                      "is not refined, or a term of the wrong form",
                      over);
    }
    return NULL;
}

bool record_unexplained_error(const Inquiry *first, const Inquiry *full) {
    const Study *study = full->fit.study;
    Judging *j = study->j;
    if (study->second_in_words != NULL) {
        judge_inconclusive(
            j, NULL,
            "the solution makes some terms alike, so machgate solved a second problem: %s. "
            "That leaves an error for which no term could be named. Several terms may be wrong in "
            "a way that cancels in the case's own solution, so choose one with more waves. A term "
            "may also have the wrong form for that problem's values. Or else have the solver take "
            "its initial and boundary values from \"exact\" in each run",
            study->second_in_words);
        return true;
    }
    const char *beyond = failure_beyond_terms(first, full);
    if (beyond != NULL) {
        judge_without_number(j, UNSOUND, NULL, "%s", beyond);
    }
    return beyond != NULL;
}
