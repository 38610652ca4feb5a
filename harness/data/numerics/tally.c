#include "harness/data/numerics/tally.h"

#include "harness/base/helpers.h"

#include <math.h>

typedef struct {
    const FieldBlocks *blocks;
    Tolerance tolerance;
    double *peaks;
    Tally *tallies;
} Pass;

static void find_peaks(void *context, size_t first, size_t end) {
    const Pass *pass = context;
    for (size_t b = first; b < end; b++) {
        pass->peaks[b] = pass->blocks->peak(pass->blocks->context, b);
    }
}

static void find_tallies(void *context, size_t first, size_t end) {
    const Pass *pass = context;
    for (size_t b = first; b < end; b++) {
        pass->tallies[b] = pass->blocks->tally(pass->blocks->context, b, pass->tolerance);
    }
}

/* A peak that is not finite allows nothing. */
static double allowed_by_peak(const FieldBlocks *blocks, double peak_rtol) {
    AUTO_FREE double *peaks = NEW(double, blocks->count);
    with_helpers(blocks->count, blocks->per_thread, find_peaks,
                 &(Pass){.blocks = blocks, .peaks = peaks});
    const double peak = block_peak(&(ValueBlock){.reference = peaks, .count = blocks->count});
    return isfinite(peak) ? peak_rtol * peak : 0.0;
}

Tally tally_blocks(const FieldBlocks *blocks, Tolerance tolerance) {
    if (tolerance.peak_rtol != 0.0) {
        tolerance.atol += allowed_by_peak(blocks, tolerance.peak_rtol);
        tolerance.peak_rtol = 0.0;
    }
    AUTO_FREE Tally *tallies = NEW(Tally, blocks->count);
    with_helpers(blocks->count, blocks->per_thread, find_tallies,
                 &(Pass){.blocks = blocks, .tolerance = tolerance, .tallies = tallies});
    Tally all = EMPTY_TALLY;
    for (size_t b = 0; b < blocks->count; b++) {
        tally_join(&all, &tallies[b]);
    }
    all.match.matches = all.match.points > 0 && all.match.misses == 0;
    return all;
}

static double peak_in_list(void *list, size_t block) {
    return block_peak((const ValueBlock *)list + block);
}

static Tally tally_in_list(void *list, size_t block, Tolerance tolerance) {
    return block_tally((const ValueBlock *)list + block, tolerance);
}

Tally tally_fields(Field result, Field reference, Tolerance tolerance) {
    enum { WORTH_A_THREAD = 8 };
    AUTO_FREE ValueBlock *list = NULL;
    size_t count = 0;
    size_t points = 0;
    for (size_t p = 0; p < result.count; p++) {
        const Support *on = result.parts[p].on;
        for (size_t i = 0; i < on->count; i += BLOCK_VALUES) {
            *APPEND(list, count) =
                (ValueBlock){.result = result.parts[p].values + i,
                             .reference = reference.parts[p].values + i,
                             .measure = on->measure != NULL ? on->measure + i : NULL,
                             .count = on->count - i < BLOCK_VALUES ? on->count - i : BLOCK_VALUES,
                             .first = {p, i}};
        }
        points += on->count;
    }
    const FieldBlocks blocks = {.count = count,
                                .per_thread = points > BLOCK_VALUES ? WORTH_A_THREAD : count + 1,
                                .peak = peak_in_list,
                                .tally = tally_in_list,
                                .context = list};
    return tally_blocks(&blocks, tolerance);
}

double tally_norm(const Tally *tally, Norm norm, double weight) {
    if (tally->match.points == 0) {
        return NAN;
    }
    if (norm == NORM_LINF || !isfinite(tally->largest)) {
        return tally->largest;
    }
    return (double)(norm == NORM_L1 ? weight * tally->sum : sqrtl(weight * tally->sum_of_squares));
}
