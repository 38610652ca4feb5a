/* The physical dimensions of a case's fields, constants and expressions: those that its section
 * "units" states, and those that follow from them. */
#ifndef HARNESS_DRIVERS_TRANSFORM_DIMENSIONS_H
#define HARNESS_DRIVERS_TRANSFORM_DIMENSIONS_H

#include "harness/drivers/transform/transform.h"

/* {0} is that of a pure number. */
typedef struct {
    double powers[BASE_UNITS];
    bool fits_any; /* it is that of a plain 0 */
} Dimension;

/* dimension_algebra.c */

static inline Dimension base_dimension(BaseUnit unit) {
    Dimension dimension = {0};
    dimension.powers[unit] = 1.0;
    return dimension;
}

bool same_dimension(Dimension a, Dimension b);
/* "M/(L*T)", or "1". */
Place dimension_words(Dimension dimension);
/* What a transform multiplies a value of this dimension by. */
double dimension_scale(const Transform *transform, Dimension dimension);

/* What the names in a tree stand for. */
typedef struct {
    bool (*dimension)(void *context, const Expression *leaf, Dimension *dimension, Error *error);
    double (*value)(void *context, const Expression *tree); /* NaN unless it is a constant */
    void *context;
} Meanings;

/* Fails if the tree adds or compares unlike things, or takes a function of what is no pure number.
 */
bool tree_dimension(const Expression *tree, Meanings meanings, Dimension *dimension, Error *error);

/* dimensions.c */

extern const Key UNITS_KEYS[];
void units_read(Case *c);

/* Each of these fails if the case does not tell the dimension, or contradicts itself. */
bool field_dimension(const Run *run, const char *name, Dimension *dimension, Error *error);
/* Of a parameter or a define. One that has no entry in "units" is a time or a length if the case
 * uses it as one. Otherwise a parameter is a pure number, and a define is what it comes to. */
bool constant_dimension(const Run *run, const char *name, Dimension *dimension, Error *error);
bool expression_dimension(const Run *run, const cJSON *node, Dimension *dimension, Error *error);
/* By its place among the case's sources. */
bool source_dimension(const Run *run, size_t place, Dimension *dimension, Error *error);

/* That of one of the plug-in's fields on a grid. False for any other name. */
bool usual_dimension(const char *name, Dimension *dimension);

#endif
