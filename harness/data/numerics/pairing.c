#include "harness/data/numerics/pairing.h"

#include "harness/data/numerics/point_tree.h"

#include <math.h>
#include <stdlib.h>

/* As fractions of the spacing: what arithmetic may move a point by, and what printing may. Both are
 * far from the half at which it would be nearer to its neighbour. */
static const double COMPUTED = 0.01;
static const double PRINTED = 0.1;

/* As fractions of a coordinate's size: its sixth digit, and the rounding of a long calculation. */
static const double SIXTH_DIGIT = 1e-5;
static const double ROUND_OFF = 1e-13;

typedef struct {
    const Support *reference;
    double size[3];
    double largest;
    double extent;
    PointTree *tree; /* made when it is first needed */
    Arena arena;
} Scales;

static Scales scales_of(const Support *reference) {
    Scales scales = {.reference = reference, .extent = support_extent(reference)};
    const Bounds box = support_bounds(reference);
    for (size_t a = 0; a < reference->dimensions && a < 3; a++) {
        scales.size[a] = fmax(-box.low[a], box.high[a]);
        scales.largest = fmax(scales.largest, scales.size[a]);
    }
    return scales;
}

/* A unit in the last digit of the shortest text of six digits or more that gives the value. */
static double last_digit(double value) {
    int digits = 6;
    while (digits < 17 && strtod(numeral(value, digits).text, NULL) != value) {
        digits++;
    }
    return value != 0.0 ? pow(10.0, floor(log10(fabs(value))) - digits + 1) : 0.0;
}

/* Whether the two could be one number, printed differently or kept in single precision. A format
 * such as %.5f keeps fewer digits of a small number. Whole numbers are exact unless rounded. */
static bool printing_explains(double a, double b) {
    const double unit = fmax(last_digit(a), last_digit(b));
    const double apart = fabs(a - b);
    if (a == floor(a) && b == floor(b)) {
        return apart <= 0.5 * unit;
    }
    const bool fixed =
        fabs(a * 1e7 - round(a * 1e7)) < 1e-6 || fabs(b * 1e7 - round(b * 1e7)) < 1e-6;
    return apart <= 1.001 * fmax(unit, fixed ? 1e-5 : 0.0) ||
           (fabs(a) < 1e38 && fabs(b) < 1e38 && (float)a == (float)b);
}

typedef enum { SAME, SAME_IF_SPARSE, DIFFERENT } Likeness;

static Likeness likeness(const Scales *s, size_t axis, double a, double b) {
    const double apart = fabs(a - b);
    if (apart <= ROUND_OFF * fmax(fabs(a), fabs(b))) {
        return SAME;
    }
    return apart <= SIXTH_DIGIT * s->size[axis] + 10.0 * ROUND_OFF * s->largest ? SAME_IF_SPARSE
                                                                                : DIFFERENT;
}

/* The sixth digit is that of the extent here, so that it does not depend on the origin. */
static bool arithmetic_explains(double a, double b, double extent) {
    return fabs(a - b) <= SIXTH_DIGIT * extent && !(a == floor(a) && b == floor(b));
}

/* An axis with one level has no spacing of its own, and is left to the test for clouds. */
static bool same_lattice(const Scales *s, const Support *points) {
    const Support *reference = s->reference;
    bool same = points->kind == LATTICE && reference->kind == LATTICE;
    for (size_t a = 0; same && a < points->dimensions && a < 3; a++) {
        const size_t n = reference->shape[a];
        const double *at = reference->coordinates[a];
        same = points->shape[a] == n;
        for (size_t i = 0; same && i < n; i++) {
            const double own = points->coordinates[a][i];
            const Likeness like = likeness(s, a, own, at[i]);
            const double spacing = fmin(i > 0 ? at[i] - at[i - 1] : INFINITY,
                                        i + 1 < n ? at[i + 1] - at[i] : INFINITY);
            const double share = fabs(own - at[i]) / spacing;
            same = like == SAME ||
                   (like == SAME_IF_SPARSE && n > 1 &&
                    ((share <= COMPUTED && arithmetic_explains(own, at[i], at[n - 1] - at[0])) ||
                     (share <= PRINTED && printing_explains(own, at[i]))));
        }
    }
    return same;
}

static PointTree *tree_of(Scales *s) {
    s->tree = s->tree != NULL ? s->tree : point_tree_create(&s->arena, s->reference);
    return s->tree;
}

/* Across a thin layer the points are far closer than along it, where printing moves them most. So
 * for printing, only the neighbours along the axis count. */
static bool same_point(Scales *s, const double *here, size_t index) {
    double there[3];
    support_position(s->reference, index, there);
    const double size = max_norm(vector_of(there));
    /* Points this close are one node, written twice. */
    const double twins = fmax(ROUND_OFF * size, 1e-9 * fmin(size, s->extent));
    for (size_t a = 0; a < 3; a++) {
        const Likeness like = likeness(s, a, here[a], there[a]);
        const double apart = fabs(here[a] - there[a]);
        if (like == SAME) {
            continue;
        }
        /* A lone point has no extent, so it is held to single precision. */
        const bool computed =
            like == SAME_IF_SPARSE &&
            arithmetic_explains(here[a], there[a], s->extent > 0.0 ? s->extent : 0.01 * size) &&
            !point_tree_has(tree_of(s), &(Shell){there, twins, apart / COMPUTED, 3});
        if (!computed && (like == DIFFERENT || !printing_explains(here[a], there[a]) ||
                          point_tree_has(tree_of(s), &(Shell){there, twins, apart / PRINTED, a}))) {
            return false;
        }
    }
    return true;
}

Pairing pair_points(const Support *points, const Support *reference) {
    Scales s = scales_of(reference);
    Pairing pairing = {.paired = true};
    double here[3];
    for (size_t i = same_lattice(&s, points) ? points->count : 0;
         pairing.paired && i < points->count; i++) {
        support_position(points, i, here);
        pairing.paired = same_point(&s, here, i);
    }
    if (!pairing.paired) {
        pairing = (Pairing){.paired = true, .partners = NEW(size_t, points->count)};
    }
    for (size_t i = 0; pairing.partners != NULL && pairing.paired && i < points->count; i++) {
        support_position(points, i, here);
        pairing.stray = i;
        pairing.nearest = pairing.partners[i] = point_tree_take(tree_of(&s), here);
        pairing.paired = same_point(&s, here, pairing.nearest);
    }
    arena_free(&s.arena);
    return pairing;
}

static const char *exact_place(Arena *arena, const Support *points, size_t index) {
    double position[3];
    Text text = {0};
    support_position(points, index, position);
    text_add(&text, support_noun(points));
    for (size_t a = 0; a < points->dimensions && a < 3; a++) {
        text_printf(&text, "%s%s = %s", a == 0 ? " at " : ", ", AXIS_NAMES[a],
                    numeral(position[a], 12).text);
    }
    return arena_keep(arena, text_take(&text));
}

Tolerance tolerance_of_positions(const Support *reference, Tolerance of_values) {
    return (Tolerance){.atol = of_values.atol + 10.0 * ROUND_OFF * scales_of(reference).largest,
                       .peak_rtol = of_values.rtol + of_values.peak_rtol};
}

bool require_unmoved(const Support *points, const Support *reference, const double *rounding,
                     Tolerance tolerance, Error *error) {
    if (points->count != reference->count || points->dimensions != reference->dimensions ||
        same_points(points, reference)) {
        return true;
    }
    const Scales s = scales_of(reference);
    const Tolerance held = tolerance_of_positions(reference, tolerance);
    const Pairing pairing = pair_points(points, reference);
    AUTO_FREE size_t *partners = pairing.partners;
    for (size_t a = 0; pairing.paired && a < points->dimensions && a < 3; a++) {
        const double allowed = held.atol + (held.peak_rtol + 2.0 * rounding[a]) * s.size[a];
        for (size_t i = 0; i < points->count; i++) {
            double here[3];
            double there[3];
            support_position(points, i, here);
            support_position(reference, partners != NULL ? partners[i] : i, there);
            if (fabs(here[a] - there[a]) > allowed) {
                return fail(
                    error,
                    "a point has moved by more than the tolerances allow, from %s = %s to %s",
                    AXIS_NAMES[a], exact_numeral(there[a]).text, exact_numeral(here[a]).text);
            }
        }
    }
    return true;
}

bool component_align(Arena *arena, const Support *points, Component *other, const char *other_name,
                     Error *error) {
    if (points->count != other->on->count) {
        return fail(error, "%zu points, and in the %s it has %zu", points->count, other_name,
                    other->on->count);
    }
    const Pairing pairing = pair_points(points, other->on);
    if (!pairing.paired) {
        describe(error, "a %s where the %s has a %s, so the positions differ",
                 exact_place(arena, points, pairing.stray), other_name,
                 exact_place(arena, other->on, pairing.nearest));
    } else if (pairing.partners != NULL) {
        double *values = TAKE(arena, double, points->count);
        double *measure = TAKE(arena, double, points->count);
        for (size_t i = 0; i < points->count; i++) {
            values[i] = other->values[pairing.partners[i]];
            measure[i] = other->on->measure[pairing.partners[i]];
        }
        other->values = values;
        other->on = support_measured(arena, points, measure);
    }
    free(pairing.partners);
    return pairing.paired;
}
