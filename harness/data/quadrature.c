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

void field_sample(Field *field, Function function) {
    for (size_t i = 0; i < field->count; i++) {
        double position[3];
        field_position(field, i, position);
        field->values[i] = field->weights[i] > 0.0 ? function.at(function.context, position) : 0.0;
    }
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

static void axis_points(const Field *field, size_t axis, size_t i, const Quadrature *rule,
                        bool halved, AxisPoints *points) {
    const double low = field->bounds[axis][i];
    const double high = field->bounds[axis][i + 1];
    const double middle = field->coordinates[axis][i];
    points->count = 0;
    if (rule == NULL || !(high > low)) {
        points->positions[0] = axis < field->dimensions ? middle : 0.0;
        points->weights[points->count++] = 1.0;
    } else if (halved) {
        const double wrap = i == 0 ? field->period[axis] : 0.0;
        add_interval(points, rule, low + wrap, middle + wrap, (middle - low) / (high - low));
        add_interval(points, rule, middle, high, (high - middle) / (high - low));
    } else {
        add_interval(points, rule, low, high, 1.0);
    }
}

/* Summed about the first value, so that a function that is constant in the box gives that constant.
 */
static double box_mean(Function function, const AxisPoints *points) {
    double first = 0.0;
    double sum = 0.0;
    for (size_t k = 0; k < points[2].count; k++) {
        for (size_t j = 0; j < points[1].count; j++) {
            for (size_t i = 0; i < points[0].count; i++) {
                const double position[] = {points[0].positions[i], points[1].positions[j],
                                           points[2].positions[k]};
                const double value = function.at(function.context, position);
                first = i + j + k == 0 ? value : first;
                sum += points[0].weights[i] * points[1].weights[j] * points[2].weights[k] *
                       (value - first);
            }
        }
    }
    return first + sum;
}

void field_average(Field *field, Function function, const Quadrature *rule) {
    const size_t strides[] = {1, field->shape[0], field->shape[0] * field->shape[1]};
    for (size_t i = 0; i < field->count; i++) {
        size_t at[3];
        split_index(field->shape, i, at);
        size_t twin = i; /* an earlier point with the same mean */
        for (size_t a = 0; a < 3; a++) {
            twin -= function.axes >> a & 1U ? 0 : at[a] * strides[a];
        }
        if (twin < i) {
            field->values[i] = field->values[twin];
            continue;
        }
        AxisPoints points[3];
        for (size_t a = 0; a < 3; a++) {
            const bool varies = a < field->dimensions && function.axes >> a & 1U;
            axis_points(field, a, at[a], varies ? rule : NULL, field->staggered >> a & 1U,
                        &points[a]);
        }
        field->values[i] = box_mean(function, points);
    }
    for (size_t i = 0; i < field->count; i++) {
        field->values[i] = field->weights[i] > 0.0 ? field->values[i] : 0.0;
    }
}
