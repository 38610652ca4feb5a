/* A right step, spoilt in a known way. The audit must say how. The step is made here from the
 * audit's own equations, so these tests hold whatever solver/ does. */
#include "harness/euler/audit/audit.h"
#include "harness/euler/audit/dual_cell.h"
#include "harness/tests/support.h"

enum { NX = 80, NY = 9, CELLS_IN_ALL = NX * NY };

static const double WIDTHS[] = {0.1, 0.15};
static const double LENGTH = 1e-3;
static Problem problem;
static Audit *audit;
static Row row;
static StepRecord step;

typedef struct {
    double d[CELLS_IN_ALL];
    double pi[CELLS_IN_ALL];
    double u[2][CELLS_IN_ALL];
} Copy;

static Copy start;
static Copy next;

static Flow flow_of(const Copy *copy) {
    return (Flow){{1, NX, CELLS_IN_ALL}, copy->d, copy->pi, {copy->u[0], copy->u[1]}};
}

/* No shift in these steps can reverse it, so the flux is linear in the shift for any upwinding. */
static double random_velocity(unsigned short *seed) {
    const double uniform = erand48(seed) - 0.5;
    return 0.8 * uniform + copysign(0.1, uniform);
}

/* Periodic along x, with walls on y and a solid block. */
static void make_problem(void) {
    unsigned short seed[] = {7, 7, 7};
    problem = (Problem){grid_create(2, (const size_t[]){NX, NY}),
                        0.5,
                        1.4,
                        1.5,
                        1.0,
                        NEW(double, CELLS_IN_ALL),
                        {NEW(double, CELLS_IN_ALL), NEW(double, CELLS_IN_ALL)}};
    Grid *grid = &problem.grid;
    grid->wall[1] = true;
    grid->solid = NEW(bool, CELLS_IN_ALL);
    for (size_t i = 0; i < CELLS_IN_ALL; i++) {
        grid->widths[0][i % NX] = WIDTHS[0];
        grid->widths[1][i / NX] = WIDTHS[1];
        grid->solid[i] = i % NX >= 20 && i % NX < 30 && i / NX >= 3 && i / NX < 6;
    }
    for (size_t i = 0; i < CELLS_IN_ALL; i++) {
        problem.deviation[i] = grid->solid[i] ? 0.0 : 0.2 * (erand48(seed) - 0.5);
        for (size_t a = 0; a < 2; a++) {
            problem.velocity[a][i] = grid_is_open(grid, i, a) ? random_velocity(seed) : 0.0;
        }
    }
}

static void copy_state(const State *state, Copy *copy) {
    memcpy(copy->d, state->d, sizeof copy->d);
    memcpy(copy->pi, state->pi, sizeof copy->pi);
    memcpy(copy->u[0], state->u[0], sizeof copy->u[0]);
    memcpy(copy->u[1], state->u[1], sizeof copy->u[1]);
}

/* Leaves the density in `next`, and its fluxes in the equations. In steps as short as these, each
 * iteration gains more than a digit. */
static void solve_mass_balance(Equations *e, double dt) {
    const Flow flow = flow_of(&next);
    equations_load(e, &flow, dt);
    for (int iteration = 0; iteration < 20; iteration++) {
        for (size_t i = 0; i < CELLS_IN_ALL; i++) {
            next.d[i] -= e->volume[i] > 0.0 ? dt * mass_balance(e, i) / e->volume[i] : 0.0;
        }
        equations_load(e, &flow, dt);
    }
}

/* Fills `start` and `next` by a step with this η₁, which the audit takes for 1.5. */
static void take_a_step(double eta1, double dt) {
    Problem own = problem;
    own.eta1 = eta1;
    Equations e = equations_create(&own);
    copy_state(&e.old, &start);
    next = start;
    solve_mass_balance(&e, dt);
    copy_state(&e.new, &next);
    for (size_t i = 0; i < CELLS_IN_ALL; i++) {
        next.u[0][i] = dual_cell(&e, 0, i).expected;
        next.u[1][i] = dual_cell(&e, 1, i).expected;
    }
    step = (StepRecord){.stop = 1.0, .fixed_dt = dt, .dt = dt, .arrival = dt};
    equations_free(&e);
}

static void set_up(void) {
    make_problem();
    take_a_step(1.5, LENGTH);
    audit = audit_create(&problem, WANTS_BUDGET | WANTS_RESIDUALS, 1e-12);
}

static void tear_down(void) {
    audit_destroy(audit);
    problem_free(&problem);
}

TestSuite(diagnosis, .init = set_up, .fini = tear_down);

static const cJSON *diagnosed(void) {
    const Flow flows[] = {flow_of(&start), flow_of(&next)};
    audit_start(audit, &flows[0], &(Row){{0.0}});
    row = (Row){{0.0}};
    audit_step(audit, &flows[1], &step, &row);
    return audit_diagnosis(audit);
}

Test(diagnosis, has_nothing_to_say_of_a_right_step) {
    cr_assert_null(diagnosed());
}

#define SAYS(key, wanted)                                                                          \
    cr_assert_str_eq(json_text(found, key), wanted, "%s", json_text(found, "text"))

Test(diagnosis, one_wrong_density_shows_in_the_residual_of_its_cell) {
    next.d[4] += 1e-9;
    diagnosed();
    cr_assert(row.value[MASS_RESIDUAL] > 1e-10 && row.value[MASS_RESIDUAL_CELL] == 4.0);
}

Test(diagnosis, one_wrong_velocity_shows_in_the_residual_of_its_face) {
    next.u[0][4] += 1e-9;
    diagnosed();
    cr_assert(row.value[MOMENTUM_RESIDUAL] > 1e-10 && row.value[MOMENTUM_RESIDUAL_CELL] == 4.0);
}

Test(diagnosis, names_the_component_the_term_and_its_factor) {
    for (size_t i = NX; i < CELLS_IN_ALL; i++) {
        const double density = 1.0 + 0.5 * (next.d[i] + next.d[i - NX]);
        const double gradient = (next.pi[i] - next.pi[i - NX]) / WIDTHS[1];
        next.u[1][i] -=
            grid_is_open(&problem.grid, i, 1) ? 0.001 * LENGTH / density * gradient : 0.0;
    }
    const cJSON *found = diagnosed();
    SAYS("text",
         "the velocity update of v is wrong from step 1: its pressure gradient is 1.001 times what "
         "it should be (solver/momentum.c)");
    SAYS("equation", "momentum");
    SAYS("component", "v");
    SAYS("term", "pressure gradient");
    NEAR(json_number(found, "factor"), 1.001,
         1e-9); /* the change keeps ten digits of u's sixteen */
}

Test(diagnosis, names_no_component_if_all_are_wrong) {
    for (size_t i = 0; i < CELLS_IN_ALL; i++) {
        for (size_t a = 0; a < problem.grid.dimensions; a++) {
            next.u[a][i] += grid_is_open(&problem.grid, i, a) ? 1e-3 : 0.0;
        }
    }
    const cJSON *found = diagnosed();
    SAYS("text", "the velocity update is wrong from step 1, everywhere, by 0.002 of its largest "
                 "term (solver/momentum.c)");
}

Test(diagnosis, puts_the_mass_balance_before_the_velocity_that_it_spoils) {
    take_a_step(1.8, LENGTH);
    const cJSON *found = diagnosed();
    cr_assert(row.value[MOMENTUM_RESIDUAL] > 1e-12);
    SAYS("equation", "mass");
    SAYS("term", "velocity shift");
    NEAR(json_number(found, "factor"), 1.2, 1e-9);
}

Test(diagnosis, puts_the_pressure_law_before_both) {
    take_a_step(1.8, LENGTH);
    for (size_t i = 0; i < CELLS_IN_ALL; i++) {
        next.pi[i] = 1.4 * next.d[i] / 0.25;
    }
    const cJSON *found = diagnosed();
    SAYS("equation", "pressure law");
    HAS(json_text(found, "text"), "it is linear in the density");
}

static bool is_at_a_corner(size_t x, size_t y) {
    return (x == 19 || x == 31) && (y == 2 || y == 6);
}

static bool is_along_the_solid(size_t x, size_t y) {
    return x > 20 && x < 30 && y == 2;
}

static bool is_at_the_high_wall(size_t x, size_t y) {
    return y == NY - 1 && x % 3 == 0;
}

static bool is_at_the_seam(size_t x, size_t y) {
    return x == 0 && y % 2 == 0;
}

static bool is_past_64(size_t x, size_t y) {
    return x >= 64 && y < NY;
}

static bool is_anywhere(size_t x, size_t y) {
    return x + y < NX + NY;
}

static bool is_scattered(size_t x, size_t y) {
    return (7 * x + 3 * y) % 23 == 0;
}

Test(diagnosis, says_what_the_bad_places_share_when_no_term_explains_them) {
    static const struct {
        bool (*is_bad)(size_t x, size_t y);
        const char *places;
    } CASES[] = {{is_at_a_corner, "at a solid's corner"},
                 {is_along_the_solid, "beside a solid"},
                 {is_at_the_high_wall, "beside the wall at high y"},
                 {is_at_the_seam, "at the periodic seam of x"},
                 {is_past_64, "from index 64 along x"},
                 {is_anywhere, "everywhere"},
                 {is_scattered, "of 687 faces"}};
    const Copy right = next;
    for (size_t c = 0; c < COUNT(CASES); c++) {
        next = right;
        for (size_t i = 0; i < CELLS_IN_ALL; i++) {
            const bool bad = grid_is_open(&problem.grid, i, 0) && CASES[c].is_bad(i % NX, i / NX);
            next.u[0][i] += bad ? 1e-6 * (2.0 + sin((double)(i * i))) : 0.0;
        }
        audit_destroy(audit);
        audit = audit_create(&problem, WANTS_BUDGET | WANTS_RESIDUALS, 1e-12);
        const cJSON *found = diagnosed();
        SAYS("component", "u");
        SAYS("term", "");
        HAS(json_text(found, "places"), CASES[c].places);
    }
}

Test(diagnosis, sees_a_velocity_that_was_kept_on_a_wall) {
    start.u[1][5] = 0.75;
    const cJSON *found = diagnosed();
    SAYS("stage", "initial state");
    SAYS("places", "on the closed faces of a wall or a solid");
}

/* A step of twice the length is shown as rejected, and then the usual one is taken. */
static bool reject_a_sound_try(void) {
    take_a_step(1.5, 2.0 * LENGTH);
    const Flow tried = flow_of(&next);
    const bool solved = audit_rejection(audit, &tried, 2.0 * LENGTH);
    take_a_step(1.5, LENGTH);
    step.fixed_dt = 2.0 * LENGTH;
    step.halvings = 1;
    return solved;
}

Test(diagnosis, a_rejected_try_must_have_broken_a_condition) {
    cr_assert(reject_a_sound_try());
    const cJSON *found = diagnosed();
    cr_assert(row.value[REJECTION_ROOM] > 0.1 && row.value[STEP_RESIDUAL] <= 1e-12);
    SAYS("stage", "conditions");
    HAS(json_text(found, "text"), "rejects a try that breaks no condition");
}

Test(diagnosis, a_try_that_is_no_solution_is_a_failed_solve_whatever_the_solver_says) {
    const Flow unsolved = flow_of(&start);
    cr_assert_not(audit_rejection(audit, &unsolved, 4.0 * LENGTH));
    cr_assert_not(audit_rejection(audit, NULL, 2.0 * LENGTH));
    step.fixed_dt = 4.0 * LENGTH;
    step.halvings = 2;
    cr_assert_null(diagnosed());
}

Test(diagnosis, a_halving_that_was_never_tried_is_not_believed) {
    step.fixed_dt = 2.0 * LENGTH;
    step.halvings = 1;
    const cJSON *found = diagnosed();
    SAYS("equation", "step rule");
    NEAR(json_number(found, "factor"), 0.5, 1e-12);
}

Test(diagnosis, the_solvers_count_of_rejections_is_checked) {
    step.halvings = 3;
    HAS(json_text(diagnosed(), "text"), "it counts 3 rejections, and made 0");
    cr_assert_gt(row.value[STEP_RESIDUAL], 1e-10);
}
