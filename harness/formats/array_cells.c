/* The points of a placed array, and the cells around them. */
#include "harness/formats/placement.h"

#include <math.h>

static size_t point_count(const Placement *place) {
    return place->shape[0] * place->shape[1] * place->shape[2];
}

static bool is_list(const Spread *given) {
    return given->array.values != NULL && given->array.rank == 1;
}

static bool holds_edges(const Placement *place, const Spread *given) {
    return is_list(given) && given->array.count > place->shape[given->along[0]];
}

const double *placed_coordinates(Arena *arena, const Placement *place, size_t axis) {
    const Spread *given = &place->positions[axis];
    if (given->array.values == NULL) {
        return NULL;
    }
    const size_t next = holds_edges(place, given);
    double *coordinates = TAKE(arena, double, point_count(place));
    for (size_t point = 0; point < point_count(place); point++) {
        size_t at[3];
        split_index(place->shape, point, at);
        const double *ends = given->array.values + spread_index(given, at);
        coordinates[point] = 0.5 * (ends[0] + ends[next]);
    }
    return coordinates;
}

/* The corners of a coordinate's cells, which have one more index than it has. NULL if none do, or
 * if the cells have three dimensions, so that they are no polygons. */
static const Array *corners_of(const Archive *archive, const Spread *given) {
    const NamedArray *bounds =
        given->item != NULL ? archive_find(archive, given->item->bounds) : NULL;
    const bool fits =
        bounds != NULL && bounds->problem == NULL && given->array.rank < 3 &&
        bounds->array.rank == given->array.rank + 1 &&
        bounds->array.count == given->array.count * bounds->array.shape[given->array.rank];
    return fits ? &bounds->array : NULL;
}

/* The two ends of the cell of a list's entry. False if the file does not give them, and then they
 * are half way to the neighbours. */
static bool cell_ends(const Placement *place, const Spread *list, const Array *corners, size_t i,
                      double *ends) {
    const double *at = list->array.values;
    const size_t count = list->array.count;
    if (holds_edges(place, list)) {
        ends[0] = at[i];
        ends[1] = at[i + 1];
        return true;
    }
    if (corners != NULL && corners->count == 2 * count) {
        ends[0] = corners->values[i];
        ends[1] = corners->values[i + count];
        return true;
    }
    const double before = i > 0 ? at[i] - at[i - 1] : count > 1 ? at[1] - at[0] : 0.0;
    const double after = i + 1 < count ? at[i + 1] - at[i] : before;
    ends[0] = at[i] - 0.5 * before;
    ends[1] = at[i] + 0.5 * after;
    return false;
}

/* By the shoelace formula. A cell with fewer corners than the others has fill values last. */
static double polygon_area(const Array *const *corners, size_t cell, size_t cells, bool wraps) {
    const double *x = corners[0]->values + cell;
    const double *y = corners[1]->values + cell;
    double twice = 0.0;
    double before[2] = {0.0, 0.0};
    for (size_t k = cells; k < corners[0]->count && !isnan(x[k]); k += cells) {
        const double dx = wraps ? remainder(x[k] - x[0], 360.0) : x[k] - x[0];
        const double dy = y[k] - y[0];
        twice += before[0] * dy - before[1] * dx;
        before[0] = dx;
        before[1] = dy;
    }
    return 0.5 * fabs(twice);
}

/* The areas of cells whose x and y have three corners or more. It has no values if they do not. */
static Spread polygon_areas(Arena *arena, const Archive *archive, const Placement *place) {
    const Spread *x = &place->positions[0];
    const Spread *y = &place->positions[1];
    const Array *const corners[] = {corners_of(archive, x), corners_of(archive, y)};
    const size_t cells = x->array.count;
    if (corners[0] == NULL || corners[1] == NULL || corners[0]->count < 3 * cells ||
        corners[0]->count != corners[1]->count || x->array.rank != y->array.rank ||
        memcmp(x->along, y->along, x->array.rank * sizeof *x->along) != 0) {
        return (Spread){0};
    }
    Spread areas = *x;
    areas.array.values = TAKE(arena, double, cells);
    for (size_t cell = 0; cell < cells; cell++) {
        areas.array.values[cell] = polygon_area(corners, cell, cells, x->item->is_longitude);
    }
    return areas;
}

static bool runs_along(const Spread *spread, size_t index) {
    bool found = false;
    for (size_t i = 0; spread->array.values != NULL && i < spread->array.rank && i < 3; i++) {
        found = found || spread->along[i] == index;
    }
    return found;
}

/* Whether a list alone places its index, and so gives the cells a width along it. */
static bool gives_widths(const Placement *place, size_t axis) {
    const Spread *list = &place->positions[axis];
    bool alone = is_list(list) && place->shape[list->along[0]] > 1;
    for (size_t other = 0; alone && other < 3; other++) {
        alone = other == axis || !runs_along(&place->positions[other], list->along[0]);
    }
    return alone;
}

const double *placed_measures(Arena *arena, const Archive *archive, const Placement *place) {
    const Spread given =
        place->measure.array.values != NULL ? place->measure : polygon_areas(arena, archive, place);
    const bool *missing = place->measure.item != NULL ? place->measure.item->missing : NULL;
    bool stated = given.array.values != NULL;
    double *measures = TAKE(arena, double, point_count(place));
    size_t at[3];
    for (size_t point = 0; point < point_count(place); point++) {
        split_index(place->shape, point, at);
        const size_t i = spread_index(&given, at);
        /* A measure is missing where the fields are, as on land. */
        measures[point] = stated && (missing == NULL || !missing[i]) ? given.array.values[i] : 1.0;
    }
    for (size_t a = 0; a < 3; a++) {
        const Spread *list = &place->positions[a];
        if (!gives_widths(place, a) || runs_along(&given, list->along[0])) {
            continue;
        }
        const Array *corners = corners_of(archive, list);
        for (size_t point = 0; point < point_count(place); point++) {
            double ends[2];
            split_index(place->shape, point, at);
            stated = cell_ends(place, list, corners, at[list->along[0]], ends) || stated;
            measures[point] *= fabs(ends[1] - ends[0]);
        }
    }
    return stated ? measures : NULL;
}

/* Rising. NULL unless the file gives them, and each cell starts where the one before it ends. */
static const double *edges_along(Arena *arena, const Archive *archive, const Placement *place,
                                 const Spread *list) {
    const size_t count = place->shape[list->along[0]];
    const Array *corners = corners_of(archive, list);
    const bool falls = list->array.values[0] > list->array.values[1];
    double *edges = TAKE(arena, double, count + 1);
    for (size_t i = 0; i < count; i++) {
        double ends[2];
        if (!cell_ends(place, list, corners, falls ? count - 1 - i : i, ends)) {
            return NULL;
        }
        const double low = fmin(ends[0], ends[1]);
        const double high = fmax(ends[0], ends[1]);
        if (i > 0 && !(fabs(low - edges[i]) <= 0.01 * (high - low))) { /* more than rounding */
            return NULL;
        }
        edges[i] = low;
        edges[i + 1] = high;
    }
    return edges;
}

const Support *lattice_with_edges(Arena *arena, const Archive *archive, const Placement *place,
                                  const Support *lattice) {
    Support *copy = COPY_IN(arena, lattice, 1);
    for (size_t a = 0; a < 3; a++) {
        const Spread *list = &place->positions[a];
        const bool listed =
            gives_widths(place, a) && lattice->shape[a] == place->shape[list->along[0]];
        const double *edges = listed ? edges_along(arena, archive, place, list) : NULL;
        copy->bounds[a] = edges != NULL ? edges : copy->bounds[a];
    }
    return copy;
}
