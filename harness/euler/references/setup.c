#include "harness/euler/references/setup.h"

#include "harness/euler/fields.h"
#include "harness/euler/problem.h"

#include <math.h>
#include <stdio.h>

/* Of steps in a run, and of steps times cells. A radial cell costs far more than a Rusanov one. */
static const double MAX_STEPS = 1e7;
static const double MAX_RUSANOV_WORK = 1e11;
static const double MAX_RADIAL_WORK = 1e10;

const char *const CELLS_ALONG[] = {"cells_x", "cells_y", "cells_z"};
const char *const CENTRE_ALONG[] = {"centre_x", "centre_y", "centre_z"};

static void set_cells(ReferenceSetup *r, const NamedNumbers *settings) {
    const Run *run = r->run;
    double squares = 0.0;
    for (size_t a = 0; a < r->dimensions && a < 3; a++) {
        r->low[a] = run->low[a];
        r->high[a] = run->high[a];
        r->cells[a] = named_number(settings, CELLS_ALONG[a])->value;
        r->centre[a] = named_number(settings, CENTRE_ALONG[a])->value;
        const double farthest = fmax(r->high[a] - r->centre[a], r->centre[a] - r->low[a]);
        squares += farthest * farthest;
    }
    if (r->is_radial) {
        r->dimensions = 1;
        r->low[0] = 0.0;
        r->high[0] = sqrt(squares);
        r->cells[1] = r->cells[2] = 1.0;
    }
    const double cells = r->cells[0] * r->cells[1] * r->cells[2];
    const double work = r->is_radial ? MAX_RADIAL_WORK : MAX_RUSANOV_WORK;
    r->most_steps = fmin(MAX_STEPS, work / cells);
    if (r->most_steps < MAX_STEPS) {
        snprintf(r->limit, sizeof r->limit, "the limit of %.0e for steps times its %.4g cells",
                 work, cells);
    } else {
        snprintf(r->limit, sizeof r->limit, "the limit of %.0e", MAX_STEPS);
    }
}

ReferenceSetup reference_setup(const Run *run, const Changes *changes) {
    ReferenceSetup r = {.run = run,
                        .is_radial = same_text(changes->driver, "radial"),
                        .gamma = run_parameter(run, "gamma"),
                        .eps = run_parameter(run, "eps"),
                        .dimensions = run->c->dimensions,
                        .cells = {1.0, 1.0, 1.0},
                        .dt = named_number(&changes->settings, "dt")->value,
                        .courant = named_number(&changes->settings, "cfl")->value};
    set_cells(&r, &changes->settings);
    return r;
}

static const Support *lattice_of(Arena *arena, const ReferenceSetup *r) {
    Support lattice = lattice_begin(r->dimensions);
    for (size_t a = 0; a < r->dimensions && a < 3; a++) {
        const size_t n = (size_t)r->cells[a];
        const double spacing = (r->high[a] - r->low[a]) / r->cells[a];
        double *centres = TAKE(arena, double, n + 1);
        double *bounds = TAKE(arena, double, n + 1);
        for (size_t i = 0; i <= n; i++) {
            bounds[i] = r->low[a] + spacing * (double)i;
            centres[i] = bounds[i] + 0.5 * spacing;
        }
        lattice_set_axis(&lattice, a, n, centres, bounds);
    }
    return support_uniform(arena, lattice, 1.0);
}

/* The initial ρ, times a velocity if there is one. A radial solver starts from the ray along +x. */
typedef struct {
    const ReferenceSetup *setup;
    Function rho;
    Function velocity;
} Start;

static void initial_unknown(const void *context, const double *const *positions, size_t count,
                            double *values) {
    const Start *start = context;
    const double *at[] = {positions[0], positions[1], positions[2]};
    AUTO(arena_free) Arena arena = {0};
    for (size_t a = 0; start->setup->is_radial && a < 3; a++) {
        double *on_ray = TAKE(&arena, double, count);
        for (size_t i = 0; i < count; i++) {
            on_ray[i] = start->setup->centre[a] + positions[a][i];
        }
        at[a] = on_ray;
    }
    start->rho.at(start->rho.context, at, count, values);
    if (start->velocity.at != NULL) {
        double *u = TAKE(&arena, double, count);
        start->velocity.at(start->velocity.context, at, count, u);
        for (size_t i = 0; i < count; i++) {
            values[i] *= u[i];
        }
    }
}

Snapshot reference_start(Arena *arena, const ReferenceSetup *setup, double **unknowns) {
    const Quadrature rule = gauss_legendre(2); /* exact to beyond either solver's order */
    const Support *on = lattice_of(arena, setup);
    Start start = {setup, initial_density(arena, setup->run)};
    Snapshot snapshot = {0};
    for (size_t q = 0; q <= setup->dimensions && q < 4; q++) {
        if (q > 0) {
            start.velocity = initial_function(arena, setup->run, VELOCITY_NAMES[q - 1]);
        }
        unknowns[q] = arena_keep(
            arena, function_on(on, (Function){initial_unknown, &start, USES_SPACE}, &rule));
        snapshot_add(arena, &snapshot,
                     (Component){q > 0 ? vector_parts("momentum")[q - 1] : "rho", on, unknowns[q]});
    }
    return snapshot;
}

/* The largest Σ (|u| + c/ε)/h at the start, judged from two cells along each axis. What it
 * misses, the solver finds in its first step. */
static double initial_rate(const ReferenceSetup *r) {
    ReferenceSetup coarse = *r;
    for (size_t a = 0; a < 3; a++) {
        coarse.cells[a] = fmin(2.0, r->cells[a]);
    }
    AUTO(arena_free) Arena arena = {0};
    double *unknowns[4];
    const Snapshot start = reference_start(&arena, &coarse, unknowns);
    double fastest = 0.0;
    for (size_t i = 0; i < start.parts[0].on->count; i++) {
        const double rho = start.parts[0].values[i];
        const double sound = sqrt(r->gamma * pow(rho, r->gamma - 1.0)) / r->eps;
        double rate = 0.0;
        for (size_t a = 0; a < r->dimensions && a < 3; a++) {
            rate += (fabs(start.parts[a + 1].values[i] / rho) + sound) * r->cells[a] /
                    (r->high[a] - r->low[a]);
        }
        fastest = rho > 0.0 ? fmax(fastest, rate) : fastest;
    }
    return fastest;
}

double reference_steps(const ReferenceSetup *setup) {
    return setup->run->end *
           (setup->dt > 0.0 ? 1.0 / setup->dt : initial_rate(setup) / setup->courant);
}
