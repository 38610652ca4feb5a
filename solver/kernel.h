/* What the inner loops share.
 *
 * A kernel does one row, with a unit-stride loop along x. All that it gathers across that loop are
 * maxima, which are the same in any order, and the one sum has an order of its own, in mg_dot.
 * So neither the width of the vectors nor the number of threads changes a bit of a result. */
#ifndef MACHGATE_KERNEL_H
#define MACHGATE_KERNEL_H

#include <math.h>
#include <stddef.h>

/* ThreadSanitizer is not ready when the loader chooses a clone. */
#if defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                          \
    __has_attribute(target_clones) && !defined(MACHGATE_NO_CLONES)
#define KERNEL static __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define KERNEL static
#endif

/* For a kernel's body, which is then compiled anew for each constant that it is given. */
#define INLINED static inline __attribute__((always_inline))

/* If `a` is NaN this gives `b`. So a maximum that is passed second is the same in any order. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

/* x⁺ and x⁻. Against a 0 that it can see, gcc takes up to three instructions in place of one. */
extern const double mg_zero;

static inline double plus(double x) {
    return larger(x, mg_zero);
}

static inline double minus(double x) {
    return smaller(x, mg_zero);
}

/* ρ_D = (|K|ρ_K + |L|ρ_L)/(2|D|), from the deviations and share = |K|/(2|D|) */
static inline double dual_density(double mean, double share, double d_k, double d_l) {
    return mean + (d_l + share * (d_k - d_l));
}

/* v₊ = (uⁿ)⁺ − s⁻, which carries ρ_K */
static inline double forward_velocity(double u, double velocity_shift) {
    return plus(u) - minus(velocity_shift);
}

/* v₋ = (uⁿ)⁻ − s⁺, which carries ρ_L */
static inline double backward_velocity(double u, double velocity_shift) {
    return minus(u) - plus(velocity_shift);
}

double mg_dot(const double *weights, const double *q, size_t length);

static inline double sum_of(const double *values, size_t count) {
    double sum = 0.0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

#endif
