#include "harness/euler/references/driver.h"

#include "harness/drivers/driver.h"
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
                        .gas = {.dimensions = run->c->dimensions,
                                .gamma = run_parameter(run, "gamma"),
                                .eps = run_parameter(run, "eps"),
                                .dt = named_number(&changes->settings, "dt")->value,
                                .courant = named_number(&changes->settings, "cfl")->value},
                        .dimensions = run->c->dimensions,
                        .cells = {1.0, 1.0, 1.0}};
    set_cells(&r, &changes->settings);
    return r;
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

/* Its unknowns at t = 0: the density, and then the momentum along each of its axes. The snapshot
 * shows the arrays in `unknowns`, which a solver may advance. */
static Snapshot reference_start(Arena *arena, const ReferenceSetup *setup, double **unknowns) {
    const Quadrature rule = gauss_legendre(2); /* exact to beyond either solver's order */
    const Support *on =
        even_lattice(arena, setup->dimensions, setup->low, setup->high, setup->cells);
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
        const double sound = sqrt(r->gas.gamma * pow(rho, r->gas.gamma - 1.0)) / r->gas.eps;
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
           (setup->gas.dt > 0.0 ? 1.0 / setup->gas.dt : initial_rate(setup) / setup->gas.courant);
}

static double cost(const Solve *solve) {
    const ReferenceSetup r = reference_setup(solve->run, &solve->changes);
    const double rate = 3.0 * r.cells[0] / (r.high[0] - r.low[0]) / r.gas.eps;
    const double steps = solve->run->end * (r.gas.dt > 0.0 ? 1.0 / r.gas.dt : rate);
    return 1e5 + r.cells[0] * r.cells[1] * r.cells[2] * steps * (r.is_radial ? 20.0 : 0.5);
}

/* It has no state yet. */
static GasProblem problem_of(const ReferenceSetup *r) {
    GasProblem problem = r->gas;
    problem.least_dt = r->run->end / (r->most_steps + 1.0);
    for (size_t a = 0; a < 3; a++) {
        problem.cells[a] = (size_t)r->cells[a];
        problem.length[a] = r->high[a] - r->low[a];
        problem.wall[a] = r->run->walls[a];
    }
    return problem;
}

static SolveStatus run(const Solve *solve, Dataset *dataset, Error *error) {
    const double *times = solve->run->times;
    const ReferenceSetup r = reference_setup(solve->run, &solve->changes);
    AUTO(arena_free) Arena arena = {0};
    GasProblem problem = problem_of(&r);
    const Snapshot state = reference_start(&arena, &r, problem.state);
    for (size_t t = 0; t < solve->run->time_count; t++) {
        const double duration = t > 0 ? times[t] - times[t - 1] : 0.0;
        const char *failure =
            r.is_radial ? radial_advance(&problem, duration) : rusanov_advance(&problem, duration);
        const bool over = failure == TOO_MANY_STEPS;
        if (failure != NULL) {
            describe(error, "the %s solver stopped by t = %g: %s%s%s", solve->driver->name,
                     times[t], failure, over ? ", over " : "", over ? r.limit : "");
            return SOLVE_FAILED;
        }
        if (!solve_put(solve, dataset, t, &state, error)) {
            return SOLVE_UNWRITABLE;
        }
    }
    return SOLVED;
}

const Driver RUSANOV_DRIVER = {.name = "rusanov", .cost = cost, .run = run};
const Driver RADIAL_DRIVER = {.name = "radial", .cost = cost, .run = run};
