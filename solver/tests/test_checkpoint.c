/* Checkpoints: that they resume a run, and which are refused. */
#include "solver/tests/problems.h"

#include <criterion/redirect.h>

/* Format 1 is stored by users, so these places must stay as they are. */
enum { FORMAT, CELLS };
enum { EPS = 4, GAMMA, ETA1, MEAN, VOLUME, TIME, LAST_DT, DT_BEFORE, STEPS };
enum { REJECTIONS = STEPS + 1, ITERATIONS, CONSERVED, FACTOR_DT, COMPRESSIBILITY };

static Box box;

Test(checkpoint, a_run_goes_on_bit_for_bit) {
    for (size_t trial = 0; trial < 8; trial++) {
        make_box(&box, (const size_t[]){4, 3, trial < 4 ? 0 : 2}, 1, trial % 2 ? 0.5 : 0.0);
        box.problem.linear_solver = trial % 4 < 2 ? MACHGATE_AUTO : MACHGATE_CHOLMOD;
        machgate_solver *first = must_create(&box.problem);
        box.deviation[0] += 0.1; /* the mass comes from the checkpoint too */
        machgate_solver *second = must_create(&box.problem);
        machgate_error error = {"untouched"};
        cr_assert_eq(machgate_step(first, 1.0, 1.0, &error), MACHGATE_OK);
        must_step(first, 3);
        double *checkpoint = saved(first);
        cr_assert_eq(
            machgate_restore(second, checkpoint, machgate_checkpoint_length(first), &error),
            MACHGATE_OK);
        cr_assert_str_eq(error.message, "untouched");
        const machgate_state before = machgate_view(first);
        const machgate_state after = machgate_view(second);
        cr_assert(before.rejections > 0 && after.rejections == before.rejections);
        cr_assert(after.steps == 4 && after.iterations == before.iterations &&
                  after.dt == before.dt);
        must_step(first, 3);
        must_step(second, 3);
        cr_assert(same_bits(first, second) && distance(&box, first, second) == 0.0);
        free(checkpoint);
        machgate_destroy(first);
        machgate_destroy(second);
    }
}

Test(checkpoint, format_1_has_each_entry_in_its_place) {
    make_box(&box, (const size_t[]){4, 3, 2}, 0, 0.5);
    machgate_solver *solver = must_create(&box.problem);
    must_step(solver, 1);
    const double dt_before = machgate_view(solver).dt;
    must_step(solver, 1);
    const machgate_state state = machgate_view(solver);
    double *checkpoint = saved(solver);
    const double problem[] = {1.0, 4.0, 3.0, 2.0, 0.5, 1.4, 1.5, 1.3};
    const double run[] = {state.time, state.dt, dt_before, 2.0, 0.0, (double)state.iterations};
    cr_assert(largest_gap(checkpoint, problem, COUNT(problem)) == 0.0);
    cr_assert(largest_gap(checkpoint + TIME, run, COUNT(run)) == 0.0);
    NEAR(checkpoint[VOLUME], 0.4 * 0.45 * 0.4, 1e-16); /* seven roundings of 0.072 */
    cr_assert_eq(machgate_checkpoint_length(solver), COMPRESSIBILITY + 8 * box.count);
    const double *const fields[] = {state.deviation, state.pressure, state.velocity[0],
                                    state.velocity[2]};
    const size_t places[] = {1, 2, 5, 7};
    for (size_t i = 0; i < COUNT(places); i++) {
        cr_assert(largest_gap(checkpoint + COMPRESSIBILITY + places[i] * box.count, fields[i], 4) ==
                  0.0);
    }
    free(checkpoint);
    machgate_destroy(solver);
}

/* Restores a checkpoint with one entry changed into a new solver, which a refusal must not touch.
 */
static bool takes(const machgate_solver *from, size_t entry, double value, size_t missing) {
    machgate_solver *solver = must_create(&box.problem);
    machgate_solver *untouched = must_create(&box.problem);
    machgate_error error;
    double *checkpoint = saved(from);
    checkpoint[entry] = value;
    const machgate_status status =
        machgate_restore(solver, checkpoint, machgate_checkpoint_length(from) - missing, &error);
    if (status != MACHGATE_OK) {
        cr_assert_eq(status, MACHGATE_INVALID);
        cr_assert_str_eq(error.message, "not a format 1 checkpoint of this problem");
        cr_assert(same_bits(solver, untouched));
    }
    free(checkpoint);
    machgate_destroy(solver);
    machgate_destroy(untouched);
    return status == MACHGATE_OK;
}

Test(checkpoint, another_problem_or_a_wrong_count_is_refused) {
    make_box(&box, (const size_t[]){4, 0, 0}, 0, 0.5);
    machgate_solver *solver = must_create(&box.problem);
    must_step(solver, 2);
    cr_assert(takes(solver, FORMAT, 1.0, 0));
    cr_assert_not(takes(solver, FORMAT, 1.0, 1));
    for (size_t entry = FORMAT; entry < TIME; entry++) {
        cr_assert_not(takes(solver, entry, 2.0, 0), "entry %zu", entry);
    }
    for (size_t entry = STEPS; entry <= ITERATIONS; entry++) {
        cr_assert(takes(solver, entry, 0.0, 0) && takes(solver, entry, 1e15, 0));
        cr_assert_not(takes(solver, entry, -1.0, 0) || takes(solver, entry, NAN, 0) ||
                      takes(solver, entry, 1e15 + 1.0, 0));
    }
    /* These are no counts: they have units, and may be of any size. */
    cr_assert(takes(solver, TIME, 1e20, 0) && takes(solver, DT_BEFORE, 1e20, 0));
    cr_assert(takes(solver, CONSERVED, -1e20, 0));
    machgate_destroy(solver);
}

Test(checkpoint, values_that_no_flow_on_this_grid_could_have_are_refused) {
    make_box(&box, (const size_t[]){3, 2, 0}, 2, 0.5);
    machgate_solver *solver = must_create(&box.problem);
    must_step(solver, 1);
    cr_assert_not(takes(solver, TIME, NAN, 0));
    cr_assert_not(takes(solver, machgate_checkpoint_length(solver) - 1, INFINITY, 0));
    for (size_t cell = 0; cell < box.count; cell++) {
        cr_assert(takes(solver, COMPRESSIBILITY + box.count + cell, -1.29, 0));
        cr_assert_not(takes(solver, COMPRESSIBILITY + box.count + cell, -1.3, 0));
        cr_assert(takes(solver, COMPRESSIBILITY + 5 * box.count + cell, 1.0, 0));
        const bool on_the_wall = cell < 3;
        cr_assert_neq(takes(solver, COMPRESSIBILITY + 6 * box.count + cell, 1.0, 0), on_the_wall);
    }
    machgate_destroy(solver);
}

Test(checkpoint, a_factor_that_cannot_be_remade_is_reported_and_not_kept,
     .init = cr_redirect_stdout) {
    make_box(&box, (const size_t[]){4, 3, 0}, 0, 0.5);
    box.problem.linear_solver = MACHGATE_CHOLMOD;
    machgate_solver *solver = must_create(&box.problem);
    must_step(solver, 1);
    double *checkpoint = saved(solver);
    checkpoint[COMPRESSIBILITY] = -1e6;
    machgate_error error;
    cr_assert_eq(machgate_restore(solver, checkpoint, machgate_checkpoint_length(solver), &error),
                 MACHGATE_GAVE_UP);
    cr_assert_str_eq(error.message, "cannot remake the kept factor");
    cr_assert(solver->factor_dt == 0.0);
    must_step(solver, 1);
    free(checkpoint);
    machgate_destroy(solver);

    /* The library prints nothing, though CHOLMOD by default would. */
    fclose(stdout);
    cr_assert_eq(fgetc(cr_get_redirected_stdout()), EOF);
}
