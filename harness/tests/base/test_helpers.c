/* The threads that share a loop of the main process. */
#include "harness/base/helpers.h"
#include "harness/tests/support.h"

#include <stdatomic.h>

enum { ITEMS = 1000, INNER = 37 };

static void count_visits(void *visits, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        ((atomic_int *)visits)[i]++;
    }
}

static void visit_rows(void *visits, size_t first, size_t end) {
    for (size_t row = first; row < end; row++) {
        with_helpers(INNER, 5, count_visits, (atomic_int *)visits + row * INNER);
    }
}

Test(helpers, helpers_within_helpers_do_each_item_once) {
    static atomic_int visits[ITEMS * INNER + 1];
    for (int cores = 1; cores <= 9; cores++) {
        helpers_allow((size_t)cores);
        with_helpers(ITEMS, 7, visit_rows, visits);
        with_helpers(0, 7, visit_rows, visits);
        size_t right = 0;
        for (size_t i = 0; i + 1 < COUNT(visits); i++) {
            right += visits[i] == cores;
        }
        cr_assert(right + 1 == COUNT(visits) && visits[right] == 0, "%d cores", cores);
    }
}
