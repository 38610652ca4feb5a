#include "harness/data/numerics/variation.h"

#include "harness/base/sorting.h"

#include <stdlib.h>

/* As a fraction of the extent: coordinates that are this close are on one line. */
static const double SAME_LINE = 1e-7;

typedef struct {
    double line[3]; /* its rounded coordinates along the other axes */
    double value;
} LinePoint;

static int by_line(const void *a, const void *b) {
    const LinePoint *first = a;
    const LinePoint *second = b;
    for (size_t axis = 0; axis < 3; axis++) {
        if (first->line[axis] != second->line[axis]) {
            return ORDER_OF(first->line[axis], second->line[axis]);
        }
    }
    return 0;
}

/* Starts as {0}. */
typedef struct {
    size_t count;
    double least;
    double most;
} ValueRange;

static inline void widen(ValueRange *range, double value) {
    range->least = range->count == 0 || value < range->least ? value : range->least;
    range->most = range->count == 0 || value > range->most ? value : range->most;
    range->count++;
}

static double range_of(const LinePoint *points, size_t count) {
    ValueRange range = {0};
    for (size_t i = 0; i < count; i++) {
        widen(&range, points[i].value);
    }
    return range.most - range.least;
}

/* Any mesh that is its own mirror image has its points in pairs, which are no lines. */
static bool are_lines(size_t points, size_t lines) {
    return points >= 3 * lines;
}

/* A lattice's lines are known from its indices, so nothing is sorted. */
static double variation_on_lattice(const Component *part, unsigned axes) {
    const Support *on = part->on;
    size_t across[3];
    for (size_t a = 0; a < 3; a++) {
        across[a] = axes >> a & 1U ? 1 : on->shape[a];
    }
    const size_t lines = across[0] * across[1] * across[2];
    AUTO_FREE ValueRange *ranges = NEW(ValueRange, lines);
    ValueRange whole = {0};
    size_t at[3] = {0, 0, 0};
    for (size_t i = 0; i < on->count; i++, next_index(on->shape, at)) {
        if (on->measure[i] > 0.0) {
            const size_t line = join_index(across, across[0] > 1 ? at[0] : 0,
                                           across[1] > 1 ? at[1] : 0, across[2] > 1 ? at[2] : 0);
            widen(&ranges[line], part->values[i]);
            widen(&whole, part->values[i]);
        }
    }
    double most = 0.0;
    size_t used = 0;
    for (size_t line = 0; line < lines; line++) {
        most = fmax(most, ranges[line].most - ranges[line].least);
        used += ranges[line].count > 0;
    }
    return are_lines(whole.count, used) ? most : whole.most - whole.least;
}

double variation_along(const Component *part, unsigned axes) {
    const Support *on = part->on;
    const Bounds box = support_bounds(on);
    const double step = SAME_LINE * max_norm(bounds_sides(box));
    bool extends = false;
    for (size_t a = 0; a < 3; a++) {
        extends = extends || ((axes & ~on->idle) >> a & 1U && box.high[a] - box.low[a] > step);
    }
    if (!extends) {
        return 0.0;
    }
    if (on->kind == LATTICE) {
        return variation_on_lattice(part, axes);
    }
    AUTO_FREE LinePoint *points = NEW(LinePoint, on->count);
    size_t count = 0;
    for (size_t i = 0; i < on->count; i++) {
        double position[3];
        support_position(on, i, position);
        for (size_t a = 0; a < 3; a++) {
            points[count].line[a] = axes >> a & 1U ? 0.0 : round((position[a] - box.low[a]) / step);
        }
        points[count].value = part->values[i];
        count += on->measure[i] > 0.0;
    }
    qsort(points, count, sizeof *points, by_line);
    double most = 0.0;
    size_t lines = 0;
    for (size_t first = 0, end = 0; first < count; first = end, lines++) {
        while (end < count && by_line(&points[first], &points[end]) == 0) {
            end++;
        }
        most = fmax(most, range_of(points + first, end - first));
    }
    return are_lines(count, lines) ? most : range_of(points, count);
}
