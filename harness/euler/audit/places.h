/* What the places at which an equation misses have in common. */
#ifndef HARNESS_EULER_AUDIT_PLACES_H
#define HARNESS_EULER_AUDIT_PLACES_H

#include "harness/data/model/grid.h"

/* Cells, or the faces of each axis one after the other. */
typedef struct {
    const Grid *grid;
    bool on_faces;
    const bool *bad;
    const bool *judged; /* those that could have been bad */
} Places;

typedef struct {
    Place words;    /* "beside the wall at low y", "everywhere", or how many they are */
    bool narrow;    /* they share something */
    double support; /* roughly, how many places bear it out */
} Shared;

Shared places_shared(const Places *places);

#endif
