/* A reference solver's density, velocity or momentum anywhere in the domain. */
#include "harness/data/numerics/resample.h"
#include "harness/euler/fields.h"
#include "harness/euler/references/setup.h"

#include <math.h>

typedef struct {
    ReferenceSetup setup;
    const Component *density;
    const Component *momentum; /* NULL along an axis that the solver does not have */
    int axis;                  /* of the wanted component, or -1 for the density */
    bool is_velocity;
} Sampler;

static double value_at(const Sampler *s, const double *position) {
    const double *centre = s->setup.centre;
    const double offset[] = {position[0] - centre[0], position[1] - centre[1],
                             position[2] - centre[2]};
    const double radius[] = {
        sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]), 0.0, 0.0};
    const double *at = s->setup.is_radial ? radius : position;
    const double rho = component_interpolate(s->density, at, 2);
    if (s->axis < 0) {
        return rho;
    }
    double u = s->momentum != NULL ? component_interpolate(s->momentum, at, 2) / rho : 0.0;
    if (s->setup.is_radial) {
        u = radius[0] > 0.0 ? u * offset[s->axis] / radius[0] : 0.0;
    }
    return s->is_velocity ? u : rho * u;
}

static void sample(const void *context, const double *const *positions, size_t count,
                   double *values) {
    for (size_t i = 0; i < count; i++) {
        values[i] =
            value_at(context, (const double[]){positions[0][i], positions[1][i], positions[2][i]});
    }
}

Function reference_function(Arena *arena, const ReferenceSetup *setup, const Snapshot *solved,
                            const char *name) {
    /* A vector with one component gives that its own name. */
    const char *part = vector_parts(name) != NULL ? vector_parts(name)[0] : name;
    Sampler *s = TAKE(arena, Sampler, 1);
    *s = (Sampler){.setup = *setup,
                   .density = snapshot_part(solved, "rho"),
                   .axis = component_axis(part),
                   .is_velocity = position_in(VELOCITY_NAMES, part) >= 0};
    if (s->axis >= 0) {
        s->momentum =
            snapshot_part(solved, vector_parts("momentum")[setup->is_radial ? 0 : s->axis]);
    }
    return (Function){.at = sample, .context = s, .axes = USES_SPACE};
}
