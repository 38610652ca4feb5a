/* Each layer is transformed along every axis but the last. One mode's values in all the layers form
 * a column, which is left with a tridiagonal system:
 *
 *     α q_j − c (q_{j+1} − 2 q_j + q_{j−1}) = r_j        α = mass + diffusion λ, c = diffusion/h²
 *
 * It factors into two running means, m_j = m_{j−1} + σ (r_j − m_{j−1}) with σ²/(1 − σ) = α/c. Taken
 * up the column and then down it, they turn r into α q. The column of the constant mode may have
 * α = 0, and must lose its mean, so it is transformed instead. In 1D it is the only column.
 *
 * That needs equal widths along the last axis. With unequal ones, tridiagonal.c solves the columns.
 */
#include "spectral.h"

#include "kernel.h"
#include "tridiagonal.h"

#include <fftw3.h>
#include <stdlib.h>

static const double PI = 3.14159265358979323846;

enum { FORWARD, BACKWARD };

/* A transform along one or two axes. With no wall it is the real-to-complex one, which is faster,
 * and each mode then takes two entries. */
typedef struct {
    bool walled;
    size_t size;         /* of its output, in doubles */
    double scaling;      /* the factor that the transform and its inverse leave */
    double *eigenvalues; /* λ of −Δ, for each entry */
    fftw_plan plans[2];
} Transform;

struct Spectral {
    const Grid *grid;
    double first_width; /* along the last axis, as is the next */
    double inverse_h_squared;
    double mass; /* this and the next are of the present solve, and times |K| */
    double diffusion;
    int direction;
    union {
        double *values;          /* r before the layers are transformed, and q afterwards */
        double *constant_column; /* in between, the constant mode of each layer */
    };
    double *layer_modes;  /* the layers are as far apart as in a field */
    double *column_modes; /* the transform of constant_column */
    Transform of_layer;
    Transform of_column;
    Tridiagonal *stretched; /* NULL if the last axis has equal widths */
};

/* (2 sin(θ/2)/h)², where a mode's phase θ grows by 2π/n, or by π/n between walls. FFTW has mode
 * n − k at index k past the middle, and that has the same eigenvalue as mode k. */
static double eigenvalue_of(const machgate_axis *axis, size_t mode) {
    const double half_phase = (axis->wall ? 0.5 : 1.0) * PI * (double)mode / (double)axis->cells;
    const double root = 2.0 * sin(half_phase) / axis->widths[0];
    return root * root;
}

/* FFTW_ESTIMATE does not time anything, so each run gets the same plans and the same bits. */
static bool plan(Transform *t, const machgate_axis *x, size_t rank, double *values, double *modes) {
    /* KINDS[wall][direction]: a real Fourier transform, or between walls a cosine transform */
    static const fftw_r2r_kind KINDS[2][2] = {{FFTW_R2HC, FFTW_HC2R}, {FFTW_REDFT10, FFTW_REDFT01}};
    const machgate_axis *y = &x[rank - 1]; /* x itself, if there is one axis */
    const int shape[] = {(int)y->cells, (int)x->cells};
    const size_t rows = rank > 1 ? y->cells : 1;
    /* If layers have an odd size, every other one starts in the middle of a vector. */
    const unsigned flags =
        FFTW_ESTIMATE | FFTW_DESTROY_INPUT | (rows * x->cells % 2 != 0 ? FFTW_UNALIGNED : 0U);
    t->walled = x->wall || y->wall;
    t->scaling = (double)((x->wall ? 2 : 1) * x->cells * (rank > 1 && y->wall ? 2 : 1) * rows);
    if (t->walled) {
        const fftw_r2r_kind forward[] = {KINDS[y->wall][FORWARD], KINDS[x->wall][FORWARD]};
        const fftw_r2r_kind backward[] = {KINDS[y->wall][BACKWARD], KINDS[x->wall][BACKWARD]};
        t->plans[FORWARD] = fftw_plan_r2r((int)rank, shape, values, modes, forward, flags);
        t->plans[BACKWARD] = fftw_plan_r2r((int)rank, shape, modes, values, backward, flags);
    } else {
        fftw_complex *pairs = (fftw_complex *)modes;
        t->plans[FORWARD] = fftw_plan_dft_r2c((int)rank, shape, values, pairs, flags);
        t->plans[BACKWARD] = fftw_plan_dft_c2r((int)rank, shape, pairs, values, flags);
    }
    const size_t length = t->walled ? x->cells : 2 * (x->cells / 2 + 1);
    t->size = rows * length;
    t->eigenvalues = mg_allocate_aligned(t->size);
    for (size_t i = 0; t->eigenvalues != NULL && i < t->size; i++) {
        t->eigenvalues[i] =
            eigenvalue_of(x, i % length / (t->walled ? 1 : 2)) + eigenvalue_of(y, i / length);
    }
    return t->eigenvalues != NULL && t->plans[FORWARD] != NULL && t->plans[BACKWARD] != NULL;
}

static void transform(const Transform *t, int direction, double *values, double *modes) {
    if (t->walled && direction == FORWARD) {
        fftw_execute_r2r(t->plans[direction], values, modes);
    } else if (t->walled) {
        fftw_execute_r2r(t->plans[direction], modes, values);
    } else if (direction == FORWARD) {
        fftw_execute_dft_r2c(t->plans[direction], values, (fftw_complex *)modes);
    } else {
        fftw_execute_dft_c2r(t->plans[direction], (fftw_complex *)modes, values);
    }
}

Spectral *mg_spectral_create(const Grid *grid, const machgate_axis *axes, double *values,
                             double *modes) {
    const size_t rank = grid->dimensions - 1; /* of a layer, and also the index of the last axis */
    Spectral *s = calloc(1, sizeof *s);
    if (s == NULL) {
        return NULL;
    }
    *s = (Spectral){.grid = grid, .column_modes = mg_allocate_aligned(axes[rank].cells + 2)};
    s->inverse_h_squared = 1.0 / axes[rank].widths[0] / axes[rank].widths[0];
    s->first_width = axes[rank].widths[0];
    s->values = values;
    s->layer_modes = modes;
    bool made = s->column_modes != NULL;
    if (grid->stretched[rank]) {
        s->stretched =
            mg_tridiagonal_create(axes + rank, rank > 0 ? modes : values, grid->stride[rank]);
        made = made && s->stretched != NULL;
    } else {
        made = made && plan(&s->of_column, axes + rank, 1, values, s->column_modes);
    }
    if (!made || (rank > 0 && !plan(&s->of_layer, axes, rank, values, modes))) {
        mg_spectral_destroy(s);
        return NULL;
    }
    return s;
}

void mg_spectral_destroy(Spectral *s) {
    if (s != NULL) {
        for (int direction = FORWARD; direction <= BACKWARD; direction++) {
            fftw_destroy_plan(s->of_layer.plans[direction]);
            fftw_destroy_plan(s->of_column.plans[direction]);
        }
        free(s->of_layer.eigenvalues);
        free(s->of_column.eigenvalues);
        free(s->column_modes);
        mg_tridiagonal_destroy(s->stretched);
    }
    free(s);
}

/* |K| α. For the constant mode, which has λ = 0, it is ∞, so that dividing by it drops the mode. */
static inline double divisor_of(const Spectral *s, double eigenvalue) {
    const double divisor = s->mass + s->diffusion * eigenvalue;
    return eigenvalue > 0.0 ? divisor : (double)INFINITY;
}

KERNEL void solve_constant_column(const Spectral *s) {
    const Transform *t = &s->of_column;
    transform(t, FORWARD, s->constant_column, s->column_modes);
    for (size_t i = 0; i < t->size; i++) {
        s->column_modes[i] /= t->scaling * divisor_of(s, t->eigenvalues[i]);
    }
    transform(t, BACKWARD, s->constant_column, s->column_modes);
}

/* The modes of the j-th layer on a path that goes up through the layers and then down again. */
static inline double *modes_at(const Spectral *s, size_t j) {
    const Grid *grid = s->grid;
    const size_t layer = j < grid->layers ? j : 2 * grid->layers - 1 - j;
    return s->layer_modes + layer * grid->stride[grid->dimensions - 1];
}

/* A lap is a closed loop of that path, so a running mean must end it with the value that it starts
 * with. This finds that value, from differences to one layer so that equal layers stay equal. */
INLINED void find_starting_mean(const Spectral *s, Range lap, size_t column, size_t width,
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

/* Along a periodic axis, up and down are a lap each. A wall is a mirror, and joins them in one. */
KERNEL void solve_strip(const Spectral *s, size_t column, size_t width) {
    const size_t layers = s->grid->layers;
    const size_t lap = s->grid->wall[s->grid->dimensions - 1] ? 2 * layers : layers;
    double sigma[STRIP];
    double to_solution[STRIP];
    double mean[STRIP];
    for (size_t x = 0; x < width; x++) {
        const double divisor = divisor_of(s, s->of_layer.eigenvalues[column + x]);
        sigma[x] = 2.0 / (1.0 + sqrt(1.0 + 4.0 * s->inverse_h_squared * (s->diffusion / divisor)));
        to_solution[x] = 1.0 / (s->of_layer.scaling * divisor);
    }
    for (size_t j = 0; j < 2 * layers; j++) {
        if (j == 0 || j == lap) {
            find_starting_mean(s, (Range){.first = j, .end = j + lap}, column, width, sigma, mean);
        }
        double *r = modes_at(s, j) + column;
#pragma omp simd
        for (size_t x = 0; x < width; x++) {
            mean[x] += sigma[x] * (r[x] - mean[x]);
            r[x] = j < layers ? mean[x] : to_solution[x] * mean[x];
        }
    }
}

static void solve_even_strip(const Spectral *s, size_t column, size_t width) {
    for (size_t j = 0; column == 0 && j < s->grid->layers; j++) {
        s->constant_column[j] = *modes_at(s, j) / s->of_layer.scaling;
    }
    solve_strip(s, column, width);
    if (column == 0) {
        solve_constant_column(s);
        for (size_t j = 0; j < s->grid->layers; j++) {
            *modes_at(s, j) = s->constant_column[j];
        }
    }
}

/* The mass and the diffusion are times |K| of the first layer, and tridiagonal.c needs them times
 * the area of a cell's top. */
static void solve_stretched_strip(const Spectral *s, size_t column, size_t width) {
    const bool is_transformed = s->grid->dimensions > 1;
    const double scale = (is_transformed ? s->of_layer.scaling : 1.0) / s->first_width;
    Strip strip = {.first = column, .width = width, .diffusion = scale * s->diffusion};
    for (size_t x = 0; x < width; x++) {
        const double eigenvalue = is_transformed ? s->of_layer.eigenvalues[column + x] : 0.0;
        strip.alpha[x] = scale * (s->mass + s->diffusion * eigenvalue);
    }
    mg_tridiagonal_solve(s->stretched, &strip);
}

/* The range counts cache lines of columns, so that no two threads write to the same line. */
static void solve_columns(void *context, Range lines) {
    const Spectral *s = context;
    const size_t most = ROW_ALIGNMENT * lines.end;
    const size_t end = most < s->of_layer.size ? most : s->of_layer.size;
    for (size_t column = ROW_ALIGNMENT * lines.first; column < end; column += STRIP) {
        const size_t width = end - column < STRIP ? end - column : STRIP;
        if (s->stretched != NULL) {
            solve_stretched_strip(s, column, width);
        } else {
            solve_even_strip(s, column, width);
        }
    }
}

static void transform_layers(void *context, Range layers) {
    const Spectral *s = context;
    const size_t size = s->grid->cell_count / s->grid->layers;
    for (size_t j = layers.first; j < layers.end; j++) {
        transform(&s->of_layer, s->direction, s->values + j * size, modes_at(s, j));
    }
}

void mg_spectral_solve(Spectral *s, const Team *team, double mass, double diffusion) {
    s->mass = s->grid->volume[0][0] * mass;
    s->diffusion = s->grid->volume[0][0] * diffusion;
    if (s->grid->dimensions == 1) {
        if (s->stretched != NULL) {
            solve_stretched_strip(s, 0, 1);
        } else {
            solve_constant_column(s);
        }
        return;
    }
    s->direction = FORWARD;
    share_out(team, s->grid->layers, transform_layers, s);
    share_out(team, mg_padded(s->of_layer.size) / ROW_ALIGNMENT, solve_columns, s);
    s->direction = BACKWARD;
    share_out(team, s->grid->layers, transform_layers, s);
}
