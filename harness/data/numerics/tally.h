/* The arithmetic of match.h. Two fields are gone through once, in blocks that threads share, for
 * both the match and the norms of their difference. The blocks do not depend on the number of
 * threads and are joined in their order, so no bit of the outcome depends on it either. */
#ifndef HARNESS_DATA_NUMERICS_TALLY_H
#define HARNESS_DATA_NUMERICS_TALLY_H

#include "harness/data/numerics/match.h"

/* So many values of both fields fit in a core's own cache. */
enum { BLOCK_VALUES = 1 << 15 };

/* Some points of one component, with the values of both fields there. */
typedef struct {
    const double *result;
    const double *reference;
    const double *measure; /* 0 leaves a point out; NULL if all count */
    size_t count;
    Spot first; /* which has the least index of them all */
    /* Gives the index in the field of the block's point `i`. NULL if the points follow `first`. */
    size_t (*index_of)(const void *context, size_t i);
    const void *context;
} ValueBlock;

/* What was found at some points. Of equally bad points, the worst is the first in the field. */
typedef struct {
    Match match;
    double worst_ratio; /* of the difference at the worst point to what is allowed there */
    double worst_difference;
    long double sum; /* of the finite differences' sizes */
    long double sum_of_squares;
    double largest; /* of all the differences' sizes. NaN wins. */
} Tally;

#define EMPTY_TALLY ((Tally){.match.finite = true, .worst_ratio = -1.0, .worst_difference = -1.0})

/* tally_block.c. The largest size among a block's reference values, where NaN wins. */
double block_peak(const ValueBlock *block);
/* The tolerance has no peak_rtol, since the caller has added that part to atol. */
Tally block_tally(const ValueBlock *block, Tolerance tolerance);
void tally_join(Tally *tally, const Tally *more);

/* A pair of fields that can be had block by block. Several threads call these at once. */
typedef struct {
    size_t count;
    size_t per_thread; /* how many blocks a thread takes in a row */
    double (*peak)(void *context, size_t block);
    Tally (*tally)(void *context, size_t block, Tolerance tolerance);
    void *context;
} FieldBlocks;

Tally tally_blocks(const FieldBlocks *blocks, Tolerance tolerance);
/* The same for fields in memory. A support with no measures has all its points count. */
Tally tally_fields(Field result, Field reference, Tolerance tolerance);

/* NORM_L1, NORM_L2 or NORM_LINF of the difference, if each point has this weight. */
double tally_norm(const Tally *tally, Norm norm, double weight);

#endif
