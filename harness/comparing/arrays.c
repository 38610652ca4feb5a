/* Named arrays: all of a NumPy, HDF5 or netCDF file, or those that lie beside a mesh.
 * Their points are paired by their indices. */
#include "harness/base/files.h"
#include "harness/comparing/fields.h"
#include "harness/data/model/times.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* For two arrays of which one cannot be read as numbers. */
static void compare_bytes(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    const NamedArray *const items[] = {reference, result};
    for (size_t i = 0; i < COUNT(items); i++) {
        if (items[i]->problem != NULL && !content_is_known(items[i])) {
            pair_add_unreadable(pair, reference->name, items[i]->problem);
            return;
        }
    }
    if (result->problem != NULL && reference->problem != NULL &&
        same_text(result->digest.text, reference->digest.text)) {
        pair_remark(pair, "%s has the same bytes in both, and is not compared as numbers (%s)",
                    reference->name, reference->problem);
    } else {
        pair_fail(pair, reference->name,
                  "its bytes differ, and it cannot be compared as numbers (%s)",
                  result->problem != NULL ? result->problem : reference->problem);
    }
}

static ShapeText shape_in_file(const NamedArray *item) {
    ShapeText shape = shape_text(item->array.rank, item->array.shape);
    if (item->stored_shape != NULL) {
        snprintf(shape.text, sizeof shape.text, "%s", item->stored_shape);
    }
    return shape;
}

/* Dimensions may have other names, but a name that both arrays have must be at the same index. */
static bool has_same_layout(const NamedArray *result, const NamedArray *reference, Error *why) {
    const Array *own = &result->array;
    const Array *other = &reference->array;
    if (own->rank != other->rank || memcmp(own->shape, other->shape, sizeof own->shape) != 0 ||
        !same_text(shape_in_file(result).text, shape_in_file(reference).text)) {
        return fail(why, "the result has the shape %s, and the reference %s",
                    shape_in_file(result).text, shape_in_file(reference).text);
    }
    for (size_t i = 0; i < own->rank; i++) {
        for (size_t k = 0; k < own->rank; k++) {
            if (same_text(result->dimensions[i], reference->dimensions[k]) &&
                !same_text(result->dimensions[i], reference->dimensions[i])) {
                return fail(why,
                            "its dimensions are in another order: %s is index %zu of the result, "
                            "and index %zu of the reference",
                            result->dimensions[i], i + 1, k + 1);
            }
        }
    }
    return true;
}

static bool align_arrays(Pair *pair, const FieldPair *field, AlignedField *aligned) {
    const DataFile *file = &pair->sides[RESULT].file;
    const NamedArray *result = field->sides[RESULT];
    const NamedArray *reference = field->sides[REFERENCE];
    Error why;
    if (result == NULL) {
        return pair_fail(pair, field->name, "%s: no array \"%s\"; --ignore says that this is meant",
                         file->path, field->name);
    }
    if (reference->problem != NULL || result->problem != NULL) {
        compare_bytes(pair, result, reference);
        return false;
    }
    if (!has_same_layout(result, reference, &why)) {
        return pair_fail(pair, file->format->content == ONE_ARRAY ? pair->name : field->name, "%s",
                         why.text);
    }
    aligned->holds_ids = reference->array.notation.ids;
    align_lists(aligned, NULL, NULL, NULL, reference->array.count);
    return true;
}

/* The middle of a cell, or an edge itself. */
static bool position_along(const char *path, size_t axis, size_t extent, size_t i,
                           double *position) {
    AUTO_FREE char *folder = path_folder(path);
    AUTO_FREE char *edges_path = formatted("%s/%s.npy", folder, AXIS_NAMES[axis]);
    Array edges;
    const bool known = array_read(edges_path, &edges, IGNORED_ERROR) &&
                       (edges.count == extent || edges.count == extent + 1);
    *position = known ? 0.5 * (edges.values[i] + edges.values[i + edges.count - extent]) : 0.0;
    free(edges.values);
    return known;
}

/* An entry by its indices, and by its position if `solve` wrote the edges beside the array. */
static char *place_in_array(const Pair *pair, const FieldPair *field, size_t point) {
    const DataFile *file = &pair->sides[RESULT].file;
    const NamedArray *item = field->sides[RESULT];
    const Array *array = &item->array;
    size_t at[MAX_RANK] = {0};
    double position[3];
    array_indices(array, point, at);
    if (array->rank > 3) {
        return formatted("entry %s", shape_text(array->rank, at).text);
    }
    bool known = file->format->content == ONE_ARRAY && position_in(AXIS_NAMES, item->name) < 0;
    for (size_t a = 0; a < array->rank && a < 3; a++) {
        known = known && position_along(file->path, a, array->shape[a], at[a], &position[a]);
    }
    return copy_of(array->rank > 0 ? place_of("cell", array->rank, at, known ? position : NULL).text
                                   : "its one value");
}

const DomainKind ARRAYS_KIND = {
    .align = align_arrays, .tally = tally_arrays, .place = place_in_array};

/* For each array, whether it is compared. A chosen array brings its coordinates with it. */
static bool *choose_arrays(Choice *choice, const Archive *archive) {
    bool *chosen = NEW(bool, archive->count);
    for (size_t n = 0; n < archive->count; n++) {
        const NamedArray *item = &archive->items[n];
        if (!choice_takes(choice, item->name)) {
            continue;
        }
        chosen[n] = true;
        for (size_t i = 0; i < 3 + item->array.rank; i++) {
            const NamedArray *coordinates =
                archive_find(archive, i < 3 ? item->placed_by[i] : item->along[i - 3]);
            if (coordinates != NULL && !choice_ignores(choice, coordinates->name)) {
                chosen[coordinates - archive->items] = true;
            }
        }
    }
    return chosen;
}

/* For an array that only the result has. In a file with a group for each time, an array of a
 * further group is a time too many. */
static void report_extra(Pair *pair, const char *name) {
    const DataFile *reference = &pair->sides[REFERENCE].file;
    const StatedTime *own = stated_time_of(&pair->sides[RESULT].file, name);
    bool known = own == NULL || reference->stated_count == 0;
    for (size_t i = 0; !known && i < reference->stated_count; i++) {
        known = same_time(own->value, reference->stated_times[i].value, INFINITY);
    }
    if (known) {
        warn_of_extra(pair, "array", name);
    } else {
        pair_fail(pair, name, "it is at t = %.12g, a time that the reference does not hold",
                  own->value);
    }
}

void compare_arrays(Pair *pair) {
    const Archive *result = &pair->sides[RESULT].file.arrays;
    const Archive *reference = &pair->sides[REFERENCE].file.arrays;
    /* One array is compared with the other whatever their names. */
    const bool single = pair->sides[REFERENCE].file.format->content == ONE_ARRAY;
    AUTO_FREE bool *chosen = choose_arrays(pair->choice, reference);
    for (size_t n = 0; !single && n < result->count; n++) {
        const NamedArray *own = &result->items[n];
        if (archive_find(reference, own->name) == NULL &&
            archive_find_shared(reference, result, own) == NULL &&
            choice_wants_extra(pair->choice, own->name) &&
            !is_compared_as_time(pair, RESULT, own->name)) {
            report_extra(pair, own->name);
        }
    }
    for (size_t n = 0; n < reference->count; n++) {
        const NamedArray *item = &reference->items[n];
        if (chosen[n] && !is_compared_as_time(pair, REFERENCE, item->name)) {
            const NamedArray *own = single ? result->items : archive_find(result, item->name);
            const FieldPair field = pair_field(pair, item->name, own, item);
            if (!(pair->is_between_times && own != NULL && own->is_timeless && item->is_timeless)) {
                compare_field(pair, &ARRAYS_KIND, &field);
            }
        }
    }
    for (size_t n = 0; !single && n < result->count; n++) {
        const NamedArray *own = &result->items[n];
        const NamedArray *shared = archive_find_shared(reference, result, own);
        if (shared != NULL && chosen[shared - reference->items]) {
            const FieldPair field = pair_field(pair, shared->name, own, shared);
            compare_field(pair, &ARRAYS_KIND, &field);
        }
    }
}
