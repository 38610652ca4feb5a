#include "harness/data/pairing.h"

#include "harness/base/memory.h"
#include "harness/data/point_tree.h"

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
    const Field *reference;
    double size[3];
    double largest;
    double extent;
    PointTree *tree; /* made when it is first needed */
} Scales;

static Scales scales_of(const Field *reference) {
    Scales scales = {.reference = reference};
    for (size_t a = 0; a < reference->dimensions && a < 3; a++) {
        double ends[2];
        field_range(reference, a, ends);
        scales.size[a] = fmax(-ends[0], ends[1]);
        scales.largest = fmax(scales.largest, scales.size[a]);
        scales.extent = fmax(scales.extent, ends[1] - ends[0]);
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
 * such as %.5f keeps fewer digits of a small number. Whole numbers are exact unless one is rounded.
 */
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
static bool same_lattice(const Scales *s, const Field *field) {
    const Field *reference = s->reference;
    bool same = !field->scattered && !reference->scattered;
    for (size_t a = 0; same && a < field->dimensions && a < 3; a++) {
        const size_t n = reference->shape[a];
        const double *at = reference->coordinates[a];
        same = field->shape[a] == n;
        for (size_t i = 0; same && i < n; i++) {
            const double own = field->coordinates[a][i];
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
    s->tree = s->tree != NULL ? s->tree : point_tree_create(s->reference);
    return s->tree;
}

/* Across a thin layer the points are far closer than along it, where printing moves them most. So
 * for printing, only the neighbours along the axis count. */
static bool same_point(Scales *s, const double *here, size_t index) {
    double there[3];
    field_position(s->reference, index, there);
    const double size = fmax(fabs(there[0]), fmax(fabs(there[1]), fabs(there[2])));
    const double twins =
        fmax(ROUND_OFF * size, 1e-9 * fmin(size, s->extent)); /* one node, written twice */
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

Pairing pair_points(const Field *field, const Field *reference) {
    Scales s = scales_of(reference);
    Pairing pairing = {.paired = true};
    double here[3];
    for (size_t i = same_lattice(&s, field) ? field->count : 0; pairing.paired && i < field->count;
         i++) {
        field_position(field, i, here);
        pairing.paired = same_point(&s, here, i);
    }
    if (!pairing.paired) {
        pairing = (Pairing){.paired = true, .partners = NEW(size_t, field->count)};
    }
    for (size_t i = 0; pairing.partners != NULL && pairing.paired && i < field->count; i++) {
        field_position(field, i, here);
        pairing.stray = i;
        pairing.nearest = pairing.partners[i] = point_tree_take(tree_of(&s), here);
        pairing.paired = same_point(&s, here, pairing.nearest);
    }
    point_tree_destroy(s.tree);
    return pairing;
}

static char *exact_place(const Field *field, size_t index) {
    double position[3];
    Text text = {0};
    field_position(field, index, position);
    text_add(&text, field->noun);
    for (size_t a = 0; a < field->dimensions && a < 3; a++) {
        text_printf(&text, "%s%s = %s", a == 0 ? " at " : ", ", AXIS_NAMES[a],
                    numeral(position[a], 12).text);
    }
    return text_take(&text);
}

bool field_align(const Field *field, Field *reference, const char *reference_name, Error *error) {
    if (field->count != reference->count) {
        return fail(error, "%zu points, and in the %s it has %zu", field->count, reference_name,
                    reference->count);
    }
    const Pairing pairing = pair_points(field, reference);
    if (!pairing.paired) {
        char *places[] = {exact_place(field, pairing.stray),
                          exact_place(reference, pairing.nearest)};
        describe(error, "a %s where the %s has a %s, so the positions differ", places[0],
                 reference_name, places[1]);
        free(places[0]);
        free(places[1]);
    } else if (pairing.partners != NULL) {
        Field aligned = field_copy(field);
        for (size_t i = 0; i < field->count; i++) {
            aligned.values[i] = reference->values[pairing.partners[i]];
            aligned.weights[i] = reference->weights[pairing.partners[i]];
        }
        field_free(reference);
        *reference = aligned;
    }
    free(pairing.partners);
    return pairing.paired;
}
