/* A built-in solver that crawls or hangs is stopped, and a right one never is. */
#include "harness/checks/case_file.h"
#include "harness/drivers/stall_alarm.h"
#include "harness/euler/driver/work_budget.h"
#include "harness/tests/support.h"

SANDBOXED(work_budget);

enum { LENGTH = 10, MANY_STEPS = 100000 };

/* A flow at speed 1 through cells of width 1, for which the rule gives steps of 1/6. Returns how
 * many such steps the budget allows, up to MANY_STEPS. */
static size_t steps_allowed(StepRecord step, double energy) {
    double deviation[LENGTH] = {0};
    double u[LENGTH] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    Problem problem = {.grid = grid_create(1, (const size_t[]){LENGTH, 1, 1}),
                       .eps = 0.1,
                       .gamma = 1.4,
                       .eta1 = 1.5,
                       .mean_density = 1.0,
                       .deviation = deviation,
                       .velocity = {u}};
    WorkBudget budget = {.problem = &problem, .start_energy = 5.0};
    const Flow flow = flow_of_problem(&problem);
    const Summary now = {.mass = LENGTH, .energy = energy};
    Error error;
    size_t steps = 0;
    while (steps < MANY_STEPS && budget_spend(&budget, &step, &flow, &now, &error)) {
        steps++;
    }
    grid_free(&problem.grid);
    return steps;
}

Test(work_budget, steps_that_keep_to_the_rule_or_to_the_case_go_on_for_ever) {
    cr_assert_eq(steps_allowed((StepRecord){.arrival = 1.0 / 6, .solves = 50}, 5.0), MANY_STEPS);
    cr_assert_eq(steps_allowed((StepRecord){.arrival = 1e-6, .fixed_dt = 1e-6, .solves = 9}, 5.0),
                 MANY_STEPS);
    cr_assert_eq(steps_allowed((StepRecord){.arrival = 1e-6, .stop = 1e-6, .solves = 9}, 5.0),
                 MANY_STEPS);
    const StepRecord halved = {
        .arrival = 0.1, .fixed_dt = 9.0, .solves = 4009, .rejected_solves = 4000};
    cr_assert_eq(steps_allowed(halved, 5.0), MANY_STEPS);
}

Test(work_budget, tiny_steps_slow_solves_and_a_flow_that_runs_away_are_stopped) {
    cr_assert_lt(steps_allowed((StepRecord){.arrival = 1e-3, .solves = 2}, 5.0), 300);
    cr_assert_lt(steps_allowed((StepRecord){.arrival = 1e-3, .fixed_dt = 0.1, .solves = 2}, 5.0),
                 300);
    cr_assert_lt(steps_allowed((StepRecord){.arrival = 1.0 / 6, .solves = 200}, 5.0), 40);
    cr_assert_lt(steps_allowed((StepRecord){.arrival = 1.0 / 6, .solves = 2}, 11.0), 300);
}

Test(work_budget, a_start_that_is_not_the_cases_is_doubted) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "");
    const Settings settings = {0};
    Case *c = case_read("case.json", &settings);
    const Run *run = case_resolve_run(c, 0);
    Problem problem;
    Error error;
    cr_assert(problem_build(run, &MAIN_SOLVE, &problem) &&
              start_is_plausible(run, &problem, &error));
    const struct {
        double *value;
        const char *words;
    } SPOILT[] = {{&problem.gamma, "its gamma"},
                  {&problem.velocity[0][9], "\"initial\""},
                  {&problem.deviation[9], "its densities"}};
    for (size_t i = 0; i < COUNT(SPOILT); i++) {
        const double right = *SPOILT[i].value;
        *SPOILT[i].value = 100.0;
        cr_assert_not(start_is_plausible(run, &problem, &error));
        HAS(error.text, SPOILT[i].words);
        *SPOILT[i].value = right;
    }
    problem_free(&problem);
    case_free(c);
}

static size_t no_progress(const void *context) {
    (void)context;
    return 0;
}

Test(work_budget, a_loop_that_makes_no_progress_is_ended, .signal = STALL_SIGNAL) {
    stall_alarm_set(1.0, no_progress, NULL);
    for (volatile bool looping = true; looping;) {
    }
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(work_budget, the_built_in_solver_can_time_out_or_give_up) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", DECAY);
    EXITS(1, "sed 's/\"end\": 0.2/\"end\": 1, \"dt\": 1e-7/' case.json > slow.json; machgate run "
             "slow.json --timeout 0.5");
    PRINTS("timed out after 0.5 s");
    EXITS(
        1,
        "sed 's/^{/{\"scheme\": {\"eta1\": 0.5},/' case.json > weak.json; machgate run weak.json");
    PRINTS("the conditions of the energy theorem do not hold");
    EXITS(1, "machgate solve weak.json --out solved");
    cr_assert_not(path_exists("solved/rho.npy"));
    EXITS(1, "sed 's/\"rho\": 1,/\"rho\": 1e308,/' case.json > huge.json; machgate run huge.json");
    STATUS(0, "error");
}

Test(work_budget, a_built_in_solve_that_times_out_leaves_the_outputs_that_it_reached) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 1}, `initial`: {`rho`: 1, `u`: 1},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 2000}}, `time`: {`end`: 50, `outputs`: [1e-6]},"
        "`checks`: [{`kind`: `energy_budget`}]}");
    EXITS(1, "machgate run case.json --timeout 3");
    PRINTS("timed out");
    EXITS(0, "test -e machgate-out/machgate-runs/*/*/at_1/rho.npy");
}
