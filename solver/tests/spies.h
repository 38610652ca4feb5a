/* Stands between the library's files, and between it and its allocators, through the linker's
 * --wrap. Each call is counted and passed on, unless a test asks for something else. Every test has
 * its own process, and so its own spies. */
#ifndef SOLVER_TESTS_SPIES_H
#define SOLVER_TESTS_SPIES_H

#include "solver/state.h"

typedef struct {
    size_t allocations;
    size_t refuse;    /* the allocation that fails, counted from 1; 0 for none */
    bool refused_own; /* it was the library's, and not one that CHOLMOD might do without */
    size_t own_bytes; /* asked for by the library itself */

    unsigned fft_flags; /* of the last complex forward transform that was planned */
    size_t fft_solves;
    size_t factor_solves;
    size_t newton_corrections;
    size_t factorisations;
    size_t analyses;
    size_t matrix_entries; /* of the last matrix */
    size_t matrix_room;
    bool supernodal; /* the last factor */

    /* Writes solver->correction in place of the FFT and of Newton's linear solve. */
    void (*correct)(Solver *solver);
    Solver *solver;

    /* These see each of Newton's linear systems, and each of the factor's, before it is solved. */
    void (*inspect)(const LinearSystem *system, const double *right_side);
    void (*inspect_factor_solve)(const double *right_side);
    size_t claimed_iterations; /* what GMRES says that it took; 0 for the truth */
} Spies;

extern Spies spies;

/* From here on, CHOLMOD's allocations are counted and refused too. */
void spy_on_cholmod_memory(void);

#endif
