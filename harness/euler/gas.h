/* Functions of x = δρ/ρ that keep their digits when x is tiny. Each has a series for small x, which
 * is also what makes it cheap enough for every cell of every step. */
#ifndef HARNESS_EULER_GAS_H
#define HARNESS_EULER_GAS_H

#include <stddef.h>

/* A series is cut after one of these numbers of terms. */
enum { FEW_TERMS = 2, SOME_TERMS = 10, MANY_TERMS = 28 };

typedef struct {
    double terms[MANY_TERMS];
    double reach[3]; /* each cut is exact to round-off for |x| up to this */
} PowerSeries;

typedef struct {
    double gamma;
    PowerSeries excess; /* of b(x)/x² */
    PowerSeries sound;  /* of (1 + x)^((γ − 1)/2) */
} Gas;

Gas gas_of(double gamma);

/* The even and the odd powers are summed side by side, which a processor does in half the time. */
static inline double gas_series(const double *terms, size_t count, double x) {
    double even = terms[count - 2];
    double odd = terms[count - 1];
#pragma GCC unroll 14
    for (size_t k = count - 2; k > 0; k -= 2) {
        even = even * (x * x) + terms[k - 2];
        odd = odd * (x * x) + terms[k - 1];
    }
    return even + odd * x;
}

/* The relative entropy is B(ρ(1 + x)|ρ) = ρ^γ b(x), where b(x) = ((1 + x)^γ − 1 − γx)/(γ − 1), or
 * (1 + x) ln(1 + x) − x for γ = 1. This is b for any x above −1. `largest` is at least max |x|. */
void gas_excess(const Gas *gas, double largest, const double *x, size_t count, double *excess);

#endif
