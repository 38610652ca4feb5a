#include "harness/checks/terms/separating.h"

#include "harness/checks/terms/inseparable.h"
#include "harness/checks/terms/responses.h"
#include "harness/checks/terms/second_problems.h"

/* With all terms free, a factor is many times less certain than alone, even where the terms differ
 * well. So mistakes that cancel are bounded only by this multiple of the tolerance, or by so much
 * beyond the tolerance if that is less. */
static const double MOST_TOLERANCES = 20.0;
static const double MOST_BEYOND = 0.05;
/* Some small terms, such as those of the viscous work, all but cancel in any solution. One of those
 * may hide this much, if that is within the tolerance as a part of its equation's largest term. */
static const double MOST_IN_A_SMALL_TERM = 0.1;

/* One wave gives three terms of one field the same two shapes, and another pace then tells them
 * apart. If more terms are alike, it takes a warp. */
enum { MOST_PARTED_BY_PACE = 3 };

typedef struct {
    Factors *factors; /* of the case's own problem */
    const Study *study;
    size_t count; /* of terms */
    List except;
    ExtraSolves *needed;
    const bool *is_redundant;
    const char *advice;  /* for a term in which too much could still hide */
    bool lacks_a_result; /* of a second problem */
} Separation;

static bool could_hide_anything(const Separation *s) {
    bool could = false;
    for (size_t k = 0; k < s->count; k++) {
        could = could || s->factors->items[k].hidden > s->factors->tolerance;
    }
    return could;
}

static bool term_could_hide_much(const Separation *s, size_t term) {
    const double tolerance = s->factors->tolerance;
    const double in_any = fmin(MOST_TOLERANCES * tolerance, tolerance + MOST_BEYOND);
    const double if_small =
        fmin(MOST_IN_A_SMALL_TERM, tolerance / s->study->suspects->items[term].weight);
    return s->factors->items[term].hidden > fmax(in_any, if_small);
}

static bool could_hide_much(const Separation *s) {
    bool could = false;
    for (size_t k = 0; k < s->count; k++) {
        could = could || term_could_hide_much(s, k);
    }
    return could;
}

static bool may_be_parted_by_pace(const Separation *s) {
    size_t alike = 0;
    bool has_a_rate = false;
    for (size_t k = 0; k < s->count; k++) {
        if (s->factors->items[k].hidden > s->factors->tolerance) {
            alike++;
            has_a_rate = has_a_rate || has_time_derivative(s->study->suspects->terms, k);
        }
    }
    return has_a_rate && alike <= MOST_PARTED_BY_PACE;
}

static void narrow_what_is_hidden(const Separation *s, const JointEstimate *joint) {
    for (size_t k = 0; k < s->count; k++) {
        Factor *factor = &s->factors->items[k];
        factor->hidden = fmin(factor->hidden, largest_hidden_mistake(&joint[k]));
    }
}

/* The sweep of the second problem, and each term's solve in both. */
static bool has_solves(const Separation *s, const Changes *problem, const Suspects *suspects) {
    const Study *study = s->study;
    Judging *j = study->j;
    AUTO(extra_solves_free) ExtraSolves missing = {0};
    for (size_t i = 0; i < study->grids; i++) {
        want_solve(j, &missing, &(ExtraSolve){study->sweep[i].run, *problem});
    }
    for (size_t k = 0; k < s->count; k++) {
        const Changes *solve = suspects->items[k].solve;
        if (study->responses[k].moments != NULL) {
            want_solve(j, &missing, &(ExtraSolve){study->probed, *solve});
            want_solve(j, &missing, &(ExtraSolve){study->probed, in_problem(j, problem, solve)});
        }
    }
    for (size_t i = 0; s->needed != NULL && i < missing.count; i++) {
        want_solve(j, s->needed, &missing.wanted[i]);
    }
    return missing.count == 0;
}

/* Every term that has a response in the case's own problem needs one in the second. */
static bool read_both(const Separation *s, const Changes *problem, const Suspects *suspects,
                      Study *both, Error *error) {
    if (!study_with_problem(s->study, problem, suspects, both, error)) {
        return false;
    }
    read_responses(both);
    for (size_t k = 0; k < s->count; k++) {
        if (s->study->responses[k].moments != NULL && both->responses[k].failure != NULL) {
            return fail(error, "%s", both->responses[k].failure);
        }
    }
    return true;
}

/* Returns the study of both problems if it shows an error. */
static Study *try_problem(Separation *s, const SecondProblem *problem) {
    Judging *j = s->study->j;
    const Suspects *suspects = without_twins(&j->arena, s->study->suspects);
    Study *both = TAKE(&j->arena, Study, 1);
    Error error;
    if (!has_solves(s, &problem->changes, suspects)) {
        s->lacks_a_result = true;
        s->advice = "the second problem that would tell them apart was not solved";
        return NULL;
    }
    if (!read_both(s, &problem->changes, suspects, both, &error)) {
        s->lacks_a_result = true;
        s->advice = worded(j,
                           "the solver failed on a second problem, %s, so choose a solution with "
                           "more waves: %s",
                           problem->words, error.text);
        return NULL;
    }
    both->second_in_words = problem->words;
    const Inquiry inquiry = first_inquiry(both);
    const Factors factors = factors_of(&inquiry, s->factors->tolerance, s->except);
    if (factors.worst < TERM_RIGHT && !inquiry.remainder.is_noise) {
        /* The solver may have boundary values of its own. That matters only if much could hide. */
        return could_hide_much(s) ? both : NULL;
    }
    if (factors.worst == TERM_WRONG) {
        return both;
    }
    const JointEstimate *joint = estimate_jointly(&inquiry.fit, s->is_redundant);
    fail_if_wrong_jointly(s->factors, joint);
    narrow_what_is_hidden(s, joint);
    s->factors->second_problem = problem->words;
    s->advice = s->study->basis.lacks_a_field
                    ? "a second problem does not tell them apart either, so have the solver write "
                      "all of its fields, or give each field waves of its own"
                    : "a second problem does not tell them apart either, so give each field larger "
                      "waves of its own, or add a finer grid";
    return NULL;
}

/* After the first, another is tried only if the verdict hangs on it. */
static Study *try_second_problems(Separation *s) {
    for (SecondProblemKind kind = SLOWER; kind < SECOND_PROBLEM_KINDS; kind++) {
        const SecondProblem *problem =
            kind != SLOWER || may_be_parted_by_pace(s) ? pose_second_problem(s->study, kind) : NULL;
        Study *failed = problem != NULL ? try_problem(s, problem) : NULL;
        if (problem != NULL && (failed != NULL || s->lacks_a_result ||
                                s->factors->worst != TERM_RIGHT || !could_hide_much(s))) {
            return failed;
        }
    }
    return NULL;
}

Study *tell_terms_apart(Factors *factors, List except, ExtraSolves *needed) {
    const Fit *fit = &factors->inquiry->fit;
    Separation s = {.factors = factors,
                    .study = fit->study,
                    .count = fit->study->suspects->terms->term_count,
                    .except = except,
                    .needed = needed,
                    .advice =
                        "machgate can pose no second problem that tells them apart, so choose "
                        "a solution with more waves"};
    for (size_t k = 0; k < s.count; k++) {
        factors->items[k].hidden = is_right_only_together(factors, k) ? INFINITY : 0.0;
    }
    if (!could_hide_anything(&s)) {
        return NULL;
    }
    s.is_redundant = find_redundant_terms(s.study);
    for (size_t k = 0; k < s.count; k++) {
        factors->items[k].hidden = s.is_redundant[k] ? 0.0 : factors->items[k].hidden;
    }
    const JointEstimate *joint = estimate_jointly(fit, s.is_redundant);
    narrow_what_is_hidden(&s, joint);
    Study *failed = could_hide_anything(&s) ? try_second_problems(&s) : NULL;
    if (failed != NULL) {
        return failed;
    }
    fail_if_wrong_jointly(factors, joint);
    for (size_t k = 0; k < s.count; k++) {
        Factor *factor = &factors->items[k];
        if (factor->verdict == TERM_RIGHT && term_could_hide_much(&s, k)) {
            factor->advice = s.advice;
            make_inconclusive(
                factors, k,
                (Estimate){.excess = factor->estimate.excess, .uncertainty = factor->hidden});
        }
    }
    return NULL;
}
