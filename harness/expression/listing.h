/* The distinct nodes of some trees, each after its operands. Whatever walks a tree of any size goes
 * through this, since defines can be chained into one that is too deep for recursion. */
#ifndef HARNESS_EXPRESSION_LISTING_H
#define HARNESS_EXPRESSION_LISTING_H

#include "harness/expression/expression.h"

typedef struct {
    const Expression *node;
    size_t operands[3]; /* earlier steps */
} Step;

typedef struct {
    Step *steps;
    size_t count;
    size_t *numbers; /* a hash table from nodes to their steps, counted from 1 */
    size_t capacity;
} Listing;

/* Of one root, that is the last step. */
Listing listing_of(const Expression *const *roots, size_t count);
size_t listing_step(const Listing *listing, const Expression *node);
void listing_free(Listing *listing);

#endif
