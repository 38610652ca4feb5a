/* For each point of a result, the point of a transformed result that is its image. */
#ifndef HARNESS_DRIVERS_TRANSFORM_PARTNERS_H
#define HARNESS_DRIVERS_TRANSFORM_PARTNERS_H

#include "harness/data/mesh/mesh_pairing.h"
#include "harness/drivers/transform/transform.h"

/* A face on a wall whose image, on the opposite wall, is not stored. */
#define NO_PARTNER SIZE_MAX

typedef struct {
    const Support *own;
    const Support *image;
    const size_t *points; /* with no mesh, each point's partner */
    const size_t *twins;  /* in a cloud, for each of the image's points, the first at its place */
    MeshPairing cells;    /* with a mesh. Each member of the other's cells is a node of its own. */
} Partners;

/* The transform must have been placed. The error says why the points are not each other's images.
 */
bool find_partners(Arena *arena, const Run *run, const Transform *transform, const Support *own,
                   const Support *image, Partners *partners, Error *error);
/* By their indices, for the cells or faces of the case's grid and of the transformed grid. */
Partners partners_on_grid(Arena *arena, const Transform *transform, const Grid *grid,
                          const Support *own, const Support *image);

/* Gives `own` the values of the image at its partners, over a divisor. A point with no partner
 * keeps its value. A node with several, as on a periodic seam, gets the one that differs most. */
bool take_from_partners(Arena *arena, const Partners *partners, const Component *image,
                        double divisor, Component *own, Error *error);

#endif
