/* A plane of a field, and the pixels that show it. */
#ifndef HARNESS_JUDGING_FIGURES_PLANE_H
#define HARNESS_JUDGING_FIGURES_PLANE_H

#include "harness/data/model/support.h"

typedef struct {
    size_t axes[3]; /* across, up, and the one that is sliced */
    double slice;
    double low[2];
    double high[2];
    size_t pixels[2];
    size_t *points; /* on a mesh: the point that each pixel shows, or the count of points */
    bool shows_edges;
} Plane;

/* Completes a plane that has its axes and its slice. */
void plane_on_mesh(Arena *arena, const Support *on, Plane *plane);

#endif
