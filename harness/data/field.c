#include "harness/data/field.h"

#include "harness/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const NORM_NAMES[] = {"l1", "l2", "linf", "min", "max", "mean", NULL};
const char *const ERROR_NORM_NAMES[] = {"l1", "l2", "linf", NULL};

void field_rename(Field *field, const char *name) {
    snprintf(field->name, sizeof field->name, "%s", name);
}

Field field_on_lattice(const char *name, size_t dimensions, const size_t *shape) {
    Field field = {.noun = "point", .dimensions = dimensions, .count = 1};
    field_rename(&field, name);
    for (size_t a = 0; a < 3; a++) {
        field.shape[a] = a < dimensions ? shape[a] : 1;
        field.count *= field.shape[a];
        field.coordinates[a] = NEW(double, field.shape[a]);
        field.bounds[a] = NEW(double, field.shape[a] + 1);
    }
    field.values = NEW(double, field.count);
    field.weights = NEW(double, field.count);
    for (size_t i = 0; i < field.count; i++) {
        field.weights[i] = 1.0;
    }
    return field;
}

/* Whether every face that meets at a point is open. */
static bool is_inside(const Grid *grid, size_t cell, unsigned staggered) {
    for (size_t a = 0; a < 3; a++) {
        if (staggered >> a & 1U) {
            const unsigned rest = staggered & ~(1U << a);
            return grid_is_open(grid, cell, a) && is_inside(grid, cell, rest) &&
                   is_inside(grid, grid_below(grid, cell, a), rest);
        }
    }
    return !grid_is_solid(grid, cell);
}

Field field_on_grid(const char *name, const Grid *grid, unsigned staggered) {
    Field field = field_on_lattice(name, grid->dimensions, grid->cells);
    field.noun = staggered == 0 ? "cell" : (staggered & (staggered - 1)) == 0 ? "face" : "node";
    field.staggered = staggered;
    double *spans[3];
    for (size_t a = 0; a < 3; a++) {
        const size_t n = grid->cells[a];
        const double *widths = grid->widths[a];
        const bool on_edges = staggered >> a & 1U;
        spans[a] = NEW(double, n);
        for (size_t i = 0; i < n; i++) {
            const double before = on_edges ? 0.5 * widths[(i + n - 1) % n] : 0.0;
            spans[a][i] = on_edges ? before + 0.5 * widths[i] : widths[i];
            field.coordinates[a][i] = on_edges ? grid->edges[a][i] : grid_centre(grid, a, i);
            field.bounds[a][i] = grid->edges[a][i] - before;
        }
        field.bounds[a][n] = on_edges ? grid_centre(grid, a, n - 1) : grid->edges[a][n];
        field.period[a] = grid->wall[a] ? 0.0 : grid->edges[a][n] - grid->edges[a][0];
    }
    const bool closed_anywhere =
        grid->solid != NULL || grid->wall[0] || grid->wall[1] || grid->wall[2];
    for (size_t i = 0; i < field.count; i++) {
        size_t at[3];
        split_index(field.shape, i, at);
        field.weights[i] = !closed_anywhere || is_inside(grid, i, staggered)
                               ? spans[0][at[0]] * spans[1][at[1]] * spans[2][at[2]]
                               : 0.0;
    }
    for (size_t a = 0; a < 3; a++) {
        free(spans[a]);
    }
    return field;
}

static size_t coordinate_count(const Field *field, size_t axis) {
    return field->scattered ? field->count : field->shape[axis];
}

static double *copy_array(const double *array, size_t count) {
    return array != NULL ? duplicate(array, count, sizeof *array) : NULL;
}

Field field_copy(const Field *field) {
    Field copy = *field;
    for (size_t a = 0; a < 3; a++) {
        copy.coordinates[a] = copy_array(field->coordinates[a], coordinate_count(field, a));
        copy.bounds[a] = copy_array(field->bounds[a], field->shape[a] + 1);
    }
    copy.values = duplicate(field->values, field->count, sizeof(double));
    copy.weights = duplicate(field->weights, field->count, sizeof(double));
    return copy;
}

void field_free(Field *field) {
    for (size_t a = 0; a < 3; a++) {
        free(field->coordinates[a]);
        free(field->bounds[a]);
    }
    free(field->values);
    free(field->weights);
    *field = (Field){0};
}

Fields fields_copy(const Fields *fields) {
    Fields copy = {.count = fields->count};
    for (size_t p = 0; p < fields->count; p++) {
        copy.parts[p] = field_copy(&fields->parts[p]);
    }
    return copy;
}

void fields_free(Fields *fields) {
    for (size_t p = 0; p < fields->count; p++) {
        field_free(&fields->parts[p]);
    }
    fields->count = 0;
}

void field_position(const Field *field, size_t index, double *position) {
    size_t at[3] = {index, index, index};
    if (!field->scattered) {
        split_index(field->shape, index, at);
    }
    for (size_t a = 0; a < 3; a++) {
        position[a] = a < field->dimensions ? field->coordinates[a][at[a]] : 0.0;
    }
}

Place field_place(const Field *field, size_t index) {
    size_t at[3];
    double position[3];
    split_index(field->shape, index, at);
    field_position(field, index, position);
    /* A table's rows were sorted, so their indices would mean nothing to its owner. */
    const bool indexed = strcmp(field->noun, "point") != 0;
    return place_of(field->noun, field->dimensions, indexed ? at : NULL, position);
}

/* About the first value, so that a constant leaves exactly 0. */
void field_remove_mean(Field *field) {
    size_t first = 0;
    while (first + 1 < field->count && !(field->weights[first] > 0.0)) {
        first++;
    }
    for (int pass = 0; pass < 2; pass++) {
        const double shift =
            pass == 0 ? field->values[first] : fields_norm(&(Fields){1, {*field}}, NORM_MEAN, NULL);
        for (size_t i = 0; i < field->count; i++) {
            field->values[i] = field->weights[i] > 0.0 ? field->values[i] - shift : 0.0;
        }
    }
}

void field_range(const Field *field, size_t axis, double *ends) {
    ends[0] = INFINITY;
    ends[1] = -INFINITY;
    for (size_t i = 0; i < coordinate_count(field, axis); i++) {
        const double at = field->coordinates[axis][i];
        ends[0] = at < ends[0] ? at : ends[0];
        ends[1] = at > ends[1] ? at : ends[1];
    }
}

double fields_norm(const Fields *fields, Norm norm, Spot *where) {
    long double sum = 0.0L;
    long double volume = 0.0L;
    double extreme = -INFINITY;
    Spot spot = {0, 0};
    for (size_t p = 0; p < fields->count; p++) {
        const Field *field = &fields->parts[p];
        for (size_t i = 0; i < field->count; i++) {
            const long double weight = (long double)field->weights[i];
            const double value = field->values[i];
            if (!(weight > 0.0L)) {
                continue;
            }
            const double rank = norm == NORM_MIN ? -value : norm == NORM_MAX ? value : fabs(value);
            if (!isnan(extreme) && !(rank <= extreme)) {
                extreme = rank;
                spot = (Spot){p, i};
            }
            const long double term = (long double)(norm == NORM_L1 ? fabs(value) : value);
            sum += weight * (norm == NORM_L2 ? term * term : term);
            volume += weight;
        }
    }
    if (where != NULL) {
        *where = spot;
    }
    const double results[] = {[NORM_L1] = (double)sum, [NORM_L2] = (double)sqrtl(fabsl(sum)),
                              [NORM_LINF] = extreme,   [NORM_MIN] = -extreme,
                              [NORM_MAX] = extreme,    [NORM_MEAN] = (double)(sum / volume)};
    return volume > 0.0L ? results[norm] : NAN;
}

Fields fields_difference(const Fields *a, const Fields *b) {
    Fields difference = {.count = a->count};
    for (size_t p = 0; p < a->count; p++) {
        const Field part = field_copy(&a->parts[p]);
        for (size_t i = 0; i < part.count; i++) {
            part.values[i] -= b->parts[p].values[i];
        }
        difference.parts[p] = part;
    }
    return difference;
}

size_t field_first_not_finite(const Field *field) {
    size_t i = 0;
    while (i < field->count && (isfinite(field->values[i]) || !(field->weights[i] > 0.0))) {
        i++;
    }
    return i;
}
