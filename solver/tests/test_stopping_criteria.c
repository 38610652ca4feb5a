/* When the mass balance's solves stop, hand over and damp. Their corrections are scripted, so the
 * residual never becomes small, and the size of an update alone decides. No quantity is 1, so a
 * scale with the wrong units shows. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

/* docs/scheme.md: a solve stops when the update is at most 1e-12 of the unknown's size. */
static const double PROMISED = 1e-12;
static const double UNDER = 0.999;
static const double OVER = 1.001;

static const double FASTEST = 3.0;

static Box box;
static double script[2]; /* the sizes of the first updates */
static double ever_after;
static size_t updates;

/* Neighbours move opposite ways, so that no mass is added. */
static void follow_script(Solver *solver) {
    const double size = updates < COUNT(script) ? script[updates] : ever_after;
    updates++;
    for (size_t cell = 0; cell < solver->grid.cell_count; cell++) {
        solver->correction[cell] = cell % 2 ? size : -size;
    }
}

/* One face moves, and the unknown is ±`unknown`. */
typedef struct {
    double eps;
    double unknown;
    double cells_crossed;
    double size; /* that an update must be measured against */
} Flow;

static machgate_status solve(const Flow *flow, machgate_linear_solver choice, double first,
                             double second) {
    make_box(&box, (const size_t[]){4, 0, 0}, 0, flow->eps);
    make_even(&box, 0.0);
    box.velocity[0][1] = -FASTEST;
    box.problem.linear_solver = choice;
    Solver *solver = must_create(&box.problem);
    begin_try(solver, flow->cells_crossed * 0.1 / FASTEST);
    for (size_t cell = 0; cell < box.count; cell++) {
        unknown_of(solver, &solver->now)[place_of(solver, cell)] =
            cell % 2 ? flow->unknown : -flow->unknown;
    }
    script[0] = first * flow->size;
    script[1] = second * flow->size;
    updates = 0;
    spies = (Spies){.correct = follow_script, .solver = solver};
    const machgate_status status =
        is_limit(solver) ? mg_solve_limit(solver) : mg_solve_density(solver);
    cr_assert_eq(solver->iterations, updates);
    machgate_destroy(solver);
    return status;
}

static size_t updates_taken(const Flow *flow, machgate_linear_solver choice, double first,
                            double second) {
    cr_assert_eq(solve(flow, choice, first, second), MACHGATE_OK);
    return updates;
}

/* ρ̄M², with M = U/c and c² = γρ̄^(γ−1)/ε² */
static double raised(double eps) {
    return 1.3 * FASTEST * FASTEST * eps * eps / (1.4 * pow(1.3, 0.4));
}

Test(stopping_criteria, an_update_is_measured_against_the_size_that_the_flow_has) {
    const Flow flows[] = {
        {1e-3, 0.25, 0.1, 0.25},         {1e-3, 0.0, 0.1, raised(1e-3)},
        {1e-7, 0.0, 0.99, raised(1e-7)}, {1e-3, 0.0, 5.0, raised(1e-3) / 5.0},
        {2.0, 0.0, 0.1, 0.13},           {20.0, 0.0, 3.0, 1.3},
        {0.0, 64.0, 0.1, 64.0},          {0.0, 0.0, 0.1, 1.3 * FASTEST * FASTEST}};
    for (const Flow *flow = flows; flow < flows + COUNT(flows); flow++) {
        const machgate_linear_solver choice = flow->eps > 0.0 ? MACHGATE_CHOLMOD : MACHGATE_FFT;
        cr_assert_eq(updates_taken(flow, choice, UNDER * PROMISED, 0.0), 1, "%td", flow - flows);
        cr_assert_eq(updates_taken(flow, choice, OVER * PROMISED, 0.0), 2, "%td", flow - flows);
    }
}

/* While updates halve, all that is still to come is less than the last one. Past that, the last one
 * says nothing of the error. */
Test(stopping_criteria, the_fixed_point_goes_on_while_its_updates_halve) {
    const Flow flow = {1e-3, 0.0, 0.1, raised(1e-3)};
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, 1e-3, UNDER * 0.5e-3), 3);
    cr_assert_eq(spies.newton_corrections, 0);
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, 1e-3, OVER * 0.5e-3), 3);
    cr_assert_eq(spies.newton_corrections, 1);

    /* It gains digits slowly, so it goes past Newton's tolerance, but not below some roundings. */
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, 1e-3, PROMISED / 20.0), 3);
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, 1e-3, 16.0 * DBL_EPSILON), 2);

    /* A stall well inside the tolerance is rounding, which Newton could not improve on. At the
     * tolerance itself the error may be many updates. */
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, PROMISED / 20.0, PROMISED / 20.0), 2);
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, PROMISED / 2.0, PROMISED / 2.0), 3);
    cr_assert_eq(spies.newton_corrections, 1);

    /* It is not damped, so an update that empties a cell ends it at once. */
    cr_assert_eq(updates_taken(&flow, MACHGATE_AUTO, 2.0 / flow.size, 0.0), 2);
    cr_assert_eq(spies.newton_corrections, 1);
}

Test(stopping_criteria, a_limit_solve_that_stalls_needs_half_of_the_digits) {
    const Flow flow = {0.0, 64.0, 0.1, 64.0};
    const double half = sqrt(DBL_EPSILON);
    cr_assert_eq(updates_taken(&flow, MACHGATE_FFT, half, OVER * 0.5 * half), 2);
    cr_assert_eq(updates_taken(&flow, MACHGATE_FFT, half, UNDER * 0.5 * half), 3);
    cr_assert_eq(updates_taken(&flow, MACHGATE_FFT, half, OVER * half), 3);
}

Test(stopping_criteria, a_solve_that_does_not_settle_gives_up) {
    ever_after = 1e-4;
    const Flow flow = {1e-3, 0.0, 0.1, raised(1e-3)};
    cr_assert_eq(solve(&flow, MACHGATE_AUTO, 1.0, 1.0), MACHGATE_GAVE_UP);
    const size_t one_attempt = spies.newton_corrections;
    cr_assert_eq(solve(&flow, MACHGATE_CHOLMOD, 1.0, 1.0), MACHGATE_GAVE_UP);
    cr_assert_eq(spies.newton_corrections, 2 * one_attempt, "from the guess, and then from ρⁿ");
    cr_assert_eq(solve(&(Flow){0.0, 0.0, 0.1, 1.0}, MACHGATE_FFT, 1.0, 1.0), MACHGATE_GAVE_UP);

    /* Nothing can be built on an update that is no number. */
    ever_after = NAN;
    cr_assert_eq(solve(&flow, MACHGATE_CHOLMOD, NAN, NAN), MACHGATE_GAVE_UP);
    cr_assert_eq(updates, 2);
}

static size_t drained;
static double drain;

/* The first update moves `drain` from one cell to another. */
static void drain_a_cell(Solver *solver) {
    memset(solver->correction, 0, box.count * sizeof(double));
    if (updates++ == 0) {
        solver->correction[drained] = -drain;
        solver->correction[(drained + 5) % box.count] = drain;
    }
}

/* Returns the part of its density that the cell keeps. */
static double kept_after_losing(double part) {
    box.problem.linear_solver = MACHGATE_CHOLMOD;
    Solver *solver = must_create(&box.problem);
    const double density = 1.3 + box.deviation[drained];
    begin_try(solver, 0.01);
    drain = part * density;
    updates = 0;
    spies.correct = drain_a_cell;
    cr_assert_eq(mg_solve_density(solver), MACHGATE_OK);
    const double kept = (1.3 + solver->next.deviation[place_of(solver, drained)]) / density;
    machgate_destroy(solver);
    return kept;
}

Test(stopping_criteria, an_update_that_would_empty_a_cell_leaves_it_a_tenth) {
    make_box(&box, (const size_t[]){4, 3, 0}, 0, 1.0);
    for (drained = 0; drained < box.count; drained++) {
        const double whole = kept_after_losing(0.895);
        const double shortened = kept_after_losing(40.0);
        NEAR(whole, 0.105, 1e-14); /* some roundings of densities near 1 */
        NEAR(shortened, 0.1, 1e-14);
    }

    /* Beside a vacuum a shortened update is tiny, and that is no sign of convergence. */
    drained = 2;
    box.deviation[drained] = -1.3 + PROMISED / 2.0;
    cr_assert(kept_after_losing(0.5) > 0.0 && updates == 1);
    cr_assert(kept_after_losing(0.901) > 0.0 && updates == 2);
}

/* docs/scheme.md: no cell's residual may be over 1e-14 of the largest flux. Each row and each
 * column moves as one, so the fluxes cancel exactly, and the only residual is the one that is
 * planted. */
Test(stopping_criteria, a_residual_is_measured_against_the_largest_flux_wherever_each_is) {
    for (size_t trial = 0; trial < 36; trial++) {
        const size_t cell = trial / 2;
        const bool along_x = cell % 2 == 0;
        make_box(&box, (const size_t[]){3, 6, 0}, 0, 0.5);
        make_even(&box, 0.1);
        for (size_t i = 0; i < box.count; i++) {
            if (along_x ? i / 3 == cell / 3 : i % 3 == cell % 3) {
                box.velocity[!along_x][i] = -FASTEST;
            }
        }
        Solver *solver = must_create(&box.problem);
        begin_try(solver, 0.01);
        const double flux = 1.3 * FASTEST * box.widths[along_x][0];
        const double residual = (trial % 2 ? OVER : UNDER) * 1e-14 * flux;
        solver->now.deviation[place_of(solver, cell)] = -residual * 0.01 / volume_of(solver, cell);
        cr_assert_eq(balance_mass(solver), trial % 2 == 0, "trial %zu", trial);
        machgate_destroy(solver);
    }
}
