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

static bool is_call(const Expression *e, const char *name) {
    return e->op == OP_CALL && same_text(e->function->name, name);
}

/* A power of sqrt(a) is taken as one of a, so that r² is smooth where r = sqrt(x² + y²) is not.
 * NULL for any other node. */
static const Expression *of_root(Forest *forest, const Expression *f, const Expression *inner) {
    const Expression *root = f->operands[0];
    const Expression *b = f->operands[1];
    if (f->op == OP_MULTIPLY && root == b) {
        return inner;
    }
    if (f->op != OP_POWER || b == NULL || b->op != OP_NUMBER) {
        return NULL;
    }
    const Expression power = {OP_POWER, .operands = {root->operands[0], NUMBER(b->number / 2.0)}};
    return of_power(forest, &power, (const Expression *const[]){inner, NUMBER(0.0)});
}

/* Far from a soliton, 1/cosh²(x) is 0, and its derivative would be ∞/∞. */
static const Expression *flattened(Forest *forest, const Expression *f, const Expression *large,
                                   const Expression *slope) {
    const Expression *gone = expression_of(
        forest, OP_AND, expression_of(forest, OP_GREATER, CALL("abs", large), NUMBER(1e100)),
        expression_of(forest, OP_LESS, CALL("abs", f), NUMBER(1e-100)));
    return expression_choice(forest, gone, NUMBER(0.0), slope);
}

typedef struct {
    const Expression *derivative;
    bool may_overflow; /* it has an exponential that varies */
} Derived;

static Derived derive_step(Forest *forest, const Listing *listing, size_t s, const Derived *done) {
    const Step *step = &listing->steps[s];
    const Expression *f = step->node;
    Derived own = {NUMBER(0.0)};
    const Expression *inner[3] = {own.derivative, own.derivative, own.derivative};
    bool varies = false;
    for (size_t i = 0; i < 3 && f->operands[i] != NULL; i++) {
        inner[i] = done[step->operands[i]].derivative;
        varies = varies || !is_number(inner[i], 0.0);
        own.may_overflow = own.may_overflow || done[step->operands[i]].may_overflow;
    }
    if (!varies) {
        return own;
    }
    own.may_overflow = own.may_overflow || is_call(f, "exp") || is_call(f, "expm1") ||
                       is_call(f, "cosh") || is_call(f, "sinh");
    const size_t under_root = listing->steps[step->operands[0]].operands[0];
    own.derivative =
        is_call(f->operands[0], "sqrt") ? of_root(forest, f, done[under_root].derivative) : NULL;
    own.derivative = own.derivative != NULL ? own.derivative : of_node(forest, f, inner);
    const size_t divisor = f->op == OP_DIVIDE;
    const Expression *exponent = f->op == OP_POWER ? f->operands[1] : NULL;
    const bool divides =
        f->op == OP_DIVIDE ||
        (exponent != NULL && !(exponent->op == OP_NUMBER && exponent->number > 0.0));
    if (divides && done[step->operands[divisor]].may_overflow) {
        own.derivative = flattened(forest, f, f->operands[divisor], own.derivative);
    }
    return own;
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
    AUTO_FREE Derived *done = NEW(Derived, listing.count);
    for (size_t s = 0; s < listing.count; s++) {
        if (forest->count > MAX_OPERATIONS) {
            forest->overgrown = true;
            return NUMBER(NAN);
        }
        done[s] = listing.steps[s].node == variable ? (Derived){NUMBER(1.0)}
                                                    : derive_step(forest, &listing, s, done);
    }
    return done[listing.count - 1].derivative;
}
