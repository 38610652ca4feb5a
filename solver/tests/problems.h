/* Small problems, and what the library's tests share. */
#ifndef SOLVER_TESTS_PROBLEMS_H
#define SOLVER_TESTS_PROBLEMS_H

#include "solver/state.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Criterion's own comparisons pass on NaN. */
#define NEAR(value, wanted, allowed)                                                               \
    cr_assert(fabs((value) - (wanted)) <= (allowed), "%.17g is not %.17g", (double)(value),        \
              (double)(wanted))

enum { MOST_CELLS = 512 };

typedef struct {
    machgate_problem problem;
    double widths[3][MOST_CELLS];
    double deviation[MOST_CELLS];
    double velocity[3][MOST_CELLS];
    bool solid[MOST_CELLS];
    size_t cells[3];
    size_t count;
} Box;

/* A flow on a uniform box. `walls` has a bit for each axis. An axis of 0 cells is not there. */
void make_box(Box *box, const size_t *cells, unsigned walls, double eps);

/* Gives the box uneven widths, and makes its sixth cell solid. */
void roughen(Box *box);

/* Makes the density even, and the velocity `speed` along x. */
void make_even(Box *box, double speed);

machgate_solver *must_create(const machgate_problem *problem);
void must_step(machgate_solver *solver, size_t steps);

/* Does what a step does before its solve, and starts the next level as a copy of this one. */
void begin_try(Solver *solver, double dt);

/* Makes the fluxes and the residual anew. True if that is round-off. */
bool balance_mass(const Solver *solver);

/* Where a cell is in a field, and its volume. */
size_t place_of(const Solver *solver, size_t cell);
double volume_of(const Solver *solver, size_t cell);

/* A checkpoint, which the caller frees. */
double *saved(const machgate_solver *solver);
bool same_bits(const machgate_solver *first, const machgate_solver *second);

/* The largest difference in pressure or velocity. NaN if there is one. */
double distance(const Box *box, const machgate_solver *first, const machgate_solver *second);

/* max |a − b|, or max |a| if b is NULL. NaN if there is one. */
double largest_gap(const double *a, const double *b, size_t count);

/* A dense array with no pattern, which is 0 in solids and has Σ |K| q = 0. */
void make_ripple(const Solver *solver, double *ripple);

/* mass |K| compressibility_K q_K + diffusion Σ |σ|²/|D| (q_K − q_beyond), from the problem's own
 * widths.
 */
void apply_helmholtz(const Box *box, const double *compressibility, double mass, double diffusion,
                     const double *q, double *result);

#endif
