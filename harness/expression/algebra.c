#include "harness/expression/algebra.h"

#include "harness/expression/listing.h"

#include <math.h>

const Expression *expression_number(Forest *forest, double number) {
    return forest_add(forest, (Expression){OP_NUMBER, number});
}

const Expression *expression_of(Forest *forest, Operator op, const Expression *a,
                                const Expression *b) {
    return expression_make(forest, (Expression){op, .operands = {a, b}});
}

const Expression *expression_call(Forest *forest, const char *function, const Expression *a) {
    return expression_make(
        forest, (Expression){OP_CALL, .function = math_function(function), .operands = {a}});
}

const Expression *expression_choice(Forest *forest, const Expression *condition,
                                    const Expression *then, const Expression *otherwise) {
    return expression_make(forest,
                           (Expression){OP_CHOICE, .operands = {condition, then, otherwise}});
}

static const Expression *negated(Forest *forest, const Expression *a) {
    if (a->op == OP_NUMBER) {
        return expression_number(forest, -a->number);
    }
    return a->op == OP_NEGATE ? a->operands[0]
                              : forest_add(forest, (Expression){OP_NEGATE, .operands = {a}});
}

/* Each of these returns NULL if it has nothing simpler. */

static const Expression *simpler_sum(Forest *forest, Operator op, const Expression *a,
                                     const Expression *b) {
    if (is_number(b, 0.0)) {
        return a;
    }
    if (is_number(a, 0.0)) {
        return op == OP_ADD ? b : negated(forest, b);
    }
    return b->op == OP_NEGATE
               ? expression_of(forest, op == OP_ADD ? OP_SUBTRACT : OP_ADD, a, b->operands[0])
               : NULL;
}

/* Signs move outwards, where more products are equal. */
static const Expression *simpler_product(Forest *forest, Operator op, const Expression *a,
                                         const Expression *b) {
    const bool multiplies = op == OP_MULTIPLY;
    if (is_number(a, 0.0) || is_number(b, 1.0)) {
        return a;
    }
    if (multiplies && (is_number(b, 0.0) || is_number(a, 1.0))) {
        return b;
    }
    if (a->op == OP_NEGATE || b->op == OP_NEGATE) {
        const bool first = a->op == OP_NEGATE;
        const Expression *bare =
            expression_of(forest, op, first ? a->operands[0] : a, first ? b : b->operands[0]);
        return negated(forest, bare);
    }
    return multiplies && b->op == OP_NUMBER ? expression_of(forest, op, b, a) : NULL;
}

static const Expression *simpler(Forest *forest, const Expression *e) {
    const Expression *a = e->operands[0];
    const Expression *b = e->operands[1];
    if (b == NULL) {
        return e->op == OP_NEGATE ? negated(forest, a) : NULL;
    }
    switch (e->op) {
    case OP_ADD:
    case OP_SUBTRACT:
        return simpler_sum(forest, e->op, a, b);
    case OP_MULTIPLY:
    case OP_DIVIDE:
        return simpler_product(forest, e->op, a, b);
    case OP_POWER:
        if (is_number(b, 0.0)) {
            return expression_number(forest, 1.0);
        }
        return is_number(b, 1.0) ? a : NULL;
    case OP_CHOICE:
        if (a->op == OP_NUMBER) {
            return e->operands[a->number != 0.0 ? 1 : 2];
        }
        return b == e->operands[2] ? b : NULL;
    case OP_DERIVATIVE:
        return expression_derivative(forest, a, b);
    case OP_LAPLACIAN:
        return a->has_unknown ? NULL : b;
    default:
        return NULL;
    }
}

const Expression *expression_make(Forest *forest, Expression node) {
    bool constant = node.operands[0] != NULL;
    for (size_t i = 0; i < 3 && node.operands[i] != NULL; i++) {
        constant = constant && node.operands[i]->op == OP_NUMBER;
    }
    if (constant) {
        return expression_number(forest, expression_value(&node, (const double[]){NAN}));
    }
    const Expression *simple = node.operands[0] != NULL ? simpler(forest, &node) : NULL;
    return simple != NULL ? simple : forest_add(forest, node);
}

const Expression *expression_rewrite(Forest *forest, const Expression *tree, Replacer replacer) {
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE const Expression **made = NEW(const Expression *, listing.count);
    for (size_t s = 0; s < listing.count; s++) {
        const Step *step = &listing.steps[s];
        Expression node = *step->node;
        for (size_t i = 0; i < 3 && node.operands[i] != NULL; i++) {
            node.operands[i] = made[step->operands[i]];
        }
        made[s] = expression_make(forest, node);
        const bool kept = made[s]->op == node.op && made[s]->operands[0] == node.operands[0];
        if (kept && replacer.replace != NULL) {
            made[s] = replacer.replace(replacer.context, forest, made[s]);
        }
    }
    return made[listing.count - 1];
}

static const Expression *gross_of(Forest *forest, const Expression *e,
                                  const Expression *const *of) {
    switch (e->op) {
    case OP_NEGATE:
        return of[0];
    case OP_ADD:
    case OP_SUBTRACT:
        return expression_of(forest, OP_ADD, of[0], of[1]);
    case OP_MULTIPLY:
        return expression_of(forest, OP_MULTIPLY, of[0], of[1]);
    case OP_DIVIDE:
        return expression_of(forest, OP_DIVIDE, of[0],
                             expression_call(forest, "abs", e->operands[1]));
    case OP_CHOICE:
        return expression_choice(forest, e->operands[0], of[1], of[2]);
    default:
        return e->function == math_function("abs") ? of[0] : expression_call(forest, "abs", e);
    }
}

const Expression *expression_gross(Forest *forest, const Expression *tree) {
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE const Expression **gross = NEW(const Expression *, listing.count);
    for (size_t s = 0; s < listing.count; s++) {
        const size_t *at = listing.steps[s].operands;
        gross[s] = gross_of(forest, listing.steps[s].node,
                            (const Expression *const[]){gross[at[0]], gross[at[1]], gross[at[2]]});
    }
    return gross[listing.count - 1];
}
