#include "harness/formats/array_summary.h"

#include "harness/base/helpers.h"
#include "harness/base/parallel.h"
#include "harness/data/model/precision.h"
#include "harness/formats/array_tiles.h"

#include <math.h>
#include <stdlib.h>

VECTOR_LOOP ValueSummary range_of(const double *values, size_t count) {
    double least = INFINITY;
    double greatest = -INFINITY;
    size_t not_finite = 0;
#pragma omp simd reduction(min : least) reduction(max : greatest) reduction(+ : not_finite)
    for (size_t i = 0; i < count; i++) {
        const bool finite = fabs(values[i]) < INFINITY;
        const double low = finite ? values[i] : INFINITY;
        const double high = finite ? values[i] : -INFINITY;
        least = low < least ? low : least;
        greatest = high > greatest ? high : greatest;
        not_finite += finite ? 0 : 1;
    }
    /* Adding 0 turns −0 into 0, since which of them is met first depends on the processor. */
    return (ValueSummary){
        .least = least + 0.0, .greatest = greatest + 0.0, .not_finite = not_finite};
}

ValueSummary summary_of_values(const double *values, size_t count) {
    ValueSummary summary = range_of(values, count);
    summary.precision = precision_of(values, count);
    return summary;
}

typedef struct {
    ArraySource *source;
    ArrayTiling tiling;
    ValueSummary *summaries; /* for each tile */
    char **problems;
} Summarising;

static void summarise_tiles(void *context, size_t first, size_t end) {
    const Summarising *s = context;
    for (size_t tile = first; tile < end; tile++) {
        const Slab slab = tile_slab(&s->tiling, tile);
        AUTO(slab_values_free) SlabValues read = {0};
        Error why;
        if (!tile_read(&s->tiling, &slab, s->source, &read, &why) ||
            !slab_values_are_exact(&read, s->source->place, &why)) {
            s->problems[tile] = copy_of(why.text);
            return;
        }
        size_t missing = 0;
        for (size_t i = 0; read.missing != NULL && i < read.count; i++) {
            missing += read.missing[i];
            read.values[i] = read.missing[i] ? NAN : read.values[i];
        }
        s->summaries[tile] = summary_of_values(read.values, read.count);
        s->summaries[tile].missing = missing;
    }
}

bool summary_of_array(const NamedArray *item, ValueSummary *summary, Error *error) {
    enum { TILE_VALUES = 1 << 17 };
    AUTO(array_source_free) ArraySource *held = held_source_of(item);
    Summarising s = {.source = held != NULL ? held : item->source};
    if (!tiling_for(&s.source, 1, TILE_VALUES, &s.tiling, error)) {
        return false;
    }
    AUTO_FREE ValueSummary *summaries = s.summaries = NEW(ValueSummary, s.tiling.count);
    AUTO_FREE char **problems = s.problems = NEW(char *, s.tiling.count);
    with_helpers(s.tiling.count, s.tiling.per_thread, summarise_tiles, &s);
    bool good = true;
    *summary = (ValueSummary){.least = INFINITY, .greatest = -INFINITY, .precision = INFINITY};
    for (size_t tile = 0; tile < s.tiling.count; tile++) {
        summary->least = fmin(summary->least, summaries[tile].least);
        summary->greatest = fmax(summary->greatest, summaries[tile].greatest);
        summary->not_finite += summaries[tile].not_finite;
        summary->missing += summaries[tile].missing;
        summary->precision = fmin(summary->precision, summaries[tile].precision);
        good = good && (problems[tile] == NULL || fail(error, "%s", problems[tile]));
        free(problems[tile]);
    }
    return good;
}
