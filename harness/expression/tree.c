#include "harness/expression/expression.h"

#include <math.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

/* It passes NaN on, as min and max do, so that none can vanish from a reference. */
static double sign_of(double x) {
    return x > 0.0 ? 1.0 : x < 0.0 ? -1.0 : x;
}

const MathFunction MATH_FUNCTIONS[] = {
    {"sin", sin, OP_CALL},      {"cos", cos, OP_CALL},     {"tan", tan, OP_CALL},
    {"asin", asin, OP_CALL},    {"acos", acos, OP_CALL},   {"atan", atan, OP_CALL},
    {"sinh", sinh, OP_CALL},    {"cosh", cosh, OP_CALL},   {"tanh", tanh, OP_CALL},
    {"exp", exp, OP_CALL},      {"expm1", expm1, OP_CALL}, {"log", log, OP_CALL},
    {"log1p", log1p, OP_CALL},  {"sqrt", sqrt, OP_CALL},   {"abs", fabs, OP_CALL},
    {"sign", sign_of, OP_CALL}, {"floor", floor, OP_CALL}, {"atan2", NULL, OP_ATAN2},
    {"min", NULL, OP_MIN},      {"max", NULL, OP_MAX},     {0}};

const MathFunction *math_function(const char *name) {
    for (const MathFunction *function = MATH_FUNCTIONS; function->name != NULL; function++) {
        if (same_text(function->name, name)) {
            return function;
        }
    }
    return NULL;
}

/* The members from `number` up to `name` have no padding between them. They are compared by their
 * bits, so that 0 and −0 stay apart. */
static int by_identity(const void *a, const void *b) {
    const Expression *first = a;
    const Expression *second = b;
    if (first->op != second->op) {
        return first->op < second->op ? -1 : 1;
    }
    const size_t from = offsetof(Expression, number);
    const int order =
        memcmp((const char *)a + from, (const char *)b + from, offsetof(Expression, name) - from);
    return order == 0 && first->op == OP_UNKNOWN ? strcmp(first->name, second->name) : order;
}

const Expression *forest_add(Forest *forest, Expression node) {
    const Expression *const *known = tfind(&node, &forest->nodes, by_identity);
    if (known != NULL) {
        return *known;
    }
    size_t nodes = 1;
    node.has_unknown = node.op == OP_UNKNOWN;
    const bool has_slot = node.op == OP_VARIABLE || node.op == OP_UNKNOWN;
    node.uses = has_slot && node.slot < ARRAY_SLOTS ? 1U << node.slot : 0;
    for (size_t i = 0; i < 3 && node.operands[i] != NULL; i++) {
        node.uses |= node.op == OP_DERIVATIVE && i == 1 ? 0 : node.operands[i]->uses;
        node.has_unknown = node.has_unknown || node.operands[i]->has_unknown;
        nodes += node.operands[i]->most_nodes;
    }
    forest->count++;
    node.most_nodes = nodes < forest->count ? nodes : forest->count;
    Expression *own = duplicate(&node, 1, sizeof node);
    tsearch(own, &forest->nodes, by_identity);
    return own;
}

void forest_free(Forest *forest) {
    tdestroy(forest->nodes, free);
    *forest = (Forest){0};
}
