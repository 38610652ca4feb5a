/* The solver passes the audit on random grids and states, in any units and at any Mach number.
 * Like all in this folder, these tests fail after a change of scheme until the audit has followed.
 */
#include "harness/euler/audit/audit.h"
#include "harness/euler/summary.h"
#include "harness/tests/support.h"
#include "machgate/solver.h"

#include <stdint.h>

/* The default of both checks. */
static const double TOLERANCE = 1e-12;

typedef enum { NOISE, WAVE, JUMP, FLAT, SHAPES } Shape;

typedef struct {
    Problem problem;
    machgate_linear_solver linear_solver;
    double stop;
    double fixed_dt;
} Trial;

static double decades(unsigned short *seed, double low, double high) {
    return pow(10.0, low + (high - low) * erand48(seed));
}

static size_t below(unsigned short *seed, size_t count) {
    return (size_t)nrand48(seed) % count;
}

/* The cells' widths on two axes differ by up to `flatness` decades. */
static Grid draw_grid(unsigned short *seed, bool stretched, double flatness) {
    static const size_t MOST_CELLS[] = {90, 16, 6};
    const size_t dimensions = 1 + below(seed, 3);
    size_t cells[3];
    for (size_t a = 0; a < 3; a++) {
        cells[a] = 1 + below(seed, MOST_CELLS[dimensions - 1]);
    }
    Grid grid = grid_create(dimensions, cells);
    const double length = decades(seed, -7.0, 7.0);
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        const double width = length * decades(seed, -0.5 * flatness, 0.5 * flatness);
        grid.wall[a] = below(seed, 2) == 0;
        for (size_t i = 0; i < grid.cells[a]; i++) {
            grid.widths[a][i] = stretched ? width * decades(seed, -0.5, 0.5) : width;
        }
    }
    if (stretched && grid.count > 4 && below(seed, 2) == 0) {
        grid.solid = NEW(bool, grid.count);
        grid.solid[0] = true; /* a corner cuts nothing off */
    }
    return grid;
}

/* Values between −size and size. */
static double *draw_field(unsigned short *seed, const Grid *grid, double size) {
    const Shape shape = (Shape)below(seed, SHAPES);
    const double phase = 2.0 * M_PI * erand48(seed);
    double *values = NEW(double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        double angle = phase;
        for (size_t a = 0, rest = i; a < grid->dimensions; rest /= grid->cells[a++]) {
            angle += 2.0 * M_PI * (double)(rest % grid->cells[a]) / (double)grid->cells[a];
        }
        const double by_shape[] = {[NOISE] = 2.0 * erand48(seed) - 1.0,
                                   [WAVE] = sin(angle),
                                   [JUMP] = copysign(1.0, sin(angle)),
                                   [FLAT] = phase < M_PI ? 0.0 : 1.0};
        values[i] = size * by_shape[shape];
    }
    return values;
}

/* A disturbance of any size, or else densities that span up to eight decades. */
static double *draw_deviation(unsigned short *seed, const Problem *p) {
    const Grid *grid = &p->grid;
    const bool steep = below(seed, 3) == 0;
    const double size = steep ? 9.0 * erand48(seed) : 0.49 * decades(seed, -16.0, 0.0);
    double *d = draw_field(seed, grid, p->eps > 0.0 ? size : 0.0);
    for (size_t i = 0; steep && i < grid->count; i++) {
        d[i] = exp(d[i]);
    }
    const double mean = grid_mean(grid, d);
    for (size_t i = 0; i < grid->count; i++) {
        d[i] =
            grid_is_solid(grid, i) ? 0.0 : p->mean_density * (d[i] - mean) / (steep ? mean : 1.0);
    }
    return d;
}

static machgate_solver *solver_for(const Trial *t) {
    const Problem *p = &t->problem;
    machgate_problem input = {.dimensions = p->grid.dimensions,
                              .solid = p->grid.solid,
                              .eps = p->eps,
                              .gamma = p->gamma,
                              .eta1 = p->eta1,
                              .linear_solver = t->linear_solver,
                              .mean_density = p->mean_density,
                              .deviation = p->deviation};
    for (size_t a = 0; a < 3; a++) {
        input.axes[a] = (machgate_axis){p->grid.cells[a], p->grid.widths[a], p->grid.wall[a]};
        input.velocity[a] = p->velocity[a];
    }
    machgate_solver *solver = NULL;
    machgate_error error;
    cr_assert_eq(machgate_create(&input, &solver, &error), MACHGATE_OK, "%s", error.message);
    return solver;
}

static double first_step_by_rule(const Trial *t) {
    machgate_solver *solver = solver_for(t);
    machgate_error error;
    cr_assert_eq(machgate_step(solver, t->stop, 0.0, &error), MACHGATE_OK, "%s", error.message);
    const double dt = machgate_view(solver).dt;
    machgate_destroy(solver);
    return dt;
}

/* The units and ε together make the true Mach number anything from 1e-30 to 1e20. */
static Trial draw_trial(unsigned short *seed, double flatness) {
    static const double WHOLE_GAMMAS[] = {1.0, 2.0, 3.0, 4.0};
    const bool stretched = below(seed, 4) == 0;
    Trial t = {.problem.grid = draw_grid(seed, stretched, flatness)};
    Problem *p = &t.problem;
    const Grid *grid = &p->grid;
    t.linear_solver = stretched ? MACHGATE_CHOLMOD : (machgate_linear_solver)below(seed, 3);
    const double machs[] = {0.0, 1.0, decades(seed, -2.0, 0.0), decades(seed, -8.0, 0.0)};
    p->eps = machs[below(seed, COUNT(machs))];
    p->gamma = below(seed, 3) == 0 ? WHOLE_GAMMAS[below(seed, 4)] : 1.0 + 3.0 * erand48(seed);
    p->eta1 = 1.5;
    const double spread = below(seed, 2) == 0 ? 1.0 : 0.2;
    p->mean_density = decades(seed, -12.0 * spread, 12.0 * spread);
    const double speed = decades(seed, -6.0 * spread, 6.0 * spread);

    p->deviation = draw_deviation(seed, p);
    for (size_t a = 0; a < grid->dimensions; a++) {
        p->velocity[a] = draw_field(seed, grid, speed);
        for (size_t i = 0; i < grid->count; i++) {
            p->velocity[a][i] = grid_is_open(grid, i, a) ? p->velocity[a][i] : 0.0;
        }
    }
    const double crossing = grid->widths[0][0] / speed;
    t.stop = 100.0 * crossing;
    if (below(seed, 4) == 0) {
        /* Thirty halvings can bring it back to the rule's. */
        t.fixed_dt = fmin(crossing * decades(seed, -7.0, 0.0), 1e8 * first_step_by_rule(&t));
    }
    return t;
}

static Flow flow_of(const machgate_state *s) {
    return (Flow){{1, s->stride[1], s->stride[2]},
                  s->deviation,
                  s->pressure,
                  {s->velocity[0], s->velocity[1], s->velocity[2]}};
}

static void show_rejection(void *audit, const machgate_state *tried, bool solved) {
    const Flow flow = flow_of(tried);
    audit_rejection(audit, solved ? &flow : NULL, tried->dt);
}

/* Takes some steps, and is false at the first that either check would fail. */
static bool audit_passes(const Trial *t, int steps, Error *error) {
    machgate_solver *solver = solver_for(t);
    Summariser *summariser = summariser_create(&t->problem);
    Audit *audit = audit_create(&t->problem, WANTS_BUDGET | WANTS_RESIDUALS, TOLERANCE);
    machgate_watch(solver, show_rejection, audit);
    Flow flow = flow_of_problem(&t->problem);
    const double first_energy = summarise(summariser, &flow, 1).energy;
    double energy = first_energy;
    bool good = true;
    for (int step = 1; good && step <= steps && machgate_view(solver).time < t->stop; step++) {
        const machgate_state old = machgate_view(solver);
        machgate_error reason;
        good = machgate_step(solver, t->stop, t->fixed_dt, &reason) == MACHGATE_OK ||
               fail(error, "%s", reason.message);
        const machgate_state s = machgate_view(solver);
        flow = flow_of(&s);
        Row row = {{0.0}};
        audit_step(audit, &flow,
                   &(StepRecord){old.time, t->stop, t->fixed_dt, s.dt, s.time,
                                 s.rejections - old.rejections},
                   &row);
        for (Quantity q = PRESSURE_RESIDUAL; good && q <= REJECTION_ROOM; q++) {
            good = row.value[q] <= TOLERANCE ||
                   fail(error, "in step %d, %s is %g", step, COLUMN_NAMES[q], row.value[q]);
        }
        double miss = energy;
        energy = summarise(summariser, &flow, 1).energy;
        miss -= energy + row.value[LOSS_COMPRESSION] + row.value[LOSS_MASS_UPWINDING] +
                row.value[LOSS_MOMENTUM_UPWINDING] + row.value[LOSS_VELOCITY_SHIFT];
        good =
            good && (fabs(miss) - row.value[BUDGET_ROUNDING] <= TOLERANCE * first_energy ||
                     fail(error, "in step %d, the budget misses by %g", step, miss / first_energy));
    }
    audit_destroy(audit);
    summariser_destroy(summariser);
    machgate_destroy(solver);
    return good;
}

static Trial trial_number(unsigned number, double flatness) {
    /* The golden ratio scatters them: neighbouring seeds would give related draws. */
    const uint64_t bits = (number + 1U) * 0x9E3779B97F4A7C15U;
    unsigned short seed[] = {(unsigned short)(bits >> 48), (unsigned short)(bits >> 32),
                             (unsigned short)(bits >> 16)};
    return draw_trial(seed, flatness);
}

Test(random_problems, passes_on_random_problems_over_many_decades, .timeout = 300) {
    for (unsigned number = 0; number < 600; number++) {
        Trial trial = trial_number(number, 2.0);
        Error error;
        cr_expect(audit_passes(&trial, 10, &error), "trial %u: %s", number, error.text);
        problem_free(&trial.problem);
    }
}

/* Each of these is rare among the draws. A change to the draws must find them again. */
Test(random_problems, passes_where_rounding_is_at_its_worst, .timeout = 300) {
    static const struct {
        const char *what;
        unsigned number;
        double flatness;
    } RARE[] = {{"a pressure that is all but constant", 1209, 2.0},
                {"a step far longer than the rule's", 5089, 2.0},
                {"the same in three dimensions", 10073, 2.0},
                {"a limit pressure that dies away over tiny steps", 11105, 2.0},
                {"the limit scheme in very flat cells", 289, 5.0},
                {"the same in three dimensions", 344, 5.0}};
    for (size_t i = 0; i < COUNT(RARE); i++) {
        Trial trial = trial_number(RARE[i].number, RARE[i].flatness);
        Error error;
        cr_expect(audit_passes(&trial, 60, &error), "%s: %s", RARE[i].what, error.text);
        problem_free(&trial.problem);
    }
}

static Problem random_problem(unsigned short *seed, size_t trial) {
    static const double MACH[] = {1.0, 0.3, 1e-2, 1e-5, 1e-8, 0.0};
    static const double GAMMA[] = {1.0, 1.4, 2.0, 5.0 / 3.0, 7.0};
    size_t cells[3];
    for (size_t a = 0; a < 3; a++) {
        cells[a] = 1 + (size_t)nrand48(seed) % 7;
    }
    Problem p = {grid_create(1 + trial % 3, cells), MACH[nrand48(seed) % 6],
                 GAMMA[nrand48(seed) % 5], 1.1 + erand48(seed), 0.5 + erand48(seed)};
    Grid *grid = &p.grid;
    const bool stretched = nrand48(seed) % 2;
    for (size_t a = 0; a < grid->dimensions; a++) {
        grid->wall[a] = nrand48(seed) % 2;
        for (size_t i = 0; i < grid->cells[a]; i++) {
            grid->widths[a][i] = stretched ? 0.1 + 0.3 * erand48(seed) : 0.1 * (double)(a + 1);
        }
    }
    if (stretched && grid->count > 4) {
        grid->solid = NEW(bool, grid->count);
        grid->solid[0] = true; /* a corner cuts nothing off */
    }
    p.deviation = NEW(double, grid->count);
    for (size_t i = 0; i < grid->count; i++) {
        p.deviation[i] = grid_is_solid(grid, i)
                             ? 0.0
                             : 0.4 * p.eps * (trial % 2 ? p.eps : 1.0) * (erand48(seed) - 0.5);
    }
    const double mean = grid_mean(grid, p.deviation);
    for (size_t a = 0; a < grid->dimensions; a++) {
        p.velocity[a] = NEW(double, grid->count);
        for (size_t i = 0; i < grid->count; i++) {
            p.velocity[a][i] = grid_is_open(grid, i, a) ? 2.0 * erand48(seed) - 1.0 : 0.0;
            p.deviation[i] -= a == 0 && !grid_is_solid(grid, i) ? mean : 0.0;
        }
    }
    return p;
}

static StepRecord take_step(machgate_solver *solver, Flow *flow) {
    const machgate_state before = machgate_view(solver);
    machgate_error error;
    cr_assert_eq(machgate_step(solver, before.time + 0.5, 0.0, &error), MACHGATE_OK, "%s",
                 error.message);
    const machgate_state s = machgate_view(solver);
    *flow = flow_of(&s);
    return (StepRecord){
        before.time, before.time + 0.5, 0.0, s.dt, s.time, s.rejections - before.rejections};
}

static double budget_miss(const Row *row, const Summary *before, const Summary *after) {
    const double *v = row->value;
    return before->energy - after->energy - v[LOSS_COMPRESSION] - v[LOSS_MASS_UPWINDING] -
           v[LOSS_MOMENTUM_UPWINDING] - v[LOSS_VELOCITY_SHIFT];
}

Test(random_problems, mass_positivity_and_the_energy_budget_hold_on_random_problems,
     .timeout = 300) {
    unsigned short seed[] = {2024, 1, 1};
    for (size_t trial = 0; trial < 400; trial++) {
        Problem p = random_problem(seed, trial);
        machgate_solver *solver =
            solver_for(&(Trial){.problem = p, .linear_solver = MACHGATE_AUTO});
        Summariser *summariser = summariser_create(&p);
        Audit *audit = audit_create(&p, WANTS_BUDGET | WANTS_RESIDUALS, 0.0);
        Flow flow = flow_of_problem(&p);
        const Summary first = summarise(summariser, &flow, 1);
        Summary before = first;
        for (int step = 0; step < 8; step++) {
            const StepRecord record = take_step(solver, &flow);
            const Summary after = summarise(summariser, &flow, 1);
            Row row = {{0.0}};
            audit_step(audit, &flow, &record, &row);
            const double miss = budget_miss(&row, &before, &after);
            cr_assert(after.rho_min > 0.0 && fabs(after.mass - first.mass) <= 1e-14 * first.mass,
                      "trial %zu", trial);
            cr_assert(fabs(miss) <= 1e-12 * first.energy &&
                          after.energy <= before.energy + 1e-13 * first.energy,
                      "trial %zu: %g", trial, miss);
            /* In steps like these, what is put down to rounding can hide nothing. */
            cr_assert_leq(row.value[BUDGET_ROUNDING], 1e-14 * first.energy, "trial %zu", trial);
            for (Quantity q = MASS_RESIDUAL; q <= CONDITION_EXCESS; q++) {
                cr_assert(row.value[q] <= 1e-12, "trial %zu, eps %g, step %d: residual %d is %g",
                          trial, p.eps, step, q - MASS_RESIDUAL, row.value[q]);
            }
            before = after;
        }
        audit_destroy(audit);
        summariser_destroy(summariser);
        machgate_destroy(solver);
        problem_free(&p);
    }
}
