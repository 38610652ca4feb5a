/* A large grid's step is bound by memory, so it is one pass that overwrites the state. What a cell
 * needs of the old state comes from copies of three layers, which stay in the cache. */
#include "references/finite_volumes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char TOO_MANY_STEPS[] = "it needs too many steps";

/* The processor's widest vectors are chosen at run time, which changes no bit. */
#if defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                          \
    __has_attribute(target_clones) && !defined(MACHGATE_NO_CLONES)
#define WIDE static __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define WIDE static
#endif

/* Such a body is compiled anew for each constant number of dimensions that it is given. */
#define INLINED static inline __attribute__((always_inline))

/* The old state on one slice across the last axis. In one dimension that is the whole line. */
typedef struct {
    double *values[4];
    double *velocity[3];
    double *signal[3]; /* |u| + c/ε */
    double *pressure;
} Layer;

enum { ARRAYS_OF_A_LAYER = sizeof(Layer) / sizeof(double *) };

/* Arrays have ghost cells around the box. */
typedef struct {
    const GasProblem *problem;
    double spacing[3];
    size_t extent[3];
    size_t stride[3];
    size_t size;
    size_t layer_size;
    double *values[4];
    size_t thermal_size; /* of these two: one layer will do if they are constant, at γ = 1 */
    double *temperature; /* p/(ρ ε²) */
    double *sound;       /* c/ε */
    Layer layers[3];     /* layer k is at k % 3 */
} Workspace;

/* Where a row of the box starts. */
static size_t row_start(const Workspace *w, size_t row) {
    const GasProblem *p = w->problem;
    const size_t rows = p->dimensions > 1 ? p->cells[1] : 1;
    return 1 + (row % rows + (p->dimensions > 1)) * w->stride[1] +
           (row / rows + (p->dimensions > 2)) * w->stride[2];
}

static size_t row_count(const GasProblem *p) {
    return (p->dimensions > 1 ? p->cells[1] : 1) * (p->dimensions > 2 ? p->cells[2] : 1);
}

/* A wall's ghost is the mirror image of the cell inside. `axis` is a momentum's own, or 3. */
static void fill_ghosts(const Workspace *w, double *values, size_t axis) {
    for (size_t a = 0; a < w->problem->dimensions; a++) {
        const size_t step = w->stride[a];
        const size_t last = w->problem->cells[a] * step;
        const bool wall = w->problem->wall[a];
        const double sign = wall && a == axis ? -1.0 : 1.0;
        for (size_t line = 0; line < w->size; line += w->extent[a] * step) {
            for (size_t i = line; i < line + step; i++) {
                values[i] = sign * values[i + (wall ? step : last)];
                values[i + last + step] = sign * values[i + (wall ? last : step)];
            }
        }
    }
}

/* Gives a new row its temperature. Returns its largest Σ (|u| + c/ε)/h, or ∞ if a density is not
 * positive. */
INLINED double settle_row(const Workspace *w, size_t first, size_t dimensions) {
    const GasProblem *p = w->problem;
    const size_t count = p->cells[0];
    const double per_length[] = {1.0 / w->spacing[0], 1.0 / w->spacing[1], 1.0 / w->spacing[2]};
    const double *const v[] = {w->values[0], w->values[1], w->values[2], w->values[3]};
    double *temperature = w->temperature + first % w->thermal_size;
    double *sound = w->sound + first % w->thermal_size;
    for (size_t i = 0; p->gamma != 1.0 && i < count; i++) {
        temperature[i] = 1.0 / (p->eps * p->eps) * pow(v[0][first + i], p->gamma - 1.0);
        sound[i] = sqrt(p->gamma * temperature[i]);
    }
    double fastest = 0.0;
#pragma omp simd reduction(max : fastest)
    for (size_t i = 0; i < count; i++) {
        const double volume = 1.0 / v[0][first + i];
        double rate = v[0][first + i] > 0.0 ? 0.0 : (double)INFINITY;
#pragma GCC unroll 3
        for (size_t a = 0; a < dimensions; a++) {
            rate += (fabs(v[a + 1][first + i] * volume) + sound[i]) * per_length[a];
        }
        rate = rate < (double)INFINITY ? rate : (double)INFINITY;
        fastest = rate > fastest ? rate : fastest;
    }
    return fastest;
}

INLINED void copy_layer(const Workspace *w, size_t index, size_t dimensions) {
    const Layer layer = w->layers[index % 3];
    const size_t count = w->layer_size;
    const size_t first = index * count;
    const double *const v[] = {w->values[0], w->values[1], w->values[2], w->values[3]};
    const double *temperature = w->temperature + first % w->thermal_size;
    const double *sound = w->sound + first % w->thermal_size;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double rho = v[0][first + i];
        const double volume = 1.0 / rho;
        layer.values[0][i] = rho;
        layer.pressure[i] = rho * temperature[i];
#pragma GCC unroll 3
        for (size_t a = 0; a < dimensions; a++) {
            const double momentum = v[a + 1][first + i];
            layer.values[a + 1][i] = momentum;
            layer.velocity[a][i] = momentum * volume;
            layer.signal[a][i] = fabs(momentum * volume) + sound[i];
        }
    }
}

/* The old state of a row, as its neighbours along one axis see it. */
typedef struct {
    const double *values[4];
    const double *u;
    const double *signal;
    const double *pressure;
} Row;

static Row old_row(const Workspace *w, size_t first, size_t axis) {
    const Layer *layer = &w->layers[first / w->layer_size % 3];
    const size_t at = first % w->layer_size;
    return (Row){{layer->values[0] + at, layer->values[1] + at, layer->values[2] + at,
                  layer->values[3] + at},
                 layer->velocity[axis] + at,
                 layer->signal[axis] + at,
                 layer->pressure + at};
}

/* The flux between two cells is the mean of theirs, less half the faster signal times the jump. */
INLINED void transport(const Workspace *w, size_t first, size_t axis, double dt,
                       size_t dimensions) {
    const double factor = 0.5 * dt / w->spacing[axis];
    const Row below = old_row(w, first - w->stride[axis], axis);
    const Row here = old_row(w, first, axis);
    const Row above = old_row(w, first + w->stride[axis], axis);
    const size_t count = w->problem->cells[0];
    double *const to[] = {w->values[0], w->values[1], w->values[2], w->values[3]};
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double low = below.signal[i] > here.signal[i] ? below.signal[i] : here.signal[i];
        const double high = here.signal[i] > above.signal[i] ? here.signal[i] : above.signal[i];
        const double u_below = below.u[i];
        const double u_above = above.u[i];
        const double push = above.pressure[i] - below.pressure[i];
#pragma GCC unroll 4
        for (size_t q = 0; q <= dimensions; q++) {
            const double v_below = below.values[q][i];
            const double v = here.values[q][i];
            const double v_above = above.values[q][i];
            const double carried =
                v_above * u_above - v_below * u_below + (q == axis + 1 ? push : 0.0);
            const double spread = high * (v_above - v) - low * (v - v_below);
            to[q][first + i] -= factor * (carried - spread);
        }
    }
}

/* Returns the largest rate of the new state. */
INLINED double sweep(const Workspace *w, double dt, size_t dimensions) {
    double fastest = 0.0;
    size_t copied = 0;
    for (size_t row = 0; row < row_count(w->problem); row++) {
        const size_t first = row_start(w, row);
        while (copied <= (first + w->stride[dimensions - 1]) / w->layer_size) {
            copy_layer(w, copied++, dimensions);
        }
#pragma GCC unroll 3
        for (size_t a = 0; a < dimensions; a++) {
            transport(w, first, a, dt, dimensions);
        }
        fastest = fmax(fastest, settle_row(w, first, dimensions));
    }
    return fastest;
}

WIDE double step(const Workspace *w, double dt) {
    const size_t dimensions = w->problem->dimensions;
    for (size_t q = 0; q <= dimensions; q++) {
        fill_ghosts(w, w->values[q], q > 0 ? q - 1 : 3);
    }
    if (w->problem->gamma != 1.0) {
        fill_ghosts(w, w->temperature, 3);
        fill_ghosts(w, w->sound, 3);
    }
    switch (dimensions) {
    case 1:
        return sweep(w, dt, 1);
    case 2:
        return sweep(w, dt, 2);
    default:
        return sweep(w, dt, 3);
    }
}

static const char *march(const Workspace *w, double duration) {
    const GasProblem *p = w->problem;
    double rate = 0.0;
    for (size_t row = 0; row < row_count(p); row++) {
        rate = fmax(rate, settle_row(w, row_start(w, row), p->dimensions));
    }
    for (double left = duration;;) {
        if (!isfinite(rate)) {
            return "a density stopped being positive";
        }
        if (!(left > 0.0)) {
            return NULL;
        }
        const double frequency = p->dt > 0.0 ? 1.0 / p->dt : rate / p->courant;
        if (frequency * p->least_dt > 1.0) {
            return TOO_MANY_STEPS;
        }
        const double steps = fmax(1.0, ceil(left * frequency - 1e-9));
        if (left / steps * rate > 1.0 + 1e-6) {
            return "its step is past the limit of stability; shorten \"dt\", or leave it out";
        }
        rate = step(w, left / steps);
        left = steps > 1.0 ? left - left / steps : 0.0;
    }
}

static void copy_box(const Workspace *w, bool inwards) {
    const GasProblem *p = w->problem;
    for (size_t q = 0; q <= p->dimensions; q++) {
        for (size_t row = 0; row < row_count(p); row++) {
            double *plain = p->state[q] + row * p->cells[0];
            double *padded = w->values[q] + row_start(w, row);
            memcpy(inwards ? padded : plain, inwards ? plain : padded, p->cells[0] * sizeof *plain);
        }
    }
}

static double *take(double **storage, size_t count) {
    double *taken = *storage;
    *storage += count;
    return taken;
}

static void lay_out(Workspace *w, double *storage) {
    for (size_t q = 0; q <= w->problem->dimensions; q++) {
        w->values[q] = take(&storage, w->size);
    }
    w->temperature = take(&storage, w->thermal_size);
    w->sound = take(&storage, w->thermal_size);
    for (size_t i = 0; i < w->thermal_size; i++) {
        w->temperature[i] = 1.0 / (w->problem->eps * w->problem->eps);
        w->sound[i] = 1.0 / w->problem->eps;
    }
    for (Layer *layer = w->layers; layer < w->layers + 3; layer++) {
        layer->pressure = take(&storage, w->layer_size);
        layer->values[0] = take(&storage, w->layer_size);
        for (size_t a = 0; a < 3; a++) {
            layer->values[a + 1] = take(&storage, w->layer_size);
            layer->velocity[a] = take(&storage, w->layer_size);
            layer->signal[a] = take(&storage, w->layer_size);
        }
    }
}

const char *rusanov_advance(const GasProblem *problem, double duration) {
    Workspace w = {.problem = problem, .size = 1};
    const size_t dimensions = problem->dimensions;
    if (dimensions < 1 || dimensions > 3) {
        return "it needs 1, 2 or 3 dimensions";
    }
    for (size_t a = 0; a < 3; a++) {
        w.spacing[a] = problem->length[a] / (double)problem->cells[a];
        w.extent[a] = a < dimensions ? problem->cells[a] + 2 : 1;
        w.stride[a] = w.size;
        w.size *= w.extent[a];
    }
    w.layer_size = dimensions > 1 ? w.stride[dimensions - 1] : w.size;
    w.thermal_size = problem->gamma == 1.0 ? w.layer_size : w.size;
    double *storage = calloc((dimensions + 1) * w.size + 2 * w.thermal_size +
                                 3 * w.layer_size * ARRAYS_OF_A_LAYER,
                             sizeof *storage);
    if (storage == NULL) {
        return "out of memory";
    }
    lay_out(&w, storage);
    copy_box(&w, true);
    const char *failure = march(&w, duration);
    copy_box(&w, false);
    free(storage);
    return failure;
}
