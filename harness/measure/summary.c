/* Each quantity is gathered along y and z into one entry for each x, and folded at the end. The
 * loops along x then vectorise without reordering a sum, and give the same bits on every processor.
 */
#include "harness/measure/summary.h"

#include "harness/measure/gas.h"
#include "reports/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#if defined(__x86_64__) && defined(__GLIBC__) && __has_attribute(target_clones)
#define ROW_LOOP static __attribute__((target_clones("avx2", "default")))
#else
#define ROW_LOOP static
#endif

/* Sums, and then maxima. A minimum is kept as the maximum of the negative. */
enum { MASS_SUM, EXCESS_SUM, KINETIC_SUM, MOMENTUM_SUM, SUMS = MOMENTUM_SUM + 3 };
enum { CELL_LOW = SUMS, CELL_HIGH, FACE_LOW, FACE_HIGH, ACOUSTIC, GATHERED };

/* Partial sums move into extended precision this often, so rounding does not grow with the grid. */
enum { ROWS_IN_A_SUM = 64 };

/* A row's cells, or its faces on one axis. */
typedef struct {
    double *volume; /* |K| or |D|; 0 where solid or closed */
    double *share;  /* |K|/(2|D|) */
    double *reach;  /* |σ|/|D|; 0 where closed */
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
    double *ratio;   /* d/ρ̄ of a row of cells or dual cells */
    double *derived; /* a function of that */
    double *wrapped; /* a row of d, moved along by one cell */
    double *storage;
    long double totals[SUMS];
};

Summariser *summariser_create(const Problem *problem) {
    const Mesh *mesh = &problem->mesh;
    Summariser *s = NEW(Summariser, 1);
    *s = (Summariser){.problem = problem, .gas = gas_of(problem->gamma)};
    long double volume = 0.0L;
    for (size_t i = 0; i < mesh->count; i++) {
        volume += (long double)mesh_volume(mesh, i);
    }
    s->volume = (double)volume;
    const double squared = problem->gamma * pow(problem->mean_density, problem->gamma - 1.0);
    s->sound_speed = problem->eps > 0.0 ? sqrt(squared) / problem->eps : 0.0;

    const size_t pitch = mesh->cells[0] + 8;
    double *next = s->storage = NEW(double, (GATHERED + 15) * pitch);
    for (size_t g = 0; g < GATHERED; g++, next += pitch) {
        s->gathered[g] = next;
    }
    for (size_t a = 0; a < 4; a++, next += 3 * pitch) {
        *(a < 3 ? &s->faces[a] : &s->cells) =
            (RowGeometry){next, next + pitch, next + 2 * pitch, {NAN}};
    }
    s->ratio = next;
    s->derived = next + pitch;
    s->wrapped = next + 2 * pitch;
    return s;
}

void summariser_destroy(Summariser *summariser) {
    free(summariser->storage);
    free(summariser);
}

/* Whether a row's geometry differs from the last that was made. `axis` is 3 for cells. */
static bool is_stale(const Mesh *mesh, RowGeometry *geometry, const size_t *at, size_t axis) {
    const bool across = axis == 1 || axis == 2;
    const size_t below = across ? (at[axis] > 0 ? at[axis] : mesh->cells[axis]) - 1 : 0;
    const double key[] = {mesh->widths[1][at[1]], mesh->widths[2][at[2]],
                          across ? mesh->widths[axis][below] : 0.0,
                          across && mesh->wall[axis] && at[axis] == 0 ? 1.0 : 0.0};
    bool stale = mesh->solid != NULL;
    for (size_t i = 0; i < COUNT(key); i++) {
        stale = stale || key[i] != geometry->made_for[i];
        geometry->made_for[i] = key[i];
    }
    return stale;
}

static void update_geometry(const Mesh *mesh, RowGeometry *geometry, const size_t *at,
                            size_t axis) {
    if (!is_stale(mesh, geometry, at, axis)) {
        return;
    }
    const size_t first = mesh->cells[0] * (at[1] + mesh->cells[1] * at[2]);
    for (size_t x = 0; x < mesh->cells[0]; x++) {
        const size_t cell = first + x;
        geometry->volume[x] =
            axis < 3 ? mesh_dual_volume(mesh, cell, axis) : mesh_volume(mesh, cell);
        if (axis < 3) {
            const double low = mesh_width(mesh, mesh_below(mesh, cell, axis), axis);
            const double both = low + mesh_width(mesh, cell, axis);
            geometry->share[x] = low / both;
            geometry->reach[x] = geometry->volume[x] > 0.0 ? 2.0 / both : 0.0;
        }
    }
}

static inline double most(double a, double b) {
    return b > a ? b : a;
}

ROW_LOOP void sum_row_series(const double *terms, const double *ratio, double *derived,
                             size_t length) {
    double local[GAS_TERMS];
    memcpy(local, terms, sizeof local);
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        derived[x] = gas_series(local, GAS_TERMS, ratio[x]);
    }
}

ROW_LOOP void gather_cell_extremes(Summariser *s, const double *d, size_t length) {
    const double *volume = s->cells.volume;
    double *mass = s->gathered[MASS_SUM];
    double *low = s->gathered[CELL_LOW];
    double *high = s->gathered[CELL_HIGH];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double hidden = volume[x] > 0.0 ? 0.0 : (double)INFINITY;
        mass[x] += volume[x] * d[x];
        low[x] = most(low[x], -d[x] - hidden);
        high[x] = most(high[x], d[x] - hidden);
    }
}

ROW_LOOP void gather_excess(Summariser *s, const double *d, size_t length, bool small) {
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double *volume = s->cells.volume;
    double *excess = s->gathered[EXCESS_SUM];
    const Gas gas = s->gas;
    if (!small) {
        for (size_t x = 0; x < length; x++) {
            excess[x] += volume[x] * gas_excess(&gas, d[x] * inverse_mean);
        }
        return;
    }
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double ratio = d[x] * inverse_mean;
        excess[x] += volume[x] * (ratio * ratio * gas_series(gas.excess, GAS_TERMS, ratio));
    }
}

ROW_LOOP void gather_faces(Summariser *s, size_t axis, const double *d_k, const double *d_l,
                           const double *u, size_t length) {
    const double inverse_mean = 1.0 / s->problem->mean_density;
    const double *volume = s->faces[axis].volume;
    const double *share = s->faces[axis].share;
    double *ratio = s->ratio;
    double *kinetic = s->gathered[KINETIC_SUM];
    double *momentum = s->gathered[MOMENTUM_SUM + axis];
    double *low = s->gathered[FACE_LOW];
    double *high = s->gathered[FACE_HIGH];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        const double dual = (share[x] * d_k[x] + (1.0 - share[x]) * d_l[x]) * inverse_mean;
        const double carried = volume[x] * (1.0 + dual) * u[x];
        const double hidden = volume[x] > 0.0 ? 0.0 : (double)INFINITY;
        ratio[x] = dual;
        momentum[x] += carried;
        kinetic[x] += carried * u[x];
        low[x] = most(low[x], -dual - hidden);
        high[x] = most(high[x], dual - hidden);
    }
}

ROW_LOOP void gather_acoustic(Summariser *s, size_t axis, const double *u, size_t length) {
    const double speed = s->sound_speed;
    const double *reach = s->faces[axis].reach;
    const double *sound = s->derived;
    double *rate = s->gathered[ACOUSTIC];
#pragma omp simd
    for (size_t x = 0; x < length; x++) {
        rate[x] = most(rate[x], (fabs(u[x]) + speed * sound[x]) * reach[x]);
    }
}

static void gather_face_row(Summariser *s, const Flow *flow, const size_t *at, size_t axis,
                            bool small) {
    const Mesh *mesh = &s->problem->mesh;
    const size_t length = mesh->cells[0];
    const size_t start = at[1] * flow->stride[1] + at[2] * flow->stride[2];
    const double *d = flow->deviation + start;
    const double *below = s->wrapped;
    if (axis == 0) {
        s->wrapped[0] = d[length - 1];
        memcpy(s->wrapped + 1, d, (length - 1) * sizeof *d);
    } else {
        below = at[axis] > 0 ? d - flow->stride[axis]
                             : d + (mesh->cells[axis] - 1) * flow->stride[axis];
    }
    update_geometry(mesh, &s->faces[axis], at, axis);
    gather_faces(s, axis, below, d, flow->velocity[axis] + start, length);
    if (s->problem->eps > 0.0) {
        sum_row_series(s->gas.sound, s->ratio, s->derived, length);
        for (size_t x = 0; !small && x < length; x++) {
            if (fabs(s->ratio[x]) > s->gas.reach) {
                s->derived[x] = pow(1.0 + s->ratio[x], 0.5 * (s->gas.gamma - 1.0));
            }
        }
        gather_acoustic(s, axis, flow->velocity[axis] + start, length);
    }
}

static void fold_sums(Summariser *s, size_t first, size_t end) {
    for (size_t g = first; g < end; g++) {
        for (size_t x = 0; x < s->problem->mesh.cells[0]; x++) {
            s->totals[g] += (long double)s->gathered[g][x];
            s->gathered[g][x] = 0.0;
        }
    }
}

/* Nothing gathered gives 0. */
static double fold_maximum(Summariser *s, size_t g) {
    double maximum = -INFINITY;
    for (size_t x = 0; x < s->problem->mesh.cells[0]; x++) {
        maximum = most(maximum, s->gathered[g][x]);
    }
    return isinf(maximum) && maximum < 0.0 ? 0.0 : maximum;
}

static void clear(Summariser *s) {
    memset(s->totals, 0, sizeof s->totals);
    for (size_t g = SUMS; g < GATHERED; g++) {
        for (size_t x = 0; x < s->problem->mesh.cells[0]; x++) {
            s->gathered[g][x] = -INFINITY;
        }
    }
}

Summary summarise(Summariser *s, const Flow *flow) {
    const Problem *p = s->problem;
    const Mesh *mesh = &p->mesh;
    const size_t rows = mesh->count / mesh->cells[0];
    const double mean = p->mean_density;
    clear(s);
    bool small = true;
    double low = 0.0;
    double high = 0.0;
    /* The first pass finds out whether the series reach every cell. */
    for (size_t pass = 0; pass < 2; pass++) {
        for (size_t row = 0; row < rows; row++) {
            const size_t at[] = {0, row % mesh->cells[1], row / mesh->cells[1]};
            const double *d = flow->deviation + at[1] * flow->stride[1] + at[2] * flow->stride[2];
            update_geometry(mesh, &s->cells, at, 3);
            if (pass == 0) {
                gather_cell_extremes(s, d, mesh->cells[0]);
                continue;
            }
            gather_excess(s, d, mesh->cells[0], small);
            for (size_t a = 0; a < mesh->dimensions && a < 3; a++) {
                gather_face_row(s, flow, at, a, small);
            }
            if (row % ROWS_IN_A_SUM == ROWS_IN_A_SUM - 1 || row + 1 == rows) {
                fold_sums(s, 0, MOMENTUM_SUM + mesh->dimensions);
            }
        }
        low = -fold_maximum(s, CELL_LOW);
        high = fold_maximum(s, CELL_HIGH);
        small = most(-low, high) <= s->gas.reach * mean;
    }
    Summary summary = {.mass = mean * s->volume + (double)s->totals[MASS_SUM],
                       .kinetic_energy = 0.5 * mean * (double)s->totals[KINETIC_SUM],
                       .rho_min = mean + low,
                       .rho_max = mean + high,
                       .eta_min = p->eta1 / (mean * (1.0 + fold_maximum(s, FACE_HIGH))),
                       .eta_max = p->eta1 / (mean * (1.0 - fold_maximum(s, FACE_LOW))),
                       .acoustic_rate = fold_maximum(s, ACOUSTIC)};
    const double unit = p->eps > 0.0 ? pow(mean, p->gamma) / p->eps / p->eps : 0.0;
    summary.energy = summary.kinetic_energy + unit * (double)s->totals[EXCESS_SUM];
    for (size_t a = 0; a < 3; a++) {
        summary.momentum[a] = mean * (double)s->totals[MOMENTUM_SUM + a];
    }
    return summary;
}

size_t emptiest_cell(const Mesh *mesh, const Flow *flow) {
    size_t emptiest = 0;
    size_t cell = 0;
    double least = INFINITY;
    for (size_t k = 0; k < mesh->cells[2]; k++) {
        for (size_t j = 0; j < mesh->cells[1]; j++) {
            const double *d = flow->deviation + j * flow->stride[1] + k * flow->stride[2];
            for (size_t x = 0; x < mesh->cells[0]; x++, cell++) {
                if (d[x] < least && !mesh_is_solid(mesh, cell)) {
                    least = d[x];
                    emptiest = cell;
                }
            }
        }
    }
    return emptiest;
}
