/* The volumes and weights along one row of a grid, laid out for loops over x. */
#ifndef HARNESS_EULER_ROW_GEOMETRY_H
#define HARNESS_EULER_ROW_GEOMETRY_H

#include "harness/data/model/grid.h"

/* A row's cells, or its faces on one axis. */
typedef struct {
    double *volume;     /* |K| or |D|; 0 where solid or closed */
    double *share;      /* |K|/(2|D|) */
    double *reach;      /* |σ|/|D|; 0 where closed */
    double *hidden;     /* 0, or −∞ where solid or closed, so that no maximum is taken there */
    double made_for[4]; /* tells whether another row has the same geometry; starts as {NAN} */
} RowGeometry;

/* Makes it the geometry of the row whose first cell has the indices `at`: that of its faces on an
 * axis, or of its cells if `axis` is 3. */
void row_geometry_update(const Grid *grid, RowGeometry *geometry, const size_t *at, size_t axis);

#endif
