/* Each step of a tree's listing works on a block of points. What depends on no array is worked out
 * once. */
#include "harness/expression/listing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Points in a block, and values in all of its steps together. Both keep the work in the cache. */
enum { MOST_POINTS = 128, MOST_VALUES = 1 << 15 };

#define AT_EACH_POINT(op, formula)                                                                 \
    case op:                                                                                       \
        for (size_t i = 0; i < count; i++) {                                                       \
            out[i] = (formula);                                                                    \
        }                                                                                          \
        break

static void apply(const Step *step, const double *values, const double *blocks, size_t width,
                  size_t count, double *restrict out) {
    const Expression *e = step->node;
    const double *a = blocks + width * step->operands[0];
    const double *b = blocks + width * step->operands[1];
    const double *c = blocks + width * step->operands[2];
    switch (e->op) {
        AT_EACH_POINT(OP_NUMBER, e->number);
        AT_EACH_POINT(OP_VARIABLE, values[e->slot]);
        AT_EACH_POINT(OP_CALL, e->function->of_one(a[i]));
        AT_EACH_POINT(OP_NEGATE, -a[i]);
        AT_EACH_POINT(OP_ADD, a[i] + b[i]);
        AT_EACH_POINT(OP_SUBTRACT, a[i] - b[i]);
        AT_EACH_POINT(OP_MULTIPLY, a[i] * b[i]);
        AT_EACH_POINT(OP_DIVIDE, a[i] / b[i]);
        AT_EACH_POINT(OP_POWER, pow(a[i], b[i]));
        AT_EACH_POINT(OP_LESS, a[i] < b[i]);
        AT_EACH_POINT(OP_AT_MOST, a[i] <= b[i]);
        AT_EACH_POINT(OP_GREATER, a[i] > b[i]);
        AT_EACH_POINT(OP_AT_LEAST, a[i] >= b[i]);
        AT_EACH_POINT(OP_EQUAL, a[i] == b[i]);
        AT_EACH_POINT(OP_UNEQUAL, a[i] != b[i]);
        AT_EACH_POINT(OP_AND, a[i] != 0.0 && b[i] != 0.0);
        AT_EACH_POINT(OP_OR, a[i] != 0.0 || b[i] != 0.0);
        AT_EACH_POINT(OP_ATAN2, atan2(a[i], b[i]));
        AT_EACH_POINT(OP_MIN, b[i] < a[i] || isnan(b[i]) ? b[i] : a[i]);
        AT_EACH_POINT(OP_MAX, b[i] > a[i] || isnan(b[i]) ? b[i] : a[i]);
        AT_EACH_POINT(OP_CHOICE, a[i] != 0.0 ? b[i] : c[i]);
        AT_EACH_POINT(OP_UNKNOWN, NAN);
        AT_EACH_POINT(OP_DERIVATIVE, NAN);
        AT_EACH_POINT(OP_LAPLACIAN, b[i]);
    }
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

void expression_evaluate(const Expression *expression, const double *values,
                         const double *const *arrays, size_t count, double *results) {
    unsigned varying = 0;
    for (size_t slot = 0; arrays != NULL && slot < ARRAY_SLOTS; slot++) {
        varying |= arrays[slot] != NULL ? 1U << slot : 0;
    }
    AUTO(listing_free) Listing program = listing_of(&expression, 1);
    const size_t width = least(least(count, MOST_POINTS), 1 + MOST_VALUES / program.count);
    double *blocks = NEW(double, program.count *width);
    for (size_t first = 0; first < count; first += width) {
        const size_t points = least(width, count - first);
        for (size_t s = 0; s < program.count; s++) {
            const Step *step = &program.steps[s];
            double *block = blocks + s * width;
            if ((step->node->uses & varying) != 0 && step->node->operands[0] == NULL) {
                memcpy(block, arrays[step->node->slot] + first, points * sizeof *block);
            } else if ((step->node->uses & varying) != 0) {
                apply(step, values, blocks, width, points, block);
            } else if (first == 0) {
                apply(step, values, blocks, width, 1, block);
                for (size_t i = 1; i < width; i++) {
                    block[i] = block[0];
                }
            }
        }
        memcpy(results + first, blocks + (program.count - 1) * width, points * sizeof *results);
    }
    free(blocks);
}

double expression_value(const Expression *expression, const double *values) {
    double value = expression->number;
    if (expression->op == OP_VARIABLE) {
        value = values[expression->slot];
    } else if (expression->op != OP_NUMBER) {
        expression_evaluate(expression, values, NULL, 1, &value);
    }
    return value;
}
