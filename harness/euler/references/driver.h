/* The Rusanov solver and the radial solver, set up for a run. A worker solves them, as it does the
 * case's own solver. */
#ifndef HARNESS_EULER_REFERENCES_DRIVER_H
#define HARNESS_EULER_REFERENCES_DRIVER_H

#include "harness/drivers/changes.h"
#include "references/finite_volumes.h"

/* The names of the settings in the solve's Changes, beside "dt" and "cfl". */
extern const char *const CELLS_ALONG[3];
extern const char *const CENTRE_ALONG[3];

typedef struct {
    const Run *run;
    bool is_radial;
    GasProblem gas;    /* with no cells and no state yet */
    size_t dimensions; /* of its cells, so 1 if it is radial */
    double cells[3];
    double low[3];
    double high[3];
    double centre[3];
    double most_steps;
    char limit[80]; /* that limit, in words */
} ReferenceSetup;

ReferenceSetup reference_setup(const Run *run, const Changes *changes);

/* An estimate of its number of steps, which is cheap enough for every run of a sweep. */
double reference_steps(const ReferenceSetup *setup);

#endif
