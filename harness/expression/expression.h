/* Expressions as immutable trees. A forest holds each distinct subtree once, so equal subtrees have
 * the same address. A tree holds no values: they are passed in when it is evaluated. */
#ifndef HARNESS_EXPRESSION_EXPRESSION_H
#define HARNESS_EXPRESSION_EXPRESSION_H

#include "harness/base/words.h"

typedef enum {
    OP_NUMBER,
    OP_VARIABLE,
    OP_CALL, /* a function of one argument */
    OP_NEGATE,
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_AND,
    OP_OR,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_CHOICE, /* a ? b : c */
    /* A function of position and time whose formula is put in later, and what waits for that. */
    OP_UNKNOWN,
    OP_DERIVATIVE, /* of a, by the variable b */
    OP_LAPLACIAN   /* of a; b is its sum of derivatives */
} Operator;

typedef struct {
    const char *name;
    double (*of_one)(double);
    Operator op;
} MathFunction;

/* Ends with {0}. */
extern const MathFunction MATH_FUNCTIONS[];

/* A variable has a slot, and so has an unknown. The first few slots can be given arrays. */
enum { ARRAY_SLOTS = 20 };

typedef struct Expression {
    Operator op;
    double number;
    size_t slot;
    const MathFunction *function;
    const struct Expression *operands[3]; /* NULL past the last */
    const char *name;                     /* of a variable or an unknown; it outlives the forest */
    bool has_unknown;
    unsigned uses;     /* a bit for each array slot that it depends on */
    size_t most_nodes; /* it has no more distinct nodes than this */
} Expression;

/* Starts as {0}, and owns its trees. */
typedef struct {
    void *nodes; /* a search tree */
    size_t count;
    bool overgrown; /* a derivative was too large, and is NaN */
} Forest;

/* The forest's own node like this one, whose last three members are worked out here. */
const Expression *forest_add(Forest *forest, Expression node);
void forest_free(Forest *forest);

const MathFunction *math_function(const char *name); /* or NULL */
bool is_identifier(const char *word);

/* What each name stands for. It returns NULL, with the reason, to refuse one. */
typedef struct {
    const Expression *(*find)(void *context, const char *name, Error *error);
    void *context;
} Names;

/* docs/cases.md gives the language. NULL on failure. */
const Expression *expression_parse(Forest *forest, const char *source, Names names, Error *error);

/* `values` has one for each slot. A slot whose entry in `arrays` is not NULL takes its `count`
 * values from there. A derivative that still waits for its unknown is NaN. */
void expression_evaluate(const Expression *expression, const double *values,
                         const double *const *arrays, size_t count, double *results);
/* The same at each point of a lattice, where the first three slots take their values from `axes`.
 * The first varies fastest. */
void expression_on_lattice(const Expression *expression, const double *values,
                           const double *const *axes, const size_t *shape, double *results);
double expression_value(const Expression *expression, const double *values);

#endif
