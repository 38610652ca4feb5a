#include "harness/measure/flow.h"

#include <math.h>
#include <string.h>

Flow flow_of_problem(const Problem *problem) {
    const size_t *cells = problem->mesh.cells;
    return (Flow){.stride = {1, cells[0], cells[0] * cells[1]},
                  .deviation = problem->deviation,
                  .velocity = {problem->velocity[0], problem->velocity[1], problem->velocity[2]}};
}

void flow_gather(const Mesh *mesh, const Flow *flow, const double *array, double *dense) {
    const size_t length = mesh->cells[0];
    for (size_t k = 0; k < mesh->cells[2]; k++) {
        for (size_t j = 0; j < mesh->cells[1]; j++, dense += length) {
            memcpy(dense, array + j * flow->stride[1] + k * flow->stride[2],
                   length * sizeof *dense);
        }
    }
}

void flow_pressure(const Problem *problem, const Flow *flow, double *pressure) {
    const Mesh *mesh = &problem->mesh;
    if (!(problem->eps > 0.0 && problem->gamma >= 1.0)) {
        memset(pressure, 0, mesh->count * sizeof *pressure);
        if (flow->pressure != NULL) {
            flow_gather(mesh, flow, flow->pressure, pressure);
        }
        return;
    }
    const double mean = problem->mean_density;
    const double unit = pow(mean, problem->gamma) / problem->eps / problem->eps;
    flow_gather(mesh, flow, flow->deviation, pressure);
    for (size_t i = 0; i < mesh->count; i++) {
        pressure[i] = unit * expm1(problem->gamma * log1p(pressure[i] / mean));
    }
}

Snapshot flow_snapshot(const Problem *problem, const Flow *flow) {
    const Mesh *mesh = &problem->mesh;
    Snapshot snapshot = {.mesh = mesh};
    Field deviation = field_on_mesh("rho_deviation", mesh, 0);
    Field rho = field_copy(&deviation);
    Field pressure = field_copy(&deviation);
    field_rename(&rho, "rho");
    field_rename(&pressure, "pressure");
    flow_gather(mesh, flow, flow->deviation, deviation.values);
    for (size_t i = 0; i < mesh->count; i++) {
        rho.values[i] = problem->mean_density + deviation.values[i];
    }
    flow_pressure(problem, flow, pressure.values);
    field_remove_mean(&pressure);
    snapshot_add(&snapshot, rho);
    snapshot_add(&snapshot, deviation);
    snapshot_add(&snapshot, pressure);
    for (size_t a = 0; a < mesh->dimensions; a++) {
        Field velocity = field_on_mesh(VELOCITY_NAMES[a], mesh, 1U << a);
        flow_gather(mesh, flow, flow->velocity[a], velocity.values);
        snapshot_add(&snapshot, velocity);
    }
    return snapshot;
}
