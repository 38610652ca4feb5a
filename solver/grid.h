/* The staggered grid of section 3.1 of the paper.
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
    Metric area;                /* |σ| */
    Metric inverse_gap;         /* |σ|/|D|, or 1 over the distance between the cells' centres */
    Metric inverse_dual_volume; /* 1/|D| */
    Metric perimeter_ratio;     /* max(|∂K|/|K|, |∂L|/|L|), for (7.2) */
    Metric weight_k;            /* |K|/(2|D|), for (3.1) */
} Faces;                        /* all 0 on a closed face */

typedef struct {
    size_t dimensions;
    size_t cells[3];
    size_t dense_stride[3];
    size_t stride[3];  /* in a field */
    size_t row_length; /* a row is a line of cells along x */
    size_t rows;
    size_t layers; /* cells along the last axis, or 1 in one dimension */
    size_t cell_count;
    size_t field_size; /* with ghosts */
    size_t *row_start; /* in a field */
    bool wall[3];
    bool stretched[3]; /* the axis has unequal widths */
    bool suits_fft;    /* no cell is solid, and no axis but the last is stretched */
    double fluid_volume;
    Metric volume; /* |K|, or 0 in a solid cell */
    Faces faces[3];
} Grid;

static inline double metric_at(const Grid *grid, Metric metric, size_t dense_index) {
    return metric[dense_index / grid->row_length][dense_index % grid->row_length];
}

/* Returns false when memory runs out. Free the grid either way. */
bool mg_grid_build(Grid *grid, const machgate_problem *problem);
void mg_grid_free(Grid *grid);

/* The dense index of the cell below `cell` along an axis. */
size_t mg_grid_below(const Grid *grid, size_t cell, size_t axis);

/* The first rounds a count of doubles up to whole cache lines. The second allocates that many. */
size_t mg_padded(size_t count);
double *mg_allocate_aligned(size_t count);

/* Copies one row's cells, or every row's, to their ghosts. */
void mg_fill_row_ghosts(const Grid *grid, double *field, size_t row);
void mg_fill_ghosts(const Grid *grid, double *field);
void mg_to_field(const Grid *grid, const double *dense, double *field);
void mg_to_dense(const Grid *grid, const double *field, double *dense);

/* Σ |K| q for a dense q. */
double mg_integral(const Grid *grid, const double *dense);

#endif
