/* The data from which terms are measured.
 *
 * Let the solver have the factor f on a term, and let the source have the factor a on it. As h goes
 * to 0, the error tends to (a − f) times that term's *response*, which is what the result gains
 * when the source gains the term once more. So the responses come from one coarse solve for each
 * term, and the factors from a fit of the responses to the limit of the error. */
#ifndef HARNESS_CHECKS_TERMS_STUDY_H
#define HARNESS_CHECKS_TERMS_STUDY_H

#include "harness/checks/terms/limit.h"
#include "harness/checks/terms/suspects.h"
#include "harness/judging/extra_solves.h"

enum { MOST_ACCUSED = 4 };

/* Some suspects, by their places, and the excess that the solver is thought to have on each. */
typedef struct {
    size_t count;
    size_t suspects[MOST_ACCUSED];
    double excess[MOST_ACCUSED];
} Accusation;

static inline bool is_accused(const Accusation *accusation, size_t suspect) {
    bool found = false;
    for (size_t i = 0; i < accusation->count; i++) {
        found = found || accusation->suspects[i] == suspect;
    }
    return found;
}

/* A sweep whose sources make up for an accusation. The case's own sweep has none. */
typedef struct {
    Accusation tried;
    ErrorMoments *errors; /* for each run */
    Limit limit;
} Trial;

typedef struct {
    const double *moments; /* NULL if the response is not known, or is too small to be seen */
    const double *gross;   /* of a pooled study: the moments before anything cancelled in them */
    bool is_known;         /* from the suspect's own solve, or from those of its terms */
    bool is_solved;        /* its own solve gave a result */
    bool is_heard;         /* and that differs from the main one, if only a little */
    const char *failure;   /* why its own solve gave no result, or NULL */
} Response;

static inline const double *gross_response(const Response *response) {
    return response->gross != NULL ? response->gross : response->moments;
}

typedef struct {
    Judging *j;
    const Refinement *sweep; /* the coarsest first */
    size_t grids;
    const Run *probed; /* the run that the responses are taken from */
    const Suspects *suspects;
    Basis basis;
    Trial own;
    Response *responses;         /* for each suspect */
    const char *second_in_words; /* NULL unless it is of two problems */
    /* A term that the budget did not reach is about as like the error as those that fit it. */
    bool has_untried_rival;
} Study;

static inline const char *equation_name(const Study *study, const Part *term) {
    return study->j->c->manufactured->sources.items[term->equation].name;
}

/* Chooses the moments, and takes those of the case's own sweep. */
bool study_begin(Judging *j, const Refinement *sweep, size_t grids, const Run *probed, List fields,
                 Study *study, Error *error);

/* A study of the case's own problem and a second one together, once their solves are there. */
bool study_with_problem(const Study *own, const Changes *problem, const Suspects *suspects,
                        Study *study, Error *error);

/* pooling.c. Adds the second problem of `both` to a study of several, which is fit only for joint
 * estimates. `parent` is the study whose first problem that one was made from. */
Study study_pooled(const Study *pooled, const Study *both, const Study *parent);

/* NULL if the study has only the case's own. */
static inline const Changes *second_problem(const Study *study) {
    return study->basis.blocks[0].problem;
}

/* Adds a solve to a list, once for each of the study's problems. */
void add_in_each_problem(const Study *study, ExtraSolves *list, ExtraSolve solve);

/* Asks for the sweep with sources that make up for an accusation, and reads it once it is solved.
 * `pace` is that of the exact solution, as in Changes. */
ExtrasState study_run_trial(const Study *study, const Accusation *accused, double pace,
                            Trial *trial);

/* Whether the error's limit is a good part of the error on the finest grid. An extrapolation can be
 * off by more than it shows, but hardly by that much. */
bool has_lasting_error(const Study *study);

/* Whether the second problem's error stays well above that of the case's own as the grid is
 * refined. Such an error may be so irregular that any fit takes it for noise. */
bool diverges_in_second_problem(const Study *both);

/* Of some runs, the one for the responses: the finest that is much cheaper than the finest of all.
 */
const Run *run_to_probe(const Refinement *sweep, size_t count);

#endif
