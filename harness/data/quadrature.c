#include "harness/data/quadrature.h"

#include <math.h>

/* Newton's method on the Legendre polynomial, from Chebyshev's guess at each root. */
Quadrature gauss_legendre(size_t count) {
    Quadrature rule = {.count = count};
    const double n = (double)count;
    for (size_t i = 0; i < (count + 1) / 2; i++) {
        double x = cos(M_PI * ((double)i + 0.75) / (n + 0.5));
        double slope = 1.0;
        for (int iteration = 0; iteration < 10; iteration++) {
            double value = 1.0;
            double before = 0.0;
            for (size_t degree = 1; degree <= count; degree++) {
                const double k = (double)degree;
                const double next = ((2.0 * k - 1.0) * x * value - (k - 1.0) * before) / k;
                before = value;
                value = next;
            }
            slope = n * (x * value - before) / (x * x - 1.0);
            x -= value / slope;
        }
        rule.nodes[i] = 0.5 * (1.0 - x);
        rule.nodes[count - 1 - i] = 0.5 * (1.0 + x);
        rule.weights[i] = rule.weights[count - 1 - i] = 1.0 / ((1.0 - x * x) * slope * slope);
    }
    return rule;
}

typedef struct {
    size_t count;
    double positions[2 * MAX_QUADRATURE];
    double weights[2 * MAX_QUADRATURE];
} AxisPoints;

static void add_interval(AxisPoints *points, const Quadrature *rule, double from, double to,
                         double fraction) {
    for (size_t q = 0; q < rule->count; q++) {
        points->positions[points->count] = from + rule->nodes[q] * (to - from);
        points->weights[points->count++] = fraction * rule->weights[q];
    }
}

static void axis_points(const Support *on, size_t axis, size_t i, const Quadrature *rule,
                        AxisPoints *points) {
    const double middle = axis < on->dimensions ? on->coordinates[axis][i] : on->beyond[axis];
    const double low = rule != NULL ? on->bounds[axis][i] : middle;
    const double high = rule != NULL ? on->bounds[axis][i + 1] : middle;
    points->count = 0;
    if (rule == NULL || !(high > low)) {
        points->positions[0] = middle;
        points->weights[points->count++] = 1.0;
    } else if (on->staggered >> axis & 1U) {
        const double wrap = i == 0 ? on->period[axis] : 0.0;
        add_interval(points, rule, low + wrap, middle + wrap, (middle - low) / (high - low));
        add_interval(points, rule, middle, high, (high - middle) / (high - low));
    } else {
        add_interval(points, rule, low, high, 1.0);
    }
}

/* The Gauss points of some boxes, which wait to be evaluated together. */
enum { BATCH = 1024, ROOM = BATCH + 8 * MAX_QUADRATURE * MAX_QUADRATURE * MAX_QUADRATURE };

typedef struct {
    size_t count;
    double positions[3][ROOM];
    double weights[ROOM];
    double values[ROOM];
    size_t boxes[ROOM]; /* whose mean each point is for */
} Batch;

static void add_box(Batch *batch, size_t box, const AxisPoints *points) {
    for (size_t k = 0; k < points[2].count; k++) {
        for (size_t j = 0; j < points[1].count; j++) {
            for (size_t i = 0; i < points[0].count; i++) {
                const size_t n = batch->count++;
                batch->positions[0][n] = points[0].positions[i];
                batch->positions[1][n] = points[1].positions[j];
                batch->positions[2][n] = points[2].positions[k];
                batch->weights[n] =
                    points[0].weights[i] * points[1].weights[j] * points[2].weights[k];
                batch->boxes[n] = box;
            }
        }
    }
}

/* A box is summed about its first value, so that a function that is constant in it gives that. */
static void take_means(Batch *batch, Function function, bool averaged, double *means) {
    const double *const positions[] = {batch->positions[0], batch->positions[1],
                                       batch->positions[2]};
    function.at(function.context, positions, batch->count, batch->values);
    for (size_t first = 0, n = 0; first < batch->count; first = n) {
        const double base = batch->values[first];
        double sum = 0.0;
        for (; n < batch->count && batch->boxes[n] == batch->boxes[first]; n++) {
            sum += batch->weights[n] * (batch->values[n] - base);
        }
        means[batch->boxes[first]] = averaged ? base + sum : base;
    }
    batch->count = 0;
}

/* The first point that differs from this one only along axes on which the function is constant. */
static size_t twin_of(const Support *on, size_t index, unsigned axes, size_t *at) {
    at[0] = at[1] = at[2] = index;
    if (on->kind != LATTICE) {
        return index;
    }
    split_index(on->shape, index, at);
    return join_index(on->shape, axes & 1U ? at[0] : 0, axes & 2U ? at[1] : 0,
                      axes & 4U ? at[2] : 0);
}

double *function_on(const Support *on, Function function, const Quadrature *rule) {
    double *means = NEW(double, on->count);
    AUTO_FREE Batch *batch = resize(NULL, 1, sizeof *batch);
    size_t at[3];
    batch->count = 0;
    for (size_t i = 0; i < on->count; i++) {
        if (twin_of(on, i, function.axes, at) == i) {
            AxisPoints points[3];
            for (size_t a = 0; a < 3; a++) {
                const bool varies = a < on->dimensions && function.axes >> a & 1U;
                axis_points(on, a, at[a], varies ? rule : NULL, &points[a]);
            }
            add_box(batch, i, points);
        }
        if (batch->count >= BATCH || (i + 1 == on->count && batch->count > 0)) {
            take_means(batch, function, rule != NULL, means);
        }
    }
    for (size_t i = on->count; i-- > 0;) { /* backwards, so that no twin is cleared too soon */
        means[i] = on->measure[i] > 0.0 ? means[twin_of(on, i, function.axes, at)] : 0.0;
    }
    return means;
}
