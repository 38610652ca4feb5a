/* Making trees from trees. Constants are worked out and zeros and ones drop away, but nothing is
 * regrouped, so a finite value keeps its bits. */
#ifndef HARNESS_EXPRESSION_ALGEBRA_H
#define HARNESS_EXPRESSION_ALGEBRA_H

#include "harness/expression/expression.h"

/* Like forest_add, but simplified. */
const Expression *expression_make(Forest *forest, Expression node);
const Expression *expression_number(Forest *forest, double number);
const Expression *expression_of(Forest *forest, Operator op, const Expression *a,
                                const Expression *b);
const Expression *expression_call(Forest *forest, const char *function, const Expression *a);
const Expression *expression_choice(Forest *forest, const Expression *condition,
                                    const Expression *then, const Expression *otherwise);

static inline bool is_number(const Expression *e, double number) {
    return e->op == OP_NUMBER && e->number == number;
}

/* Is shown each node once its operands are replaced, and returns it or what stands for it. */
typedef struct {
    const Expression *(*replace)(void *context, Forest *forest, const Expression *node);
    void *context;
} Replacer;

/* The tree may be another forest's. A derivative is taken as soon as it has no unknown left. With
 * no `replace`, this only copies. */
const Expression *expression_rewrite(Forest *forest, const Expression *tree, Replacer replacer);

/* The size of a tree's terms before anything cancels, which sets its rounding. */
const Expression *expression_gross(Forest *forest, const Expression *tree);

/* derivative.c. At a kink it is that of one side, and a jump adds nothing. */
const Expression *expression_derivative(Forest *forest, const Expression *f,
                                        const Expression *variable);

#endif
