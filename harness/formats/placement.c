#include "harness/formats/placement.h"

enum { MOST_COMPONENTS = 9, NO_AXIS = 3 };

/* It may have a fourth index, of which spread_called can take a column. */
static Spread array_called(const Archive *archive, const char *name) {
    name += name[0] == '/';
    const NamedArray *item = archive_find(archive, name);
    const char *mark = strrchr(name, '_');
    if (item != NULL || mark == NULL || strlen(mark) != 2) {
        return item != NULL && item->problem == NULL ? (Spread){item->array, {0, 1, 2}, item}
                                                     : (Spread){0};
    }
    AUTO_FREE char *stem = formatted("%.*s", (int)(mark - name), name);
    Array array = array_called(archive, stem).array;
    const size_t k = (size_t)(mark[1] >= 'x' ? mark[1] - 'x' : mark[1] - '0');
    if (array.rank < 2 || array.rank > 4 || k >= array.shape[array.rank - 1]) {
        return (Spread){0};
    }
    array.count /= array.shape[--array.rank];
    array.shape[array.rank] = array.rank < 3 ? 1 : 0;
    array.values += k * array.count;
    return (Spread){array, {0, 1, 2}};
}

Spread spread_called(const Archive *archive, const char *name) {
    const Spread spread = array_called(archive, name);
    return spread.array.rank <= 3 ? spread : (Spread){0};
}

size_t spread_index(const Spread *spread, const size_t *at) {
    size_t own[3] = {0, 0, 0};
    for (size_t i = 0; i < spread->array.rank && i < 3; i++) {
        own[i] = at[spread->along[i]];
    }
    return join_index(spread->array.shape, own[0], own[1], own[2]);
}

static bool is_there(const Spread *spread) {
    return spread->array.values != NULL;
}

static unsigned indices_of(const Spread *spread) {
    unsigned indices = 0;
    for (size_t i = 0; is_there(spread) && i < spread->array.rank && i < 3; i++) {
        indices |= 1U << spread->along[i];
    }
    return indices;
}

/* A bit for each index of the field that has a position. */
static unsigned placed_indices(const Placement *place) {
    return indices_of(&place->positions[0]) | indices_of(&place->positions[1]) |
           indices_of(&place->positions[2]);
}

/* Finds the field's index for each of the spread's by the names of their dimensions. */
static bool align_by_names(const NamedArray *field, const size_t *shape, Spread *spread) {
    if (spread->item == NULL) {
        return false;
    }
    Spread aligned = *spread;
    for (size_t i = 0; i < spread->array.rank && i < 3; i++) {
        size_t k = 0;
        while (k < 3 && !same_text(field->dimensions[k], spread->item->dimensions[i])) {
            k++;
        }
        if (k == 3 || shape[k] != spread->array.shape[i] ||
            (i > 0 && k == aligned.along[i - 1])) { /* one dimension twice says nothing */
            return false;
        }
        aligned.along[i] = k;
    }
    *spread = aligned;
    return true;
}

/* Whether it has a value for each point of the field. */
static bool align_to_points(const NamedArray *field, const size_t *shape, Spread *spread) {
    return spread->array.count == shape[0] * shape[1] * shape[2] &&
           (align_by_names(field, shape, spread) ||
            memcmp(spread->array.shape, shape, 3 * sizeof *shape) == 0);
}

static bool fits_index(const Array *list, size_t length) {
    return list->values != NULL && list->rank == 1 &&
           (list->count == length || list->count == length + 1);
}

/* The axis that the case or the file gives a coordinate. */
static size_t stated_axis(const ArrayLayout *layout, const NamedArray *coordinates) {
    for (size_t a = 0; a < 3; a++) {
        if (layout->named[a].item == coordinates) {
            return a;
        }
    }
    return coordinates->axis >= 'x' ? (size_t)(coordinates->axis - 'x') : NO_AXIS;
}

/* With `guessing`, coordinates that say nothing of their axis are taken as netCDF's conventions
 * order them, with x last. One that counts a file's records is more likely time than space. */
static void place_by_coordinates(const ArrayLayout *layout, const NamedArray *item, bool guessing,
                                 Placement *place) {
    for (size_t i = 3; i-- > 0;) {
        const NamedArray *list = archive_find(layout->archive, item->along[i]);
        if (list == NULL || list->problem != NULL || placed_indices(place) >> i & 1U ||
            (guessing && list->counts_records && item->array.rank > 1)) {
            continue;
        }
        size_t axis = guessing ? 0 : stated_axis(layout, list);
        while (guessing && axis < NO_AXIS && is_there(&place->positions[axis])) {
            axis++;
        }
        if (axis < NO_AXIS && !is_there(&place->positions[axis]) &&
            fits_index(&list->array, place->shape[i])) {
            place->positions[axis] = (Spread){list->array, {i}, list};
        }
    }
}

/* CF's auxiliary coordinates, for the indices that are not placed yet. One of a single value says
 * where the whole field is. */
static void place_by_auxiliaries(const ArrayLayout *layout, const NamedArray *item,
                                 Placement *place) {
    const unsigned placed = placed_indices(place);
    for (size_t a = 0; a < 3; a++) {
        if (item->placed_by[a] == NULL || is_there(&place->positions[a])) {
            continue;
        }
        Spread given = spread_called(layout->archive, item->placed_by[a]);
        if (is_there(&given) && align_by_names(item, place->shape, &given) &&
            (given.array.rank == 0 || (indices_of(&given) & ~placed) != 0)) {
            place->positions[a] = given;
        }
    }
}

/* Counts the ways to give each index from `i` on an axis of its length, and keeps the last. */
static size_t place_by_length(const ArrayLayout *layout, size_t i, const Placement *trial,
                              Placement *place) {
    if (i == 3) {
        *place = *trial;
        return 1;
    }
    if (placed_indices(trial) >> i & 1U || trial->shape[i] == 1) {
        return place_by_length(layout, i + 1, trial, place);
    }
    const char *stated = json_string(cJSON_GetArrayItem(layout->axes, (int)i));
    size_t ways = 0;
    for (size_t a = 0; a < 3; a++) {
        if (!is_there(&trial->positions[a]) &&
            fits_index(&layout->named[a].array, trial->shape[i]) &&
            (stated[0] == '\0' || same_text(stated, AXIS_NAMES[a]))) {
            Placement next = *trial;
            next.positions[a] = layout->named[a];
            next.positions[a].along[0] = i;
            ways += place_by_length(layout, i + 1, &next, place);
        }
    }
    return ways;
}

static size_t place_on_axes(const ArrayLayout *layout, const NamedArray *item, Placement *place) {
    place_by_coordinates(layout, item, false, place);
    place_by_auxiliaries(layout, item, place);
    place_by_coordinates(layout, item, true, place);
    const Placement by_file = *place;
    const size_t ways = place_by_length(layout, 0, &by_file, place);
    return placed_indices(place) != 0 ? ways : 0;
}

static bool place_at_points(const ArrayLayout *layout, const NamedArray *item, Placement *place) {
    Placement trial = *place;
    bool any = false;
    for (size_t a = 0; a < 3; a++) {
        if (item->placed_by[a] != NULL && layout->named[a].array.rank == 0) {
            continue; /* one number, which says where the whole field is */
        }
        trial.positions[a] = layout->named[a];
        Spread *given = &trial.positions[a];
        if (is_there(given) && (!align_to_points(item, place->shape, given) ||
                                (given->array.rank < 2 && item->along[0] != NULL))) {
            return false;
        }
        any = any || is_there(given);
    }
    place_by_auxiliaries(layout, item, &trial);
    *place = any ? trial : *place;
    return any;
}

static Spread measure_of(const ArrayLayout *layout, const NamedArray *item, const size_t *shape) {
    Spread measure = layout->named[3];
    if (is_there(&measure) && align_to_points(item, shape, &measure)) {
        return measure;
    }
    measure = item->measure != NULL ? spread_called(layout->archive, item->measure) : (Spread){0};
    return is_there(&measure) && align_by_names(item, shape, &measure) ? measure : (Spread){0};
}

/* Whether it runs along a coordinate of the file, although not all of its indices do. */
static bool has_some_coordinate(const NamedArray *item) {
    return item->array.rank > 1 &&
           (item->along[0] != NULL || item->along[1] != NULL || item->along[2] != NULL);
}

bool place_array(const ArrayLayout *layout, const NamedArray *item, Placement *place, Unusable *use,
                 Error *why) {
    const Array *array = &item->array;
    const size_t last = array->rank > 0 ? array->rank - 1 : 0;
    const bool may_be_vector =
        array->rank > 1 && array->shape[last] <= MOST_COMPONENTS && item->along[last] == NULL;
    for (size_t vector = array->rank == 4; array->rank <= 4 && vector <= may_be_vector; vector++) {
        *place = (Placement){0};
        memcpy(place->shape, array->shape, sizeof place->shape);
        if (vector == 1 && last < 3) {
            place->shape[last] = 1;
        }
        const size_t ways =
            place_at_points(layout, item, place) ? 1 : place_on_axes(layout, item, place);
        place->measure = measure_of(layout, item, place->shape);
        if (ways > 0) {
            *use = UNREAD_FIELD;
            return ways == 1 ||
                   fail(why,
                        "its shape %s does not show which index is which axis; say so, as in "
                        "\"axes\": [\"y\", \"x\"]",
                        shape_text(array->rank, array->shape).text);
        }
    }
    *use = has_some_coordinate(item) || array->rank > 3 ? UNREAD_FIELD : NO_FIELD;
    return fail(why,
                "no x, y and z fit its shape %s; map the positions in \"fields\", name an index "
                "that is time in \"time\", or pick a part of it, by \"index\" or as NAME[0, :] in "
                "\"fields\"",
                shape_text(array->rank, array->shape).text);
}

static bool same_spread(const Spread *a, const Spread *b) {
    return a->array.values == b->array.values && memcmp(a->along, b->along, sizeof a->along) == 0;
}

bool same_placement(const Placement *a, const Placement *b) {
    bool same = memcmp(a->shape, b->shape, sizeof a->shape) == 0;
    for (size_t axis = 0; axis < 3; axis++) {
        same = same && same_spread(&a->positions[axis], &b->positions[axis]);
    }
    return same && same_spread(&a->measure, &b->measure);
}
