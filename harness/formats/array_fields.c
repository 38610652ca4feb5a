/* Fields from named arrays. An array's positions are arrays of its own shape, or one for each of
 * its indices, with a coordinate for each point or for each edge of a cell. A last index with no
 * coordinates counts components. */
#include "harness/formats/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COMPONENTS = 9, NO_INDEX = 3 };

typedef struct {
    Array positions[3]; /* by axis; one that is not there has no values */
    size_t index[3]; /* of the field, along which each lies; NO_INDEX if it has the field's shape */
    size_t shape[3]; /* of one component */
} Placement;

typedef struct {
    Gathering *g;
    const DataFile *file;
    Array named[4]; /* x, y, z and volume */
    Placement last; /* most fields share their points */
    Points points;
} Placer;

/* "points_x" and "points_0" are the first column of "points". */
static Array array_called(const Archive *archive, const char *name) {
    name += name[0] == '/';
    const NamedArray *item = archive_find(archive, name);
    const char *mark = strrchr(name, '_');
    if (item != NULL || mark == NULL || strlen(mark) != 2) {
        return item != NULL && item->problem == NULL ? item->array : (Array){0};
    }
    AUTO_FREE char *stem = formatted("%.*s", (int)(mark - name), name);
    Array array = array_called(archive, stem);
    const size_t k = (size_t)(mark[1] >= 'x' ? mark[1] - 'x' : mark[1] - '0');
    if (array.rank < 2 || array.rank > 3 || k >= array.shape[array.rank - 1]) {
        return (Array){0};
    }
    array.count /= array.shape[--array.rank];
    array.shape[array.rank] = 1;
    array.values += k * array.count;
    return array;
}

static bool same_shape(const Array *array, const size_t *shape) {
    return memcmp(array->shape, shape, sizeof array->shape) == 0;
}

static bool fits_index(const Array *coordinates, size_t length) {
    return coordinates->values != NULL && coordinates->rank == 1 &&
           (coordinates->count == length || coordinates->count == length + 1);
}

/* The axis that the case or the file gives a coordinate, or else 3. */
static size_t stated_axis(const Placer *p, const NamedArray *coordinates) {
    for (size_t a = 0; a < 3; a++) {
        if (p->named[a].values == coordinates->array.values) {
            return a;
        }
    }
    return coordinates->axis >= 'x' ? (size_t)(coordinates->axis - 'x') : 3;
}

/* Coordinates that say nothing of their axis are taken as netCDF's conventions order them, with x
 * last. Returns a bit for each index that has been placed. */
static unsigned place_by_file(const Placer *p, const NamedArray *item, Placement *place) {
    unsigned placed = 0;
    for (size_t turn = 0; turn < 6; turn++) {
        const size_t i = 2 - turn % 3;
        const NamedArray *along = archive_find(&p->file->arrays, item->along[i]);
        if (along == NULL || along->problem != NULL || placed >> i & 1U) {
            continue;
        }
        size_t axis = turn < 3 ? stated_axis(p, along) : 0;
        while (turn >= 3 && axis < 3 && place->positions[axis].values != NULL) {
            axis++;
        }
        if (axis < 3 && place->positions[axis].values == NULL &&
            fits_index(&along->array, place->shape[i])) {
            place->positions[axis] = along->array;
            place->index[axis] = i;
            placed |= 1U << i;
        }
    }
    return placed;
}

/* Counts the ways to give each index from `i` on an axis of its length, and keeps the last. */
static size_t place_by_length(const Placer *p, unsigned placed, size_t i, Placement trial,
                              Placement *place) {
    if (i == 3) {
        *place = trial;
        return 1;
    }
    const char *stated =
        json_string(cJSON_GetArrayItem(json_get(p->g->source->keys, "axes"), (int)i));
    size_t ways = placed >> i & 1U || trial.shape[i] == 1
                      ? place_by_length(p, placed, i + 1, trial, place)
                      : 0;
    for (size_t a = 0; a < 3 && !(placed >> i & 1U) && trial.shape[i] > 1; a++) {
        if (trial.positions[a].values == NULL && fits_index(&p->named[a], trial.shape[i]) &&
            (stated[0] == '\0' || same_text(stated, AXIS_NAMES[a]))) {
            Placement next = trial;
            next.positions[a] = p->named[a];
            next.index[a] = i;
            ways += place_by_length(p, placed, i + 1, next, place);
        }
    }
    return ways;
}

static size_t place_on_axes(const Placer *p, const NamedArray *item, Placement *place) {
    const unsigned placed = place_by_file(p, item, place);
    const size_t ways = place_by_length(p, placed, 0, *place, place);
    bool any = false;
    for (size_t a = 0; a < 3; a++) {
        any = any || place->positions[a].values != NULL;
    }
    return any ? ways : 0;
}

static bool place_at_points(const Placer *p, const NamedArray *item, Placement *place) {
    bool any = false;
    for (size_t a = 0; a < 3; a++) {
        const Array *given = &p->named[a];
        if (given->values != NULL &&
            (!same_shape(given, place->shape) || (given->rank < 2 && item->along[0] != NULL))) {
            return false;
        }
        any = any || given->values != NULL;
    }
    memcpy(place->positions, p->named, sizeof place->positions);
    return any;
}

static bool place_array(const Placer *p, const NamedArray *item, Placement *place, Error *why) {
    const Array *array = &item->array;
    const size_t last = array->rank > 0 ? array->rank - 1 : 0;
    const bool may_be_vector = array->rank > 1 && array->shape[last] <= MOST_COMPONENTS;
    for (size_t vector = 0; vector <= may_be_vector; vector++) {
        *place = (Placement){.index = {NO_INDEX, NO_INDEX, NO_INDEX}};
        memcpy(place->shape, array->shape, sizeof place->shape);
        place->shape[last] = vector == 1 ? 1 : place->shape[last];
        const size_t ways = place_at_points(p, item, place) ? 1 : place_on_axes(p, item, place);
        if (ways > 0) {
            return ways == 1 ||
                   fail(why,
                        "its shape %s does not show which index is which axis; say so, as in "
                        "\"axes\": [\"y\", \"x\"]",
                        shape_text(array->rank, array->shape).text);
        }
    }
    return fail(why, "no x, y and z fit its shape %s; map the positions in \"fields\"",
                shape_text(array->rank, array->shape).text);
}

static bool same_placement(const Placement *a, const Placement *b) {
    bool same = memcmp(a->shape, b->shape, sizeof a->shape) == 0;
    for (size_t axis = 0; axis < 3; axis++) {
        same = same && a->positions[axis].values == b->positions[axis].values &&
               a->index[axis] == b->index[axis];
    }
    return same;
}

static bool find_points(Placer *p, const Placement *place, Error *error) {
    if (p->points.support != NULL && same_placement(place, &p->last)) {
        return true;
    }
    AUTO(arena_free) Arena arena = {0};
    Table table = {arena_printf(&arena, "%s", p->file->path),
                   .rows = place->shape[0] * place->shape[1] * place->shape[2]};
    const double *positions[3];
    double *volumes = TAKE(&arena, double, table.rows);
    bool edges = true;
    table.lines = TAKE(&arena, uint32_t, table.rows);
    for (size_t row = 0; row < table.rows; row++) {
        table.lines[row] = (uint32_t)row + 1;
        volumes[row] = 1.0;
    }
    for (size_t a = 0; a < 3; a++) {
        const Array *given = &place->positions[a];
        const size_t i = place->index[a];
        const size_t more = i < NO_INDEX ? given->count - place->shape[i] : 0;
        double *spread = i < NO_INDEX ? TAKE(&arena, double, table.rows) : NULL;
        for (size_t row = 0; spread != NULL && row < table.rows; row++) {
            size_t at[3];
            split_index(place->shape, row, at);
            const double *ends = given->values + at[i];
            spread[row] = 0.5 * (ends[0] + ends[more]);
            volumes[row] *= fabs(ends[more] - ends[0]);
        }
        positions[a] = spread != NULL ? spread : given->values;
        edges = edges && (given->values == NULL || more == 1);
    }
    const bool weighed = p->named[3].values != NULL && same_shape(&p->named[3], place->shape);
    const double *own = edges ? volumes : NULL;
    p->last = *place;
    return gather_points(p->g, &table, positions, weighed ? p->named[3].values : own, &p->points,
                         error);
}

static void leave_out_fills(const Placer *p, const bool *missing, Component *part) {
    double *measure = COPY_IN(p->g->arena, part->on->measure, part->on->count);
    double *values = component_edit(p->g->arena, part);
    for (size_t i = 0; i < part->on->count; i++) {
        if (missing[p->points.rows[i]]) {
            measure[i] = values[i] = 0.0;
        }
    }
    part->on = support_measured(p->g->arena, part->on, measure);
}

static bool gather_array(Placer *p, const NamedArray *item, Error *error) {
    Placement place;
    Error why;
    if (item->problem != NULL || !place_array(p, item, &place, &why)) {
        gather_no_field(p->g, item, why.text);
        return true;
    }
    if (item->missing != NULL && !json_flag(p->g->source->keys, "masked")) {
        gather_unusable(p->g, item->name, BROKEN_FIELD,
                        "it has fill values, where nothing was written or the solver gave NaN; if "
                        "those points are outside the fluid, add \"masked\": true");
        return true;
    }
    if (!find_points(p, &place, error)) {
        return false;
    }
    const size_t count = p->points.support->count;
    const size_t components = item->array.count / count;
    for (size_t c = 0; c < components; c++) {
        Component *part =
            gather_column(p->g, &p->points, component_name(p->g->arena, item->name, c, components),
                          item->array.values + c * count);
        part->field = components > 1 ? arena_printf(p->g->arena, "%s", item->name) : NULL;
        part->notation = item->array.notation;
        part->precision = fmax(part->precision, item->precision);
        if (item->missing != NULL) {
            leave_out_fills(p, item->missing + c * count, part);
        }
    }
    return true;
}

static bool is_position(const Placer *p, const NamedArray *item) {
    bool found = item->axis != 0 || same_text(item->along[0], item->name);
    for (size_t i = 0; i < COUNT(p->named); i++) {
        found = found || (item->problem == NULL && p->named[i].values == item->array.values);
    }
    return found;
}

bool gather_arrays(Gathering *g, const DataFile *file, Error *error) {
    Placer p = {g, file};
    for (size_t i = 0; i < COUNT(p.named); i++) {
        const char *ours = i < 3 ? AXIS_NAMES[i] : "volume";
        const char *name = position_name(g, ours);
        p.named[i] = array_called(&file->arrays, name);
        if (name != ours && p.named[i].values == NULL) {
            AUTO_FREE char *all = words_joined(&file->names, ", ");
            return fail(error, "%s: there is no array of numbers %s; it has %.2000s", file->path,
                        name, all);
        }
    }
    bool good = true;
    for (size_t i = 0; good && i < file->arrays.count; i++) {
        const NamedArray *item = &file->arrays.items[i];
        good = is_position(&p, item) || gather_array(&p, item, error);
    }
    return good;
}
