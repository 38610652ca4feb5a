#include "harness/data/coverage.h"

#include "harness/data/point_tree.h"

#include <math.h>

static double mean_spacing(const Field *field, size_t axis) {
    double ends[2];
    field_range(field, axis, ends);
    const double across = field->scattered
                              ? pow((double)field->count, 1.0 / (double)field->dimensions)
                              : (double)field->shape[axis];
    return (ends[1] - ends[0]) / fmax(1.0, across - 1.0);
}

/* An end may move by half a spacing, as when values move from nodes to the middles of cells. */
static bool reaches_as_far(const Field *field, const Field *before, size_t axis, Error *error) {
    double now[2];
    double then[2];
    field_range(field, axis, now);
    field_range(before, axis, then);
    const double allowed = 0.6 * mean_spacing(before, axis);
    return allowed == 0.0 || (now[0] <= then[0] + allowed && now[1] >= then[1] - allowed) ||
           fail(error, "%s reaches from %s = %.9g to %.9g, and reached from %.9g to %.9g",
                field->name, AXIS_NAMES[axis], now[0], now[1], then[0], then[1]);
}

/* A hole is an earlier point that had a neighbour within `reach`, and now has nothing so near. */
static bool leaves_no_hole(const Field *field, const Field *before, double reach, Error *error) {
    PointTree *now = point_tree_create(field);
    PointTree *then = point_tree_create(before);
    bool whole = true;
    for (size_t i = 0; whole && i < before->count; i++) {
        double position[3];
        field_position(before, i, position);
        whole = point_tree_has(now, &(Shell){position, -1.0, reach, 3}) ||
                !point_tree_has(then, &(Shell){position, 0.0, reach, 3}) ||
                fail(error, "%s has nothing near the %s", field->name, field_place(before, i).text);
    }
    point_tree_destroy(now);
    point_tree_destroy(then);
    return whole;
}

bool field_covers_as_much(const Field *field, const Field *before, Error *error) {
    if (field->dimensions < before->dimensions) {
        return fail(error, "%s has no %s axis, and had one", field->name,
                    AXIS_NAMES[field->dimensions]);
    }
    if (field->count < before->count) {
        return fail(error, "%s has %zu points, and had %zu", field->name, field->count,
                    before->count);
    }
    double spacing = 0.0;
    for (size_t a = 0; a < before->dimensions && a < 3; a++) {
        spacing = fmax(spacing, mean_spacing(before, a));
        if (!reaches_as_far(field, before, a, error)) {
            return false;
        }
    }
    return leaves_no_hole(field, before, 1.25 * spacing, error);
}
