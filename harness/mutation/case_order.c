#include "harness/mutation/case_order.h"

#include "harness/base/sorting.h"

#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

/* A catch on the mutant's own line counts as 1 towards a group's chance, and one that is n lines
 * away as 1/(n + 1). Every group starts with this much, so at first the quickest comes first. */
static const double LEAST_CHANCE = 0.02;

static size_t shared_bytes(const CaseOrder *order) {
    return order->mutants->count *
           (sizeof *order->catcher + order->most_groups * sizeof *order->unreached);
}

bool order_open(CaseOrder *order, const Mutants *mutants, size_t most_groups) {
    *order = (CaseOrder){.mutants = mutants, .most_groups = most_groups};
    void *shared =
        mmap(NULL, shared_bytes(order), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) {
        return false;
    }
    order->catcher = shared;
    order->unreached = (atomic_bool *)(order->catcher + mutants->count);
    return true;
}

void order_close(CaseOrder *order) {
    if (order->catcher != NULL) {
        munmap(order->catcher, shared_bytes(order));
    }
}

void order_note_catch(CaseOrder *order, size_t mutant, size_t group) {
    order->catcher[mutant] = group + 1;
}

void order_note_unreached(CaseOrder *order, size_t mutant, size_t group) {
    order->unreached[mutant * order->most_groups + group] = true;
}

static int most_promising_first(const void *a, const void *b, void *promises) {
    const size_t first = *(const size_t *)a;
    const size_t second = *(const size_t *)b;
    const double *promise = promises;
    const int by_promise = ORDER_OF(promise[second], promise[first]);
    return by_promise != 0 ? by_promise : ORDER_OF(first, second);
}

size_t order_groups(const CaseOrder *order, size_t mutant, const CaseGroups *groups,
                    size_t *places) {
    const Edit *own = order->mutants->items[mutant].edits;
    AUTO_FREE double *promise = NEW(double, order->most_groups);
    for (size_t m = 0; m < order->mutants->count; m++) {
        const Edit *other = order->mutants->items[m].edits;
        const size_t catcher = order->catcher[m];
        if (catcher > 0 && same_text(other->file, own->file)) {
            promise[catcher - 1] += 1.0 / (1.0 + fabs((double)other->line - (double)own->line));
        }
    }
    size_t count = 0;
    for (size_t group = 0; group < groups->count; group++) {
        if (!order->unreached[mutant * order->most_groups + group]) {
            promise[group] = (LEAST_CHANCE + promise[group]) / groups->items[group].seconds;
            places[count++] = group;
        }
    }
    qsort_r(places, count, sizeof *places, most_promising_first, promise);
    return count;
}
