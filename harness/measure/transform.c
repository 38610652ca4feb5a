#include "harness/measure/transform.h"

#include "reports/base/memory.h"

#include <stdlib.h>

Transform transform_of(const cJSON *check, const Mesh *mesh) {
    const char *under = json_text(check, "under");
    const cJSON *listed = json_get(check, "axes");
    size_t axes[3];
    size_t count = 0;
    for (size_t a = 0; a < mesh->dimensions && a < 3; a++) {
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
            same_text(under, "shift") && !mesh->wall[a] ? mesh->cells[a] / 3 + 1 : 0;
    }
    return transform;
}

/* A mirror takes the low face of cell i to the high face of cell n − 1 − i. */
static size_t moved(const Transform *transform, size_t axis, size_t n, size_t i, bool on_face) {
    const size_t mirrored = transform->mirrored[axis] ? n - i - (on_face ? 0 : 1) : i;
    const size_t shifted = mirrored + transform->shift[axis];
    return shifted < n ? shifted : shifted - n;
}

static size_t new_index(const Transform *transform, const Mesh *mesh, size_t cell,
                        unsigned staggered) {
    size_t at[3];
    size_t to[3] = {0, 0, 0};
    size_t shape[3] = {1, 1, 1};
    split_index(mesh->cells, cell, at);
    for (size_t a = 0; a < 3; a++) {
        shape[transform->target[a]] = mesh->cells[a];
        to[transform->target[a]] = moved(transform, a, mesh->cells[a], at[a], staggered >> a & 1U);
    }
    return to[0] + shape[0] * (to[1] + shape[1] * to[2]);
}

Mesh transform_mesh(const Transform *transform, const Mesh *mesh) {
    size_t cells[3] = {1, 1, 1};
    for (size_t a = 0; a < 3; a++) {
        cells[transform->target[a]] = mesh->cells[a];
    }
    Mesh result = mesh_create(mesh->dimensions, cells);
    for (size_t a = 0; a < 3; a++) {
        const size_t b = transform->target[a];
        const size_t n = mesh->cells[a];
        result.wall[b] = mesh->wall[a];
        for (size_t i = 0; i < n; i++) {
            result.widths[b][moved(transform, a, n, i, false)] = mesh->widths[a][i];
        }
        result.edges[b][0] = mesh->edges[a][0];
        for (size_t i = 0; i < n; i++) {
            result.edges[b][i + 1] = result.edges[b][i] + result.widths[b][i];
        }
    }
    result.solid = mesh->solid != NULL ? NEW(bool, mesh->count) : NULL;
    for (size_t i = 0; result.solid != NULL && i < mesh->count; i++) {
        result.solid[new_index(transform, mesh, i, 0)] = mesh->solid[i];
    }
    return result;
}

static double *carry(const Transform *transform, const Mesh *mesh, const double *values,
                     unsigned staggered, double sign) {
    double *result = NEW(double, mesh->count);
    for (size_t i = 0; i < mesh->count; i++) {
        result[new_index(transform, mesh, i, staggered)] = sign * values[i];
    }
    return result;
}

void transform_problem(const Transform *transform, Problem *problem) {
    const Mesh *mesh = &problem->mesh;
    Problem result = *problem;
    result.mesh = transform_mesh(transform, mesh);
    result.deviation = carry(transform, mesh, problem->deviation, 0, 1.0);
    for (size_t a = 0; a < mesh->dimensions && a < 3; a++) {
        result.velocity[transform->target[a]] = carry(transform, mesh, problem->velocity[a],
                                                      1U << a, transform->mirrored[a] ? -1.0 : 1.0);
    }
    problem_free(problem);
    *problem = result;
}

Snapshot transform_back(const Transform *transform, const Mesh *original, const Snapshot *result) {
    Snapshot snapshot = {.mesh = original};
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
        Field field = field_on_mesh(name, original, staggering_of(name));
        for (size_t i = 0; i < field.count; i++) {
            field.values[i] =
                sign * source->values[new_index(transform, original, i, field.staggered)];
        }
        snapshot_add(&snapshot, field);
    }
    return snapshot;
}
