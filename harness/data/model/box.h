/* The space that a support covers. */
#ifndef HARNESS_DATA_MODEL_BOX_H
#define HARNESS_DATA_MODEL_BOX_H

#include "harness/base/text.h"
#include "harness/data/model/support.h"

typedef struct {
    bool found;
    size_t axis;
    double from, to;
} Gap;

typedef struct {
    size_t dimensions; /* that count */
    unsigned axes;     /* a bit for each axis along which it has an extent */
    unsigned idle;     /* and for each that counts for nothing */
    double low[3];
    double high[3];
    double slack[3]; /* how much further it may truly reach; without a mesh, about a spacing */
    double volume;   /* NaN unless it has a mesh */
    double section;  /* the same in the dimensions that count, which differs for a wedge */
    double bulge[3]; /* how much further a wedge reaches as a radius than as a coordinate */
    double weight;   /* with no mesh: the sum of its points' volumes, or NaN if they have none */
    Gap gap;         /* in a lattice */
    double spacing;  /* (section/cells)^(1/d) */
} Box;

Box support_box(const Support *on);

/* Whether it fills a domain, whose ends and volume are NaN where they are not given. With no
 * volume, all of the box is to be filled. */
bool box_fills(const Box *box, const double *low, const double *high, double volume, Error *error);

/* The first axis along which they end at different places, or 3. */
size_t boxes_differ(const Box *a, const Box *b);

#endif
