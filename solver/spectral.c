/* Each layer is transformed along every axis but the last. A column of modes is then left with
 *
 *     α q_j − c (q_{j+1} − 2 q_j + q_{j−1}) = r_j        α = mass + diffusion λ, c = diffusion/h²
 *
 * and α q is a running mean of r, m_j = m_{j−1} + σ (r_j − m_{j−1}), taken up the column and again
 * down it, with σ²/(1 − σ) = α/c. The layers' constant mode may have α = 0, and its own mean is to
 * be dropped, so that column is transformed instead. In one dimension it is all there is. */
#include "spectral.h"

#include "kernel.h"

#include <fftw3.h>
#include <stdlib.h>

static const double PI = 3.14159265358979323846;

/* This many columns are solved side by side, and stay in the cache between their passes. */
enum { STRIP = 8 * ROW_ALIGNMENT };

enum { FORWARD, BACKWARD };

/* Of one or two axes. With no wall it is the complex one, which is the faster, and each mode takes
 * two places. */
typedef struct {
    bool walled;
    size_t places;
    double gain;         /* of the transform and its inverse */
    double *eigenvalues; /* λ of −Δ, for each place */
    fftw_plan plans[2];
} Transform;

struct Spectral {
    const Grid *grid;
    double coupling; /* 1/h² */
    double mass;     /* of the present solve, times |K| */
    double diffusion;
    int way;
    double *values;
    double *spectrum; /* of each layer, as far apart as a field's layers */
    double *column_modes;
    Transform of_layer;
    Transform of_column;
};

/* (2 sin(θ/2)/h)², where a mode's phase θ grows by 2π/n, or by π/n between walls. FFTW has mode
 * n − k at place k past the middle, and that has the same eigenvalue as mode k. */
static double eigenvalue_of(const machgate_axis *axis, size_t mode) {
    const double half_phase = (axis->wall ? 0.5 : 1.0) * PI * (double)mode / (double)axis->cells;
    const double root = 2.0 * sin(half_phase) / axis->widths[0];
    return root * root;
}

/* FFTW_ESTIMATE does not time anything, so each run gets the same plans and the same bits. */
static bool plan(Transform *t, const machgate_axis *x, size_t rank, double *values, double *modes) {
    static const fftw_r2r_kind KINDS[2][2] = {{FFTW_R2HC, FFTW_HC2R}, {FFTW_REDFT10, FFTW_REDFT01}};
    const machgate_axis *y = &x[rank - 1];
    const int shape[] = {(int)y->cells, (int)x->cells};
    const size_t rows = rank > 1 ? y->cells : 1;
    /* If layers have an odd size, every other one starts in the middle of a vector. */
    const unsigned flags =
        FFTW_ESTIMATE | FFTW_DESTROY_INPUT | (rows * x->cells % 2 != 0 ? FFTW_UNALIGNED : 0U);
    t->walled = x->wall || y->wall;
    t->gain = (double)((x->wall ? 2 : 1) * x->cells * (rank > 1 && y->wall ? 2 : 1) * rows);
    if (t->walled) {
        const fftw_r2r_kind there[] = {KINDS[y->wall][FORWARD], KINDS[x->wall][FORWARD]};
        const fftw_r2r_kind back[] = {KINDS[y->wall][BACKWARD], KINDS[x->wall][BACKWARD]};
        t->plans[FORWARD] = fftw_plan_r2r((int)rank, shape, values, modes, there, flags);
        t->plans[BACKWARD] = fftw_plan_r2r((int)rank, shape, modes, values, back, flags);
    } else {
        fftw_complex *pairs = (fftw_complex *)modes;
        t->plans[FORWARD] = fftw_plan_dft_r2c((int)rank, shape, values, pairs, flags);
        t->plans[BACKWARD] = fftw_plan_dft_c2r((int)rank, shape, pairs, values, flags);
    }
    const size_t length = t->walled ? x->cells : 2 * (x->cells / 2 + 1);
    t->places = rows * length;
    t->eigenvalues = mg_aligned(t->places);
    for (size_t i = 0; t->eigenvalues != NULL && i < t->places; i++) {
        t->eigenvalues[i] =
            eigenvalue_of(x, i % length / (t->walled ? 1 : 2)) + eigenvalue_of(y, i / length);
    }
    return t->eigenvalues != NULL && t->plans[FORWARD] != NULL && t->plans[BACKWARD] != NULL;
}

static void transform(const Transform *t, int way, double *values, double *modes) {
    double *const sides[] = {values, modes};
    if (t->walled) {
        fftw_execute_r2r(t->plans[way], sides[way], sides[1 - way]);
    } else if (way == FORWARD) {
        fftw_execute_dft_r2c(t->plans[way], values, (fftw_complex *)modes);
    } else {
        fftw_execute_dft_c2r(t->plans[way], (fftw_complex *)modes, values);
    }
}

Spectral *mg_spectral_create(const Grid *grid, const machgate_axis *axes, double *values,
                             double *scratch) {
    const size_t rank = grid->dimensions - 1;
    Spectral *s = calloc(1, sizeof *s);
    if (s == NULL) {
        return NULL;
    }
    *s = (Spectral){.grid = grid, .column_modes = mg_aligned(axes[rank].cells + 2)};
    s->coupling = 1.0 / axes[rank].widths[0] / axes[rank].widths[0];
    s->values = values;
    s->spectrum = scratch;
    if (!(s->column_modes != NULL && plan(&s->of_column, axes + rank, 1, values, s->column_modes) &&
          (rank == 0 || plan(&s->of_layer, axes, rank, values, scratch)))) {
        mg_spectral_destroy(s);
        return NULL;
    }
    return s;
}

void mg_spectral_destroy(Spectral *s) {
    if (s != NULL) {
        for (int way = FORWARD; way <= BACKWARD; way++) {
            fftw_destroy_plan(s->of_layer.plans[way]);
            fftw_destroy_plan(s->of_column.plans[way]);
        }
        free(s->of_layer.eigenvalues);
        free(s->of_column.eigenvalues);
        free(s->column_modes);
    }
    free(s);
}

/* |K| α. It drops the constant mode, which has λ = 0. */
static inline double divisor_of(const Spectral *s, double eigenvalue) {
    const double divisor = s->mass + s->diffusion * eigenvalue;
    return eigenvalue > 0.0 ? divisor : (double)INFINITY;
}

/* The column is at the start of `values`. */
KERNEL void solve_by_transform(const Spectral *s) {
    const Transform *t = &s->of_column;
    transform(t, FORWARD, s->values, s->column_modes);
    for (size_t i = 0; i < t->places; i++) {
        s->column_modes[i] /= t->gain * divisor_of(s, t->eigenvalues[i]);
    }
    transform(t, BACKWARD, s->values, s->column_modes);
}

/* The modes at step j of the way up the layers and down again. */
static inline double *modes_at(const Spectral *s, size_t j) {
    const Grid *grid = s->grid;
    const size_t layer = j < grid->layers ? j : 2 * grid->layers - 1 - j;
    return s->spectrum + layer * grid->stride[grid->dimensions - 1];
}

/* The mean with which a lap of those steps must start, if it is to end with the same. It is found
 * from the differences to one layer, so that a column of equal values keeps them equal. */
INLINED void close_lap(const Spectral *s, Range lap, size_t column, size_t width,
                       const double *sigma, double *mean) {
    const double *origin = modes_at(s, 0) + column;
    double sum[STRIP] = {0.0};
    double weight[STRIP] = {0.0};
    for (size_t j = lap.first; j < lap.end; j++) {
        const double *r = modes_at(s, j) + column;
#pragma omp simd
        for (size_t x = 0; x < width; x++) {
            sum[x] += sigma[x] * (r[x] - origin[x] - sum[x]);
            weight[x] += sigma[x] * (1.0 - weight[x]);
        }
    }
    for (size_t x = 0; x < width; x++) {
        mean[x] = origin[x] + sum[x] / weight[x];
    }
}

/* Along a periodic axis each way is a lap. A wall is a mirror, so there the two ways are one. */
KERNEL void solve_by_means(const Spectral *s, size_t column, size_t width) {
    const size_t layers = s->grid->layers;
    const size_t lap = s->grid->wall[s->grid->dimensions - 1] ? 2 * layers : layers;
    double sigma[STRIP];
    double gain[STRIP];
    double mean[STRIP];
    for (size_t x = 0; x < width; x++) {
        const double divisor = divisor_of(s, s->of_layer.eigenvalues[column + x]);
        sigma[x] = 2.0 / (1.0 + sqrt(1.0 + 4.0 * s->coupling * (s->diffusion / divisor)));
        gain[x] = 1.0 / (s->of_layer.gain * divisor);
    }
    for (size_t j = 0; j < 2 * layers; j++) {
        if (j == 0 || j == lap) {
            close_lap(s, (Range){.first = j, .end = j + lap}, column, width, sigma, mean);
        }
        double *r = modes_at(s, j) + column;
#pragma omp simd
        for (size_t x = 0; x < width; x++) {
            mean[x] += sigma[x] * (r[x] - mean[x]);
            r[x] = j < layers ? mean[x] : gain[x] * mean[x];
        }
    }
}

/* Threads have whole cache lines of columns. */
static void solve_columns(void *context, Range lines) {
    const Spectral *s = context;
    const size_t most = ROW_ALIGNMENT * lines.end;
    const size_t end = most < s->of_layer.places ? most : s->of_layer.places;
    for (size_t column = ROW_ALIGNMENT * lines.first; column < end; column += STRIP) {
        for (size_t j = 0; column == 0 && j < s->grid->layers; j++) {
            s->values[j] = *modes_at(s, j) / s->of_layer.gain;
        }
        solve_by_means(s, column, end - column < STRIP ? end - column : STRIP);
        if (column == 0) {
            solve_by_transform(s);
            for (size_t j = 0; j < s->grid->layers; j++) {
                *modes_at(s, j) = s->values[j];
            }
        }
    }
}

static void transform_layers(void *context, Range layers) {
    const Spectral *s = context;
    const size_t size = s->grid->count / s->grid->layers;
    for (size_t j = layers.first; j < layers.end; j++) {
        transform(&s->of_layer, s->way, s->values + j * size, modes_at(s, j));
    }
}

void mg_spectral_solve(Spectral *s, const Team *team, double mass, double diffusion) {
    s->mass = s->grid->volume[0][0] * mass;
    s->diffusion = s->grid->volume[0][0] * diffusion;
    if (s->grid->dimensions == 1) {
        solve_by_transform(s);
        return;
    }
    s->way = FORWARD;
    share_out(team, s->grid->layers, transform_layers, s);
    share_out(team, mg_padded(s->of_layer.places) / ROW_ALIGNMENT, solve_columns, s);
    s->way = BACKWARD;
    share_out(team, s->grid->layers, transform_layers, s);
}
