/* Newton's linear system: the Jacobian, its preconditioners, and the kept factor. A mistake in any
 * of them leaves the equations right, but can fail a solve, and that halves the step. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static const double DT = 0.03;

static Box box;
static Solver *solver;
static double ripple[MOST_CELLS];
static double given[MOST_CELLS];
static double got[MOST_CELLS];

static void start(machgate_linear_solver choice) {
    box.problem.linear_solver = choice;
    solver = must_create(&box.problem);
    make_ripple(solver, ripple);
    begin_try(solver, DT);
}

static void correct_once(void (*inspect)(const LinearSystem *, const double *)) {
    got[0] = NAN;
    spies.inspect = inspect;
    cr_assert_eq(mg_newton_correction(solver), MACHGATE_OK);
}

static void multiply_ripple(const LinearSystem *system, const double *right_side) {
    (void)right_side;
    system->multiply(system->context, ripple, got);
}

static void move_along_ripple(double by) {
    for (size_t cell = 0; cell < box.count; cell++) {
        solver->correction[cell] = by * ripple[cell];
    }
    cr_assert(mg_correct(solver));
    balance_mass(solver);
}

/* A central difference over 1e-6 errs by rounding over 1e-6, about 1e-10, as long as no upwind side
 * changes within it. */
Test(newton, the_jacobian_is_the_derivative_of_the_residual) {
    static const size_t SHAPES[][3] = {{9, 0, 0}, {5, 4, 0}, {4, 3, 3}};
    for (size_t trial = 0; trial < COUNT(SHAPES); trial++) {
        make_box(&box, SHAPES[trial], 2, 0.9);
        roughen(&box);
        start(MACHGATE_CHOLMOD);
        move_along_ripple(0.2);
        correct_once(multiply_ripple);
        move_along_ripple(-1e-6);
        memcpy(given, solver->residual, box.count * sizeof *given);
        move_along_ripple(2e-6);
        for (size_t cell = 0; cell < box.count; cell++) {
            given[cell] = (given[cell] - solver->residual[cell]) / 2e-6;
        }
        cr_assert(largest_gap(got, given, box.count) <= 1e-8 * largest_gap(given, NULL, box.count));
        machgate_destroy(solver);
    }
}

static void multiply_and_precondition(const LinearSystem *system, const double *right_side) {
    (void)right_side;
    system->multiply(system->context, ripple, given);
    cr_assert(system->precondition(system->context, given, got));
}

/* The factor's diagonal is raised by 1e-13 of itself, and the condition numbers are under 100. */
static const double INVERTED = 1e-11;

Test(newton, each_preconditioner_is_the_inverse_for_a_fluid_at_rest) {
    for (size_t trial = 0; trial < 3; trial++) {
        make_box(&box, (const size_t[]){5, 4, 0}, 2, 0.3);
        make_even(&box, 0.0);
        if (trial == 2) {
            roughen(&box);
        }
        start(trial == 0 ? MACHGATE_FFT : MACHGATE_CHOLMOD);
        correct_once(multiply_and_precondition);
        cr_assert(largest_gap(got, ripple, box.count) <= INVERTED, "trial %zu", trial);
        machgate_destroy(solver);
    }
}

static void precondition_given(const LinearSystem *system, const double *right_side) {
    (void)right_side;
    cr_assert(system->precondition(system->context, given, got));
}

Test(newton, the_factor_inverts_the_stiff_part_at_any_density_and_adds_no_mass) {
    make_box(&box, (const size_t[]){5, 4, 0}, 2, 0.9);
    roughen(&box);
    start(MACHGATE_CHOLMOD);
    double compressibility[MOST_CELLS];
    double pressure[MOST_CELLS];
    for (size_t cell = 0; cell < box.count; cell++) {
        compressibility[cell] = 0.9 * 0.9 / (1.4 * pow(1.3 + box.deviation[cell], 0.4));
        pressure[cell] =
            ripple[cell] / compressibility[cell] + 5.0; /* the constant would add mass */
    }
    apply_helmholtz(&box, compressibility, 1.0 / DT, 1.5 * DT, pressure, given);
    correct_once(precondition_given);
    got[5] = 0.0; /* nothing reads a solid cell's correction */
    cr_assert(largest_gap(got, ripple, box.count) <= INVERTED);
    machgate_destroy(solver);
}

static void keep_right_side(const LinearSystem *system, const double *right_side) {
    (void)system;
    memcpy(got, right_side, box.count * sizeof *got);
}

/* GMRES could never reduce that part, and would run to its last iteration. */
Test(newton, the_part_of_the_residual_that_needs_more_mass_is_taken_out) {
    make_box(&box, (const size_t[]){5, 4, 0}, 2, 0.9);
    roughen(&box);
    start(MACHGATE_CHOLMOD);
    for (size_t cell = 0; cell < box.count; cell++) {
        given[cell] = solver->residual[cell];
        solver->residual[cell] += 10.0 * volume_of(solver, cell);
    }
    correct_once(keep_right_side);
    /* All terms are under 1, and twenty are summed. */
    cr_assert(largest_gap(got, given, box.count) <= 20.0 * DBL_EPSILON);
    machgate_destroy(solver);
}

/* docs/scheme.md: a factor is kept until a solve needs more than 8 iterations. */
Test(newton, the_factor_is_renewed_after_a_slow_solve_and_only_then) {
    static const size_t ITERATIONS[] = {1, 8, 9, 2, 2, 30, 30, 1};
    static const size_t FACTORS_BY_THEN[] = {1, 1, 1, 2, 2, 2, 3, 4};
    make_box(&box, (const size_t[]){5, 4, 0}, 2, 0.9);
    start(MACHGATE_CHOLMOD);
    for (size_t i = 0; i < COUNT(ITERATIONS); i++) {
        spies.claimed_iterations = ITERATIONS[i];
        correct_once(NULL);
        cr_assert_eq(spies.factorisations, FACTORS_BY_THEN[i], "solve %zu", i);
    }
    machgate_destroy(solver);
}
