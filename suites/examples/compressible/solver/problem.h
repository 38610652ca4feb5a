/* The initial state and the sources. They differ from run to run, so they are no part of the
 * program. It loads them from a shared object, which is machgate's input/manufactured.h compiled.
 */
#ifndef COMPRESSIBLE_PROBLEM_H
#define COMPRESSIBLE_PROBLEM_H

#include "gas.h"

typedef double Function(double x, double y, double z, double t);

/* A function that the shared object lacks is NULL here. It counts as 0 if it is a velocity or a
 * source. */
typedef struct {
    Function *exact[VARIABLES];
    Function *exact_pressure; /* which is used if there is no temperature */
    Function *source[VARIABLES];
} Problem;

Problem problem_load(const char *path);
Primitive problem_initial_state(const Problem *problem, const Gas *gas, double x, double y);
Conserved problem_source(const Problem *problem, double x, double y, double t);

#endif
