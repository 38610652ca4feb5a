#include "harness/checks/terms/unasked.h"

#include "harness/checks/orders/spacing.h"
#include "harness/checks/terms/responses.h"
#include "harness/truth/reference.h"

/* NaN if the run was not solved, or gave no field. */
static double spacing_of(Judging *j, const Run *run) {
    const Solution *main = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    const Support *on =
        main != NULL && main->failure == NULL ? points_of(j, run, IGNORED_ERROR) : NULL;
    return on != NULL ? support_box(on).spacing : NAN;
}

/* The solved runs that differ from the check's first only in one parameter. It returns their count,
 * or 0 unless each has a mesh of its own. */
static size_t sweep_along(Judging *j, const Parameter *parameter, Refinement *sweep) {
    const size_t first = first_of_sweep(parameter, j->runs[0]->index);
    size_t count = 0;
    for (size_t i = 0; i < parameter->count; i++) {
        const Run *run = &j->c->runs[first + i * parameter->stride];
        sweep[count] = (Refinement){.run = run, .h = spacing_of(j, run)};
        count += sweep[count].h > 0.0;
    }
    sort_coarsest_first(sweep, count);
    for (size_t i = 1; i < count; i++) {
        if (!(sweep[i].h < 0.99 * sweep[i - 1].h)) {
            return 0;
        }
    }
    return count;
}

/* A check of one run borrows the other grids that the case has solved. A sweep that keeps its mesh
 * has the error of that mesh in its limit, which says nothing of the terms. */
static const Refinement *sweep_for(Judging *j, size_t *count) {
    *count = j->run_count;
    if (j->check->over != NULL) {
        const double first = spacing_of(j, j->runs[0]);
        const double last = spacing_of(j, j->runs[j->run_count - 1]);
        return fabs(first - last) > 0.0 ? refinements_of(j, judged_h) : NULL;
    }
    for (size_t i = 0; i < j->c->parameter_count; i++) {
        const Parameter *p = &j->c->parameters[i];
        Refinement *sweep = TAKE(&j->arena, Refinement, p->count);
        *count = p->count > 1 && !p->drawn ? sweep_along(j, p, sweep) : 0;
        if (*count > 1) {
            return sweep;
        }
    }
    *count = 1;
    const Refinement alone = {.run = j->runs[0], .h = 1.0};
    return COPY_IN(&j->arena, &alone, 1);
}

TermsAnswer look_for_wrong_terms(Judging *j) {
    const Reference *reference = j->check->reference;
    if (j->c->equations == NULL || reference == NULL || !reference->solves_sources ||
        j->outcome == UNJUDGED ||
        (run_is_timed(j->runs[0]) && check_time_index(j->check, j->runs[0]) == 0)) {
        return NO_TERM_NAMED;
    }
    size_t grids = 0;
    const Refinement *sweep = sweep_for(j, &grids);
    Study study;
    if (sweep == NULL ||
        !study_begin(j, sweep, grids, run_to_probe(sweep, grids), (List){0}, &study,
                     IGNORED_ERROR) ||
        is_zero_limit(&study.basis, &study.own.limit)) {
        return NO_TERM_NAMED;
    }
    if (!gather_responses(&study)) {
        return TERMS_PENDING;
    }
    if (record_ignored_sources(&study) != NULL) {
        return TERM_CONFIRMED;
    }
    const Inquiry inquiry = full_inquiry(&study);
    if (inquiry.answer >= TERM_GUESSED) {
        record_naming(&inquiry);
    }
    return inquiry.answer;
}
