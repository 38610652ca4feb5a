/* No bit may depend on the number of threads, or on which of them runs first. */
#include "solver/kernel.h"
#include "solver/tests/problems.h"

static Box box;

static void run_backwards(size_t size, size_t count, Task task, void *context) {
    for (size_t part = size; part-- > 0;) {
        task(context, (Range){part, count * part / size, count * (part + 1) / size});
    }
}

static void run_forwards(size_t size, size_t count, Task task, void *context) {
    for (size_t part = 0; part < size; part++) {
        task(context, (Range){part, count * part / size, count * (part + 1) / size});
    }
}

/* A part that read what another writes would give other bits in one of the two orders. Slabs of one
 * to four layers are all seam, and thicker ones have an interior. */
Test(threads, parts_in_either_order_give_the_same_bits_as_one_thread) {
    static const size_t SHAPES[][3] = {{18, 13, 0}, {5, 4, 0}, {3, 2, 11}, {17, 1, 3}, {140, 3, 0}};
    for (size_t trial = 0; trial < 6 * COUNT(SHAPES); trial++) {
        const size_t kind = trial / COUNT(SHAPES);
        make_box(&box, SHAPES[trial % COUNT(SHAPES)], kind % 2 ? 6 : 0, kind < 2 ? 0.0 : 0.5);
        if (kind >= 4) {
            roughen(&box);
        }
        Solver *alone = must_create(&box.problem);
        must_step(alone, 4);
        for (size_t size = 2; size <= 3; size++) {
            Solver *shared = must_create(&box.problem);
            shared->team = (Team){size, run_forwards};
            must_step(shared, 2);
            shared->team.run = run_backwards;
            must_step(shared, 2);
            cr_assert(same_bits(alone, shared), "trial %zu, %zu parts", trial, size);
            machgate_destroy(shared);
        }
        machgate_destroy(alone);
    }
}

Test(threads, the_number_of_threads_may_change_between_steps) {
    make_box(&box, (const size_t[]){19, 14, 0}, 0, 0.5);
    Solver *alone = must_create(&box.problem);
    Solver *shared = must_create(&box.problem);
    for (size_t threads = 4; threads-- > 0;) {
        cr_assert_eq(machgate_use_threads(shared, threads), threads > 0 ? threads : 1);
        must_step(alone, 1);
        must_step(shared, 1);
        cr_assert(same_bits(alone, shared), "%zu threads", threads);
    }
    machgate_destroy(alone);
    machgate_destroy(shared);
}

Test(threads, there_is_at_most_one_thread_for_each_layer) {
    static const size_t SHAPES[][4] = {
        {9, 0, 0, 1}, {9, 5, 0, 5}, {2, 7, 3, 3}, {1, 500, 0, MACHGATE_MAX_THREADS}};
    for (size_t i = 0; i < COUNT(SHAPES); i++) {
        make_box(&box, SHAPES[i], 0, 0.5);
        Solver *solver = must_create(&box.problem);
        cr_assert_eq(machgate_use_threads(solver, 1000), SHAPES[i][3]);
        machgate_destroy(solver);
    }
}

/* 1e17 swallows a 1 that is added to it, so the sum shows which terms met first. */
Test(threads, a_sum_pairs_every_eighth_term_whatever_the_width_of_the_vectors) {
    double ones[19];
    double terms[19];
    for (size_t i = 0; i < COUNT(ones); i++) {
        ones[i] = terms[i] = 1.0;
    }
    terms[2] = 1e17;
    terms[10] = -1e17;
    cr_assert(mg_dot(ones, terms, COUNT(terms)) == 17.0);
}

static size_t shared_counts[3];
static size_t shares;

static void count_shares(size_t size, size_t count, Task task, void *context) {
    shared_counts[shares++ % 3] = count;
    run_forwards(size, count, task, context);
}

/* A part past the end of the work would leave its thread idle. 70 cells have 36 complex modes. */
Test(threads, the_fft_shares_its_layers_and_the_cache_lines_of_its_modes) {
    make_box(&box, (const size_t[]){70, 5, 0}, 0, 0.5);
    Solver *solver = must_create(&box.problem);
    mg_spectral_solve(solver->spectral, &(Team){2, count_shares}, 7.0, 0.3);
    cr_assert(shares == 3 && shared_counts[0] == 5 && shared_counts[1] == 9 &&
              shared_counts[2] == 5);
    machgate_destroy(solver);
}

static size_t calls[3][MOST_CELLS];
static size_t disorder;

/* A stage's row must come after the stage before it in the layers around, and before the next. */
static void note_call(size_t stage, size_t rows, size_t row) {
    for (size_t near = row + rows - 1; near <= row + rows + 1; near++) {
        disorder += stage > 0 && calls[stage - 1][near % rows] != 1;
    }
    calls[stage][row]++;
}

static void first_stage(const Solver *solver, size_t row, Maxima *maxima) {
    note_call(0, solver->grid.rows, row);
    maxima->of[RATE] = fmax(maxima->of[RATE], (double)row);
}

static void second_stage(const Solver *solver, size_t row, Maxima *maxima) {
    note_call(1, solver->grid.rows, row);
    maxima->of[VIOLATION] = fmax(maxima->of[VIOLATION], row == solver->grid.rows / 2 ? 7.0 : 1.0);
}

static void third_stage(const Solver *solver, size_t row, Maxima *maxima) {
    note_call(2, solver->grid.rows, row);
    maxima->of[FLUX] = fmax(maxima->of[FLUX], row == 0 ? 5.0 : 2.0);
}

Test(threads, a_sweep_runs_each_stage_once_on_each_row_and_in_order) {
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t rows = 1 + trial / 3;
        make_box(&box, (const size_t[]){2, rows, 0}, 0, 0.5);
        Solver *solver = must_create(&box.problem);
        solver->team = (Team){1 + trial % 3, run_backwards};
        memset(calls, 0, sizeof calls);
        const Maxima maxima =
            mg_sweep(solver, (const Stage[]){first_stage, second_stage, third_stage}, 3);
        for (size_t i = 0; i < 3 * rows; i++) {
            cr_assert_eq(calls[i / rows][i % rows], 1, "trial %zu", trial);
        }
        cr_assert_eq(disorder, 0, "trial %zu", trial);
        cr_assert(maxima.of[RATE] == (double)(rows - 1) && maxima.of[VIOLATION] == 7.0 &&
                  maxima.of[FLUX] == 5.0 && maxima.of[UNKNOWN] == 0.0);
        machgate_destroy(solver);
    }
}
