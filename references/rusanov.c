#include "references/rusanov.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char RUSANOV_TOO_MANY_STEPS[] = "it needs too many steps";

/* Cells are updated a block at a time, so that each block's passes stay in cache. */
enum { BLOCK = 512 };

/* Arrays have a layer of ghost cells around the box, and can be walked as one line. */
typedef struct {
    const Rusanov *problem;
    size_t extent[3];
    size_t stride[3];
    size_t size;
    double *now[4];
    double *next[4];
    double *velocity[3];
    double *pressure;
    double *sound;
} Workspace;

static void copy_box(const Workspace *w, size_t q, bool inwards) {
    const Rusanov *p = w->problem;
    const size_t pad[] = {1, p->dimensions > 1, p->dimensions > 2};
    double *plain = p->state[q];
    for (size_t k = pad[2]; k < w->extent[2] - pad[2]; k++) {
        for (size_t j = pad[1]; j < w->extent[1] - pad[1]; j++, plain += p->cells[0]) {
            double *padded = w->now[q] + 1 + j * w->stride[1] + k * w->stride[2];
            memcpy(inwards ? padded : plain, inwards ? plain : padded, p->cells[0] * sizeof *plain);
        }
    }
}

/* A wall's ghost is the mirror image of the cell inside. */
static void fill_ghosts(const Workspace *w, size_t q) {
    double *values = w->now[q];
    for (size_t a = 0; a < w->problem->dimensions; a++) {
        const size_t step = w->stride[a];
        const size_t last = w->problem->cells[a] * step;
        const bool wall = w->problem->wall[a];
        const double sign = wall && q == a + 1 ? -1.0 : 1.0;
        for (size_t line = 0; line < w->size; line += w->extent[a] * step) {
            for (size_t i = line; i < line + step; i++) {
                values[i] = sign * values[i + (wall ? step : last)];
                values[i + last + step] = sign * values[i + (wall ? last : step)];
            }
        }
    }
}

/* Returns the largest Σ (|u| + c/ε)/h, or NaN if a density is not positive. */
static double derive(const Workspace *w) {
    const Rusanov *p = w->problem;
    const double unit = 1.0 / (p->eps * p->eps);
    const double per_length[] = {1.0 / p->spacing[0], 1.0 / p->spacing[1], 1.0 / p->spacing[2]};
    const bool isothermal = p->gamma == 1.0;
    double fastest = 0.0;
    for (size_t i = 0; i < w->size; i++) {
        const double rho = w->now[0][i];
        if (!(rho > 0.0)) {
            return NAN;
        }
        const double temperature = isothermal ? unit : unit * pow(rho, p->gamma - 1.0);
        const double sound = isothermal ? 1.0 / p->eps : sqrt(p->gamma * temperature);
        const double volume = 1.0 / rho;
        double rate = 0.0;
        for (size_t a = 0; a < p->dimensions; a++) {
            w->velocity[a][i] = w->now[a + 1][i] * volume;
            rate += (fabs(w->velocity[a][i]) + sound) * per_length[a];
        }
        w->pressure[i] = rho * temperature;
        w->sound[i] = sound;
        fastest = rate > fastest ? rate : fastest;
    }
    return fastest;
}

/* The flux between two cells is the mean of theirs, less half the faster signal times the jump. */
static void update_block(const Workspace *w, size_t first, size_t count, size_t axis, double dt) {
    const size_t step = w->stride[axis];
    const double factor = 0.5 * dt / w->problem->spacing[axis];
    const double *u = w->velocity[axis] + first - step;
    const double *sound = w->sound + first - step;
    const double *pressure = w->pressure + first - step;
    double signal[2][BLOCK];
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0, k = side * step; i < count; i++, k++) {
            const double left = fabs(u[k]) + sound[k];
            const double right = fabs(u[k + step]) + sound[k + step];
            signal[side][i] = left > right ? left : right;
        }
    }
    for (size_t q = 0; q <= w->problem->dimensions; q++) {
        const double *v = w->now[q] + first - step;
        const double *from = axis == 0 ? w->now[q] + first : w->next[q] + first;
        const double pushed = q == axis + 1 ? 1.0 : 0.0;
        double *to = w->next[q] + first;
#pragma omp simd
        for (size_t i = 0; i < count; i++) {
            const size_t here = i + step;
            const size_t above = here + step;
            const double carried =
                v[above] * u[above] - v[i] * u[i] + pushed * (pressure[above] - pressure[i]);
            const double spread =
                signal[1][i] * (v[above] - v[here]) - signal[0][i] * (v[here] - v[i]);
            to[i] = from[i] - factor * (carried - spread);
        }
    }
}

static void step(Workspace *w, double dt) {
    const size_t dimensions = w->problem->dimensions;
    const size_t margin = w->stride[dimensions - 1];
    for (size_t first = margin; first < w->size - margin; first += BLOCK) {
        const size_t left = w->size - margin - first;
        for (size_t a = 0; a < dimensions; a++) {
            update_block(w, first, left < BLOCK ? left : BLOCK, a, dt);
        }
    }
    for (size_t q = 0; q <= dimensions; q++) {
        double *const spare = w->now[q];
        w->now[q] = w->next[q];
        w->next[q] = spare;
        fill_ghosts(w, q);
    }
}

static const char *march(Workspace *w, double duration) {
    const Rusanov *p = w->problem;
    for (double left = duration;;) {
        const double rate = derive(w);
        if (!isfinite(rate)) {
            return "a density stopped being positive";
        }
        if (!(left > 0.0)) {
            return NULL;
        }
        const double frequency = p->dt > 0.0 ? 1.0 / p->dt : rate / p->courant;
        if (frequency * p->least_dt > 1.0) {
            return RUSANOV_TOO_MANY_STEPS;
        }
        const double steps = fmax(1.0, ceil(left * frequency - 1e-9));
        if (left / steps * rate > 1.0 + 1e-6) {
            return "its step is past the limit of stability; shorten \"dt\", or leave it out";
        }
        step(w, left / steps);
        left = steps > 1.0 ? left - left / steps : 0.0;
    }
}

const char *rusanov_advance(const Rusanov *problem, double duration) {
    Workspace w = {.problem = problem, .size = 1};
    const size_t dimensions = problem->dimensions;
    if (dimensions < 1 || dimensions > 3) {
        return "it needs 1, 2 or 3 dimensions";
    }
    for (size_t a = 0; a < 3; a++) {
        w.extent[a] = a < dimensions ? problem->cells[a] + 2 : 1;
        w.stride[a] = w.size;
        w.size *= w.extent[a];
    }
    double *storage = calloc((3 * dimensions + 4) * w.size, sizeof *storage);
    if (storage == NULL) {
        return "out of memory";
    }
    w.pressure = storage;
    w.sound = storage + w.size;
    for (size_t q = 0; q <= dimensions; q++) {
        w.now[q] = storage + (2 + 3 * q) * w.size;
        w.next[q] = w.now[q] + w.size;
        if (q < dimensions) {
            w.velocity[q] = w.next[q] + w.size;
        }
        copy_box(&w, q, true);
        fill_ghosts(&w, q);
    }
    const char *failure = march(&w, duration);
    for (size_t q = 0; q <= dimensions; q++) {
        copy_box(&w, q, false);
    }
    free(storage);
    return failure;
}
