/* Functions of x = δρ/ρ that keep their digits when x is tiny. Each has a series for small x, which
 * is also what makes it cheap enough for every cell of every step. */
#ifndef HARNESS_EULER_GAS_H
#define HARNESS_EULER_GAS_H

#include <stddef.h>

enum { GAS_TERMS = 10 };

typedef struct {
    double gamma;
    double reach;             /* the series are exact to round-off for |x| up to this */
    double excess[GAS_TERMS]; /* b(x) = x² Σ excess[k] x^k */
    double sound[GAS_TERMS];  /* (1 + x)^((γ − 1)/2) = Σ sound[k] x^k */
} Gas;

Gas gas_of(double gamma);

static inline double gas_series(const double *terms, size_t count, double x) {
    double sum = terms[count - 1];
#pragma GCC unroll 10
    for (size_t k = count - 1; k > 0; k--) {
        sum = sum * x + terms[k - 1];
    }
    return sum;
}

/* The relative entropy is B(ρ(1 + x)|ρ) = ρ^γ b(x), where b(x) = ((1 + x)^γ − 1 − γx)/(γ − 1), or
 * (1 + x) ln(1 + x) − x for γ = 1. This is b for any x above −1. */
double gas_excess(const Gas *gas, double x);

#endif
