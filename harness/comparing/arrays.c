/* Two NumPy files, or two files of named arrays. */
#include "harness/comparing/pair.h"

#include <string.h>

static void compare_values(Pair *pair, const NamedArray *result, const NamedArray *reference,
                           Tolerance tolerance) {
    const size_t count = reference->array.count;
    size_t fills = 0;
    const Support *on = support_uniform(&pair->sides[RESULT].arena,
                                        (Support){CLOUD, .count = count}, 1.0 / (double)count);
    for (size_t i = 0; result->missing != NULL && reference->missing != NULL && i < count; i++) {
        if (result->missing[i] && reference->missing[i]) { /* a fill value matches only another */
            result->array.values[i] = reference->array.values[i] = 0.0;
            fills++;
        }
    }
    if (fills == count && count > 0) {
        pair_add_check(pair, reference->name, "failed", "it has only fill values, in both");
        return;
    }
    Difference difference =
        difference_of(on, result->array.values, reference->array.values, tolerance);
    AUTO_FREE char *message = difference_text(
        &difference, array_place(&pair->sides[RESULT].file, result, difference.match.worst.index));
    pair_add_check(pair, reference->name, difference.match.matches ? "passed" : "failed", message);
}

static void compare_array(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    const Tolerance tolerance = choice_tolerance(pair->choice, reference->name);
    const Array *expected = &reference->array;
    Error why;
    if (result == NULL) {
        describe(&why, "%s: no array \"%s\"", pair->sides[RESULT].file.path, reference->name);
        pair_add_check(pair, reference->name, "failed", why.text);
    } else if (reference->problem != NULL &&
               same_text(result->digest.text, reference->digest.text)) {
        words_adopt(&pair->remarks,
                    formatted("%s has the same bytes in both, and is not compared as numbers (%s)",
                              reference->name, reference->problem));
    } else if (reference->problem != NULL || result->problem != NULL) {
        pair_add_unreadable(pair, reference->name,
                            result->problem != NULL ? result->problem : reference->problem);
    } else if (result->array.rank != expected->rank ||
               memcmp(result->array.shape, expected->shape, sizeof expected->shape) != 0) {
        describe(&why, "the result has the shape %s, and the reference %s",
                 shape_text(result->array.rank, result->array.shape).text,
                 shape_text(expected->rank, expected->shape).text);
        pair_add_check(pair,
                       pair->sides[RESULT].file.format->content == ONE_ARRAY ? pair->name
                                                                             : reference->name,
                       "failed", why.text);
    } else {
        compare_values(pair, result, reference, tolerance);
    }
}

/* One array is compared with the other whatever their names. */
void compare_arrays(Pair *pair) {
    const Archive *result = &pair->sides[RESULT].file.arrays;
    const Archive *reference = &pair->sides[REFERENCE].file.arrays;
    const bool single = pair->sides[REFERENCE].file.format->content == ONE_ARRAY;
    for (size_t n = 0; n < reference->count; n++) {
        const NamedArray *item = &reference->items[n];
        if (choice_takes(pair->choice, item->name)) {
            compare_array(pair, single ? result->items : archive_find(result, item->name), item);
        }
    }
    for (const NamedArray *item = result->items; !single && item < result->items + result->count;
         item++) {
        if (archive_find(reference, item->name) == NULL &&
            choice_wants_extra(pair->choice, item->name)) {
            words_adopt(&pair->warnings, formatted("only the result has the array \"%s\", so it is "
                                                   "not compared; --ignore says that this is meant",
                                                   item->name));
        }
    }
}
