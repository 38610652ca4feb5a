/* Where a mirror stands, and how far a shift goes. */
#include "harness/base/sorting.h"
#include "harness/drivers/transform/partners.h"
#include "harness/drivers/transform/result.h"

#include <stdlib.h>

/* Of the stated box, or else of the result's. */
static double middle_of(const Run *run, const Snapshot *original, size_t axis) {
    double ends[2];
    if (stated_ends(run, axis, ends)) {
        return 0.5 * (ends[0] + ends[1]);
    }
    Bounds all = EMPTY_BOUNDS;
    for (size_t p = 0; original != NULL && p < original->count; p++) {
        const Support *on = original->parts[p].on;
        if (is_inside_domain(&original->parts[p]) && (on->mesh != NULL || axis < on->dimensions)) {
            const Bounds box = support_bounds(on);
            bounds_include(&all, on->mesh != NULL ? on->mesh->low : box.low);
            bounds_include(&all, on->mesh != NULL ? on->mesh->high : box.high);
        }
    }
    return all.low[axis] <= all.high[axis] ? 0.5 * (all.low[axis] + all.high[axis]) : 0.0;
}

void transform_about_centre(Transform *transform, const Run *run, const Snapshot *original) {
    for (size_t a = 0; a < 3; a++) {
        transform->offset[a] = middle_of(run, original, transform->target[a]) -
                               axis_sign(transform, a) * middle_of(run, original, a);
    }
}

/* How many different coordinates the points have in one period. Both its ends are one. */
static size_t count_levels(const Support *on, size_t axis, double period) {
    const double same = 1e-6 * period;
    const size_t count = support_coordinate_count(on, axis);
    AUTO_FREE double *levels = duplicate(on->coordinates[axis], count, sizeof *levels);
    qsort(levels, count, sizeof *levels, by_rising_value);
    size_t different = 1;
    for (size_t i = 1; i < count; i++) {
        different += levels[i] - levels[i - 1] > same && levels[i] - levels[0] < period - same;
    }
    return different;
}

static bool repeats_after(const Run *run, const Support *on, size_t axis, double distance) {
    AUTO(arena_free) Arena arena = {0};
    Transform shift = NO_TRANSFORM;
    Partners partners;
    shift.shift[axis] = 1;
    shift.offset[axis] = distance;
    return find_partners(&arena, run, &shift, on, on, &partners, IGNORED_ERROR);
}

/* If the points repeat n times in a period, then n divides the count of their coordinates. The
 * shift is by just over a third of those n, as on a grid. */
static bool find_shift(const Run *run, const Snapshot *original, size_t axis, double *offset,
                       Error *error) {
    const double period = stated_period(run, axis);
    const Support *on = NULL;
    for (size_t p = 0; on == NULL && original != NULL && p < original->count; p++) {
        const Component *part = &original->parts[p];
        on = is_inside_domain(part) && axis < part->on->dimensions ? part->on : NULL;
    }
    const size_t levels = on != NULL ? count_levels(on, axis, period) : 0;
    for (size_t repeats = levels; repeats > 1; repeats--) {
        const size_t steps = repeats / 3 + 1;
        if (levels % repeats == 0 && repeats_after(run, on, axis, period / (double)repeats)) {
            *offset = period * (double)steps / (double)repeats;
            return true;
        }
    }
    return fail(
        error, "the result's points do not repeat along %s, so no shift takes them onto each other",
        AXIS_NAMES[axis]);
}

bool transform_place(Transform *transform, const Run *run, const Snapshot *original, Error *error) {
    for (size_t a = 0; a < 3; a++) {
        AUTO(grid_free) Grid grid = {0};
        const size_t shift = transform->shift[a];
        if (transform->mirrored[a]) {
            transform->offset[a] = 2.0 * middle_of(run, original, a);
        } else if (shift > 0 && run->c->grid.axes[a].node != NULL && grid_build(run, &grid)) {
            const size_t cells = grid.cells[a];
            transform->offset[a] = grid.edges[a][cells] - grid.edges[a][cells - shift];
        } else if (shift > 0 && !find_shift(run, original, a, &transform->offset[a], error)) {
            return false;
        }
    }
    return true;
}
