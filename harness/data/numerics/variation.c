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

static double range_of(const LinePoint *points, size_t count) {
    double least = INFINITY;
    double most = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        least = fmin(least, points[i].value);
        most = fmax(most, points[i].value);
    }
    return count > 0 ? most - least : 0.0;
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
    /* Any mesh that is its own mirror image has its points in pairs, which are no lines. */
    return count >= 3 * lines ? most : range_of(points, count);
}
