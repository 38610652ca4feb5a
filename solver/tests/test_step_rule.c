/* The step rule (7.2), and the bound by which it skips rows. */
#include "solver/tests/problems.h"

static Box box;

Test(step_rule, the_rule_finds_the_fastest_face_wherever_it_is) {
    for (size_t face = 0; face < 24; face++) {
        make_box(&box, (const size_t[]){3, 4, 0}, 0, 0.5);
        make_even(&box, 1.0);
        box.velocity[face / 12][face % 12] = -3.0;
        machgate_solver *solver = must_create(&box.problem);
        cr_assert(solver->max_speed == 3.0);
        NEAR(solver->rate, 3.0 * (2.0 / 0.1 + 2.0 / 0.15) * 3.0, 1e-12); /* roundings of 300 */
        machgate_destroy(solver);
    }
}

Test(step_rule, the_rule_after_a_step_is_that_of_its_result) {
    static const size_t SHAPES[][3] = {{5, 4, 3}, {2, 40, 0}, {1, 9, 7}, {19, 0, 0}};
    static const double MACH_NUMBERS[] = {0.0, 1e-4, 0.5, 2.0};
    for (size_t trial = 0; trial < 4 * COUNT(SHAPES) * COUNT(MACH_NUMBERS); trial++) {
        make_box(&box, SHAPES[trial / 4 % 4], trial % 2 ? 2 : 0, MACH_NUMBERS[trial / 16]);
        if (trial % 4 >= 2 && box.cells[0] < 19) {
            roughen(&box);
        }
        machgate_solver *solver = must_create(&box.problem);
        const double first_rate = solver->rate;
        for (size_t step = 0; step < 5; step++) {
            must_step(solver, 1);
            const double rate = solver->rate;
            const double speed = solver->max_speed;
            mg_find_rate(solver);
            cr_assert(rate == solver->rate && speed == solver->max_speed && rate != first_rate,
                      "trial %zu", trial);
        }
        machgate_destroy(solver);
    }
}

/* A cell is made far thinner than the solver knows any to be, which shows whether its row is read.
 */
Test(step_rule, the_rule_skips_a_row_only_if_its_worst_terms_cannot_matter) {
    for (size_t trial = 0; trial < 4; trial++) {
        const bool limit = trial >= 2;
        make_box(&box, (const size_t[]){6, 0, 0}, 0, limit ? 0.0 : 0.5);
        make_even(&box, 0.0);
        box.widths[0][2] = 0.05;
        Solver *solver = must_create(&box.problem);
        solver->iterate.largest = 0.1;
        solver->next.velocity[0][place_of(solver, 4)] = -0.7;
        solver->next.deviation[place_of(solver, 4)] = -1.29;
        solver->next.pressure[place_of(solver, 0)] = 0.3;
        solver->next.pressure[place_of(solver, 1)] = -0.1;
        const double least = limit ? 1.3 : 1.1;
        const double most = limit ? 1.3 : 1.5;
        const double bound = 3.0 * (2.0 / 0.05) * most / least * (0.7 + sqrt(1.5 / least * 0.4));
        const double before = bound * (trial % 2 ? 1.0 + 1e-12 : 1.0 - 1e-12); /* past rounding */
        Maxima maxima = {.of[RATE] = before};
        mg_measure_rate(solver, 0, 0, &maxima);
        cr_assert(maxima.of[SPEED] == 0.7);
        cr_assert(trial % 2 ? maxima.of[RATE] == before : maxima.of[RATE] > 10.0 * before);
        machgate_destroy(solver);
    }
}
