/* Where values are: points, and the length, area or volume that each stands for. A support does not
 * change once it is made, so any number of components can share it. */
#ifndef HARNESS_DATA_MODEL_SUPPORT_H
#define HARNESS_DATA_MODEL_SUPPORT_H

#include "harness/base/memory.h"
#include "harness/data/model/grid.h"
#include "harness/data/model/vector.h"

#include <stdint.h>

typedef enum {
    LATTICE, /* every combination of some coordinates, with x varying fastest */
    CELLS,   /* the cells or nodes of any mesh, each with its position and its own measure */
    CLOUD    /* points alone, which count alike */
} SupportKind;

typedef struct Mesh Mesh;
typedef enum { OF_CELLS, OF_NODES, OF_CUT } MeshPart;

typedef struct {
    SupportKind kind;
    size_t dimensions;
    size_t count;
    size_t shape[3];              /* {count, 1, 1} unless it is a lattice */
    const double *coordinates[3]; /* a lattice's shape[a] rising ones, or else one for each point */
    const double *measure;        /* 0 leaves a point out */
    /* On a lattice, point i stands for bounds[a][i] to bounds[a][i + 1]. On a periodic axis, what
     * lies below the first coordinate may wrap around by `period`. */
    const double *bounds[3];
    double period[3];
    bool on_grid;       /* its points are a grid's cells, faces or nodes */
    unsigned staggered; /* a bit for each axis along which the points are on a grid's edges */
    bool misweighed;    /* the points are unevenly spaced, and yet have the same measure */
    unsigned idle;      /* a bit for each of its axes that counts for nothing, as when it is flat */
    unsigned unstated;  /* those of them along which its file gave no coordinate */
    double beyond[3];   /* where it is along the axes that it does not have */
    const Mesh *mesh;   /* of CELLS that came from one, or else NULL */
    MeshPart part;
    const uint32_t *cells; /* of a cut: the cell that each point is in */
} Support;

/* A lattice of one point at the origin, with no measure yet. lattice_set_axis widens it. */
Support lattice_begin(size_t dimensions);
void lattice_set_axis(Support *lattice, size_t axis, size_t count, const double *coordinates,
                      const double *bounds);
/* A copy with the same measure at every point. */
const Support *support_uniform(Arena *arena, Support support, double measure);
const Support *support_measured(Arena *arena, const Support *support, const double *measure);
const Support *support_on_grid(Arena *arena, const Grid *grid, unsigned staggered);

const char *support_noun(const Support *support); /* cell, face, node or point */
size_t support_coordinate_count(const Support *support, size_t axis);
/* How many points lie in a row along an axis. Off a lattice, that is an estimate. */
double points_along(const Support *support, size_t axis);
void support_position(const Support *support, size_t index, double *position);
Place support_place(const Support *support, size_t index);
/* The least and the greatest coordinate along an axis. */
void support_range(const Support *support, size_t axis, double *ends);
/* The same along every axis. Both are 0 along an axis that it does not have. */
Bounds support_bounds(const Support *support);
/* The longest of those ranges. */
double support_extent(const Support *support);
/* To the bit, and in the same order. */
bool same_points(const Support *a, const Support *b);

#endif
