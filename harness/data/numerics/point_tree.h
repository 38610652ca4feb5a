/* A k-d tree over a support's points, for the points near a place. */
#ifndef HARNESS_DATA_NUMERICS_POINT_TREE_H
#define HARNESS_DATA_NUMERICS_POINT_TREE_H

#include "harness/data/model/support.h"

typedef struct PointTree PointTree;

/* It lasts as long as the arena. */
PointTree *point_tree_create(Arena *arena, const Support *points);

/* Gives the nearest point that was not given before. Points at one place come in their order. */
size_t point_tree_take(PointTree *tree, const double *position);
/* The same, but the point can be given again. */
size_t point_tree_nearest(const PointTree *tree, const double *position);

/* Points whose largest distance along any axis is above `inner` and below `outer`. With `along`
 * below 3, only those that lie more along that axis than along any other. */
typedef struct {
    const double *centre;
    double inner;
    double outer;
    size_t along;
} Shell;

bool point_tree_has(const PointTree *tree, const Shell *shell);

#endif
