/* The reference solvers that a check can name in "against", set up from a case. */
#ifndef HARNESS_EULER_REFERENCE_H
#define HARNESS_EULER_REFERENCE_H

#include "harness/drivers/changes.h"
#include "references/riemann.h"

/* The keys of an "against" object, and their rules. `field` is the one that is wanted of it. */
extern const Key REFERENCE_KEYS[];
void reference_read(Case *c, const cJSON *against, const char *field);
void reference_resolve(const Run *run, const cJSON *against);

/* The exact Riemann solution costs nothing. The others are solved by a worker. */
bool reference_needs_solving(const cJSON *against);

typedef struct {
    const Run *run;
    enum { RIEMANN, RUSANOV, RADIAL } kind;
    double gamma;
    double eps;
    double jump; /* the x between the two sides of a Riemann problem */
    GasState sides[2];
    size_t dimensions; /* of its cells, so 1 if radial */
    double cells[3];
    double low[3];
    double high[3];
    double centre[3];
    double dt; /* 0 for the Courant number's */
    double courant;
    double most_steps;
    char limit[80]; /* that one, in words */
} Reference;

Reference reference_of(const Run *run, const cJSON *against);
/* The solve that gives it, and the same reference as that solve's worker has it. */
Changes reference_changes(const Run *run, const cJSON *against);
Reference reference_for_solve(const Run *run, const Changes *changes);

/* Its unknowns at t = 0: the density, and then the momentum along each of its axes. The snapshot
 * shows the arrays in `unknowns`, which a solver may advance. */
Snapshot reference_start(Arena *arena, const Reference *reference, double **unknowns);

/* reference_values.c: a component at a time, as a function of position. `solved` has the unknowns
 * at that time, and is NULL for the Riemann solution. */
Function reference_function(Arena *arena, const Reference *reference, const Snapshot *solved,
                            double time, const char *name);

#endif
