/* Junk wherever solver.h says that input is ignored must change no bit of a run. */
#include "solver/tests/problems.h"

#include <stdint.h>

static Box clean;
static Box dirty;

/* Both boxes are wiped once the solvers exist, since every array is said to be copied. */
static void assert_same_run(const char *what) {
    machgate_solver *first = must_create(&clean.problem);
    must_step(first, 4);
    machgate_solver *second = must_create(&dirty.problem);
    memset(&clean, 0xFF, sizeof clean);
    memset(&dirty, 0xFF, sizeof dirty);
    must_step(second, 4);
    cr_assert(same_bits(first, second), "%s", what);
    machgate_destroy(first);
    machgate_destroy(second);
}

static void make_both(const size_t *cells, unsigned walls, double eps) {
    make_box(&clean, cells, walls, eps);
    make_box(&dirty, cells, walls, eps);
}

static const double JUNK[] = {NAN, -INFINITY, 1e300, -7.0};

Test(ignored_input, junk_in_solids_and_on_closed_faces) {
    for (size_t trial = 0; trial < 2 * COUNT(JUNK); trial++) {
        const double junk = JUNK[trial / 2];
        make_both((const size_t[]){4, 3, 2}, 5, trial % 2 ? 0.5 : 0.0);
        roughen(&clean);
        roughen(&dirty);
        const size_t stride[3] = {1, 4, 12};
        dirty.deviation[5] = junk;
        for (size_t a = 0; a < 3; a++) {
            dirty.velocity[a][5] = dirty.velocity[a][5 + stride[a]] = junk;
            for (size_t cell = 0; dirty.problem.axes[a].wall && cell < dirty.count; cell++) {
                if (cell / stride[a] % dirty.cells[a] == 0) {
                    dirty.velocity[a][cell] = junk;
                }
            }
        }
        assert_same_run("solids and walls");
    }
}

Test(ignored_input, junk_in_the_limit_density_and_past_the_dimensions) {
    for (size_t trial = 0; trial < 2 * COUNT(JUNK); trial++) {
        const double junk = JUNK[trial / 2];
        const size_t cells[3] = {5, trial % 2 ? 4 : 0, 0};
        make_both(cells, 0, 0.0);
        for (size_t i = 0; i < MOST_CELLS; i++) {
            dirty.deviation[i] = junk;
        }
        assert_same_run("the limit scheme's density");

        make_both(cells, 0, 0.5);
        for (size_t a = dirty.problem.dimensions; a < 3; a++) {
            dirty.problem.axes[a] = (machgate_axis){SIZE_MAX, trial < 4 ? &junk : NULL, true};
            dirty.problem.velocity[a] = &junk;
        }
        assert_same_run("axes that are not there");
    }
}

Test(ignored_input, null_stands_for_zeros_and_for_no_solid) {
    for (size_t array = 0; array < 5; array++) {
        make_both((const size_t[]){4, 3, 2}, 2, 0.5);
        if (array < 3) {
            memset(clean.velocity[array], 0, sizeof clean.velocity[array]);
            dirty.problem.velocity[array] = NULL;
        } else if (array == 3) {
            memset(clean.deviation, 0, sizeof clean.deviation);
            dirty.problem.deviation = NULL;
        } else {
            clean.problem.solid = clean.solid;
        }
        assert_same_run("NULL");
    }
}
