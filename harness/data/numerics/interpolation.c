#include "harness/data/numerics/interpolation.h"

#include "harness/data/mesh/mesh_interpolation.h"
#include "harness/data/numerics/cut.h"
#include "harness/data/numerics/pairing.h"
#include "harness/data/numerics/resample.h"

#include <math.h>

static bool refuse_outside(const Support *onto, size_t index, Error *error) {
    return fail(error, "the %s is outside the result, and nothing is extrapolated",
                support_place(onto, index).text);
}

static bool from_mesh(Arena *arena, Component *parts, size_t count, const Support *onto,
                      Error *error) {
    const size_t outside = mesh_interpolate(arena, parts, count, onto);
    return outside == onto->count || refuse_outside(onto, outside, error);
}

static bool lies_between(const Support *on, bool of_bounds, const double *position) {
    bool inside = true;
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        const size_t n = on->shape[a];
        const double low = of_bounds ? on->bounds[a][0] : on->coordinates[a][0];
        const double high = of_bounds ? on->bounds[a][n] : on->coordinates[a][n - 1];
        const double slack = n > 1 ? 1e-3 * (high - low) / (double)n : INFINITY;
        inside = inside && position[a] >= low - slack && position[a] <= high + slack;
    }
    return inside;
}

/* Beside a boundary that the grid tells of, a cut knows the rule. Else the cubic goes on to the
 * edge of the outermost cell. */
static double lattice_value(const Component *part, const Grid *grid, const double *position,
                            double cubic) {
    cubic = lies_between(part->on, grid == NULL, position) ? cubic : NAN;
    if (!isnan(cubic) || grid == NULL) {
        return isnan(cubic) && lies_between(part->on, true, position)
                   ? component_interpolate(part, position, 2)
                   : cubic;
    }
    AUTO(arena_free) Arena arena = {0};
    Component point = *part;
    bool assumes_wall = false;
    return component_cut(&arena, &point, grid, position, &assumes_wall, IGNORED_ERROR) &&
                   point.on->measure[0] > 0.0
               ? point.values[0]
               : NAN;
}

static bool from_points(Arena *arena, Component *part, const Grid *grid, const Support *onto,
                        Error *error) {
    if (part->on->kind != LATTICE) {
        return (part->on->dimensions == onto->dimensions &&
                component_align(arena, onto, part, "result", error)) ||
               fail(error, "%s is wanted between its points, which needs a mesh or a lattice",
                    part->name);
    }
    double *values = TAKE_UNSET(arena, double, onto->count);
    component_cubic_on(part, onto, values);
    for (size_t i = 0; i < onto->count; i++) {
        double position[3];
        support_position(onto, i, position);
        values[i] = onto->measure[i] > 0.0 ? lattice_value(part, grid, position, values[i]) : 0.0;
        if (isnan(values[i])) {
            return refuse_outside(onto, i, error);
        }
    }
    part->values = values;
    part->interpolated = part->interpolated || !lattice_has_points(part->on, onto);
    return true;
}

static const Support *target_of(Field like, size_t part) {
    return like.parts[part < like.count ? part : like.count - 1].on;
}

bool field_interpolate(Arena *arena, Field *field, const Grid *grid, Field like, Error *error) {
    Component *parts = field_edit(arena, field);
    for (size_t first = 0, end = 1; first < field->count; first = end++) {
        const Support *on = parts[first].on;
        const Support *onto = target_of(like, first);
        const bool meshed = on->mesh != NULL && on->mesh->dimension > 0;
        while (meshed && end < field->count && parts[end].on == on &&
               target_of(like, end) == onto) {
            end++;
        }
        if (meshed ? !from_mesh(arena, parts + first, end - first, onto, error)
                   : !from_points(arena, parts + first, grid, onto, error)) {
            return false;
        }
        for (size_t p = first; p < end; p++) {
            parts[p].on = onto;
        }
    }
    return true;
}
