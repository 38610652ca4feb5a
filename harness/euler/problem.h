/* The discrete problem of a run: its grid and its initial state. */
#ifndef HARNESS_EULER_PROBLEM_H
#define HARNESS_EULER_PROBLEM_H

#include "harness/case/case.h"
#include "harness/data/quadrature.h"

typedef struct {
    Grid grid;
    double eps; /* NaN if the case has none, like gamma */
    double gamma;
    double eta1;
    double mean_density;
    double *deviation;
    double *velocity[3];
} Problem;

/* For the run that is bound. On failure these add to the case's problems. Free the result either
 * way. */
bool grid_build(Case *c, const Run *run, Grid *grid);
bool problem_build(Case *c, const Run *run, Problem *problem);
void problem_free(Problem *problem);

/* Frees the initial state, and keeps the grid and the constants. */
void problem_drop_state(Problem *problem);

/* An expression as a function of position, at a time. */
typedef struct {
    double *variables[VARIABLES];
    const Formula *formula;
    const Formula *density[2]; /* initial.rho and its perturbation, if the formula uses rho */
    double time;
} Expressed;

Function case_function(const Case *c, const cJSON *node, double time, Expressed *storage);

#endif
