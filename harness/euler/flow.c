#include "harness/euler/flow.h"

#include <math.h>
#include <string.h>

Flow flow_of_problem(const Problem *problem) {
    const size_t *cells = problem->grid.cells;
    return (Flow){.stride = {1, cells[0], cells[0] * cells[1]},
                  .deviation = problem->deviation,
                  .velocity = {problem->velocity[0], problem->velocity[1], problem->velocity[2]}};
}

void flow_gather(const Grid *grid, const Flow *flow, const double *array, double *dense) {
    const size_t length = grid->cells[0];
    for (size_t k = 0; k < grid->cells[2]; k++) {
        for (size_t j = 0; j < grid->cells[1]; j++, dense += length) {
            memcpy(dense, array + j * flow->stride[1] + k * flow->stride[2],
                   length * sizeof *dense);
        }
    }
}

void flow_pressure(const Problem *problem, const Flow *flow, double *pressure) {
    const Grid *grid = &problem->grid;
    if (!(problem->eps > 0.0 && problem->gamma >= 1.0)) {
        memset(pressure, 0, grid->count * sizeof *pressure);
        if (flow->pressure != NULL) {
            flow_gather(grid, flow, flow->pressure, pressure);
        }
        return;
    }
    const double mean = problem->mean_density;
    const double unit = pow(mean, problem->gamma) / problem->eps / problem->eps;
    flow_gather(grid, flow, flow->deviation, pressure);
    for (size_t i = 0; i < grid->count; i++) {
        pressure[i] = unit * expm1(problem->gamma * log1p(pressure[i] / mean));
    }
}

Snapshot flow_snapshot(Arena *arena, const Problem *problem, const Flow *flow) {
    const Grid *grid = &problem->grid;
    const Support *cells = support_on_grid(arena, grid, 0);
    double *rho = TAKE(arena, double, grid->count);
    double *deviation = TAKE(arena, double, grid->count);
    double *pressure = TAKE(arena, double, grid->count);
    flow_gather(grid, flow, flow->deviation, deviation);
    for (size_t i = 0; i < grid->count; i++) {
        rho[i] = problem->mean_density + deviation[i];
    }
    flow_pressure(problem, flow, pressure);
    remove_mean(cells, pressure);
    Snapshot snapshot = {.grid = grid, .on_grid = true};
    snapshot_add(arena, &snapshot, (Component){"rho", cells, rho});
    snapshot_add(arena, &snapshot, (Component){"rho_deviation", cells, deviation});
    snapshot_add(arena, &snapshot, (Component){"pressure", cells, pressure});
    for (size_t a = 0; a < grid->dimensions; a++) {
        double *u = TAKE(arena, double, grid->count);
        flow_gather(grid, flow, flow->velocity[a], u);
        snapshot_add(
            arena, &snapshot,
            (Component){VELOCITY_NAMES[a], support_on_grid(arena, grid, 1U << a), u, "velocity"});
    }
    return snapshot;
}
