#include "harness/euler/transform.h"

#include "harness/base/memory.h"

#include <stdlib.h>

Transform transform_of(const cJSON *check, const Grid *grid) {
    const char *under = json_text(check, "under");
    const cJSON *listed = json_get(check, "axes");
    size_t axes[3];
    size_t count = 0;
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        bool chosen = listed == NULL;
        EACH_OF(name, listed) {
            chosen = chosen || same_text(json_string(name), AXIS_NAMES[a]);
        }
        axes[count] = a;
        count += chosen;
    }
    Transform transform = {.target = {0, 1, 2}};
    for (size_t i = 0; i < count; i++) {
        const size_t a = axes[i];
        transform.target[a] = same_text(under, "swap_axes") ? axes[(i + 1) % count] : a;
        transform.mirrored[a] = same_text(under, "mirror");
        /* Just over a third of the way round, which is no period of a usual flow. */
        transform.shift[a] =
            same_text(under, "shift") && !grid->wall[a] ? grid->cells[a] / 3 + 1 : 0;
    }
    return transform;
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
    return to[0] + shape[0] * (to[1] + shape[1] * to[2]);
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
        result.wall[b] = grid->wall[a];
        for (size_t i = 0; i < n; i++) {
            result.widths[b][moved(transform, a, n, i, false)] = grid->widths[a][i];
        }
        result.edges[b][0] = grid->edges[a][0];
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

static double *carry(const Transform *transform, const Grid *grid, const double *values,
                     unsigned staggered, double sign) {
    double *result = NEW(double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        result[new_index(transform, grid, i, staggered)] = sign * values[i];
    }
    return result;
}

void transform_problem(const Transform *transform, Problem *problem) {
    const Grid *grid = &problem->grid;
    Problem result = *problem;
    result.grid = transform_grid(transform, grid);
    result.deviation = carry(transform, grid, problem->deviation, 0, 1.0);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        result.velocity[transform->target[a]] = carry(transform, grid, problem->velocity[a],
                                                      1U << a, transform->mirrored[a] ? -1.0 : 1.0);
    }
    problem_free(problem);
    *problem = result;
}

Snapshot transform_back(const Transform *transform, const Grid *original, const Snapshot *result) {
    Snapshot snapshot = {.grid = original};
    for (size_t f = 0; f < result->count; f++) {
        const Field *source = &result->fields[f];
        const char *name = source->name;
        double sign = 1.0;
        for (size_t a = 0; a < 3; a++) {
            if (source->staggered == 1U << transform->target[a]) {
                name = VELOCITY_NAMES[a];
                sign = transform->mirrored[a] ? -1.0 : 1.0;
            }
        }
        Field field = field_on_grid(name, original, staggering_of(name));
        for (size_t i = 0; i < field.count; i++) {
            field.values[i] =
                sign * source->values[new_index(transform, original, i, field.staggered)];
        }
        snapshot_add(&snapshot, field);
    }
    return snapshot;
}
