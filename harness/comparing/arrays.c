/* Two NumPy files, or two archives of them. */
#include "harness/base/memory.h"
#include "harness/comparing/pair.h"

#include <stdlib.h>
#include <string.h>

static void compare_values(Pair *pair, const NamedArray *result, const NamedArray *reference,
                           Tolerance tolerance) {
    const size_t count = reference->array.count;
    double *weights = NEW(double, count);
    for (size_t i = 0; i < count; i++) {
        weights[i] = 1.0 / (double)count;
    }
    Difference difference = difference_of(
        &(Field){.count = count, .values = result->array.values, .weights = weights},
        &(Field){.count = count, .values = reference->array.values, .weights = weights}, tolerance);
    char *message = difference_text(
        &difference, array_place(&pair->files[RESULT], result, difference.match.worst.index));
    pair_add_check(pair, reference->name, difference.match.matches ? "passed" : "failed", message);
    free(message);
    free(weights);
}

static void compare_array(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    const Tolerance tolerance = choice_tolerance(pair->choice, reference->name);
    const Array *expected = &reference->array;
    Error why;
    if (result == NULL) {
        describe(&why, "%s: no array \"%s\"", pair->files[RESULT].path, reference->name);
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
        pair_add_check(pair, pair->files[RESULT].kind == ONE_ARRAY ? pair->name : reference->name,
                       "failed", why.text);
    } else {
        compare_values(pair, result, reference, tolerance);
    }
}

/* One array is compared with the other whatever their names. */
void compare_arrays(Pair *pair) {
    const Archive *result = &pair->files[RESULT].arrays;
    const Archive *reference = &pair->files[REFERENCE].arrays;
    const bool single = pair->files[REFERENCE].kind == ONE_ARRAY;
    for (const NamedArray *item = reference->items; item < reference->items + reference->count;
         item++) {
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
