/* Putting things in order, wholly or only around one place. */
#ifndef HARNESS_BASE_SORTING_H
#define HARNESS_BASE_SORTING_H

#include "harness/base/parallel.h"

#include <string.h>

/* −1, 0 or 1 as `a` is less than, equal to or greater than `b`: what qsort wants to know. */
#define ORDER_OF(a, b) (((a) > (b)) - ((a) < (b)))

/* For qsort and bsearch, on doubles. */
static inline int by_rising_value(const void *a, const void *b) {
    return ORDER_OF(*(const double *)a, *(const double *)b);
}

/* Items are ordered by the number that `of` gives for each. It is never NaN. */
typedef struct {
    double (*of)(const void *item, const void *context);
    const void *context;
} SortKey;

static inline int by_sort_key(const void *a, const void *b, void *sort_key) {
    const SortKey *key = sort_key;
    return ORDER_OF(key->of(a, key->context), key->of(b, key->context));
}

enum { LARGEST_SELECTED_ITEM = 64 }; /* bytes */

/* Moves to items[k] the item that sorting would put there, with no greater one before it and no
 * lesser one after it. This is Hoare's selection, which usually takes linear time. If its pivots
 * keep missing, the rest is sorted. It is inlined so that the key costs no call. */
INLINED void select_kth(void *items, size_t count, size_t size, size_t k, SortKey key) {
    char *const bytes = items;
    const ptrdiff_t step = (ptrdiff_t)size;
    const ptrdiff_t kth = (ptrdiff_t)k * step; /* every place here is an offset in bytes */
    ptrdiff_t low = 0;
    ptrdiff_t high = ((ptrdiff_t)count - 1) * step;
    for (ptrdiff_t patience = 16 * high; low < high && patience > 0; patience -= high - low) {
        const double pivot = key.of(bytes + kth, key.context);
        ptrdiff_t up = low;
        ptrdiff_t down = high;
        while (up <= down) {
            while (key.of(bytes + up, key.context) < pivot) {
                up += step;
            }
            while (key.of(bytes + down, key.context) > pivot) {
                down -= step;
            }
            if (up <= down) {
                char held[LARGEST_SELECTED_ITEM];
                memcpy(held, bytes + up, size);
                memmove(bytes + up, bytes + down, size);
                memcpy(bytes + down, held, size);
                up += step;
                down -= step;
            }
        }
        low = down < kth ? up : low;
        high = up > kth ? down : high;
    }
    if (low < high) {
        SortKey copy = key; /* whose address may escape */
        qsort_r(bytes + low, (size_t)((high - low) / step + 1), size, by_sort_key, &copy);
    }
}

#endif
