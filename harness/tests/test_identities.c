/* The solver and the harness's audit, on random grids and states. Each is written without the
 * other. */
#include "harness/euler/audit/audit.h"
#include "harness/euler/summary.h"
#include "harness/tests/support.h"
#include "machgate/solver.h"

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

static machgate_solver *solver_for(const Problem *p) {
    machgate_problem input = {
        p->grid.dimensions, .solid = p->grid.solid, p->eps,      p->gamma, p->eta1,
        MACHGATE_AUTO,      p->mean_density,        p->deviation};
    for (size_t a = 0; a < 3; a++) {
        input.axes[a] = (machgate_axis){p->grid.cells[a], p->grid.widths[a], p->grid.wall[a]};
        input.velocity[a] = p->velocity[a];
    }
    machgate_solver *solver = NULL;
    machgate_error error;
    cr_assert_eq(machgate_create(&input, &solver, &error), MACHGATE_OK, "%s", error.message);
    return solver;
}

static StepRecord take_step(machgate_solver *solver, Flow *flow) {
    const machgate_state before = machgate_view(solver);
    machgate_error error;
    cr_assert_eq(machgate_step(solver, before.time + 0.5, 0.0, &error), MACHGATE_OK, "%s",
                 error.message);
    const machgate_state s = machgate_view(solver);
    *flow = (Flow){{1, s.stride[1], s.stride[2]},
                   s.deviation,
                   s.pressure,
                   {s.velocity[0], s.velocity[1], s.velocity[2]}};
    return (StepRecord){
        before.time, before.time + 0.5, 0.0, s.dt, s.time, s.rejections - before.rejections};
}

static double budget_miss(const Row *row, const Summary *before, const Summary *after) {
    const double *v = row->value;
    return before->energy - after->energy - v[LOSS_COMPRESSION] - v[LOSS_MASS_UPWINDING] -
           v[LOSS_MOMENTUM_UPWINDING] - v[LOSS_VELOCITY_SHIFT];
}

Test(identities, mass_positivity_and_the_energy_budget_hold_on_random_problems, .timeout = 300) {
    unsigned short seed[] = {2024, 1, 1};
    for (size_t trial = 0; trial < 400; trial++) {
        Problem p = random_problem(seed, trial);
        machgate_solver *solver = solver_for(&p);
        Summariser *summariser = summariser_create(&p);
        Audit *audit = audit_create(&p, (AuditScope){true, true});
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

Test(identities, the_audit_finds_one_wrong_value_and_a_wrong_step) {
    for (int fault = 0; fault < 3; fault++) {
        Problem p = {grid_create(1, (const size_t[]){6}),
                     0.5,
                     1.4,
                     1.5,
                     1.0,
                     NEW(double, 6),
                     {NEW(double, 6)}};
        p.velocity[0][2] = 1.0;
        machgate_solver *solver = solver_for(&p);
        Audit *audit = audit_create(&p, (AuditScope){true, true});
        Flow flow;
        StepRecord record = take_step(solver, &flow);
        double d[6];
        double u[6];
        flow.deviation = memcpy(d, flow.deviation, sizeof d);
        flow.velocity[0] = memcpy(u, flow.velocity[0], sizeof u);
        d[4] += fault == 0 ? 1e-9 : 0.0;
        u[4] += fault == 1 ? 1e-9 : 0.0;
        record.halvings += fault == 2;
        Row row = {{0.0}};
        audit_step(audit, &flow, &record, &row);
        cr_assert(row.value[MASS_RESIDUAL + fault] > 1e-10, "fault %d", fault);
        cr_assert(fault == 2 || row.value[MASS_RESIDUAL_CELL + fault] == 4.0);
        audit_destroy(audit);
        machgate_destroy(solver);
        problem_free(&p);
    }
}

/* B(ρ|1) is (ρ − 1)² for γ = 2, and ρ ln ρ − ρ + 1 for γ = 1. */
Test(identities, the_energy_keeps_its_digits_at_every_size_of_deviation) {
    for (int power = 0; power < 50; power++) {
        const double d = ldexp(0.9, -power);
        Problem p = {grid_create(1, (const size_t[]){2}),
                     0.5,
                     2.0,
                     1.5,
                     1.0,
                     NEW(double, 2),
                     {NEW(double, 2)}};
        p.deviation[0] = d;
        p.deviation[1] = -d;
        const Flow flow = flow_of_problem(&p);
        for (int gamma = 2; gamma > 0; gamma--) {
            p.gamma = gamma;
            Summariser *summariser = summariser_create(&p);
            const double wanted = gamma == 2 ? 2.0 * d * d : log1p(-d * d) + 2.0 * d * atanh(d);
            NEAR(summarise(summariser, &flow, 1).energy, 4.0 * wanted, 1e-13 * wanted);
            summariser_destroy(summariser);
        }
        problem_free(&p);
    }
}
