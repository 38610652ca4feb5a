#include "harness/data/numerics/coverage.h"

#include "harness/data/numerics/point_tree.h"

#include <math.h>

static double mean_spacing(const Support *points, size_t axis) {
    double ends[2];
    support_range(points, axis, ends);
    const double across = points->kind != LATTICE
                              ? pow((double)points->count, 1.0 / (double)points->dimensions)
                              : (double)points->shape[axis];
    return (ends[1] - ends[0]) / fmax(1.0, across - 1.0);
}

/* An end may move by half a spacing, as when values move from nodes to the middles of cells. */
static bool reaches_as_far(const Support *points, const Support *before, size_t axis,
                           Error *error) {
    double now[2];
    double then[2];
    support_range(points, axis, now);
    support_range(before, axis, then);
    const double allowed = 0.6 * mean_spacing(before, axis);
    return allowed == 0.0 || (now[0] <= then[0] + allowed && now[1] >= then[1] - allowed) ||
           fail(error, "reaches from %s = %.9g to %.9g, and reached from %.9g to %.9g",
                AXIS_NAMES[axis], now[0], now[1], then[0], then[1]);
}

/* A hole is an earlier point that had a neighbour within `reach`, and now has nothing so near. */
static bool leaves_no_hole(const Support *points, const Support *before, double reach,
                           Error *error) {
    PointTree *now = point_tree_create(points);
    PointTree *then = point_tree_create(before);
    bool whole = true;
    for (size_t i = 0; whole && i < before->count; i++) {
        double position[3];
        support_position(before, i, position);
        whole = point_tree_has(now, &(Shell){position, -1.0, reach, 3}) ||
                !point_tree_has(then, &(Shell){position, 0.0, reach, 3}) ||
                fail(error, "has nothing near the %s", support_place(before, i).text);
    }
    point_tree_destroy(now);
    point_tree_destroy(then);
    return whole;
}

bool support_covers_as_much(const Support *points, const Support *before, Error *error) {
    if (points->dimensions < before->dimensions) {
        return fail(error, "has no %s axis, and had one", AXIS_NAMES[points->dimensions]);
    }
    if (points->count < before->count) {
        return fail(error, "has %zu points, and had %zu", points->count, before->count);
    }
    double spacing = 0.0;
    for (size_t a = 0; a < before->dimensions && a < 3; a++) {
        spacing = fmax(spacing, mean_spacing(before, a));
        if (!reaches_as_far(points, before, a, error)) {
            return false;
        }
    }
    return leaves_no_hole(points, before, 1.25 * spacing, error);
}
