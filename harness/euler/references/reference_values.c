/* A reference's density, velocity or momentum anywhere in the domain. */
#include "harness/euler/references/reference.h"

#include "harness/data/numerics/resample.h"
#include "harness/euler/fields.h"

#include <math.h>

typedef struct {
    const Reference *reference;
    const Snapshot *solved;
    Riemann riemann;
    double time;
    int axis;     /* of the wanted component, or -1 for the density */
    bool divided; /* the velocity is wanted, not the momentum */
} Sampler;

/* The density, and the velocity along the wanted axis. */
static GasState state_at(const Sampler *s, const double *position) {
    const Reference *r = s->reference;
    if (r->kind == RIEMANN) {
        const double offset = position[0] - r->jump;
        const GasState gas = s->time > 0.0 ? riemann_sample(&s->riemann, offset / s->time)
                                           : s->riemann.sides[offset > 0.0];
        return (GasState){gas.rho, s->axis == 0 ? gas.u : 0.0};
    }
    const Component *density = snapshot_part(s->solved, "rho");
    const Component *momentum =
        s->axis >= 0
            ? snapshot_part(s->solved, vector_parts("momentum")[r->kind == RADIAL ? 0 : s->axis])
            : NULL;
    if (r->kind == RUSANOV) {
        const double rho = component_interpolate(density, position, 2);
        return (GasState){rho, momentum != NULL ? component_interpolate(momentum, position, 2) / rho
                                                : 0.0};
    }
    const double offset[] = {position[0] - r->centre[0], position[1] - r->centre[1],
                             position[2] - r->centre[2]};
    const double radius[] = {
        sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]), 0.0, 0.0};
    const double rho = component_interpolate(density, radius, 2);
    return (GasState){rho, momentum != NULL && radius[0] > 0.0
                               ? component_interpolate(momentum, radius, 2) / rho *
                                     offset[s->axis] / radius[0]
                               : 0.0};
}

static void sample(const void *context, const double *const *positions, size_t count,
                   double *values) {
    const Sampler *s = context;
    for (size_t i = 0; i < count; i++) {
        const GasState gas =
            state_at(s, (const double[]){positions[0][i], positions[1][i], positions[2][i]});
        values[i] = s->axis < 0 ? gas.rho : (s->divided ? 1.0 : gas.rho) * gas.u;
    }
}

Function reference_function(Arena *arena, const Reference *reference, const Snapshot *solved,
                            double time, const char *name) {
    Sampler *s = TAKE(arena, Sampler, 1);
    *s = (Sampler){COPY_IN(arena, reference, 1), solved, .time = time, .axis = component_axis(name),
                   .divided = position_in(VELOCITY_NAMES, name) >= 0};
    if (reference->kind == RIEMANN) {
        s->riemann = riemann_solve(reference->gamma, reference->eps, reference->sides[0],
                                   reference->sides[1]);
    }
    return (Function){sample, s, reference->kind == RIEMANN ? 1U << VAR_X : USES_SPACE};
}
