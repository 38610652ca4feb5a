/* What the inner loops share.
 *
 * A kernel walks the grid row by row, with a unit-stride loop along x. It never sums or compares
 * across that loop: it gathers into a "lane", one entry for each x, and folds the lane at the end.
 * The loops then vectorise with no reordering of arithmetic, so AVX2 changes no bit of a result. */
#ifndef MACHGATE_KERNEL_H
#define MACHGATE_KERNEL_H

#include <math.h>
#include <stddef.h>

#if defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                          \
    __has_attribute(target_clones)
#define KERNEL static __attribute__((target_clones("avx2", "default")))
#else
#define KERNEL static
#endif

static inline double larger(double a, double b) {
    return a > b ? a : b;
}

static inline double smaller(double a, double b) {
    return a < b ? a : b;
}

/* x⁺ and x⁻ */
static inline double plus(double x) {
    return larger(x, 0.0);
}

static inline double minus(double x) {
    return smaller(x, 0.0);
}

/* ρ_D = (|K|ρ_K + |L|ρ_L)/(2|D|), from the deviations and share = |K|/(2|D|) */
static inline double dual_density(double mean, double share, double d_k, double d_l) {
    return mean + (d_l + share * (d_k - d_l));
}

static inline double lane_max(const double *lane, size_t length) {
    double most = 0.0;
    for (size_t x = 0; x < length; x++) {
        most = larger(most, lane[x]);
    }
    return most;
}

static inline double lane_sum(const double *lane, size_t length) {
    double sum = 0.0;
    for (size_t x = 0; x < length; x++) {
        sum += lane[x];
    }
    return sum;
}

#endif
