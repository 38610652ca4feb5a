/* The selection of the k-th item, against sorting. */
#include "harness/base/sorting.h"
#include "harness/tests/support.h"

enum { MOST = 300 };

static double itself(const void *item, const void *context) {
    (void)context;
    return *(const double *)item;
}

static void selects_as_sorting_does(double *values, size_t count, size_t k) {
    double sorted[MOST];
    memcpy(sorted, values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, by_rising_value);
    select_kth(values, count, sizeof *values, k, (SortKey){itself, NULL});
    for (size_t i = 0; i < count; i++) {
        cr_assert(i <= k ? values[i] <= sorted[k] : values[i] >= sorted[k], "%zu of %zu", k, count);
    }
    cr_assert(values[k] == sorted[k], "%zu of %zu", k, count);
    qsort(values, count, sizeof *values, by_rising_value);
    cr_assert_arr_eq(values, sorted, count * sizeof *values, "an item is lost");
}

Test(sorting, selection_splits_random_values_with_and_without_ties) {
    unsigned short seed[] = {1, 2, 3};
    for (size_t count = 1; count <= MOST; count++) {
        const double kinds = count % 2 == 0 ? 3.0 : 1e9;
        double values[MOST];
        for (size_t i = 0; i < count; i++) {
            values[i] = floor(kinds * erand48(seed));
        }
        selects_as_sorting_does(values, count, (size_t)(erand48(seed) * (double)count));
    }
}

/* The pivot is the item at k, so here it is always the greatest that is left. */
Test(sorting, selection_is_right_when_every_pivot_misses) {
    double values[MOST] = {MOST};
    for (size_t i = 1; i < MOST; i++) {
        values[i] = (double)i;
    }
    selects_as_sorting_does(values, MOST, 0);
}
