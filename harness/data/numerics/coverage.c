#include "harness/data/numerics/coverage.h"

#include "harness/data/numerics/point_tree.h"

#include <math.h>

/* A hole is an earlier point that had a neighbour within `reach`, and now has nothing so near. */
static bool leaves_no_hole(const Support *points, const Support *before, double reach,
                           Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const PointTree *now = point_tree_create(&arena, points);
    const PointTree *then = point_tree_create(&arena, before);
    bool whole = true;
    for (size_t i = 0; whole && i < before->count; i++) {
        double position[3];
        support_position(before, i, position);
        whole = point_tree_has(now, &(Shell){position, -1.0, reach, 3}) ||
                !point_tree_has(then, &(Shell){position, 0.0, reach, 3}) ||
                fail(error, "has nothing near the %s", support_place(before, i).text);
    }
    return whole;
}

bool support_covers_as_much(const Support *points, const Support *before, Error *error) {
    if (points->dimensions < before->dimensions) {
        return fail(error, "has no %s axis, and had one", AXIS_NAMES[points->dimensions]);
    }
    if (points->count < before->count) {
        return fail(error, "has %zu points, and had %zu", points->count, before->count);
    }
    const Bounds now = support_bounds(points);
    const Bounds then = support_bounds(before);
    double widest = 0.0;
    for (size_t a = 0; a < before->dimensions && a < 3; a++) {
        const double spacing =
            (then.high[a] - then.low[a]) / fmax(1.0, points_along(before, a) - 1.0);
        /* An end may move by half a spacing, as when values move from nodes to the middles of
         * cells. */
        const double allowed = 0.6 * spacing;
        const bool reaches =
            now.low[a] <= then.low[a] + allowed && now.high[a] >= then.high[a] - allowed;
        if (allowed != 0.0 && !reaches) {
            return fail(error, "reaches from %s = %.9g to %.9g, and reached from %.9g to %.9g",
                        AXIS_NAMES[a], now.low[a], now.high[a], then.low[a], then.high[a]);
        }
        widest = fmax(widest, spacing);
    }
    return leaves_no_hole(points, before, 1.25 * widest, error);
}
