#include "step_rule.h"

#include "state.h"

/* It rounds as momentum.c does, so a restart takes the same steps. */
void mg_find_rate(Solver *solver) {
    const Grid *grid = &solver->grid;
    const double mean = solver->law.mean;
    const double *d = solver->now.deviation;
    const double *pi = solver->now.pressure;
    solver->speed = solver->rate = 0.0;
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        const Faces *faces = &grid->faces[axis];
        const double *u = solver->now.velocity[axis];
        for (size_t row = 0; row < grid->rows; row++) {
            for (size_t x = 0; x < grid->length; x++) {
                const size_t l = grid->row_start[row] + x;
                const size_t k = l - grid->stride[axis];
                const double lightness = 1.0 / dual_density(mean, faces->share[row][x], d[k], d[l]);
                const double rate =
                    face_rate(faces->perimeter[row][x], u[l], solver->eta1 * lightness,
                              pi[l] - pi[k], mean + d[k], mean + d[l]);
                solver->rate = larger(rate, solver->rate);
                solver->speed = larger(fabs(u[l]), solver->speed);
            }
        }
    }
}
