/* What machgate_create and machgate_step refuse, from both sides of each limit. */
#include "solver/tests/problems.h"
#include "solver/tests/spies.h"

static Box box;

static void reset(void) {
    make_box(&box, (const size_t[]){4, 0, 0}, 0, 0.5);
}

static void refused(const char *message) {
    machgate_solver *solver = (machgate_solver *)&box;
    machgate_error error = {""};
    cr_assert_eq(machgate_create(&box.problem, &solver, &error), MACHGATE_INVALID, "%s", message);
    cr_assert_null(solver);
    cr_assert_str_eq(error.message, message);
    reset();
}

static void accepted(void) {
    machgate_destroy(must_create(&box.problem));
    reset();
}

Test(invalid_input, a_wrong_number_is_refused_with_its_value) {
    static const struct {
        double *where;
        double value;
        const char *message; /* NULL if it is allowed */
    } TRIALS[] = {
        {&box.problem.eps, 0.0, NULL},
        {&box.problem.eps, -1e-300, "eps must be 0 or more, not -1e-300"},
        {&box.problem.eps, NAN, "eps must be 0 or more, not nan"},
        {&box.problem.eps, INFINITY, "eps must be 0 or more, not inf"},
        {&box.problem.eps, 1e-200, "the squared speed of sound must be finite, not inf"},
        {&box.problem.gamma, 1.0, NULL},
        {&box.problem.gamma, 0.999, "gamma must be 1 or more, not 0.999"},
        {&box.problem.gamma, INFINITY, "gamma must be 1 or more, not inf"},
        {&box.problem.eta1, 1e-300, NULL},
        {&box.problem.eta1, 0.0, "eta1 must be positive, not 0"},
        {&box.problem.mean_density, 0.0, "the mean density must be positive, not 0"},
        {&box.widths[0][0], 0.0, "a width must be positive, not 0"},
        {&box.widths[0][3], -1.0, "a width must be positive, not -1"},
        {&box.widths[0][4], -1.0, NULL},
        {&box.deviation[0], -1.2999, NULL},
        {&box.deviation[0], -1.3, "the density must be positive, not 0"},
        {&box.deviation[3], -2.0, "the density must be positive, not -0.7"},
        {&box.deviation[2], NAN, "initial values must be finite, not nan"},
        {&box.velocity[0][1], INFINITY, "initial values must be finite, not inf"},
    };
    reset();
    for (size_t i = 0; i < COUNT(TRIALS); i++) {
        *TRIALS[i].where = TRIALS[i].value;
        if (TRIALS[i].message != NULL) {
            refused(TRIALS[i].message);
        } else {
            accepted();
        }
    }
    memcpy(&box.problem.linear_solver, &(int){3}, sizeof box.problem.linear_solver);
    refused("the linear solver must be 0, 1 or 2, not 3");
    box.problem.eps = box.problem.gamma = -1.0;
    refused("eps must be 0 or more, not -1");
}

Test(invalid_input, a_wrong_grid_is_refused) {
    reset();
    box.problem.dimensions = 0;
    refused("dimensions must be 1, 2 or 3, not 0");
    box.problem.dimensions = 4;
    refused("dimensions must be 1, 2 or 3, not 4");
    box.problem.axes[0].cells = 1;
    accepted();
    box.problem.axes[0].cells = 0;
    refused("give 1 to 2e8 cells with widths, not 0");
    box.problem.axes[0].widths = NULL;
    refused("give 1 to 2e8 cells with widths, not 0");
    box.problem.solid = (const bool[]){true, true, true, true};
    refused("the fluid's volume must be positive, not 0");
    box.problem.linear_solver = MACHGATE_FFT;
    box.widths[0][3] = 0.2;
    accepted();
    make_box(&box, (const size_t[]){4, 2, 0}, 0, 0.5);
    box.problem.linear_solver = MACHGATE_FFT;
    box.widths[0][3] = 0.2;
    refused("the FFT needs equal widths along each axis but the last, and no solid cell");
    box.problem.linear_solver = MACHGATE_FFT;
    box.problem.solid = (const bool[]){false, false, false, true};
    refused("the FFT needs equal widths along each axis but the last, and no solid cell");

    /* A bad last width shows that the count has passed, with no need to build so large a grid.
     * Should the library try to, it gets no memory. */
    spies = (Spies){.refuse = 1};
    for (size_t extra = 0; extra < 2; extra++) {
        static const double LAST_WIDTHS[1001] = {-1.0};
        make_box(&box, (const size_t[]){500, 400, 1}, 0, 0.5);
        box.problem.axes[2] = (machgate_axis){1000 + extra, LAST_WIDTHS, false};
        refused(extra ? "give 1 to 2e8 cells with widths, not 2.002e+08"
                      : "a width must be positive, not -1");
    }
}

Test(invalid_input, a_step_needs_a_later_stop_and_a_length_that_is_not_negative) {
    static const struct {
        double stop;
        double dt;
        const char *message;
    } TRIALS[] = {{0.0, 0.0, "cannot step from t = 0 to 0 with dt = 0"},
                  {-1.0, 0.5, "cannot step from t = 0 to -1 with dt = 0.5"},
                  {INFINITY, 0.0, "cannot step from t = 0 to inf with dt = 0"},
                  {NAN, 0.0, "cannot step from t = 0 to nan with dt = 0"},
                  {1.0, -0.5, "cannot step from t = 0 to 1 with dt = -0.5"},
                  {1.0, NAN, "cannot step from t = 0 to 1 with dt = nan"}};
    reset();
    machgate_solver *solver = must_create(&box.problem);
    machgate_solver *untouched = must_create(&box.problem);
    for (size_t i = 0; i < COUNT(TRIALS); i++) {
        machgate_error error;
        cr_assert_eq(machgate_step(solver, TRIALS[i].stop, TRIALS[i].dt, &error), MACHGATE_INVALID);
        cr_assert_str_eq(error.message, TRIALS[i].message);
    }
    cr_assert(same_bits(solver, untouched));
    machgate_destroy(solver);
    machgate_destroy(untouched);
}
