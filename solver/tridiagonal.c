/* Gaussian elimination from the first layer up. On a periodic axis the first layer is coupled to
 * the last, and that coupling moves up with the elimination. So each layer is left with
 *
 *     q_j = y_j + from_next_j q_{j+1} + from_last_j q_last
 *
 * A pivot is the sum of its row's couplings and of the excess of its diagonal over them. The excess
 * is carried along by itself, so nothing is subtracted, and α is not lost where c is far larger. */
#include "tridiagonal.h"

#include "kernel.h"

#include <float.h>
#include <stdlib.h>

/* The coupling to the last layer decays. Below this weight it is dropped, since it would end among
 * the denormal numbers, which are slow. */
static const double NEGLIGIBLE = DBL_EPSILON * DBL_EPSILON;

struct Tridiagonal {
    size_t layers;
    size_t stride;
    double *modes;     /* r, then y, then q */
    double *from_next; /* this and the next are laid out as the modes */
    double *from_last;
    double *widths;      /* w_j */
    double *inverse_gap; /* c_j over the diffusion */
};

Tridiagonal *mg_tridiagonal_create(const machgate_axis *axis, double *modes, size_t stride) {
    const size_t layers = axis->cells;
    Tridiagonal *t = malloc(sizeof *t);
    double *storage = calloc(2 * layers * (stride + 1), sizeof *storage);
    if (t == NULL || storage == NULL) {
        free(t);
        free(storage);
        return NULL;
    }
    *t = (Tridiagonal){.layers = layers, .stride = stride, .from_next = storage};
    t->modes = modes;
    t->from_last = t->from_next + layers * stride;
    t->widths = t->from_last + layers * stride;
    t->inverse_gap = t->widths + layers;
    for (size_t j = 0; j < layers; j++) {
        const double below = axis->widths[j > 0 ? j - 1 : layers - 1];
        t->widths[j] = axis->widths[j];
        t->inverse_gap[j] = j == 0 && axis->wall ? 0.0 : 2.0 / (below + axis->widths[j]);
    }
    return t;
}

void mg_tridiagonal_destroy(Tridiagonal *system) {
    if (system != NULL) {
        free(system->from_next);
    }
    free(system);
}

/* Gives y and the two weights of each layer but the last, and q of that one. */
KERNEL void eliminate(const Tridiagonal *t, const Strip *strip) {
    const size_t last = t->layers - 1;
    double *r_last = t->modes + last * t->stride + strip->first;
    double excess[STRIP];      /* of the layer that is next to be eliminated */
    double to_last[STRIP];     /* that layer's coupling to the last */
    double last_excess[STRIP]; /* what the last layer's excess has gained */
    for (size_t x = 0; x < strip->width; x++) {
        excess[x] = strip->alpha[x] * t->widths[0];
        to_last[x] = strip->diffusion * t->inverse_gap[0];
        last_excess[x] = 0.0;
    }
    for (size_t j = 0; j < last; j++) {
        const size_t start = j * t->stride + strip->first;
        const double to_next = strip->diffusion * t->inverse_gap[j + 1];
        const double next_width = t->widths[j + 1];
        double *r = t->modes + start;
        double *r_next = r + t->stride;
        double *from_next = t->from_next + start;
        double *from_last = t->from_last + start;
#pragma omp simd
        for (size_t x = 0; x < strip->width; x++) {
            const double inverse_pivot = 1.0 / (excess[x] + to_next + to_last[x]);
            from_next[x] = to_next * inverse_pivot;
            from_last[x] = to_last[x] * inverse_pivot;
            r_next[x] += from_next[x] * r[x];
            r_last[x] += from_last[x] * r[x];
            r[x] *= inverse_pivot;
            last_excess[x] += from_last[x] * excess[x];
            excess[x] = strip->alpha[x] * next_width + from_next[x] * excess[x];
            to_last[x] = from_last[x] > NEGLIGIBLE ? from_last[x] * to_next : 0.0;
        }
    }
    for (size_t x = 0; x < strip->width; x++) {
        r_last[x] = strip->alpha[x] > 0.0 ? r_last[x] / (excess[x] + last_excess[x]) : 0.0;
    }
}

KERNEL void substitute(const Tridiagonal *t, const Strip *strip) {
    const size_t last = t->layers - 1;
    const double *q_last = t->modes + last * t->stride + strip->first;
    for (size_t j = last; j-- > 0;) {
        const size_t start = j * t->stride + strip->first;
        double *q = t->modes + start;
        const double *q_next = q + t->stride;
        const double *from_next = t->from_next + start;
        const double *from_last = t->from_last + start;
#pragma omp simd
        for (size_t x = 0; x < strip->width; x++) {
            q[x] += from_next[x] * q_next[x] + from_last[x] * q_last[x];
        }
    }
}

/* Takes the mean out of r in column 0, so that its sum is 0. */
static void remove_mean(const Tridiagonal *t) {
    double sum = 0.0;
    for (size_t j = 0; j < t->layers; j++) {
        sum += t->modes[j * t->stride];
    }
    const double mean = sum / sum_of(t->widths, t->layers);
    for (size_t j = 0; j < t->layers; j++) {
        t->modes[j * t->stride] -= t->widths[j] * mean;
    }
}

/* In column 0, α may be tiny or 0, and the last row then says nothing. Σ w q = 0 takes its place.
 * Each q_j is a_j + b_j q_last, and substitution gives a and b. */
static double last_for_zero_mean(const Tridiagonal *t) {
    double a = 0.0;
    double b = 1.0;
    double sum_of_a = 0.0;
    double sum_of_b = t->widths[t->layers - 1];
    for (size_t j = t->layers - 1; j-- > 0;) {
        const size_t i = j * t->stride;
        a = t->modes[i] + t->from_next[i] * a;
        b = t->from_last[i] + t->from_next[i] * b;
        sum_of_a += t->widths[j] * a;
        sum_of_b += t->widths[j] * b;
    }
    return -sum_of_a / sum_of_b;
}

void mg_tridiagonal_solve(const Tridiagonal *system, const Strip *strip) {
    if (strip->first == 0) {
        remove_mean(system);
    }
    eliminate(system, strip);
    if (strip->first == 0) {
        system->modes[(system->layers - 1) * system->stride] = last_for_zero_mean(system);
    }
    substitute(system, strip);
}
