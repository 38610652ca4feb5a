/* Named arrays: all of a NumPy, HDF5 or netCDF file, or those that lie beside a mesh.
 * Their points are paired by their indices. */
#include "harness/comparing/fields.h"
#include "harness/data/model/times.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <string.h>

/* A fill value matches only another. Returns how many are in both, which it sets to 0. A value
 * that is only outside its valid range is still a number, and is compared. */
static size_t clear_shared_fills(const NamedArray *result, const NamedArray *reference) {
    size_t fills = 0;
    if (result->missing == NULL || reference->missing == NULL) {
        return 0;
    }
    for (size_t i = 0; i < reference->array.count; i++) {
        if (result->missing[i] && reference->missing[i] && isnan(result->array.values[i]) &&
            isnan(reference->array.values[i])) {
            result->array.values[i] = reference->array.values[i] = 0.0;
            fills++;
        }
    }
    return fills;
}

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

/* Dimensions may have other names, but a name that both arrays have must be at the same index. */
static bool has_same_layout(const NamedArray *result, const NamedArray *reference, Error *why) {
    const Array *own = &result->array;
    const Array *other = &reference->array;
    if (own->rank != other->rank || memcmp(own->shape, other->shape, sizeof own->shape) != 0) {
        return fail(why, "the result has the shape %s, and the reference %s",
                    shape_text(own->rank, own->shape).text,
                    shape_text(other->rank, other->shape).text);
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
    const size_t count = reference->array.count;
    const size_t fills = clear_shared_fills(result, reference);
    if (fills == 1 && count == 1) { /* such as CF's grid_mapping, which only carries attributes */
        pair_remark(pair, "%s has no value in either file", field->name);
        return false;
    }
    if (fills == count && count > 0) {
        return pair_fail(pair, field->name, "it has only fill values, in both");
    }
    align_lists(aligned, result->array.values, reference->array.values, count);
    return true;
}

static char *place_in_array(const Pair *pair, const FieldPair *field, const Support *on,
                            size_t point) {
    (void)on;
    return array_place(&pair->sides[RESULT].file, field->sides[RESULT], point);
}

bool is_compared_as_time(const Pair *pair, size_t side, const char *name) {
    return same_text(pair->sides[side].file.time_source, name) &&
           pair->sides[RESULT].file.time_count > 0 && pair->sides[REFERENCE].file.time_count > 0;
}

/* For each array, whether it is compared. A chosen array brings its coordinates with it. */
static bool *choose_arrays(Choice *choice, const Archive *archive) {
    bool *chosen = NEW(bool, archive->count);
    for (size_t n = 0; n < archive->count; n++) {
        const NamedArray *item = &archive->items[n];
        if (!choice_takes(choice, item->name)) {
            continue;
        }
        chosen[n] = true;
        const char *const names[] = {item->along[0],     item->along[1],     item->along[2],
                                     item->placed_by[0], item->placed_by[1], item->placed_by[2]};
        for (size_t i = 0; i < COUNT(names); i++) {
            const NamedArray *coordinates = archive_find(archive, names[i]);
            if (coordinates != NULL && !choice_ignores(choice, coordinates->name)) {
                chosen[coordinates - archive->items] = true;
            }
        }
    }
    return chosen;
}

/* In a file with a group for each time, an array of a further group is a time too many. Returns
 * false, with a failed check, for such an array. */
static bool is_at_a_known_time(Pair *pair, const char *name) {
    const DataFile *reference = &pair->sides[REFERENCE].file;
    const StatedTime *own = stated_time_of(&pair->sides[RESULT].file, name);
    bool known = own == NULL || reference->stated_count == 0;
    for (size_t i = 0; !known && i < reference->stated_count; i++) {
        known = same_time(own->value, reference->stated_times[i].value, INFINITY);
    }
    return known ||
           pair_fail(pair, name, "it is at t = %.12g, a time that the reference does not hold",
                     own->value);
}

/* Whether two arrays have the same shape is a matter for each pair of them, so this never fails. */
static bool list_arrays(Pair *pair, FieldPairs *fields) {
    const Archive *result = &pair->sides[RESULT].file.arrays;
    const Archive *reference = &pair->sides[REFERENCE].file.arrays;
    /* One array is compared with the other whatever their names. */
    const bool single = pair->sides[REFERENCE].file.format->content == ONE_ARRAY;
    AUTO_FREE bool *chosen = choose_arrays(pair->choice, reference);
    for (size_t n = 0; n < reference->count; n++) {
        const NamedArray *item = &reference->items[n];
        if (chosen[n] && !is_compared_as_time(pair, REFERENCE, item->name)) {
            const NamedArray *own = single ? result->items : archive_find(result, item->name);
            list_field(pair, fields, item->name, own, item)->chosen = true;
        }
    }
    for (size_t n = 0; !single && n < result->count; n++) {
        const NamedArray *own = &result->items[n];
        const NamedArray *shared = archive_find_shared(reference, result, own);
        if (shared != NULL && chosen[shared - reference->items]) {
            list_field(pair, fields, shared->name, own, shared)->chosen = true;
        } else if (shared == NULL && archive_find(reference, own->name) == NULL) {
            FieldPair *extra = list_field(pair, fields, own->name, own, NULL);
            extra->chosen = extra->chosen && !is_compared_as_time(pair, RESULT, own->name) &&
                            is_at_a_known_time(pair, own->name);
        }
    }
    return true;
}

const DomainKind ARRAYS_KIND = {
    .noun = "array", .pair_points = list_arrays, .align = align_arrays, .place = place_in_array};
