/* The numerical uncertainty of a number from four grids or more, by the least-squares procedure of
 * Eça and Hoekstra, J. Comput. Phys. 262 (2014) 104-130. It is for studies whose values scatter, as
 * on meshes that are not alike. */
#ifndef HARNESS_DATA_NUMERICS_UNCERTAINTY_H
#define HARNESS_DATA_NUMERICS_UNCERTAINTY_H

#include <stddef.h>

enum { LEAST_GRIDS = 4 };

typedef struct {
    double order; /* of the best fit of φ₀ + αhᵖ, or NaN if none has one above 0 */
    /* The error's terms in the fit that was chosen: "h^p", "h", "h^2" or "h + h^2". */
    const char *model;
    double value;       /* its φ₀ */
    double finest;      /* its value on the finest grid */
    double deviation;   /* its standard deviation */
    double safety;      /* 1.25 or 3 */
    double uncertainty; /* of the finest grid's value */
} Uncertainty;

/* The finest grid is the last. */
Uncertainty uncertainty_of(const double *h, const double *values, size_t count);

#endif
