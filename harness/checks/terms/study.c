#include "harness/checks/terms/study.h"

#include "harness/checks/orders/work.h"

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

bool study_read_trial(const Study *study, const Changes *changes, Trial *trial, Error *error) {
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
           study_read_trial(study, &MAIN_SOLVE, &study->own, error);
}

bool study_can_afford(const Study *study, const ExtraSolve *solves, size_t count) {
    AUTO_FREE const Run **runs = NEW(const Run *, study->grids);
    for (size_t i = 0; i < study->grids; i++) {
        runs[i] = study->sweep[i].run;
    }
    return has_time_for(study->j, solves, count) &&
           is_within_the_work(study->j, runs, study->grids, solves, count);
}

bool has_lasting_error(const Study *study) {
    const double good_part = 0.2;
    const double *finest = study->own.errors[study->grids - 1].moments;
    return !is_zero_limit(&study->basis, &study->own.limit) &&
           relative_size(&study->basis, study->own.limit.value) >=
               good_part * relative_size(&study->basis, finest);
}
