#include "harness/expression/listing.h"

#include <stdint.h>
#include <stdlib.h>

static size_t *number_of(const Listing *listing, const Expression *node) {
    size_t at = (size_t)((uintptr_t)node * UINT64_C(0x9e3779b97f4a7c15) >> 32) % listing->capacity;
    while (listing->numbers[at] > 0 && listing->steps[listing->numbers[at] - 1].node != node) {
        at = (at + 1) % listing->capacity;
    }
    return &listing->numbers[at];
}

static void add_tree(Listing *listing, const Expression *root) {
    AUTO_FREE const Expression **pending = NEW(const Expression *, root->most_nodes);
    pending[0] = root;
    for (size_t depth = *number_of(listing, root) == 0; depth > 0;) {
        Step step = {pending[depth - 1], {0, 0, 0}};
        const Expression *unlisted = NULL;
        for (size_t i = 0; i < 3 && step.node->operands[i] != NULL; i++) {
            const size_t number = *number_of(listing, step.node->operands[i]);
            unlisted = number == 0 ? step.node->operands[i] : unlisted;
            step.operands[i] = number - 1;
        }
        if (unlisted != NULL) {
            pending[depth++] = unlisted;
        } else {
            listing->steps[listing->count++] = step;
            *number_of(listing, step.node) = listing->count;
            depth--;
        }
    }
}

Listing listing_of(const Expression *const *roots, size_t count) {
    size_t most = 1;
    for (size_t i = 0; i < count; i++) {
        most += roots[i]->most_nodes;
    }
    Listing listing = {NEW(Step, most), 0, NEW(size_t, 2 * most), 2 * most};
    for (size_t i = 0; i < count; i++) {
        add_tree(&listing, roots[i]);
    }
    return listing;
}

size_t listing_step(const Listing *listing, const Expression *node) {
    return *number_of(listing, node) - 1;
}

void listing_free(Listing *listing) {
    free(listing->numbers);
    free(listing->steps);
}
