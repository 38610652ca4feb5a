/* Linear least squares, by modified Gram-Schmidt: the terms, as columns, are factored into Q R.
 * For a weighted fit, multiply each point's terms and its value by the root of its weight. */
#ifndef HARNESS_DATA_NUMERICS_LEAST_SQUARES_H
#define HARNESS_DATA_NUMERICS_LEAST_SQUARES_H

#include <stdbool.h>
#include <stddef.h>

enum { MOST_FITTED_TERMS = 20 };

/* Starts with its first two members, and no terms. */
typedef struct {
    size_t points;
    double *q; /* the caller's room for all columns, one after another */
    size_t terms;
    double r[MOST_FITTED_TERMS][MOST_FITTED_TERMS]; /* r[k] is column k of R */
} LeastSquares;

/* Adds a term, given by its value at each point. It is left out, and this returns false, if the
 * earlier terms explain all but the fraction `least_new` of its length. */
bool least_squares_add(LeastSquares *fit, const double *term, double least_new);

/* Sums of squares of the values that were fitted. */
typedef struct {
    double explained; /* by the terms after the first, which is usually the constant */
    double left;
} SumsOfSquares;

/* Gives a coefficient for each term, and leaves the residuals in `values`. */
SumsOfSquares least_squares_solve(const LeastSquares *fit, double *values, double *coefficients);

double dot_product(const double *a, const double *b, size_t count);
/* values += factor·added */
void add_multiple(double *values, double factor, const double *added, size_t count);

#endif
