/* Forced flows. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

typedef struct {
    double mass;     /* added everywhere */
    double ripple;   /* of the source of mass */
    double force;    /* along each axis, times t */
    double ignored;  /* in the solid cell, and on its low faces */
    size_t poisoned; /* the array, from 1, that gets a NaN in its last cell */
    double times[8];
    size_t calls;
} Plan;

static void give(void *context, double time, double *mass, double *const *momentum) {
    Plan *plan = context;
    plan->times[plan->calls++ % COUNT(plan->times)] = time;
    for (size_t part = 0; part <= box.problem.dimensions; part++) {
        double *values = part > 0 ? momentum[part - 1] : mass;
        for (size_t i = 0; i < box.count; i++) {
            cr_assert(values[i] == 0.0);
            values[i] = part > 0 ? plan->force * time : plan->mass + plan->ripple * sin((double)i);
            values[i] = box.problem.solid != NULL && box.solid[i] ? plan->ignored : values[i];
        }
        values[box.count - 1] = plan->poisoned == part + 1 ? NAN : values[box.count - 1];
    }
}

static machgate_solver *forced(Plan *plan) {
    machgate_solver *solver = must_create(&box.problem);
    machgate_error error;
    cr_assert_eq(machgate_force(solver, give, plan, &error), MACHGATE_OK);
    return solver;
}

Test(sources, a_force_is_taken_at_the_end_of_each_step) {
    for (size_t limit = 0; limit < 2; limit++) {
        make_box(&box, (const size_t[]){4, 3, 2}, 0, limit ? 0.0 : 0.5);
        make_even(&box, 0.0);
        machgate_error error;
        machgate_solver *solver = forced(&(Plan){.force = 3.0});
        for (size_t step = 0; step < 4; step++) {
            cr_assert_eq(machgate_step(solver, 0.04, 0.01, &error), MACHGATE_OK);
        }
        const double speed = 3.0 * 0.01 * (0.01 + 0.02 + 0.03 + 0.04) / box.problem.mean_density;
        for (size_t axis = 0; axis < 3; axis++) {
            NEAR(machgate_view(solver).velocity[axis][1], speed, 4.0 * DBL_EPSILON * speed);
        }
        machgate_destroy(solver);
    }
}

Test(sources, each_try_evaluates_the_sources_anew) {
    Plan plan = {.force = 1.0};
    machgate_error error;
    make_box(&box, (const size_t[]){8, 0, 0}, 0, 0.5);
    make_even(&box, 1.0);
    machgate_solver *solver = forced(&plan);
    const double stop = 1.5 * box.widths[0][0]; /* at most half of a cell may be crossed */
    cr_assert_eq(machgate_step(solver, stop, stop, &error), MACHGATE_OK);
    cr_assert(plan.calls == 3 && plan.times[0] == stop && plan.times[1] == stop / 2.0 &&
              plan.times[2] == machgate_view(solver).time);
    machgate_destroy(solver);
}

Test(sources, the_mean_of_s_and_values_in_a_solid_change_nothing) {
    for (size_t limit = 0; limit < 2; limit++) {
        make_box(&box, (const size_t[]){4, 3, 0}, 2, limit ? 0.0 : 0.5);
        roughen(&box);
        machgate_solver *solvers[] = {forced(&(Plan){.ripple = 1.0}),
                                      forced(&(Plan){.ripple = 1.0, .mass = 2.0, .ignored = NAN}),
                                      must_create(&box.problem)};
        for (size_t i = 0; i < COUNT(solvers); i++) {
            must_step(solvers[i], 3);
        }
        NEAR(distance(&box, solvers[0], solvers[1]), 0.0, 1e-11); /* each solve is good to 1e-12 */
        cr_assert_gt(distance(&box, solvers[0], solvers[2]), 1e-3);
        for (size_t i = 0; i < COUNT(solvers); i++) {
            machgate_destroy(solvers[i]);
        }
    }
}

Test(sources, a_source_that_is_not_finite_is_refused_and_null_removes_the_sources) {
    make_box(&box, (const size_t[]){4, 3, 0}, 0, 0.5);
    machgate_solver *usual = must_create(&box.problem);
    must_step(usual, 2);
    for (size_t part = 1; part <= 3; part++) {
        machgate_error error;
        machgate_solver *solver = forced(&(Plan){.force = 1.0, .ripple = 1.0, .poisoned = part});
        cr_assert_eq(machgate_step(solver, 0.5, 1.0, &error), MACHGATE_INVALID);
        cr_assert_str_eq(error.message, "a source is not finite at t = 0.5");
        cr_assert_eq(machgate_force(solver, NULL, NULL, &error), MACHGATE_OK);
        must_step(solver, 2);
        cr_assert(same_bits(solver, usual));
        machgate_destroy(solver);
    }
    machgate_destroy(usual);
}

Test(sources, the_arrays_are_allocated_once_and_a_failure_is_reported) {
    make_box(&box, (const size_t[]){4, 3, 0}, 0, 0.5);
    Solver *solver = must_create(&box.problem);
    machgate_error error;
    spies = (Spies){.refuse = 1};
    cr_assert_eq(machgate_force(solver, NULL, NULL, &error), MACHGATE_OK);
    cr_assert_eq(machgate_force(solver, give, NULL, &error), MACHGATE_NO_MEMORY);
    cr_assert_str_eq(error.message, "out of memory for the sources");
    must_step(solver, 1);
    spies = (Spies){0};
    cr_assert_eq(machgate_force(solver, give, NULL, &error), MACHGATE_OK);
    cr_assert_eq(machgate_force(solver, give, NULL, &error), MACHGATE_OK);
    cr_assert_eq(spies.own_bytes, (solver->grid.field_size + 2 * box.count) * sizeof(double));
    machgate_destroy(solver);
}
