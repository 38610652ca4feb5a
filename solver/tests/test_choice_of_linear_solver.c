/* Which method each linear_solver uses, and how few solves it needs where theory says so. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

/* Takes a step, and counts only its calls. */
static void count_a_step(machgate_linear_solver choice, double dt) {
    box.problem.linear_solver = choice;
    machgate_solver *solver = must_create(&box.problem);
    machgate_error error;
    must_step(solver, 1);
    spies = (Spies){0};
    cr_assert_eq(machgate_step(solver, 100.0, dt, &error), MACHGATE_OK);
    cr_assert_eq(machgate_linear_solves(solver), spies.fft_solves + spies.factor_solves);
    machgate_destroy(solver);
}

Test(choice_of_linear_solver, each_choice_uses_its_own_method_and_counts_its_solves) {
    for (size_t limit = 0; limit < 2; limit++) {
        make_box(&box, (const size_t[]){6, 5, 0}, 1, limit ? 0.0 : 1e-3);
        count_a_step(MACHGATE_AUTO, 0.0);
        cr_assert(spies.fft_solves > 0 && spies.factor_solves + spies.newton_corrections == 0);
        count_a_step(MACHGATE_CHOLMOD, 0.0);
        cr_assert(spies.fft_solves == 0 && spies.factor_solves > 0);
        roughen(&box);
        count_a_step(MACHGATE_AUTO, 0.0);
        cr_assert(spies.fft_solves == 0 && spies.factor_solves > 0);
    }

    /* A supersonic flow is far from a fluid at rest, so the fixed point stalls. */
    make_box(&box, (const size_t[]){8, 0, 0}, 0, 10.0);
    make_even(&box, 1.0);
    box.deviation[3] = 0.5;
    count_a_step(MACHGATE_AUTO, 1.0);
    cr_assert(spies.fft_solves > 0 && spies.newton_corrections > 0 && spies.factor_solves > 0);
    count_a_step(MACHGATE_FFT, 1.0);
    cr_assert(spies.newton_corrections > 0 && spies.factor_solves + spies.factorisations == 0);
}

/* The problem is linear, and the factor is of a matrix that only δt scales. */
Test(choice_of_linear_solver,
     the_limit_scheme_needs_one_factor_in_all_and_at_most_two_solves_a_step) {
    for (size_t rough = 0; rough < 2; rough++) {
        make_box(&box, (const size_t[]){6, 5, 0}, 1, 0.0);
        if (rough) {
            roughen(&box);
        }
        machgate_solver *solver = must_create(&box.problem);
        for (size_t step = 0; step < 6; step++) {
            must_step(solver, 1);
            cr_assert_leq(machgate_linear_solves(solver), 2);
            cr_assert_eq(machgate_view(solver).iterations, machgate_linear_solves(solver));
        }
        cr_assert_eq(spies.factorisations, rough);
        machgate_destroy(solver);
    }
}

/* For sound of relative size a, the Jacobian at rest is wrong by about a, so each correction gains
 * that many digits: 1e-9 of the error is left after the first, and rounding after the second. A
 * third may be needed to see that. */
Test(choice_of_linear_solver, faint_sound_takes_two_or_three_iterations) {
    for (size_t choice = 0; choice < 3; choice++) {
        make_box(&box, (const size_t[]){6, 5, 0}, 1, 0.5);
        make_even(&box, 0.0);
        box.deviation[7] = 1e-9;
        box.problem.linear_solver = (machgate_linear_solver)choice;
        machgate_solver *solver = must_create(&box.problem);
        begin_try(solver, 0.03);
        cr_assert_eq(mg_solve_density(solver), MACHGATE_OK);
        cr_assert(solver->iterations >= 2 && solver->iterations <= 3, "%zu", solver->iterations);
        cr_assert_eq(solver->linear_solves, solver->iterations);
        machgate_destroy(solver);
    }
}
