/* The divergence and the vorticity of a velocity: on the staggered grid, on a lattice or on a mesh.
 */
#include "harness/data/mesh/mesh.h"
#include "harness/data/mesh/mesh_interpolation.h"
#include "harness/data/model/rounding.h"
#include "harness/euler/fields.h"

static Component divergence_on_grid(Arena *arena, const Grid *grid,
                                    const Component *const *velocity, size_t dimensions) {
    double *values = TAKE(arena, double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        for (size_t a = 0; a < dimensions && a < 3; a++) {
            const double *u = velocity[a]->values;
            values[i] += (u[grid_above(grid, i, a)] - u[i]) / grid_width(grid, i, a);
        }
    }
    return (Component){.on = support_on_grid(arena, grid, 0), .values = values};
}

static Component vorticity_on_grid(Arena *arena, const Grid *grid,
                                   const Component *const *velocity) {
    const Support *nodes = support_on_grid(arena, grid, 1U << VAR_X | 1U << VAR_Y);
    double *values = TAKE(arena, double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        double slopes[2]; /* ∂v/∂x and ∂u/∂y */
        for (size_t a = 0; a < 2; a++) {
            const size_t below = grid_below(grid, i, a);
            const double *across = velocity[1 - a]->values;
            slopes[a] = 2.0 * (across[i] - across[below]) /
                        (grid_width(grid, i, a) + grid_width(grid, below, a));
        }
        values[i] = nodes->measure[i] > 0.0 ? slopes[0] - slopes[1] : 0.0;
    }
    return (Component){.on = nodes, .values = values};
}

/* ∂q/∂axis in the middle of the block of points whose first corner is `at`. */
static double corner_slope(const Component *q, const size_t *at, size_t axis) {
    const size_t strides[] = {1, q->on->shape[0], q->on->shape[0] * q->on->shape[1]};
    const unsigned corners = 1U << q->on->dimensions;
    double sum = 0.0;
    for (unsigned corner = 0; corner < corners; corner++) {
        size_t index = 0;
        for (size_t a = 0; a < 3; a++) {
            index += (at[a] + (corner >> a & 1U)) * strides[a];
        }
        sum += corner >> axis & 1U ? q->values[index] : -q->values[index];
    }
    const double *ends = q->on->coordinates[axis] + at[axis];
    return 2.0 * sum / corners / (ends[1] - ends[0]);
}

/* A lattice has all components at the same points, so its derivatives lie between those points. */
static bool derivative_on_lattice(Arena *arena, const Component *const *velocity, size_t dimensions,
                                  bool curl, Component *part) {
    const Support *on = velocity[0]->on;
    Support between = lattice_begin(dimensions);
    between.misweighed = on->misweighed;
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        if (on->kind != LATTICE || on->shape[a] == 1) {
            return false;
        }
        lattice_set_axis(&between, a, on->shape[a] - 1, &on->bounds[a][1], on->coordinates[a]);
    }
    double *values = TAKE(arena, double, between.count);
    double *measure = TAKE(arena, double, between.count);
    for (size_t i = 0; i < between.count; i++) {
        size_t at[3];
        split_index(between.shape, i, at);
        measure[i] = on->measure[join_index(on->shape, at[0], at[1], at[2])];
        for (size_t a = 0; a < dimensions && a < 3; a++) {
            values[i] += curl ? (a == 0 ? 1.0 : -1.0) * corner_slope(velocity[a == 0], at, a)
                              : corner_slope(velocity[a], at, a);
        }
    }
    *part = (Component){.on = support_measured(arena, &between, measure), .values = values};
    return true;
}

static Component derivative_on_mesh(Arena *arena, const Component *const *velocity,
                                    size_t dimensions, bool curl) {
    const Component *const crossed[] = {velocity[dimensions > 1], velocity[0], velocity[0]};
    const double signs[] = {1.0, curl ? -1.0 : 1.0, 1.0};
    return (Component){.on = velocity[0]->on,
                       .values =
                           mesh_sum_of_slopes(arena, curl ? crossed : velocity, signs, dimensions)};
}

/* Each slope is a difference of two values over about one spacing. */
static Precision precision_of_slopes(const Component *const *velocity, size_t dimensions) {
    Precision kept = {0};
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        const double most = largest_rounding(velocity[a]);
        if (most > 0.0) {
            kept.absolute += 2.0 * most / support_box(velocity[a]->on).spacing;
            kept.words = velocity[a]->kept.words;
        }
    }
    return kept;
}

bool derive_slopes(Arena *arena, const Snapshot *snapshot, const char *name,
                   const Observer *observer, Component *part, Error *error) {
    (void)observer;
    const bool curl = same_text(name, "vorticity");
    const size_t dimensions = snapshot->count > 0 ? snapshot->parts[0].on->dimensions : 2;
    const Component *velocity[3];
    if (dimensions == 0 || (curl && dimensions != 2)) {
        return fail(error, "vorticity needs two dimensions, and the result has %zu", dimensions);
    }
    if (!require_velocity(snapshot, dimensions, velocity, error)) {
        return fail(error, "%s cannot be computed: %s", name, error->text);
    }
    for (size_t a = 0; !curl && a < dimensions && a < 3; a++) {
        if (velocity[a]->leaks) {
            return fail(error,
                        "%s is not 0 on a wall or a solid, so the divergence would hide a leak",
                        VELOCITY_NAMES[a]);
        }
    }
    if (velocity[0]->on->mesh != NULL && velocity[0]->on->mesh->coordinates != CARTESIAN) {
        return fail(error, "%s is computed only in Cartesian coordinates; have the solver write it",
                    name);
    }
    if (snapshot->on_grid) {
        *part = curl ? vorticity_on_grid(arena, snapshot->grid, velocity)
                     : divergence_on_grid(arena, snapshot->grid, velocity, dimensions);
    } else if (velocity[0]->on->mesh != NULL) {
        *part = derivative_on_mesh(arena, velocity, dimensions, curl);
    } else if (!derivative_on_lattice(arena, velocity, dimensions, curl, part)) {
        return fail(error,
                    "%s is missing, and the table's points do not fill a lattice to compute it on",
                    name);
    }
    part->kept = precision_of_slopes(velocity, dimensions);
    return true;
}
