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

/* Gives each point, in the array's order, its one of `values`. Those run along the spread's
 * indices, and are laid out as its own are. */
static void spread_over_points(const Placement *place, const Spread *spread, const double *values,
                               double *points) {
    size_t steps[3];
    for (size_t index = 0; index < 3; index++) {
        size_t at[3] = {0, 0, 0};
        at[index] = 1;
        steps[index] = spread_index(spread, at);
    }
    for (size_t k = 0; k < place->shape[2]; k++) {
        for (size_t j = 0; j < place->shape[1]; j++) {
            const double *row = values + j * steps[1] + k * steps[2];
            for (size_t i = 0; i < place->shape[0]; i++) {
                *points++ = row[i * steps[0]];
            }
        }
    }
}

const double *placed_coordinates(Arena *arena, const Placement *place, size_t axis) {
    const Spread *given = &place->positions[axis];
    if (given->array.values == NULL) {
        return NULL;
    }
    const size_t next = holds_edges(place, given);
    const double *ends = given->array.values;
    AUTO_FREE double *middles = NEW(double, given->array.count);
    for (size_t i = 0; i + next < given->array.count; i++) {
        middles[i] = 0.5 * (ends[i] + ends[i + next]);
    }
    double *coordinates = arena_keep(arena, resize(NULL, point_count(place), sizeof(double)));
    spread_over_points(place, given, middles, coordinates);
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

/* The width of each cell along a list's index. Sets `stated` if the file gives their ends. */
static const double *widths_along(Arena *arena, const Archive *archive, const Placement *place,
                                  const Spread *list, bool *stated) {
    const size_t count = place->shape[list->along[0]];
    const Array *corners = corners_of(archive, list);
    double *widths = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        double ends[2];
        *stated = cell_ends(place, list, corners, i, ends) || *stated;
        widths[i] = fabs(ends[1] - ends[0]);
    }
    return widths;
}

/* A measure is missing where the fields are, as on land. */
static const double *measures_or_ones(Arena *arena, const Spread *given, const bool *missing) {
    if (given->array.values == NULL) {
        return COPY_IN(arena, &(double){1.0}, 1);
    }
    double *measures = COPY_IN(arena, given->array.values, given->array.count);
    for (size_t i = 0; missing != NULL && i < given->array.count; i++) {
        measures[i] = missing[i] ? 1.0 : measures[i];
    }
    return measures;
}

const double *placed_measures(Arena *arena, const Archive *archive, const Placement *place) {
    const Spread given =
        place->measure.array.values != NULL ? place->measure : polygon_areas(arena, archive, place);
    bool stated = given.array.values != NULL;
    const double *widths[3] = {NULL, NULL, NULL};
    for (size_t a = 0; a < 3; a++) {
        const Spread *list = &place->positions[a];
        if (gives_widths(place, a) && !runs_along(&given, list->along[0])) {
            widths[a] = widths_along(arena, archive, place, list, &stated);
        }
    }
    if (!stated) {
        return NULL;
    }
    const size_t count = point_count(place);
    const bool *missing = place->measure.item != NULL ? place->measure.item->missing : NULL;
    double *measures = TAKE(arena, double, count);
    AUTO_FREE double *factors = NEW(double, count);
    spread_over_points(place, &given, measures_or_ones(arena, &given, missing), measures);
    for (size_t a = 0; a < 3; a++) {
        if (widths[a] == NULL) {
            continue;
        }
        spread_over_points(place, &place->positions[a], widths[a], factors);
        for (size_t point = 0; point < count; point++) {
            measures[point] *= factors[point];
        }
    }
    return measures;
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
