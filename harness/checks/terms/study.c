#include "harness/checks/terms/study.h"

#include "harness/data/numerics/least_squares.h"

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
    return basis_choose(j, probed, sweep[grids - 1].run, fields, &study->basis, error) &&
           study_read_trial(study, &MAIN_SOLVE, &study->own, error);
}

/* Turns the moments of a suspect's solve into its response, unless that is lost in rounding. */
static void take_response(Study *study, size_t k, const ErrorMoments *own, ErrorMoments *changed) {
    const Suspect *suspect = &study->suspects->items[k];
    const Basis *basis = &study->basis;
    bool is_seen = false;
    bool is_heard = false;
    for (size_t m = 0; m < basis->count; m++) {
        const size_t b = m / basis->per_block;
        const double change = changed->moments[m] - own->moments[m];
        is_seen = is_seen || fabs(change) > 10.0 * own->rounding[b];
        /* A solver whose sums are not in a fixed order differs a little from run to run. */
        is_heard = is_heard || fabs(change) > 1e-11 * basis->blocks[b].size;
        changed->moments[m] = change / suspect->step;
    }
    study->responses[k] = is_seen ? changed->moments : NULL;
    if (suspect->part->kind == ONE_TERM) {
        study->is_heard[suspect->part->equation] |= is_heard || is_seen;
    }
}

/* A term may act only on a field that the result lacks, as a gradient does on the pressure of an
 * incompressible flow. What the other fields show of it is then an error of the coarse grid. */
static void drop_faint_responses(Study *study) {
    const double faint = 0.01; /* of the strongest response to a source of the same size */
    const Suspect *all = study->suspects->items;
    const size_t count = study->suspects->terms->term_count;
    double *gains = TAKE(&study->j->arena, double, count);
    for (size_t k = 0; k < count; k++) {
        const double *response = study->responses[k];
        gains[k] = response != NULL ? relative_size(&study->basis, response) / all[k].size : 0.0;
    }
    for (size_t k = 0; k < count; k++) {
        for (size_t other = 0; other < count; other++) {
            if (all[other].part->equation == all[k].part->equation &&
                gains[k] < faint * gains[other]) {
                study->responses[k] = NULL;
            }
        }
    }
}

/* For a suspect with no solve of its own: the sum of its terms' responses. */
static const double *response_through_terms(const Study *study, const Suspect *suspect) {
    const Suspect *all = study->suspects->items;
    double *sum = TAKE(&study->j->arena, double, study->basis.count);
    double gross = 0.0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const double *response = study->responses[all[k].twin];
        const double share = suspect->shares[k] * all[k].ratio;
        for (size_t m = 0; response != NULL && share != 0.0 && m < study->basis.count; m++) {
            sum[m] += share * response[m];
        }
        gross += response != NULL ? fabs(share) * relative_size(&study->basis, response) : 0.0;
    }
    /* Where the terms cancel, as all those of a true solution do, what is left is their errors. */
    return relative_size(&study->basis, sum) >= 0.02 * gross &&
                   dot_product(sum, sum, study->basis.count) > 0.0
               ? sum
               : NULL;
}

bool study_read_responses(Study *study, Error *error) {
    Judging *j = study->j;
    const Suspects *suspects = study->suspects;
    const size_t equations = j->c->manufactured->sources.count;
    study->responses = TAKE(&j->arena, const double *, suspects->terms->count);
    study->is_heard = TAKE(&j->arena, bool, equations);
    bool *is_tried = TAKE(&j->arena, bool, equations);
    size_t grid = 0;
    while (study->sweep[grid].run != study->probed) {
        grid++;
    }
    const Changes *solve = suspects->solves;
    for (size_t k = 0; k < suspects->terms->count; k++) {
        const Changes *changes = suspects->items[k].step != 0.0 ? solve++ : NULL;
        const Solution *solution =
            changes != NULL ? solution_find(j->solutions[study->probed->index], changes) : NULL;
        const bool is_term = k < suspects->terms->term_count;
        ErrorMoments changed;
        if (solution == NULL || (!is_term && solution->failure != NULL)) {
            continue;
        }
        if (!moments_of_error(j, &study->basis, study->probed, changes, &changed, error)) {
            return false;
        }
        take_response(study, k, &study->own.errors[grid], &changed);
        is_tried[suspects->items[k].part->equation] |= is_term;
    }
    for (size_t e = 0; e < equations; e++) {
        study->is_heard[e] |= !is_tried[e];
    }
    if (study->basis.lacks_a_field) {
        drop_faint_responses(study);
    }
    for (size_t k = 0; k < suspects->terms->count; k++) {
        const Suspect *suspect = &suspects->items[k];
        if (suspect->size > 0.0 && suspect->step == 0.0) {
            study->responses[k] = response_through_terms(study, suspect);
        }
    }
    return true;
}

const char *ignored_sources(const Study *study) {
    const Statements sources = study->j->c->manufactured->sources;
    AUTO(text_free) Text names = {0};
    size_t count = 0;
    for (size_t e = 0; e < sources.count; e++) {
        if (!study->is_heard[e]) {
            text_join(&names, " and ", sources.items[e].name);
            count++;
        }
    }
    if (count == 0) {
        return NULL;
    }
    const char *which = count == sources.count
                            ? "its sources"
                            : worded(study->j, "the source%s of %s", plural(count), names.data);
    return worded(study->j,
                  "the solver ignores %s: its result stays the same when machgate hands it others. "
                  "Add them to the right sides, and take them from machgate anew in each run, not "
                  "from a copy",
                  which);
}

bool has_lasting_error(const Study *study) {
    const double good_part = 0.2;
    const double *finest = study->own.errors[study->grids - 1].moments;
    return !is_zero_limit(&study->basis, &study->own.limit) &&
           relative_size(&study->basis, study->own.limit.value) >=
               good_part * relative_size(&study->basis, finest);
}
