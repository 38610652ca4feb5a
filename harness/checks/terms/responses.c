#include "harness/checks/terms/responses.h"

#include "harness/data/numerics/least_squares.h"

/* Turns the moments of a suspect's solve into its response, unless that is lost in rounding. */
static void take_response(Study *study, size_t k, const ErrorMoments *own, ErrorMoments *changed) {
    const Suspect *suspect = &study->suspects->items[k];
    const Basis *basis = &study->basis;
    Response *response = &study->responses[k];
    bool is_seen = false;
    for (size_t m = 0; m < basis->count; m++) {
        const size_t b = m / basis->per_block;
        const double change = changed->moments[m] - own->moments[m];
        is_seen = is_seen || fabs(change) > 10.0 * own->rounding[b];
        /* A solver whose sums are not in a fixed order differs a little from run to run. */
        response->is_heard |= is_seen || fabs(change) > 1e-11 * basis->blocks[b].size;
        changed->moments[m] = change / suspect->step;
    }
    response->moments = is_seen ? changed->moments : NULL;
    response->is_solved = true;
}

static void read_own_solve(Study *study, size_t k) {
    Judging *j = study->j;
    const Changes *solve = study->suspects->items[k].solve;
    Response *response = &study->responses[k];
    if (solve == NULL) {
        return;
    }
    const Changes in_second = in_problem(j, second_problem(study), solve);
    Solution *solutions = j->solutions[study->probed->index];
    if (solution_find(solutions, solve) == NULL || solution_find(solutions, &in_second) == NULL) {
        return;
    }
    size_t grid = 0;
    while (study->sweep[grid].run != study->probed) {
        grid++;
    }
    ErrorMoments changed;
    Error error;
    if (moments_of_error(j, &study->basis, study->probed, solve, &changed, &error)) {
        take_response(study, k, &study->own.errors[grid], &changed);
    } else {
        response->failure = worded(j, "%s", error.text);
    }
    response->is_known = true;
}

/* A term may act only on a field that the result lacks, as a gradient does on the pressure of an
 * incompressible flow. What the other fields show of it is then an error of the coarse grid. */
static void drop_faint_responses(Study *study) {
    const double faint = 0.01; /* of the strongest response to a source of the same size */
    const Suspect *all = study->suspects->items;
    const size_t count = study->suspects->terms->term_count;
    double *gains = TAKE(&study->j->arena, double, count);
    for (size_t k = 0; k < count; k++) {
        const double *moments = study->responses[k].moments;
        gains[k] = moments != NULL ? relative_size(&study->basis, moments) / all[k].size : 0.0;
    }
    for (size_t k = 0; k < count; k++) {
        for (size_t other = 0; other < count; other++) {
            if (all[other].part->equation == all[k].part->equation &&
                gains[k] < faint * gains[other]) {
                study->responses[k].moments = NULL;
            }
        }
    }
}

/* A suspect that only scales terms has the sum of their responses, once those are all known. */
static Response response_through_terms(const Study *study, const Suspect *suspect) {
    const Basis *basis = &study->basis;
    const Suspect *all = study->suspects->items;
    double *sum = TAKE(&study->j->arena, double, basis->count);
    double gross = 0.0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const Response *of_term = &study->responses[all[k].twin];
        const double share = suspect->shares[k] * all[k].ratio;
        if (share != 0.0 && !of_term->is_known) {
            return (Response){.is_known = false};
        }
        if (share != 0.0 && of_term->moments != NULL) {
            add_multiple(sum, share, of_term->moments, basis->count);
            gross += fabs(share) * relative_size(basis, of_term->moments);
        }
    }
    /* Where the terms cancel, as all those of a true solution do, what is left is their errors. */
    const bool is_seen =
        relative_size(basis, sum) >= 0.02 * gross && dot_product(sum, sum, basis->count) > 0.0;
    return (Response){.is_known = true, .moments = is_seen ? sum : NULL};
}

/* It reads the solves of only the first `count` suspects. The terms come first. */
static void read_responses_up_to(Study *study, size_t count) {
    const Suspects *suspects = study->suspects;
    for (size_t k = 0; k < count; k++) {
        if (!study->responses[k].is_known) {
            read_own_solve(study, k);
        }
    }
    if (study->basis.lacks_a_field) {
        drop_faint_responses(study);
    }
    for (size_t k = 0; k < suspects->terms->count; k++) {
        const Suspect *suspect = &suspects->items[k];
        if (!study->responses[k].is_known && suspect->size > 0.0 && !suspect->reshapes) {
            study->responses[k] = response_through_terms(study, suspect);
        }
    }
}

void read_responses(Study *study) {
    read_responses_up_to(study, study->suspects->terms->count);
}

void read_responses_of_terms(Study *study) {
    read_responses_up_to(study, study->suspects->terms->term_count);
}

/* If the result lacks a field, a source may act on that one alone. It then counts as ignored only
 * if all the other sources are too. */
bool ignores_source(const Study *study, size_t equation) {
    bool is_tried = false;
    for (size_t k = 0; k < study->suspects->terms->count; k++) {
        const Part *part = study->suspects->items[k].part;
        const Response *response = &study->responses[k];
        const bool is_of_equation = is_made_of_terms(part) && part->equation == equation;
        if (response->is_heard && (is_of_equation || study->basis.lacks_a_field)) {
            return false;
        }
        is_tried = is_tried || (is_of_equation && response->is_solved);
    }
    return is_tried;
}
