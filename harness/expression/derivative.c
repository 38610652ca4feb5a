/* Derivatives by the chain rule, in one pass over a tree's listing. */
#include "harness/base/size_limits.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <math.h>

/* For the formulas below, which all have a `forest`. */
#define NUMBER(value) expression_number(forest, (value))
#define PLUS(a, b) expression_of(forest, OP_ADD, (a), (b))
#define MINUS(a, b) expression_of(forest, OP_SUBTRACT, (a), (b))
#define TIMES(a, b) expression_of(forest, OP_MULTIPLY, (a), (b))
#define OVER(a, b) expression_of(forest, OP_DIVIDE, (a), (b))
#define CALL(name, a) expression_call(forest, (name), (a))

/* slope·inner, or inner/slope. Where a choice makes the inner derivative 0, so is this, even if the
 * slope is infinite there, as that of sqrt(max(x, 0)) is for x < 0. */
static const Expression *chained(Forest *forest, const Expression *inner, Operator op,
                                 const Expression *slope) {
    const Expression *const *part = inner->operands;
    if (inner->op == OP_CHOICE && (is_number(part[1], 0.0) || is_number(part[2], 0.0))) {
        return expression_choice(forest, part[0], expression_of(forest, op, part[1], slope),
                                 expression_of(forest, op, part[2], slope));
    }
    return expression_of(forest, op, inner, slope);
}

/* f′(a), for f = function(a). That of tanh is not 1/cosh², which overflows in a sharp front. */
static const Expression *slope_of(Forest *forest, const Expression *f) {
    const Expression *a = f->operands[0];
    const Expression *one = NUMBER(1.0);
    const char *name = f->function->name;
    static const char *const PAIRS[][2] = {{"sin", "cos"}, {"sinh", "cosh"}, {"cosh", "sinh"},
                                           {"exp", "exp"}, {"expm1", "exp"}, {"abs", "sign"}};
    for (size_t i = 0; i < COUNT(PAIRS); i++) {
        if (same_text(name, PAIRS[i][0])) {
            return CALL(PAIRS[i][1], a);
        }
    }
    if (same_text(name, "cos")) {
        return MINUS(NUMBER(0.0), CALL("sin", a));
    }
    if (same_text(name, "tan") || same_text(name, "tanh")) {
        return same_text(name, "tan") ? PLUS(one, TIMES(f, f)) : MINUS(one, TIMES(f, f));
    }
    if (same_text(name, "asin") || same_text(name, "acos")) {
        return OVER(NUMBER(same_text(name, "asin") ? 1.0 : -1.0),
                    CALL("sqrt", MINUS(one, TIMES(a, a))));
    }
    if (same_text(name, "atan")) {
        return OVER(one, PLUS(one, TIMES(a, a)));
    }
    if (same_text(name, "log") || same_text(name, "log1p")) {
        return OVER(one, same_text(name, "log") ? a : PLUS(one, a));
    }
    if (same_text(name, "sqrt")) {
        return OVER(NUMBER(0.5), f);
    }
    return NUMBER(same_text(name, "sign") || same_text(name, "floor") ? 0.0 : NAN);
}

/* b a^(b−1) a′ + a^b ln(a) b′. The logarithm drops out with a constant exponent, so the base may
 * then be negative. */
static const Expression *of_power(Forest *forest, const Expression *f, const Expression *const *d) {
    const Expression *a = f->operands[0];
    const Expression *b = f->operands[1];
    const Expression *lower = TIMES(b, expression_of(forest, OP_POWER, a, MINUS(b, NUMBER(1.0))));
    if (is_number(d[1], 0.0)) { /* 0·a⁻¹ is 0 at a = 0 too */
        return chained(forest, d[0], OP_MULTIPLY, expression_choice(forest, b, lower, d[1]));
    }
    return PLUS(chained(forest, d[0], OP_MULTIPLY, lower),
                chained(forest, d[1], OP_MULTIPLY, TIMES(f, CALL("log", a))));
}

/* `d` has the derivatives of its operands. */
static const Expression *of_node(Forest *forest, const Expression *f, const Expression *const *d) {
    const Expression *a = f->operands[0];
    const Expression *b = f->operands[1];
    switch (f->op) {
    case OP_CALL:
        return chained(forest, d[0], OP_MULTIPLY, slope_of(forest, f));
    case OP_NEGATE:
        return MINUS(NUMBER(0.0), d[0]);
    case OP_ADD:
    case OP_SUBTRACT:
        return expression_of(forest, f->op, d[0], d[1]);
    case OP_MULTIPLY:
        return a == b ? chained(forest, d[0], OP_MULTIPLY, TIMES(NUMBER(2.0), a))
                      : PLUS(chained(forest, d[0], OP_MULTIPLY, b),
                             chained(forest, d[1], OP_MULTIPLY, a));
    case OP_DIVIDE:
        return chained(forest, MINUS(d[0], TIMES(f, d[1])), OP_DIVIDE, b);
    case OP_POWER:
        return of_power(forest, f, d);
    case OP_ATAN2:
        return OVER(MINUS(TIMES(b, d[0]), TIMES(a, d[1])), PLUS(TIMES(a, a), TIMES(b, b)));
    case OP_MIN:
    case OP_MAX:
        return expression_choice(
            forest, expression_of(forest, f->op == OP_MIN ? OP_LESS : OP_GREATER, b, a), d[1],
            d[0]);
    case OP_CHOICE:
        return expression_choice(forest, a, d[1], d[2]);
    default:
        return NUMBER(0.0);
    }
}

const Expression *expression_derivative(Forest *forest, const Expression *f,
                                        const Expression *variable) {
    if (variable->op != OP_VARIABLE) { /* a parameter that became a number while this waited */
        return NUMBER(NAN);
    }
    if (f->has_unknown) {
        return forest_add(forest, (Expression){OP_DERIVATIVE, .operands = {f, variable}});
    }
    AUTO(listing_free) Listing listing = listing_of(&f, 1);
    AUTO_FREE const Expression **d = NEW(const Expression *, listing.count);
    const Expression *zero = NUMBER(0.0);
    for (size_t s = 0; s < listing.count; s++) {
        const Step *step = &listing.steps[s];
        const Expression *inner[3] = {zero, zero, zero};
        bool varies = false;
        for (size_t i = 0; i < 3 && step->node->operands[i] != NULL; i++) {
            inner[i] = d[step->operands[i]];
            varies = varies || !is_number(inner[i], 0.0);
        }
        if (forest->count > MAX_OPERATIONS) {
            forest->overgrown = true;
            return NUMBER(NAN);
        }
        d[s] = varies ? of_node(forest, step->node, inner) : NUMBER(step->node == variable);
    }
    return d[listing.count - 1];
}
