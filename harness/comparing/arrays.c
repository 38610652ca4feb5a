/* Named arrays: all of a NumPy, HDF5 or netCDF file, or those that lie beside a mesh. */
#include "harness/comparing/pair.h"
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

static void compare_values(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    const size_t count = reference->array.count;
    const size_t fills = clear_shared_fills(result, reference);
    if (fills == 1 && count == 1) { /* such as CF's grid_mapping, which only carries attributes */
        pair_remark(pair, "%s has no value in either file", reference->name);
        return;
    }
    if (fills == count && count > 0) {
        pair_add_check(pair, reference->name, "failed", "it has only fill values, in both");
        return;
    }
    AUTO(arena_free) Arena arena = {0};
    const Support *on =
        support_uniform(&arena, (Support){CLOUD, .count = count}, 1.0 / (double)count);
    Difference difference = difference_of(on, result->array.values, reference->array.values,
                                          choice_tolerance(pair->choice, reference->name));
    AUTO_FREE char *message = difference_text(
        &difference, array_place(&pair->sides[RESULT].file, result, difference.match.worst.index));
    pair_add_check(pair, reference->name, difference.match.matches ? "passed" : "failed", message);
}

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
        return;
    }
    AUTO_FREE char *message =
        formatted("its bytes differ, and it cannot be compared as numbers (%s)",
                  result->problem != NULL ? result->problem : reference->problem);
    pair_add_check(pair, reference->name, "failed", message);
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

void compare_array(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    const bool single = pair->sides[RESULT].file.format->content == ONE_ARRAY;
    Error why;
    choice_tolerance(pair->choice, reference->name);
    if (result == NULL) {
        describe(&why, "%s: no array \"%s\"; --ignore says that this is meant",
                 pair->sides[RESULT].file.path, reference->name);
        pair_add_check(pair, reference->name, "failed", why.text);
    } else if (reference->problem != NULL || result->problem != NULL) {
        compare_bytes(pair, result, reference);
    } else if (!has_same_layout(result, reference, &why)) {
        pair_add_check(pair, single ? pair->name : reference->name, "failed", why.text);
    } else {
        compare_values(pair, result, reference);
    }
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

/* In a file with a group for each time, an array of a further group is a time too many. */
static void report_extra_array(Pair *pair, const char *name) {
    const DataFile *reference = &pair->sides[REFERENCE].file;
    const StatedTime *own = stated_time_of(&pair->sides[RESULT].file, name);
    bool is_known_time = own == NULL || reference->stated_count == 0;
    for (size_t i = 0; !is_known_time && i < reference->stated_count; i++) {
        is_known_time = same_time(own->value, reference->stated_times[i].value, INFINITY);
    }
    if (is_known_time) {
        pair_warn(pair,
                  "only the result has the array \"%s\", so it is not compared; --ignore says that "
                  "this is meant",
                  name);
    } else {
        AUTO_FREE char *message =
            formatted("it is at t = %.12g, a time that the reference does not hold", own->value);
        pair_add_check(pair, name, "failed", message);
    }
}

void compare_arrays(Pair *pair) {
    const Archive *result = &pair->sides[RESULT].file.arrays;
    const Archive *reference = &pair->sides[REFERENCE].file.arrays;
    /* One array is compared with the other whatever their names. */
    const bool single = pair->sides[REFERENCE].file.format->content == ONE_ARRAY;
    AUTO_FREE bool *chosen = choose_arrays(pair->choice, reference);
    for (size_t n = 0; n < reference->count; n++) {
        const NamedArray *item = &reference->items[n];
        if (chosen[n] && !is_compared_as_time(pair, REFERENCE, item->name)) {
            compare_array(pair, single ? result->items : archive_find(result, item->name), item);
        }
    }
    for (size_t n = 0; !single && n < result->count; n++) {
        const char *name = result->items[n].name;
        const NamedArray *shared = archive_find_shared(reference, result, &result->items[n]);
        if (shared != NULL && chosen[shared - reference->items]) {
            compare_array(pair, &result->items[n], shared);
        } else if (shared == NULL && archive_find(reference, name) == NULL &&
                   choice_wants_extra(pair->choice, name) &&
                   !is_compared_as_time(pair, RESULT, name)) {
            report_extra_array(pair, name);
        }
    }
    compare_attributes(pair);
}
