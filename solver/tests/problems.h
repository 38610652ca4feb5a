/* A smooth problem on a uniform box, for the library's tests. */
#ifndef SOLVER_TESTS_PROBLEMS_H
#define SOLVER_TESTS_PROBLEMS_H

#include "machgate/solver.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST_CELLS = 512 };

typedef struct {
    machgate_problem problem;
    double widths[3][MOST_CELLS];
    double deviation[MOST_CELLS];
    double velocity[3][MOST_CELLS];
    size_t cells[3];
    size_t count;
} Box;

/* `walls` has a bit for each axis. An axis of 0 cells is not there. */
static inline void make_box(Box *box, const size_t *cells, unsigned walls, double eps) {
    *box = (Box){.problem = {.eps = eps,
                             .gamma = 1.4,
                             .eta1 = 1.5,
                             .mean_density = 1.3,
                             .deviation = box->deviation},
                 .count = 1};
    for (size_t a = 0; a < 3; a++) {
        box->cells[a] = cells[a] > 0 ? cells[a] : 1;
        box->count *= box->cells[a];
        box->problem.dimensions += cells[a] > 0;
        box->problem.axes[a] = (machgate_axis){cells[a], box->widths[a], walls >> a & 1U};
        box->problem.velocity[a] = box->velocity[a];
        for (size_t i = 0; i < MOST_CELLS; i++) {
            box->widths[a][i] = 0.1 + 0.05 * (double)a;
            box->velocity[a][i] = sin(0.7 * (double)(i + a));
            box->deviation[i] = 0.2 * eps * eps * cos(1.3 * (double)i);
        }
    }
}

static inline machgate_solver *must_create(const machgate_problem *problem) {
    machgate_solver *solver = NULL;
    machgate_error error;
    cr_assert_eq(machgate_create(problem, &solver, &error), MACHGATE_OK, "%s", error.message);
    return solver;
}

static inline void must_step(machgate_solver *solver, size_t steps) {
    machgate_error error;
    for (size_t i = 0; i < steps; i++) {
        cr_assert_eq(machgate_step(solver, 100.0, 0.0, &error), MACHGATE_OK, "%s", error.message);
    }
}

/* The largest difference in pressure or velocity. NaN if there is one. */
static inline double distance(const Box *box, const machgate_solver *first,
                              const machgate_solver *second) {
    const machgate_state a = machgate_view(first);
    const machgate_state b = machgate_view(second);
    double largest = fabs(a.time - b.time);
    for (size_t cell = 0; cell < box->count; cell++) {
        const size_t row = cell / box->cells[0];
        const size_t i = cell % box->cells[0] + row % box->cells[1] * a.stride[1] +
                         row / box->cells[1] * a.stride[2];
        for (size_t k = 0; k <= box->problem.dimensions; k++) {
            const double difference = fabs(k == 0 ? a.pressure[i] - b.pressure[i]
                                                  : a.velocity[k - 1][i] - b.velocity[k - 1][i]);
            largest = difference > largest || isnan(difference) ? difference : largest;
        }
    }
    return largest;
}

#endif
