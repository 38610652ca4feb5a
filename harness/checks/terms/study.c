#include "harness/checks/terms/study.h"

#include "harness/base/hash.h"

const Run *run_to_probe(const Refinement *sweep, size_t count) {
    const double coarse_enough = 3.5; /* times the finest h; in 2D and time, 2% of its cost */
    const Refinement *finest = sweep;
    const Refinement *chosen = sweep;
    for (const Refinement *r = sweep; r < sweep + count; r++) {
        finest = r->h < finest->h ? r : finest;
        chosen = r->h > chosen->h ? r : chosen;
    }
    for (const Refinement *r = sweep; r < sweep + count; r++) {
        chosen = r->h < chosen->h && r->h >= coarse_enough * finest->h ? r : chosen;
    }
    return chosen->run;
}

static bool read_trial(const Study *study, const Changes *changes, Trial *trial, Error *error) {
    Judging *j = study->j;
    trial->errors = TAKE(&j->arena, ErrorMoments, study->grids);
    for (size_t i = 0; i < study->grids; i++) {
        const Run *run = study->sweep[i].run;
        if (!moments_of_error(j, &study->basis, run, changes, &trial->errors[i], error)) {
            return fail(error, "%s%s%s", run->label, run->label[0] != '\0' ? ": " : "",
                        error->text);
        }
    }
    trial->limit = limit_of(&j->arena, &study->basis, study->sweep, trial->errors, study->grids);
    return true;
}

bool study_begin(Judging *j, const Refinement *sweep, size_t grids, const Run *probed, List fields,
                 Study *study, Error *error) {
    *study = (Study){.j = j, .sweep = sweep, .grids = grids, .probed = probed};
    study->suspects = suspects_of(probed);
    study->responses = TAKE(&j->arena, Response, study->suspects->terms->count);
    return basis_choose(j, probed, sweep[grids - 1].run, fields, &study->basis, error) &&
           read_trial(study, &MAIN_SOLVE, &study->own, error);
}

/* A term that has no response in the case's own problem gets no solve in the second. */
bool study_with_problem(const Study *own, const Changes *problem, const Suspects *suspects,
                        Study *study, Error *error) {
    Judging *j = own->j;
    *study = *own;
    study->suspects = suspects;
    study->responses = TAKE(&j->arena, Response, suspects->terms->count);
    for (size_t k = 0; k < suspects->terms->term_count; k++) {
        if (own->responses[k].moments == NULL) {
            study->responses[k] = own->responses[k];
        }
    }
    return basis_add_problem(j, own->sweep[own->grids - 1].run, problem, &study->basis, error) &&
           read_trial(study, &MAIN_SOLVE, &study->own, error);
}

void add_in_each_problem(const Study *study, ExtraSolves *list, ExtraSolve solve) {
    *APPEND(list->wanted, list->count) = solve;
    if (second_problem(study) != NULL) {
        solve.changes = in_problem(study->j, second_problem(study), &solve.changes);
        *APPEND(list->wanted, list->count) = solve;
    }
}

/* Checks that ask for the same rerun share it. */
ExtrasState study_run_trial(const Study *study, const Accusation *accused, double pace,
                            Trial *trial) {
    Judging *j = study->j;
    Changes changes = {.phrase = "the run with corrected sources", .pace = pace};
    for (size_t i = 0; i < accused->count; i++) {
        const Suspect *suspect = &study->suspects->items[accused->suspects[i]];
        const double factor = factor_for(suspect, accused->excess[i]);
        if (!isfinite(factor)) {
            return EXTRAS_FAILED;
        }
        changes.scaled.items[i] = (NamedNumber){suspect->part->id, factor};
    }
    AUTO_JSON cJSON *json = changes_to_json(&changes);
    changes.name =
        worded(j, "corrected-%.8s", hash_text(arena_keep(&j->arena, json_line(json))).text);
    AUTO(extra_solves_free) ExtraSolves solves = {0};
    for (size_t i = 0; i < study->grids; i++) {
        add_in_each_problem(study, &solves, (ExtraSolve){study->sweep[i].run, changes});
    }
    const ExtrasState state = ask_for_solves(j, solves.wanted, solves.count);
    *trial = (Trial){.tried = *accused};
    return state == EXTRAS_SOLVED && !read_trial(study, &changes, trial, IGNORED_ERROR)
               ? EXTRAS_FAILED
               : state;
}

bool has_lasting_error(const Study *study) {
    const double good_part = 0.2;
    const double *finest = study->own.errors[study->grids - 1].moments;
    return !is_zero_limit(&study->basis, &study->own.limit) &&
           relative_size(&study->basis, study->own.limit.value) >=
               good_part * relative_size(&study->basis, finest);
}

/* The largest norm of the error on a grid, as a fraction of its field's scale. */
static double largest_error(const Study *study, size_t grid, bool of_second_problem) {
    double largest = 0.0;
    for (size_t b = 0; b < study->basis.block_count; b++) {
        const Block *block = &study->basis.blocks[b];
        if ((block->problem != NULL) == of_second_problem && block->scale > 0.0) {
            largest = fmax(largest, study->own.errors[grid].norms[b] / block->scale);
        }
    }
    return largest;
}

bool diverges_in_second_problem(const Study *both) {
    const double least_order = 0.5; /* half of that of a first-order scheme */
    const double well_above = 3.0;  /* a halved field alone can double the fraction */
    const double negligible = 1e-6; /* an iterative solver may leave this much on every grid */
    const size_t last = both->grids - 1;
    const double error = largest_error(both, last, true);
    const double refinement = both->sweep[last].h / both->sweep[0].h;
    return error > largest_error(both, 0, true) * pow(refinement, least_order) &&
           error > fmax(well_above * largest_error(both, last, false), negligible);
}
