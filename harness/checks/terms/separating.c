#include "harness/checks/terms/separating.h"

#include "harness/checks/terms/inseparable.h"
#include "harness/checks/terms/next_problem.h"
#include "harness/checks/terms/responses.h"

/* A problem helps if it narrows what could hide in some term to this fraction. */
static const double HELPFUL = 0.8;
/* Sharpening seldom narrows an estimate by more than this factor. */
static const double MOST_GAINED_BY_WEIGHTS = 4.0;

/* It gives up after so many problems in a row that did not help. */
enum { MOST_IN_VAIN = 3 };

typedef struct {
    Factors *factors; /* of the case's own problem */
    const Study *study;
    size_t term_count;
    List except;
    ExtraSolves *needed;
    const bool *is_redundant;
    Tried tried;
    const Study *pooled; /* of all the problems so far */
    /* The estimates of each fit so far. The last are from the pooled problems. */
    const JointEstimate *fits[2 * MOST_PROBLEMS];
    size_t fit_count;
    size_t in_vain;     /* the problems since the last one that helped */
    Study *with_error;  /* of a second problem that leaves an error, and the case's own; or NULL */
    const char *mishap; /* why a second problem gave no result, or NULL */
} Separation;

static bool could_hide_anything(const Separation *s) {
    bool could = false;
    for (size_t k = 0; k < s->term_count; k++) {
        could = could || is_unbounded(s->factors, k);
    }
    return could;
}

static void narrow_to(Separation *s, size_t term, const JointEstimate *joint) {
    Factor *factor = &s->factors->items[term];
    const double hidden = largest_hidden_mistake(joint);
    if (is_unbounded(s->factors, term) &&
        hidden < fmax(HELPFUL * factor->hidden, s->factors->tolerance)) {
        s->in_vain = 0;
    }
    factor->hidden = fmin(factor->hidden, hidden);
}

static void narrow_what_is_hidden(Separation *s, const Fit *fit) {
    const JointEstimate *joint = estimate_jointly(fit, s->is_redundant);
    for (size_t k = 0; k < s->term_count; k++) {
        narrow_to(s, k, &joint[k]);
        if (is_unbounded(s->factors, k) &&
            largest_hidden_mistake(&joint[k]) < MOST_GAINED_BY_WEIGHTS * s->factors->tolerance) {
            const JointEstimate sharper = estimate_sharply(fit, s->is_redundant, k);
            narrow_to(s, k, &sharper);
        }
    }
    s->fits[s->fit_count++] = joint;
}

/* Whether the second problem's sweep is solved, and each term's solve in both problems. Those that
 * are not are added to `needed`. */
static bool has_solves(const Separation *s, const Changes *problem, const Suspects *suspects) {
    const Study *study = s->study;
    Judging *j = study->j;
    AUTO(extra_solves_free) ExtraSolves missing = {0};
    for (size_t i = 0; i < study->grids; i++) {
        want_solve(j, &missing, &(ExtraSolve){study->sweep[i].run, *problem});
    }
    for (size_t k = 0; k < s->term_count; k++) {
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
    read_responses_of_terms(both);
    for (size_t k = 0; k < s->term_count; k++) {
        if (s->study->responses[k].moments != NULL && both->responses[k].failure != NULL) {
            return fail(error, "%s", both->responses[k].failure);
        }
    }
    return true;
}

/* The pool takes a problem as its difference from its parent, which can be far more certain than
 * either of them. But some responses nearly vanish in that difference, so the plain pair of the
 * case's own problem and this one is fitted too. */
static void learn_from(Separation *s, const Inquiry *of_both, const Study *parent) {
    Judging *j = s->study->j;
    const Study *both = of_both->fit.study;
    narrow_what_is_hidden(s, &of_both->fit);
    const Study pooled = study_pooled(s->pooled, both, parent);
    s->pooled = COPY_IN(&j->arena, &pooled, 1);
    const Fit fit = fit_of(s->pooled, &s->pooled->own);
    narrow_what_is_hidden(s, &fit);
    const char *earlier = s->factors->second_problems;
    s->factors->second_problems =
        earlier != NULL ? arena_printf(&j->c->arena, "%s; and %s", earlier, both->second_in_words)
                        : both->second_in_words;
}

/* Returns whether the solver got the problem right. If it did not, no other problem can make up for
 * that, since the cause may be a term of the wrong form that only this one shows. */
static bool try_problem(Separation *s, NextProblem next) {
    Judging *j = s->study->j;
    const SecondProblem *problem = pose_second_problem(s->study, next.alterations);
    const Suspects *suspects = without_twins(&j->arena, s->study->suspects);
    if (!has_solves(s, &problem->changes, suspects)) {
        s->mishap = "the second problem that would tell them apart was not solved";
        return false;
    }
    Study *both = TAKE(&j->arena, Study, 1);
    Error error;
    if (!read_both(s, &problem->changes, suspects, both, &error)) {
        s->mishap = worded(j,
                           "the solver failed on a second problem, %s, so choose a solution with "
                           "more waves: %s",
                           problem->words, error.text);
        return false;
    }
    both->second_in_words = problem->words;
    const Inquiry inquiry = first_inquiry(both);
    const TermVerdict worst = factors_of(&inquiry, s->factors->tolerance, s->except).worst;
    if (worst == TERM_WRONG || (worst < TERM_RIGHT && !inquiry.remainder.is_noise)) {
        s->with_error = both;
        return false;
    }
    if (diverges_in_second_problem(both)) {
        s->mishap = worded(j,
                           "the solver does not converge on a second problem, %s, so look for an "
                           "instability, or choose a solution with more waves",
                           problem->words);
        return false;
    }
    s->tried.alterations[s->tried.count] = next.alterations;
    s->tried.studies[s->tried.count++] = both;
    s->in_vain++;
    learn_from(s, &inquiry, s->tried.studies[next.parent]);
    return true;
}

static void try_second_problems(Separation *s) {
    while (s->tried.count < MOST_PROBLEMS && s->in_vain < MOST_IN_VAIN && could_hide_anything(s)) {
        const NextProblem next = next_problem(&s->tried, s->factors, s->fits[s->fit_count - 1]);
        if (next.alterations == 0 || !try_problem(s, next)) {
            return;
        }
    }
}

static const char *why_unbounded(const Separation *s) {
    if (s->mishap != NULL) {
        return s->mishap;
    }
    if (s->factors->second_problems == NULL) {
        return "machgate can pose no second problem that tells them apart, so choose a solution "
               "with more waves";
    }
    if (s->study->basis.lacks_a_field) {
        return "a second problem does not tell them apart either, so have the solver write all of "
               "its fields, or give each field waves of its own";
    }
    return "a second problem does not tell them apart either, so give each field larger waves of "
           "its own, or add a finer grid";
}

/* Bounds what could hide as far as the factors' own fit can. */
static Separation begin_separation(Factors *factors) {
    const Fit *fit = &factors->inquiry->fit;
    Separation s = {.factors = factors,
                    .study = fit->study,
                    .term_count = fit->study->suspects->terms->term_count,
                    .tried = {.count = 1, .studies = {fit->study}},
                    .pooled = fit->study};
    if (could_hide_anything(&s)) {
        s.is_redundant = find_redundant_terms(s.study);
        for (size_t k = 0; k < s.term_count; k++) {
            factors->items[k].hidden = s.is_redundant[k] ? 0.0 : factors->items[k].hidden;
        }
        narrow_what_is_hidden(&s, fit);
    }
    return s;
}

Study *tell_terms_apart(Factors *factors, List except, ExtraSolves *needed) {
    Separation s = begin_separation(factors);
    s.except = except;
    s.needed = needed;
    try_second_problems(&s);
    if (s.with_error != NULL) {
        return s.with_error;
    }
    for (size_t i = s.fit_count; i-- > 0;) {
        fail_if_wrong_jointly(factors, s.fits[i]);
    }
    factors->why_unbounded = why_unbounded(&s);
    fail_if_unbounded(factors);
    return NULL;
}

void bound_terms_of_failure(Factors *factors) {
    begin_separation(factors);
    fail_if_unbounded(factors);
}
