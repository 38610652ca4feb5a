/* The parts of a domain that an error can be confined to, such as a wall, a corner or a seam. A
 * zone is found on one support, and can be laid over any other that fills the same domain. */
#ifndef HARNESS_DATA_NUMERICS_ZONES_H
#define HARNESS_DATA_NUMERICS_ZONES_H

#include "harness/base/text.h"
#include "harness/data/model/support.h"

typedef enum {
    CORNER_ZONE,
    BOUNDARY_ZONE,
    SEAM_ZONE,
    LEVEL_EDGE_ZONE,
    PIECE_EDGE_ZONE, /* where the pieces of a mesh meet */
    SPOT_ZONE,       /* around one point inside */
    SPLIT_ZONE,      /* where equal pieces would meet, in a result that does not tell its pieces */
    PLANE_ZONE
} ZoneKind;

enum { MOST_PLANES = 5 };

/* It lies around some planes, each across one axis. */
typedef struct {
    ZoneKind kind;
    double planes[3][MOST_PLANES];
    size_t plane_counts[3];
    size_t axes_at_once; /* a point is in it if it is near a plane along so many axes */
    Place words;         /* "at the boundary at low x" */
} Zone;

static inline bool is_at_the_ends(const Zone *zone) {
    return zone->kind == CORNER_ZONE || zone->kind == BOUNDARY_ZONE || zone->kind == SEAM_ZONE;
}

typedef struct {
    Zone *items; /* the more specific come first */
    size_t count;
} Zones;

/* `peak` is the point of the largest error. `periodic` has a bit for each axis that is known to be.
 */
Zones zones_of(Arena *arena, const Support *on, size_t peak, unsigned periodic);

/* Whether it has every plane of another. */
bool zone_contains(const Zone *zone, const Zone *other);

/* A flag for each point that is in the zone, if that reaches so far along each axis. The caller
 * frees them. */
bool *zone_points(const Zone *zone, const Support *on, const double *reach);

/* The same for one point, to rule a zone out quickly. It is true for the edges of levels or pieces.
 */
bool zone_may_have(const Zone *zone, const Support *on, size_t point, const double *reach);

/* The distance between neighbouring points along an axis, on average. It is 0 for an axis that
 * counts for nothing. */
double spacing_along(const Support *on, size_t axis);

#endif
