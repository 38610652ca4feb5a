/* The first guess of a solve, and what a correction does to it. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

static void read_unknown(const Solver *solver, const Level *level, double *dense) {
    mg_to_dense(&solver->grid, unknown_of(solver, level), dense);
}

/* Lagrange's form, through three levels at these times. */
static double parabola(const double *times, double (*levels)[MOST_CELLS], size_t cell, double t) {
    double sum = 0.0;
    for (size_t i = 0; i < 3; i++) {
        const double a = times[(i + 1) % 3];
        const double b = times[(i + 2) % 3];
        sum += levels[i][cell] * (t - a) * (t - b) / ((times[i] - a) * (times[i] - b));
    }
    return sum;
}

Test(iterate, the_guess_is_the_parabola_through_three_uneven_levels_after_the_first) {
    static const double TIMES[] = {0.002, 0.005, 0.006, 0.010, 0.012, 0.017};
    static double levels[COUNT(TIMES)][MOST_CELLS];
    double guess[MOST_CELLS];
    for (size_t limit = 0; limit < 2; limit++) {
        make_box(&box, (const size_t[]){4, 3, 0}, 1, limit ? 0.0 : 0.5);
        Solver *solver = must_create(&box.problem);
        for (size_t n = 0; n + 1 < COUNT(TIMES); n++) {
            machgate_error error;
            cr_assert_eq(machgate_step(solver, TIMES[n], 1.0, &error), MACHGATE_OK);
            cr_assert(solver->time == TIMES[n]);
            read_unknown(solver, &solver->now, levels[n]);
            begin_try(solver, TIMES[n + 1] - TIMES[n]);
            read_unknown(solver, &solver->next, guess);
            cr_assert(largest_gap(guess, levels[n], box.count) == 0.0);
            cr_assert(mg_guess(solver, true));
            read_unknown(solver, &solver->next, guess);
            for (size_t cell = 0; cell < box.count; cell++) {
                const double wanted =
                    n < 2 ? levels[n][cell]
                          : parabola(TIMES + n - 2, levels + n - 2, cell, TIMES[n + 1]);
                /* The weights reach 15, and differences of times lose a digit. */
                NEAR(guess[cell], wanted,
                     1e-13 * largest_gap(levels[n < 2 ? n : n - 2], NULL, box.count));
            }
        }
        machgate_destroy(solver);
    }
}

Test(iterate, a_guess_with_a_negative_density_gives_way_to_newton_from_the_last_level) {
    for (size_t choice = MACHGATE_AUTO; choice <= MACHGATE_CHOLMOD; choice += 2) {
        make_box(&box, (const size_t[]){6, 0, 0}, 0, 0.5);
        box.problem.linear_solver = (machgate_linear_solver)choice;
        Solver *solver = must_create(&box.problem);
        Solver *usual = must_create(&box.problem);
        must_step(solver, 3);
        must_step(usual, 4);
        solver->earlier[0][place_of(solver, 2)] = 10.0;
        spies = (Spies){0};
        must_step(solver, 1);
        cr_assert(spies.fft_solves == 0 && solver->rejections == 0);
        cr_assert(distance(&box, solver, usual) <= 1e-11); /* each solve is good to 1e-12 */
        machgate_destroy(solver);
        machgate_destroy(usual);
    }
}

Test(iterate, a_correction_restores_the_mass_spares_solids_and_is_measured) {
    make_box(&box, (const size_t[]){3, 5, 0}, 0, 0.5);
    roughen(&box);
    Solver *solver = must_create(&box.problem);
    double before[MOST_CELLS];
    double after[MOST_CELLS];
    read_unknown(solver, &solver->now, before);
    const double mass = mg_integral(&solver->grid, before);
    for (size_t cell = 0; cell < box.count; cell++) {
        begin_try(solver, 0.01);
        memset(solver->correction, 0, box.count * sizeof(double));
        solver->correction[cell] = -0.5;
        cr_assert(mg_correct(solver));
        read_unknown(solver, &solver->next, after);
        cr_assert(after[5] == 0.0 &&
                  solver->iterate.largest == largest_gap(after, NULL, box.count));
        /* Here and below, every term is under 1. */
        NEAR(solver->iterate.update, largest_gap(after, before, box.count), DBL_EPSILON);
        NEAR(after[cell], before[cell] - (cell == 5 ? 0.0 : 0.5), DBL_EPSILON);

        memset(solver->correction, 0, box.count * sizeof(double));
        cr_assert(mg_correct(solver));
        read_unknown(solver, &solver->next, after);
        NEAR(mg_integral(&solver->grid, after), mass, DBL_EPSILON);

        const double changes[] = {-1.3 - before[cell] + 1e-9, -1.3 - before[cell] - 1e-9, NAN};
        for (size_t i = 0; cell != 5 && i < COUNT(changes); i++) {
            begin_try(solver, 0.01);
            memset(solver->correction, 0, box.count * sizeof(double));
            solver->correction[cell] = changes[i];
            cr_assert_eq(mg_correct(solver), i == 0, "only a positive density is usable");
        }
    }
    machgate_destroy(solver);
}
