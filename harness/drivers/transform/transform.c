#include "harness/drivers/transform/transform.h"

const char *const BASE_UNIT_NAMES[] = {"M", "L", "T", "K", "I", "N", NULL};

Transform transform_of(Symmetry symmetry, unsigned chosen, const Run *run) {
    size_t axes[3];
    size_t count = 0;
    for (size_t a = 0; a < 3; a++) {
        axes[count] = a;
        count += chosen >> a & 1U;
    }
    Transform transform = NO_TRANSFORM;
    for (size_t i = 0; i < count; i++) {
        const size_t a = axes[i];
        const bool exchanges = symmetry == SWAP_AXES || symmetry == ROTATION;
        transform.target[a] = exchanges ? axes[(i + 1) % count] : a;
        transform.mirrored[a] = symmetry == MIRROR || (symmetry == ROTATION && i == 1);
        /* Just over a third of the way round, which is no period of a usual flow. */
        transform.shift[a] = symmetry == SHIFT && run->periodic[a] ? run->cells[a] / 3 + 1 : 0;
    }
    return transform;
}

double transform_scale(const Transform *transform, BaseUnit unit) {
    return transform->scales[unit] > 0.0 ? transform->scales[unit] : 1.0;
}

bool changes_units(const Transform *transform) {
    bool changes = false;
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        changes = changes || transform_scale(transform, unit) != 1.0;
    }
    return changes;
}

double transform_time(const Transform *transform, double time) {
    return time * transform_scale(transform, UNIT_TIME);
}

double transform_coordinate(const Transform *transform, size_t axis, double x) {
    return transform_scale(transform, UNIT_LENGTH) *
           (transform->offset[axis] + axis_sign(transform, axis) * x);
}

double original_coordinate(const Transform *transform, size_t axis, double image) {
    return axis_sign(transform, axis) *
           (image / transform_scale(transform, UNIT_LENGTH) - transform->offset[axis]);
}

bool stated_ends(const Run *run, size_t axis, double *ends) {
    const Case *c = run->c;
    const cJSON *range = c->grid.axes[axis].range;
    const cJSON *stated = range != NULL ? range : c->domain.axes[axis];
    ends[0] = run_value(run, cJSON_GetArrayItem(stated, 0));
    ends[1] = run_value(run, cJSON_GetArrayItem(stated, 1));
    return stated != NULL;
}

double stated_period(const Run *run, size_t axis) {
    double ends[2];
    return run->periodic[axis] && stated_ends(run, axis, ends) ? ends[1] - ends[0] : 0.0;
}

/* A mirror takes the low face of cell i to the high face of cell n − 1 − i. */
static size_t moved(const Transform *transform, size_t axis, size_t n, size_t i, bool on_face) {
    const size_t mirrored = transform->mirrored[axis] ? n - i - (on_face ? 0 : 1) : i;
    const size_t shifted = mirrored + transform->shift[axis];
    return shifted < n ? shifted : shifted - n;
}

size_t transform_index(const Transform *transform, const Grid *original, size_t cell,
                       unsigned staggered) {
    size_t at[3];
    size_t to[3] = {0, 0, 0};
    size_t shape[3] = {1, 1, 1};
    split_index(original->cells, cell, at);
    for (size_t a = 0; a < 3; a++) {
        shape[transform->target[a]] = original->cells[a];
        to[transform->target[a]] =
            moved(transform, a, original->cells[a], at[a], staggered >> a & 1U);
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
        const double scale = a < grid->dimensions ? transform_scale(transform, UNIT_LENGTH) : 1.0;
        result.wall[b] = grid->wall[a];
        for (size_t i = 0; i < n; i++) {
            result.widths[b][moved(transform, a, n, i, false)] = scale * grid->widths[a][i];
        }
        result.edges[b][0] = scale * grid->edges[a][0];
        for (size_t i = 0; i < n; i++) {
            result.edges[b][i + 1] = result.edges[b][i] + result.widths[b][i];
        }
    }
    result.solid = grid->solid != NULL ? NEW(bool, grid->count) : NULL;
    for (size_t i = 0; result.solid != NULL && i < grid->count; i++) {
        result.solid[transform_index(transform, grid, i, 0)] = grid->solid[i];
    }
    return result;
}

double *transform_values(const Transform *transform, const Grid *original, const double *values,
                         unsigned staggered, double factor) {
    if (values == NULL) {
        return NULL;
    }
    double *result = NEW(double, original->count);
    factor *= staggered != 0 ? axis_sign(transform, (size_t)__builtin_ctz(staggered)) : 1.0;
    for (size_t i = 0; i < original->count; i++) {
        result[transform_index(transform, original, i, staggered)] = factor * values[i];
    }
    return result;
}

void transform_to_json(const Transform *transform, cJSON *json) {
    for (size_t a = 0; a < 3; a++) {
        cJSON *axis = json_put_object(json, AXIS_NAMES[a]);
        json_put_number(axis, "target", (double)transform->target[a]);
        json_put_flag(axis, "mirrored", transform->mirrored[a]);
        json_put_number(axis, "shift", (double)transform->shift[a]);
        json_put_number(axis, "offset", transform->offset[a]);
    }
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        json_put_number(json, BASE_UNIT_NAMES[unit], transform->scales[unit]);
    }
}

Transform transform_from_json(const cJSON *json) {
    Transform transform = {0};
    for (size_t a = 0; a < 3; a++) {
        const cJSON *axis = json_get(json, AXIS_NAMES[a]);
        transform.target[a] = json_size(axis, "target");
        transform.mirrored[a] = json_flag(axis, "mirrored");
        transform.shift[a] = json_size(axis, "shift");
        transform.offset[a] = json_number(axis, "offset");
    }
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        transform.scales[unit] = json_number(json, BASE_UNIT_NAMES[unit]);
    }
    return transform;
}
