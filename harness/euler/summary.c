/* Each quantity is gathered along y and z into one entry for each x, and folded at the end. The
 * loops along x then vectorise without reordering a sum, and give the same bits on any processor.
 */
#include "harness/euler/summary.h"

#include "harness/euler/gas.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__OPTIMIZE__) && defined(__x86_64__) && defined(__GLIBC__) &&                          \
    __has_attribute(target_clones)
#define ROW_LOOP static __attribute__((target_clones("avx2", "default")))
#else
#define ROW_LOOP static
#endif

#define INLINED inline __attribute__((always_inline))

/* Sums, and then maxima. A minimum is kept as the maximum of the negative. */
enum { MASS_SUM, EXCESS_SUM, KINETIC_SUM, MOMENTUM_SUM };
enum { SUMS = MOMENTUM_SUM + 3 };
enum { CELL_LOW = SUMS, CELL_HIGH, FACE_LOW, FACE_HIGH, ACOUSTIC, GATHERED };

/* Partial sums move into extended precision this often, so rounding does not grow with the grid. */
enum { ROWS_IN_A_SUM = 64 };

/* A row's cells, or its faces on one axis. */
typedef struct {
    double *volume; /* |K| or |D|; 0 where solid or closed */
    double *share;  /* |K|/(2|D|) */
    double *reach;  /* |σ|/|D|; 0 where closed */
    double *hidden; /* 0, or −∞ where solid or closed, so that no maximum is taken there */
    double made_for[4];
} RowGeometry;

struct Summariser {
    const Problem *problem;
    Gas gas;
    double volume;
    double sound_speed; /* c(ρ̄)/ε */
    RowGeometry cells;
    RowGeometry faces[3];
    double *gathered[GATHERED];

    double *wrapped; /* a row of d, moved along by one cell */
    double *storage;
    long double totals[SUMS];
};

Summariser *summariser_create(const Problem *problem) {
    const Grid *grid = &problem->grid;
    Summariser *s = NEW(Summariser, 1);
    *s = (Summariser){.problem = problem, .gas = gas_of(problem->gamma)};
    long double volume = 0.0L;
    for (size_t i = 0; i < grid->count; i++) {
        volume += (long double)grid_volume(grid, i);
    }
    s->volume = (double)volume;
    const double squared = problem->gamma * pow(problem->mean_density, problem->gamma - 1.0);
    s->sound_speed = problem->eps > 0.0 ? sqrt(squared) / problem->eps : 0.0;

    RowGeometry *const geometries[] = {&s->faces[0], &s->faces[1], &s->faces[2], &s->cells};
    /* Each row starts on a cache line. */
    const size_t pitch = (grid->cells[0] + 15) / 8 * 8;
    s->storage = NEW(double, (GATHERED + 4 * COUNT(geometries) + 1) * pitch + 8);
    double *next = s->storage + (64 - (uintptr_t)s->storage % 64) / sizeof(double);
    for (size_t g = 0; g < GATHERED; g++, next += pitch) {
        s->gathered[g] = next;
    }
    for (size_t g = 0; g < COUNT(geometries); g++, next += 4 * pitch) {
        *geometries[g] =
            (RowGeometry){next, next + pitch, next + 2 * pitch, next + 3 * pitch, {NAN}};
    }
    s->wrapped = next;
    return s;
}

void summariser_destroy(Summariser *summariser) {
    free(summariser->storage);
    free(summariser);
}

/* Whether a row's geometry differs from the last that was made. `axis` is 3 for cells. */
static bool is_stale(const Grid *grid, RowGeometry *geometry, const size_t *at, size_t axis) {
    const bool across = axis == 1 || axis == 2;
    const size_t below = across ? (at[axis] > 0 ? at[axis] : grid->cells[axis]) - 1 : 0;
    const double key[] = {grid->widths[1][at[1]], grid->widths[2][at[2]],
                          across ? grid->widths[axis][below] : 0.0,
                          across && grid->wall[axis] && at[axis] == 0 ? 1.0 : 0.0};
    bool stale = grid->solid != NULL;
    for (size_t i = 0; i < COUNT(key); i++) {
        stale = stale || key[i] != geometry->made_for[i];
        geometry->made_for[i] = key[i];
    }
    return stale;
}

static void update_geometry(const Grid *grid, RowGeometry *geometry, const size_t *at,
                            size_t axis) {
    if (!is_stale(grid, geometry, at, axis)) {
        return;
    }
    const size_t first = join_index(grid->cells, 0, at[1], at[2]);
    for (size_t x = 0; x < grid->cells[0]; x++) {
        const size_t cell = first + x;
        geometry->volume[x] =
            axis < 3 ? grid_dual_volume(grid, cell, axis) : grid_volume(grid, cell);
        geometry->hidden[x] = geometry->volume[x] > 0.0 ? 0.0 : -INFINITY;
        if (axis < 3) {
            const double low = grid_width(grid, grid_below(grid, cell, axis), axis);
            const double both = low + grid_width(grid, cell, axis);
            geometry->share[x] = low / both;
            geometry->reach[x] = geometry->volume[x] > 0.0 ? 2.0 / both : 0.0;
        }
    }
}

static inline double most(double a, double b) {
    return b > a ? b : a;
}

ROW_LOOP void gather_cell_extremes(Summariser *s, const double *d, size_t length) {
    const double *volume = s->cells.volume;
    const double *hidden = s->cells.hidden;
    double *mass = s->gathered[MASS_SUM];
    double *low = s->gathered[CELL_LOW];
    double *high = s->gathered[CELL_HIGH];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double own = d[x];
        mass[x] += volume[x] * own;
        low[x] = most(low[x], hidden[x] - own);
        high[x] = most(high[x], hidden[x] + own);
    }
}

/* With no terms, the function itself. Each caller passes a constant, which the compiler unrolls. */
static INLINED double sound_ratio(const Gas *gas, size_t terms, double x) {
    if (terms > 0) {
        return gas_series(gas->sound, terms, x);
    }
    return fabs(x) <= gas->reach ? gas_series(gas->sound, GAS_TERMS, x)
                                 : pow(1.0 + x, 0.5 * (gas->gamma - 1.0));
}

static INLINED void gather_excess(Summariser *s, size_t terms, const double *d, size_t length) {
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double *volume = s->cells.volume;
    double *excess = s->gathered[EXCESS_SUM];
    const Gas gas = s->gas;
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double ratio = d[x] * inverse_mean;
        excess[x] += volume[x] * (terms > 0 ? ratio * ratio * gas_series(gas.excess, terms, ratio)
                                            : gas_excess(&s->gas, ratio));
    }
}

static INLINED void gather_faces(Summariser *s, size_t terms, size_t axis, const double *d_k,
                                 const double *d_l, const double *u, size_t length) {
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double speed = s->sound_speed;
    const Gas gas = s->gas;
    const double *volume = s->faces[axis].volume;
    const double *share = s->faces[axis].share;
    const double *reach = s->faces[axis].reach;
    const double *hidden = s->faces[axis].hidden;
    double *kinetic = s->gathered[KINETIC_SUM];
    double *momentum = s->gathered[MOMENTUM_SUM + axis];
    double *low = s->gathered[FACE_LOW];
    double *high = s->gathered[FACE_HIGH];
    double *rate = s->gathered[ACOUSTIC];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double ratio = (d_l[x] + share[x] * (d_k[x] - d_l[x])) * inverse_mean;
        const double velocity = u[x];
        const double carried = volume[x] * (1.0 + ratio) * velocity;
        momentum[x] += carried;
        kinetic[x] += carried * velocity;
        low[x] = most(low[x], hidden[x] - ratio);
        high[x] = most(high[x], hidden[x] + ratio);
        rate[x] =
            most(rate[x], (fabs(velocity) + speed * sound_ratio(&gas, terms, ratio)) * reach[x]);
    }
}

static INLINED void gather_row(Summariser *s, size_t terms, const Flow *flow, const size_t *at) {
    const Grid *grid = &s->problem->grid;
    const size_t length = grid->cells[0];
    const size_t start = at[1] * flow->stride[1] + at[2] * flow->stride[2];
    const double *d = flow->deviation + start;
    gather_excess(s, terms, d, length);
    s->wrapped[0] = d[length - 1];
    memcpy(s->wrapped + 1, d, (length - 1) * sizeof *d);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const double *below = a == 0      ? s->wrapped
                              : at[a] > 0 ? d - flow->stride[a]
                                          : d + (grid->cells[a] - 1) * flow->stride[a];
        update_geometry(grid, &s->faces[a], at, a);
        gather_faces(s, terms, a, below, d, flow->velocity[a] + start, length);
    }
}

/* `largest` is max |d|/ρ̄. Below 1e-9, the third term of a series is under round-off. */
ROW_LOOP void gather_flow_row(Summariser *s, double largest, const Flow *flow, const size_t *at) {
    if (largest * s->gas.gamma <= 1e-9) {
        gather_row(s, 2, flow, at);
    } else if (largest <= s->gas.reach) {
        gather_row(s, GAS_TERMS, flow, at);
    } else {
        gather_row(s, 0, flow, at);
    }
}

static void fold_sums(Summariser *s, size_t end) {
    for (size_t g = 0; g < end; g++) {
        long double total = s->totals[g];
        for (size_t x = 0; x < s->problem->grid.cells[0]; x++) {
            total += (long double)s->gathered[g][x];
        }
        s->totals[g] = total;
        memset(s->gathered[g], 0, s->problem->grid.cells[0] * sizeof(double));
    }
}

/* Nothing gathered gives 0. */
static double fold_maximum(Summariser *s, size_t g) {
    double maximum = -INFINITY;
    for (size_t x = 0; x < s->problem->grid.cells[0]; x++) {
        maximum = most(maximum, s->gathered[g][x]);
    }
    return isinf(maximum) && maximum < 0.0 ? 0.0 : maximum;
}

static void clear(Summariser *s) {
    memset(s->totals, 0, sizeof s->totals);
    for (size_t g = SUMS; g < GATHERED; g++) {
        for (size_t x = 0; x < s->problem->grid.cells[0]; x++) {
            s->gathered[g][x] = -INFINITY;
        }
    }
}

Summary summarise(Summariser *s, const Flow *flow) {
    const Problem *p = s->problem;
    const Grid *grid = &p->grid;
    const size_t rows = grid->count / grid->cells[0];
    const double mean = p->mean_density;
    clear(s);
    double low = 0.0;
    double high = 0.0;
    /* The first pass finds the extremes, which decide how many terms the second needs. */
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < rows; row++) {
            const size_t at[] = {0, row % grid->cells[1], row / grid->cells[1]};
            update_geometry(grid, &s->cells, at, 3);
            if (pass == 0) {
                gather_cell_extremes(
                    s, flow->deviation + at[1] * flow->stride[1] + at[2] * flow->stride[2],
                    grid->cells[0]);
                continue;
            }
            gather_flow_row(s, most(-low, high) / mean, flow, at);
            if (row % ROWS_IN_A_SUM == ROWS_IN_A_SUM - 1 || row + 1 == rows) {
                fold_sums(s, MOMENTUM_SUM + grid->dimensions);
            }
        }
        low = -fold_maximum(s, CELL_LOW);
        high = fold_maximum(s, CELL_HIGH);
    }
    Summary summary = {.mass = mean * s->volume + (double)s->totals[MASS_SUM],
                       .kinetic_energy = 0.5 * mean * (double)s->totals[KINETIC_SUM],
                       .rho_min = mean + low,
                       .rho_max = mean + high,
                       .eta_min = p->eta1 / (mean * (1.0 + fold_maximum(s, FACE_HIGH))),
                       .eta_max = p->eta1 / (mean * (1.0 - fold_maximum(s, FACE_LOW))),
                       .acoustic_rate = p->eps > 0.0 ? fold_maximum(s, ACOUSTIC) : 0.0};
    const double unit = p->eps > 0.0 ? pow(mean, p->gamma) / p->eps / p->eps : 0.0;
    summary.energy = summary.kinetic_energy + unit * (double)s->totals[EXCESS_SUM];
    for (size_t a = 0; a < 3; a++) {
        summary.momentum[a] = mean * (double)s->totals[MOMENTUM_SUM + a];
    }
    return summary;
}

size_t emptiest_cell(const Grid *grid, const Flow *flow) {
    size_t emptiest = 0;
    size_t cell = 0;
    double least = INFINITY;
    for (size_t k = 0; k < grid->cells[2]; k++) {
        for (size_t j = 0; j < grid->cells[1]; j++) {
            const double *d = flow->deviation + j * flow->stride[1] + k * flow->stride[2];
            for (size_t x = 0; x < grid->cells[0]; x++, cell++) {
                if (d[x] < least && !grid_is_solid(grid, cell)) {
                    least = d[x];
                    emptiest = cell;
                }
            }
        }
    }
    return emptiest;
}
