#include "harness/data/numerics/least_squares.h"

#include <math.h>
#include <string.h>

double dot_product(const double *a, const double *b, size_t count) {
    double sum = 0.0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

void add_multiple(double *values, double factor, const double *added, size_t count) {
    for (size_t i = 0; i < count; i++) {
        values[i] += factor * added[i];
    }
}

/* shares = Qᵀ column, and column −= Q shares. */
static void project(const LeastSquares *fit, double *column, double *shares) {
    for (size_t k = 0; k < fit->terms; k++) {
        const double *q = fit->q + k * fit->points;
        shares[k] = dot_product(q, column, fit->points);
        add_multiple(column, -shares[k], q, fit->points);
    }
}

bool least_squares_add(LeastSquares *fit, const double *term, double least_new) {
    double *column = memcpy(fit->q + fit->terms * fit->points, term, fit->points * sizeof *term);
    project(fit, column, fit->r[fit->terms]);
    const double new_length = sqrt(dot_product(column, column, fit->points));
    if (!(new_length > least_new * sqrt(dot_product(term, term, fit->points)))) {
        return false;
    }
    for (size_t i = 0; i < fit->points; i++) {
        column[i] /= new_length;
    }
    fit->r[fit->terms][fit->terms] = new_length;
    fit->terms++;
    return true;
}

SumsOfSquares least_squares_solve(const LeastSquares *fit, double *values, double *coefficients) {
    project(fit, values, coefficients);
    const SumsOfSquares squares = {
        .explained = dot_product(coefficients + 1, coefficients + 1, fit->terms - 1),
        .left = dot_product(values, values, fit->points)};
    for (size_t k = fit->terms; k-- > 0;) { /* R coefficients = Qᵀ values */
        coefficients[k] /= fit->r[k][k];
        for (size_t m = 0; m < k; m++) {
            coefficients[m] -= coefficients[k] * fit->r[k][m];
        }
    }
    return squares;
}
