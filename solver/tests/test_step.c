/* A step's length, its conditions, its rejections, and giving up. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

static machgate_solver *even_flow(double speed) {
    make_box(&box, (const size_t[]){8, 0, 0}, 0, 0.5);
    make_even(&box, speed);
    return must_create(&box.problem);
}

Test(step, equal_steps_land_on_the_stop_exactly) {
    machgate_solver *solver = even_flow(1.0);
    machgate_error error;
    for (size_t step = 0; step < 4; step++) {
        cr_assert_eq(machgate_step(solver, 0.01, 0.003, &error), MACHGATE_OK);
        NEAR(machgate_view(solver).dt, 0.0025, 1e-17); /* a few roundings of the stop */
    }
    cr_assert(machgate_view(solver).time == 0.01 && machgate_view(solver).steps == 4);
    machgate_destroy(solver);

    /* A time that is over four steps by a rounding takes four, and by anything more, five. */
    for (size_t over = 0; over < 2; over++) {
        const double stop = 4.0 + (over ? 1.5e-9 : 0.5e-9);
        solver = even_flow(0.0);
        cr_assert_eq(machgate_step(solver, stop, 1.0, &error), MACHGATE_OK);
        cr_assert(machgate_view(solver).dt == stop / (double)(4 + over));
        machgate_destroy(solver);
    }

    /* At rest the rule allows any step. In doubles, 0.2 + (0.9 − 0.2) is not 0.9. */
    solver = even_flow(0.0);
    cr_assert_eq(machgate_step(solver, 0.2, 0.0, &error), MACHGATE_OK);
    cr_assert_eq(machgate_step(solver, 0.9, 0.0, &error), MACHGATE_OK);
    cr_assert(machgate_view(solver).time == 0.9);
    machgate_destroy(solver);
}

/* In an even flow every face is alike, so violations that cancelled would leave none. */
Test(step, any_mixture_of_broken_conditions_rejects_a_try) {
    for (unsigned broken = 0; broken < 8; broken++) {
        machgate_solver *solver = even_flow(2.0);
        solver->eta1 = broken & 1U ? 1.0 - 1e-15 : 1.0;
        const double cells_crossed = broken & 2U ? 0.5001 : 0.4999;
        begin_try(solver, cells_crossed * 0.1 / 2.0);
        cr_assert(balance_mass(solver));
        for (size_t i = 0; broken & 4U && i < solver->grid.field_size; i++) {
            solver->next.pressure[i] = i % 2 ? DBL_MAX : -DBL_MAX;
        }
        cr_assert_eq(mg_update_velocity(solver).of[VIOLATION] == 0.0, broken == 0, "mixture %u",
                     broken);
        machgate_destroy(solver);
    }

    /* In the limit the density stays as it is, so η₁ = 1 is just enough, on the wall too. */
    for (size_t density = 40; density < 60; density++) {
        make_box(&box, (const size_t[]){3, 0, 0}, 1, 0.0);
        box.problem.eta1 = 1.0;
        box.problem.mean_density = (double)density;
        machgate_solver *solver = must_create(&box.problem);
        must_step(solver, 1);
        machgate_destroy(solver);
    }
}

Test(step, one_face_that_breaks_a_condition_is_enough_wherever_it_is) {
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t face = trial / 3;
        machgate_solver *solver = even_flow(0.0);
        begin_try(solver, 0.1);
        /* With δt = h and this flux from each side, the inflow is this part of the dual cell's
         * mass. */
        const double part = trial % 3 == 1 ? 0.51 : 0.49;
        solver->flux[0][place_of(solver, (face + 7) % 8)] = 1.3 * part;
        solver->flux[0][place_of(solver, (face + 1) % 8)] = -1.3 * part;
        mg_fill_ghosts(&solver->grid, solver->flux[0]);
        /* η₁ ρ_Dⁿ⁺¹/ρ_Dⁿ is then this at the face, and more at its neighbours. */
        const double fuller = 1.3 * (1.5 / (trial % 3 == 2 ? 0.99 : 1.01) - 1.0);
        solver->now.deviation[place_of(solver, face)] = fuller;
        solver->now.deviation[place_of(solver, (face + 7) % 8)] = fuller;
        mg_fill_ghosts(&solver->grid, solver->now.deviation);
        cr_assert_eq(mg_update_velocity(solver).of[VIOLATION] == 0.0, trial % 3 == 0, "trial %zu",
                     trial);
        machgate_destroy(solver);
    }
}

typedef struct {
    size_t tries;
    size_t solved;
    double dt; /* that the next try must have */
    const machgate_solver *solver;
} Watch;

static void watch(void *context, const machgate_state *tried, bool solved) {
    Watch *w = context;
    const machgate_state now = machgate_view(w->solver);
    cr_assert(tried->dt == w->dt && tried->time == now.time && tried->steps == now.steps);
    cr_assert(tried->deviation != now.deviation, "it must see the try, not the state");
    w->dt /= 2.0;
    w->tries++;
    w->solved += solved;
}

Test(step, a_watcher_sees_each_rejected_try_until_it_is_taken_away) {
    machgate_solver *solver = even_flow(1.0);
    Watch w = {.dt = 0.25, .solver = solver};
    machgate_error error;
    machgate_watch(solver, watch, &w);

    /* The tries cross 2.5, 1.25, 0.625 and 0.3125 cells, and half a cell is allowed. */
    cr_assert_eq(machgate_step(solver, 0.25, 0.25, &error), MACHGATE_OK);
    machgate_state state = machgate_view(solver);
    cr_assert(w.tries == 3 && w.solved == 3 && state.rejections == 3);
    cr_assert(state.dt == w.dt && state.time == w.dt);
    cr_assert(state.iterations == 4 && machgate_linear_solves(solver) == 4);

    machgate_watch(solver, NULL, NULL);
    cr_assert_eq(machgate_step(solver, state.time + 0.0625, 1.0, &error), MACHGATE_OK);
    state = machgate_view(solver);
    cr_assert(w.tries == 3 && state.rejections == 4);
    cr_assert(state.iterations == 2 && machgate_linear_solves(solver) == 2);
    machgate_destroy(solver);
}

static Watch gives_up(machgate_solver *solver, double dt, const char *message) {
    const machgate_state before = machgate_view(solver);
    double velocity[8];
    memcpy(velocity, before.velocity[0], sizeof velocity);
    Watch w = {.dt = dt, .solver = solver};
    machgate_error error;
    machgate_watch(solver, watch, &w);
    cr_assert_eq(machgate_step(solver, before.time + 1.0, dt, &error), MACHGATE_GAVE_UP);
    cr_assert_str_eq(error.message, message);
    const machgate_state after = machgate_view(solver);
    cr_assert(after.time == before.time && after.steps == before.steps &&
              after.rejections == before.rejections);
    cr_assert(largest_gap(after.velocity[0], velocity, 8) == 0.0);
    cr_assert(largest_gap(after.deviation, box.deviation, 8) == 0.0);
    machgate_destroy(solver);
    return w;
}

static void spoil(Solver *solver) {
    solver->correction[0] = NAN;
}

Test(step, giving_up_says_why_and_leaves_the_state) {
    machgate_solver *solver = even_flow(1.0);
    solver->eta1 = 0.5;
    Watch w = gives_up(solver, 0.5,
                       "gave up on step 1 at t = 0 after 30 halvings: the conditions of the energy "
                       "theorem do not hold");
    cr_assert(w.tries == MACHGATE_MAX_REJECTIONS && w.solved == w.tries);

    solver = even_flow(1.0);
    solver->time = 1024.0;
    gives_up(solver, 0x1p-50,
             "gave up on step 1 at t = 1024 after 0 halvings: the step is too short to advance t");

    solver = even_flow(0.0);
    solver->steps = MACHGATE_MAX_STEPS - 1;
    solver->earlier_dt[0] = solver->earlier_dt[1] = 1.0;
    must_step(solver, 1);
    gives_up(
        solver, 0.5,
        "gave up on step 10000001 at t = 100 after 0 halvings: the limit of ten million steps");

    for (size_t limit = 0; limit < 2; limit++) {
        make_box(&box, (const size_t[]){8, 0, 0}, 0, limit ? 0.0 : 0.5);
        make_even(&box, 1.0);
        spies = (Spies){.correct = spoil, .solver = must_create(&box.problem)};
        w = gives_up(
            spies.solver, 0.5,
            "gave up on step 1 at t = 0 after 30 halvings: the mass balance does not converge");
        cr_assert(w.tries == MACHGATE_MAX_REJECTIONS && w.solved == 0);
    }
}
