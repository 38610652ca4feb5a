/* A case's expressions as trees that keep their names. The case's own trees have each define put
 * in, so they cannot tell the viscosity from any other 0.01. Here a field or a define is an
 * unknown, and a parameter is a variable. */
#ifndef HARNESS_DRIVERS_TRANSFORM_NAMED_TREES_H
#define HARNESS_DRIVERS_TRANSFORM_NAMED_TREES_H

#include "harness/case/manufactured/manufactured.h"

/* Starts as {run}, and owns its trees. */
typedef struct {
    const Run *run;
    Forest forest;
    Arena arena;
} NamedTrees;

void named_trees_free(NamedTrees *trees);

/* Of a number or an expression of a valid case. Both return NULL on failure. */
const Expression *named_tree(NamedTrees *trees, const cJSON *node, Error *error);
/* The left side of one of its equations. */
const Expression *named_equation(NamedTrees *trees, const Stated *equation, Error *error);

/* With the run's own numbers. NaN if it depends on position, time or a field. */
double named_value(NamedTrees *trees, const Expression *tree);

/* The define that a leaf stands for, or NULL if it is a field or a variable. */
const cJSON *define_of_leaf(const Case *c, const Expression *leaf);

#endif
