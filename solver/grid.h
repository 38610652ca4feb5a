/* The staggered grid.
 *
 * Every axis wraps around. A wall is the closed face at which it wraps, so walls, solids and
 * periodic sides need no code of their own: a closed face has zero area.
 *
 * A *field* has one ghost layer along each axis in use, and entry i holds a cell or that cell's low
 * face. The face at i has L = i and K = i − stride. A *dense* array has no ghosts. */
#ifndef MACHGATE_GRID_H
#define MACHGATE_GRID_H

#include "machgate/solver.h"

/* Rows are padded to a multiple of this many entries, so that each starts on a cache line. */
enum { ROW_ALIGNMENT = 8 };

/* A geometric factor, as metric[row][x]. A row equal to the one before it shares its storage, so
 * the geometry of a uniform box stays in the first-level cache. */
typedef double **Metric;

typedef struct {
    Metric area;         /* |σ| */
    Metric inverse_gap;  /* |σ|/|D| */
    Metric inverse_dual; /* 1/|D| */
    Metric perimeter;    /* max(P_K, P_L), with P = Σ 2/h */
    Metric share;        /* |K|/(2|D|) */
} Faces;                 /* all 0 on a closed face */

typedef struct {
    size_t dimensions;
    size_t cells[3];
    size_t dense_stride[3];
    size_t stride[3];  /* in a field */
    size_t length;     /* cells in a row */
    size_t rows;       /* rows along x */
    size_t layers;     /* cells along the last axis, or 1 in one dimension */
    size_t count;      /* cells in all */
    size_t field_size; /* with ghosts */
    size_t *row_start; /* in a field */
    bool wall[3];
    bool uniform; /* equal widths along each axis, and no solid cell */
    double fluid_volume;
    Metric volume; /* |K|, or 0 in a solid cell */
    Faces faces[3];
} Grid;

/* Returns false when memory runs out. Free the grid either way. */
bool mg_grid_build(Grid *grid, const machgate_problem *problem);
void mg_grid_free(Grid *grid);

/* The dense index of the cell below `cell` along an axis. */
size_t mg_grid_below(const Grid *grid, size_t cell, size_t axis);

/* Rounds a count up to whole cache lines, and allocates that many doubles, for `free`. */
size_t mg_padded(size_t count);
double *mg_aligned(size_t count);

/* Copies one row's cells, or every row's, to their ghosts. */
void mg_spread_row(const Grid *grid, double *field, size_t row);
void mg_fill_ghosts(const Grid *grid, double *field);
void mg_to_field(const Grid *grid, const double *dense, double *field);
void mg_to_dense(const Grid *grid, const double *field, double *dense);

/* Σ |K| q for a dense q. */
double mg_integral(const Grid *grid, const double *dense);

#endif
