/* The discrete problem of a run: its grid and its initial state. */
#ifndef HARNESS_EULER_PROBLEM_H
#define HARNESS_EULER_PROBLEM_H

#include "harness/drivers/changes.h"

extern const char *const LINEAR_SOLVER_NAMES[];

/* For a solver that cannot do without "grid", "initial", eps and gamma. */
void problem_require(Case *c);
void problem_require_physical(const Run *run);

typedef struct {
    Grid grid;
    double eps; /* NaN if the case has none, like gamma */
    double gamma;
    double eta1;
    double mean_density;
    double *deviation;
    double *velocity[3];
} Problem;

/* S in each cell, and then M on the low faces along each axis that the grid has. */
enum { SOURCE_PARTS = 4 };
extern const char *const SOURCE_NAMES[];

typedef struct {
    double *parts[SOURCE_PARTS];
} Sources;

void sources_free(Sources *sources);

/* On failure it adds to the case's problems. Free it either way. */
bool problem_build(const Run *run, const Changes *changes, Problem *problem);
void problem_free(Problem *problem);
/* Frees the initial state, and keeps the grid and the constants. */
void problem_drop_state(Problem *problem);

/* The whole initial density, and a key of "initial", as functions of position. */
Function initial_density(Arena *arena, const Run *run);
Function initial_function(Arena *arena, const Run *run, const char *key);

/* A box of equal cells, each of which weighs 1. */
const Support *even_lattice(Arena *arena, size_t dimensions, const double *low, const double *high,
                            const double *cells);

#endif
