/* The grid is cut into blocks of rows, which do not depend on the number of threads. In a block,
 * each sum is gathered into one entry for each x, and folded in pairs at the end. The blocks are
 * then added in order. So neither threads nor the width of the vectors change a bit. */
#include "harness/euler/summary.h"

#include "harness/base/parallel.h"
#include "harness/euler/gas.h"
#include "harness/euler/row_geometry.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { MASS_SUM, EXCESS_SUM, KINETIC_SUM, MOMENTUM_SUM };
enum { SUMS = MOMENTUM_SUM + 3 };

/* A minimum is kept as the maximum of the negative. */
enum { CELL_LOW, CELL_HIGH, FACE_LOW, FACE_HIGH, ACOUSTIC, MAXIMA };

enum { ROWS_IN_A_BLOCK = 16 };

typedef struct {
    double sums[SUMS];
    double maxima[MAXIMA];
} Block;

/* One thread's rows of numbers. */
typedef struct {
    RowGeometry cells;
    RowGeometry faces[3];
    double *sums[SUMS];
    double *ratios; /* d/ρ̄, in a row's cells or on its faces */
    double *scratch;
} Gatherer;

struct Summariser {
    const Problem *problem;
    Arena arena;
    Gas gas;
    double volume;
    double sound_speed; /* c(ρ̄)/ε */
    const Flow *flow;
    Block *blocks;
    size_t block_count;
    Gatherer *gatherers;
    size_t gatherer_count;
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
    s->block_count = (grid->count / grid->cells[0] + ROWS_IN_A_BLOCK - 1) / ROWS_IN_A_BLOCK;
    s->blocks = TAKE(&s->arena, Block, s->block_count);
    return s;
}

/* Each row starts on a cache line. */
static void gatherer_lay_out(Arena *arena, Gatherer *g, size_t length) {
    RowGeometry *const geometries[] = {&g->faces[0], &g->faces[1], &g->faces[2], &g->cells};
    const size_t pitch = (length + 15) / 8 * 8;
    double *storage = TAKE(arena, double, (SUMS + 4 * COUNT(geometries) + 2) * pitch + 8);
    double *next = storage + (64 - (uintptr_t)storage % 64) / sizeof(double);
    for (size_t i = 0; i < SUMS; i++, next += pitch) {
        g->sums[i] = next;
    }
    for (size_t i = 0; i < COUNT(geometries); i++, next += 4 * pitch) {
        *geometries[i] =
            (RowGeometry){next, next + pitch, next + 2 * pitch, next + 3 * pitch, {NAN}};
    }
    g->ratios = next;
    g->scratch = next + pitch;
}

void summariser_destroy(Summariser *summariser) {
    arena_free(&summariser->arena);
    free(summariser->gatherers);
    free(summariser);
}

/* It passes over a `b` that is NaN, so a maximum is the same in any order. */
static inline double most(double a, double b) {
    return b > a ? b : a;
}

VECTOR_LOOP void gather_cells(const Summariser *s, const Gatherer *g, const double *d,
                              double *maxima) {
    const size_t length = s->problem->grid.cells[0];
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double *volume = g->cells.volume;
    const double *hidden = g->cells.hidden;
    double *mass = g->sums[MASS_SUM];
    double low = -INFINITY;
    double high = -INFINITY;
#pragma omp simd reduction(max : low, high)
    for (size_t x = 0; x < length; x++) {
        const double own = d[x];
        mass[x] += volume[x] * own;
        low = most(low, hidden[x] - own);
        high = most(high, hidden[x] + own);
    }
    maxima[CELL_LOW] = most(maxima[CELL_LOW], low);
    maxima[CELL_HIGH] = most(maxima[CELL_HIGH], high);

    const double largest = most(low, high) * inverse_mean;
    double *sum = g->sums[EXCESS_SUM];
    if (largest <= s->gas.excess.reach[0]) {
        const double terms[FEW_TERMS] = {s->gas.excess.terms[0], s->gas.excess.terms[1]};
#pragma omp simd
        for (size_t x = 0; x < length; x++) {
            const double ratio = d[x] * inverse_mean;
            sum[x] += volume[x] * (ratio * ratio * gas_series(terms, FEW_TERMS, ratio));
        }
        return;
    }
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        g->ratios[x] = d[x] * inverse_mean;
    }
    gas_excess(&s->gas, largest, g->ratios, length, g->scratch);
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        sum[x] += volume[x] * g->scratch[x];
    }
}

INLINED double rate_by_series(const Summariser *s, const Gatherer *g, const double *reach,
                              const double *u, double rate) {
    const size_t length = s->problem->grid.cells[0];
    const double speed = s->sound_speed;
    const double *ratios = g->ratios;
#pragma omp simd reduction(max : rate)
    for (size_t x = 0; x < length; x++) {
        rate = most(rate,
                    (fabs(u[x]) + speed * gas_series(s->gas.sound.terms, SOME_TERMS, ratios[x])) *
                        reach[x]);
    }
    return rate;
}

/* Up to γ = 3 the speed of sound lies under its tangent, which rules out most faces. */
static double rate_by_powers(const Summariser *s, const Gatherer *g, const double *reach,
                             const double *u, double rate) {
    const double power = 0.5 * (s->gas.gamma - 1.0);
    for (size_t x = 0; x < s->problem->grid.cells[0]; x++) {
        const double tangent = 1.0 + power * g->ratios[x];
        if (power > 1.0 || (fabs(u[x]) + s->sound_speed * tangent) * reach[x] > rate) {
            rate = most(rate,
                        (fabs(u[x]) + s->sound_speed * pow(1.0 + g->ratios[x], power)) * reach[x]);
        }
    }
    return rate;
}

VECTOR_LOOP void gather_faces(const Summariser *s, const Gatherer *g, size_t axis,
                              const double *d_k, const double *d_l, const double *u,
                              double *maxima) {
    const size_t length = s->problem->grid.cells[0];
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double *volume = g->faces[axis].volume;
    const double *share = g->faces[axis].share;
    const double *hidden = g->faces[axis].hidden;
    const double *reach = g->faces[axis].reach;
    const double sound[] = {s->sound_speed, s->sound_speed * s->gas.sound.terms[1]};
    double *ratios = g->ratios;
    double *kinetic = g->sums[KINETIC_SUM];
    double *momentum = g->sums[MOMENTUM_SUM + axis];
    double low = -INFINITY;
    double high = -INFINITY;
    double rate = maxima[ACOUSTIC]; /* by the tangent, which at low Mach number is exact */
#pragma omp simd reduction(max : low, high, rate)
    for (size_t x = 0; x < length; x++) {
        const double ratio = (d_l[x] + share[x] * (d_k[x] - d_l[x])) * inverse_mean;
        const double velocity = u[x];
        const double carried = volume[x] * (1.0 + ratio) * velocity;
        ratios[x] = ratio;
        momentum[x] += carried;
        kinetic[x] += carried * velocity;
        low = most(low, hidden[x] - ratio);
        high = most(high, hidden[x] + ratio);
        rate = most(rate, (fabs(velocity) + sound[0] + sound[1] * ratio) * reach[x]);
    }
    maxima[FACE_LOW] = most(maxima[FACE_LOW], low);
    maxima[FACE_HIGH] = most(maxima[FACE_HIGH], high);

    const bool ruled_out = s->gas.gamma <= 3.0 && rate == maxima[ACOUSTIC];
    if (ruled_out || most(low, high) <= s->gas.sound.reach[0]) {
        maxima[ACOUSTIC] = rate;
    } else if (most(low, high) <= s->gas.sound.reach[1]) {
        maxima[ACOUSTIC] = rate_by_series(s, g, reach, u, maxima[ACOUSTIC]);
    } else {
        maxima[ACOUSTIC] = rate_by_powers(s, g, reach, u, maxima[ACOUSTIC]);
    }
}

static void gather_row(const Summariser *s, Gatherer *g, size_t row, double *maxima) {
    const Grid *grid = &s->problem->grid;
    const Flow *flow = s->flow;
    const size_t length = grid->cells[0];
    const size_t at[] = {0, row % grid->cells[1], row / grid->cells[1]};
    const size_t start = at[1] * flow->stride[1] + at[2] * flow->stride[2];
    const double *d = flow->deviation + start;
    row_geometry_update(grid, &g->cells, at, 3);
    gather_cells(s, g, d, maxima);
    double *wrapped = g->scratch;
    wrapped[0] = d[length - 1];
    memcpy(wrapped + 1, d, (length - 1) * sizeof *d);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const double *below = a == 0      ? wrapped
                              : at[a] > 0 ? d - flow->stride[a]
                                          : d + (grid->cells[a] - 1) * flow->stride[a];
        row_geometry_update(grid, &g->faces[a], at, a);
        gather_faces(s, g, a, below, d, flow->velocity[a] + start, maxima);
    }
}

/* Adds up a row in pairs, so that rounding hardly grows with its length, and leaves it 0. */
VECTOR_LOOP double take_sum(double *values, size_t length) {
    for (size_t left = length; left > 1; left -= left / 2) {
        const double *upper = values + (left - left / 2);
#pragma omp simd
        for (size_t x = 0; x < left / 2; x++) {
            values[x] += upper[x];
        }
    }
    const double sum = values[0];
    memset(values, 0, length * sizeof *values);
    return sum;
}

static void gather_blocks(void *context, Slice slice) {
    const Summariser *s = context;
    const Grid *grid = &s->problem->grid;
    const size_t rows = grid->cells[1] * grid->cells[2];
    Gatherer *g = &s->gatherers[slice.thread];
    for (size_t b = slice.first; b < slice.end; b++) {
        Block block = {.maxima = {-INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY}};
        for (size_t row = b * ROWS_IN_A_BLOCK; row < (b + 1) * ROWS_IN_A_BLOCK && row < rows;
             row++) {
            gather_row(s, g, row, block.maxima);
        }
        for (size_t i = 0; i < MOMENTUM_SUM + grid->dimensions && i < SUMS; i++) {
            block.sums[i] = take_sum(g->sums[i], grid->cells[0]);
        }
        s->blocks[b] = block;
    }
}

static double sum_of_blocks(const Summariser *s, size_t which) {
    long double sum = 0.0L;
    for (size_t b = 0; b < s->block_count; b++) {
        sum += (long double)s->blocks[b].sums[which];
    }
    return (double)sum;
}

/* Nothing gathered gives 0. */
static double maximum_of_blocks(const Summariser *s, size_t which) {
    double maximum = -INFINITY;
    for (size_t b = 0; b < s->block_count; b++) {
        maximum = most(maximum, s->blocks[b].maxima[which]);
    }
    return isinf(maximum) && maximum < 0.0 ? 0.0 : maximum;
}

Summary summarise(Summariser *s, const Flow *flow, size_t threads) {
    const Problem *p = s->problem;
    const double mean = p->mean_density;
    while (s->gatherer_count < threads) {
        gatherer_lay_out(&s->arena, APPEND(s->gatherers, s->gatherer_count), p->grid.cells[0]);
    }
    s->flow = flow;
    in_parallel(threads, s->block_count, gather_blocks, s);
    Summary summary = {.mass = mean * s->volume + sum_of_blocks(s, MASS_SUM),
                       .kinetic_energy = 0.5 * mean * sum_of_blocks(s, KINETIC_SUM),
                       .rho_min = mean - maximum_of_blocks(s, CELL_LOW),
                       .rho_max = mean + maximum_of_blocks(s, CELL_HIGH),
                       .eta_min = p->eta1 / (mean * (1.0 + maximum_of_blocks(s, FACE_HIGH))),
                       .eta_max = p->eta1 / (mean * (1.0 - maximum_of_blocks(s, FACE_LOW))),
                       .acoustic_rate = p->eps > 0.0 ? maximum_of_blocks(s, ACOUSTIC) : 0.0};
    const double unit = p->eps > 0.0 ? pow(mean, p->gamma) / p->eps / p->eps : 0.0;
    summary.energy = summary.kinetic_energy + unit * sum_of_blocks(s, EXCESS_SUM);
    for (size_t a = 0; a < 3; a++) {
        summary.momentum[a] = mean * sum_of_blocks(s, MOMENTUM_SUM + a);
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
