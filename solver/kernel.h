/* What the inner loops share.
 *
 * A kernel does one row, with a unit-stride loop along x. Across that loop it gathers only maxima,
 * which are the same in any order. Sums are taken in a fixed order, by mg_dot and sum_of. So
 * neither the width of the vectors nor the number of threads changes a bit of a result. */
#ifndef MACHGATE_KERNEL_H
#define MACHGATE_KERNEL_H

#include <math.h>
#include <stddef.h>

/* A KERNEL is compiled for three instruction sets, and the loader chooses one. ThreadSanitizer is
 * not ready by then, so its builds define MACHGATE_NO_CLONES. A mutant runs only where it is built,
 * so it needs just one clone, which like the others is not inlined. */
#if defined(__OPTIMIZE__) && defined(MACHGATE_ONLY_CLONE)
#define KERNEL static __attribute__((target(MACHGATE_ONLY_CLONE), noinline))
#elif defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                        \
    __has_attribute(target_clones) && !defined(MACHGATE_NO_CLONES)
#define KERNEL static __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define KERNEL static
#endif

/* For a kernel's body, which is then compiled anew for each constant that it is given. */
#define INLINED static inline __attribute__((always_inline))

/* Gives `b` if `a` is NaN. Pass a running maximum as `b`, and it skips NaN in any order. */
static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

/* 0, hidden from gcc, which needs up to three instructions for max(x, 0.0) and one with this. */
extern const double mg_zero;

/* x⁺ = max(x, 0) */
static inline double positive_part(double x) {
    return larger(x, mg_zero);
}

/* x⁻ = min(x, 0) */
static inline double negative_part(double x) {
    return smaller(x, mg_zero);
}

/* (3.1): q_D = (|K| q_K + |L| q_L)/(2|D|), with weight_k = |K|/(2|D|) */
static inline double dual_mean(double weight_k, double q_k, double q_l) {
    return q_l + weight_k * (q_k - q_l);
}

/* (3.4): v₊ = (uⁿ)⁺ − (δu)⁻, which carries ρ_K */
static inline double forward_velocity(double u, double shift) {
    return positive_part(u) - negative_part(shift);
}

/* (3.4): v₋ = (uⁿ)⁻ − (δu)⁺, which carries ρ_L */
static inline double backward_velocity(double u, double shift) {
    return negative_part(u) - positive_part(shift);
}

double mg_dot(const double *a, const double *b, size_t length);

static inline double sum_of(const double *values, size_t count) {
    double sum = 0.0;
    for (size_t i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

#endif
