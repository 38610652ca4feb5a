/* Lays a plane through a field, and turns the values in it into pixels. */
#ifndef HARNESS_JUDGING_FIGURES_PLANES_H
#define HARNESS_JUDGING_FIGURES_PLANES_H

#include "harness/data/model/field.h"

/* A plane of a field, and the pixels that show it. */
typedef struct {
    size_t axes[3];    /* across, up, and the one that is sliced */
    double through[3]; /* the point that it is laid through */
    double low[2];
    double high[2];
    size_t pixels[2];
    size_t *points; /* on a mesh: the point that each pixel shows, or the count of points */
    bool shows_edges;
} Plane;

/* The plane along two axes that holds the point with the index `through`. */
Plane plane_of(Arena *arena, const Support *on, const size_t *axes, size_t through);

/* One byte for each pixel, in rows from the top: 0 where there is no value, and 1 to 255 from
 * range[0] to range[1]. Where several points share a pixel, the one furthest from the middle of the
 * scale is shown. The caller frees the bytes. */
unsigned char *rasterise(const Component *part, const Plane *plane, const double *range);

#endif
