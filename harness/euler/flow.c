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

Snapshot flow_snapshot(const Problem *problem, const Flow *flow) {
    const Grid *grid = &problem->grid;
    Snapshot snapshot = {.grid = grid};
    Field deviation = field_on_grid("rho_deviation", grid, 0);
    Field rho = field_copy(&deviation);
    Field pressure = field_copy(&deviation);
    field_rename(&rho, "rho");
    field_rename(&pressure, "pressure");
    flow_gather(grid, flow, flow->deviation, deviation.values);
    for (size_t i = 0; i < grid->count; i++) {
        rho.values[i] = problem->mean_density + deviation.values[i];
    }
    flow_pressure(problem, flow, pressure.values);
    field_remove_mean(&pressure);
    snapshot_add(&snapshot, rho);
    snapshot_add(&snapshot, deviation);
    snapshot_add(&snapshot, pressure);
    for (size_t a = 0; a < grid->dimensions; a++) {
        Field velocity = field_on_grid(VELOCITY_NAMES[a], grid, 1U << a);
        flow_gather(grid, flow, flow->velocity[a], velocity.values);
        snapshot_add(&snapshot, velocity);
    }
    return snapshot;
}
