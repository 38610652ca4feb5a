#include "harness/drivers/transform.h"

#include <math.h>

Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run) {
    size_t axes[3];
    size_t count = 0;
    for (size_t a = 0; a < run->c->dimensions && a < 3; a++) {
        axes[count] = a;
        count += chosen >> a & 1U;
    }
    Transform transform = {.target = {0, 1, 2}};
    for (size_t i = 0; i < count; i++) {
        const size_t a = axes[i];
        transform.target[a] = symmetry == SWAP_AXES ? axes[(i + 1) % count] : a;
        transform.mirrored[a] = symmetry == MIRROR;
        /* Just over a third of the way round, which is no period of a usual flow. */
        transform.shift[a] = symmetry == SHIFT && !run->walls[a] ? run->cells[a] / 3 + 1 : 0;
    }
    return transform;
}

double transform_time(const Transform *transform, double time) {
    return ldexp(time, transform->units.length - transform->units.speed);
}

/* A mirror takes the low face of cell i to the high face of cell n − 1 − i. */
static size_t moved(const Transform *transform, size_t axis, size_t n, size_t i, bool on_face) {
    const size_t mirrored = transform->mirrored[axis] ? n - i - (on_face ? 0 : 1) : i;
    const size_t shifted = mirrored + transform->shift[axis];
    return shifted < n ? shifted : shifted - n;
}

static size_t new_index(const Transform *transform, const Grid *grid, size_t cell,
                        unsigned staggered) {
    size_t at[3];
    size_t to[3] = {0, 0, 0};
    size_t shape[3] = {1, 1, 1};
    split_index(grid->cells, cell, at);
    for (size_t a = 0; a < 3; a++) {
        shape[transform->target[a]] = grid->cells[a];
        to[transform->target[a]] = moved(transform, a, grid->cells[a], at[a], staggered >> a & 1U);
    }
    return join_index(shape, to[0], to[1], to[2]);
}

Grid transform_grid(const Transform *transform, const Grid *grid) {
    size_t cells[3] = {1, 1, 1};
    for (size_t a = 0; a < 3; a++) {
        cells[transform->target[a]] = grid->cells[a];
    }
    Grid result = grid_create(grid->dimensions, cells);
    for (size_t a = 0; a < 3; a++) {
        const size_t b = transform->target[a];
        const size_t n = grid->cells[a];
        const int power = a < grid->dimensions ? transform->units.length : 0;
        result.wall[b] = grid->wall[a];
        for (size_t i = 0; i < n; i++) {
            result.widths[b][moved(transform, a, n, i, false)] = ldexp(grid->widths[a][i], power);
        }
        result.edges[b][0] = ldexp(grid->edges[a][0], power);
        for (size_t i = 0; i < n; i++) {
            result.edges[b][i + 1] = result.edges[b][i] + result.widths[b][i];
        }
    }
    result.solid = grid->solid != NULL ? NEW(bool, grid->count) : NULL;
    for (size_t i = 0; result.solid != NULL && i < grid->count; i++) {
        result.solid[new_index(transform, grid, i, 0)] = grid->solid[i];
    }
    return result;
}

/* Values on faces are a vector's component, which a mirror turns round. */
static double sign_of(const Transform *transform, unsigned staggered) {
    return staggered != 0 && transform->mirrored[__builtin_ctz(staggered)] ? -1.0 : 1.0;
}

double *transform_values(const Transform *transform, const Grid *original, const double *values,
                         unsigned staggered, double factor) {
    double *result = NEW(double, original->count);
    factor *= sign_of(transform, staggered);
    for (size_t i = 0; i < original->count; i++) {
        result[new_index(transform, original, i, staggered)] = factor * values[i];
    }
    return result;
}

/* A result on a grid has only named fields, and those on faces are the velocity. */
Snapshot transform_back(Arena *arena, const Transform *transform, const Grid *original,
                        const Snapshot *result) {
    Snapshot snapshot = {.grid = original, .on_grid = true};
    const Support *cells = support_on_grid(arena, original, 0);
    for (const Component *source = result->parts; source < result->parts + result->count;
         source++) {
        double *values = TAKE(arena, double, original->count);
        Component part = {
            .name = source->name, .on = cells, .values = values, .field = source->field};
        const NamedField *named = named_field(source->name);
        double factor = ldexp(1.0, named->density_power * transform->units.density +
                                       named->speed_power * transform->units.speed);
        for (size_t a = 0; a < 3; a++) {
            if (source->on->staggered == 1U << transform->target[a]) {
                part.name = VELOCITY_NAMES[a];
                part.on = support_on_grid(arena, original, 1U << a);
                factor *= sign_of(transform, 1U << a);
            }
        }
        for (size_t i = 0; i < original->count; i++) {
            values[i] =
                source->values[new_index(transform, original, i, part.on->staggered)] / factor;
        }
        snapshot_add(arena, &snapshot, part);
    }
    return snapshot;
}

void transform_to_json(const Transform *transform, cJSON *json) {
    for (size_t a = 0; a < 3; a++) {
        cJSON *axis = json_put_object(json, AXIS_NAMES[a]);
        json_put_number(axis, "target", (double)transform->target[a]);
        json_put_flag(axis, "mirrored", transform->mirrored[a]);
        json_put_number(axis, "shift", (double)transform->shift[a]);
    }
    json_put_number(json, "length", transform->units.length);
    json_put_number(json, "density", transform->units.density);
    json_put_number(json, "speed", transform->units.speed);
}

Transform transform_from_json(const cJSON *json) {
    Transform transform = {.units = {.length = (int)json_number(json, "length"),
                                     .density = (int)json_number(json, "density"),
                                     .speed = (int)json_number(json, "speed")}};
    for (size_t a = 0; a < 3; a++) {
        const cJSON *axis = json_get(json, AXIS_NAMES[a]);
        transform.target[a] = json_size(axis, "target");
        transform.mirrored[a] = json_flag(axis, "mirrored");
        transform.shift[a] = json_size(axis, "shift");
    }
    return transform;
}
