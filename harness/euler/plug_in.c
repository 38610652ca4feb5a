/* What the barotropic Euler equations add to a case, and to the input of another solver. */
#include "harness/case/plug_in.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/euler/changed_problem.h"
#include "harness/euler/flow.h"
#include "harness/euler/quantities.h"
#include "harness/formats/history_table.h"

#include <math.h>

enum { DENSITY_USES = USES_SPACE | USES_TIME, VELOCITY_USES = DENSITY_USES | USES_RHO };

static const Key INITIAL_KEYS[] = {
    {"rho", KEY_FUNCTION, "The density, less rho_perturbation.", .required = true,
     .uses = DENSITY_USES},
    {"rho_perturbation", KEY_FUNCTION, "Added to rho. It keeps its digits however small it is.",
     "0", .uses = DENSITY_USES},
    {"u", KEY_FUNCTION, "The velocity along x. It may use rho, the whole density.", "0",
     .uses = VELOCITY_USES},
    {"v", KEY_FUNCTION, "The velocity along y.", "0", .uses = VELOCITY_USES},
    {"w", KEY_FUNCTION, "The velocity along z.", "0", .uses = VELOCITY_USES},
    {"quadrature", KEY_NUMBER, "Gauss points on each axis, for the means over cells.", "3",
     .range = COUNTING},
    {0}};

static const Key SCHEME_KEYS[] = {
    {"eta1", KEY_NUMBER, "The strength of the velocity shift.", "1.5", .range = POSITIVE},
    {"linear_solver", KEY_CHOICE, "How the density is solved for.", "\"auto\"",
     .choices = LINEAR_SOLVER_NAMES, .by_parameter = true},
    {0}};

const Key EULER_SECTIONS[] = {
    {"initial", KEY_OBJECT, "The state at t = 0. By default that of exact.", .keys = INITIAL_KEYS},
    {"scheme", KEY_OBJECT, "Settings of the built-in solver.", "{}", .keys = SCHEME_KEYS},
    {0}};

/* Without "equations", a velocity that "initial" leaves out is 0. */
static void fill_initial_from_exact(Case *c) {
    cJSON *initial = case_get(c, "initial", NULL);
    const Statements exact = c->manufactured->exact;
    if (initial == NULL && stated_named(exact, "rho") != NULL) {
        initial = json_put_object(c->document.root, "initial");
    } else if (!cJSON_IsObject(initial) || c->equations == NULL) {
        return;
    }
    for (size_t i = 0; i <= c->dimensions && i <= 3; i++) {
        const char *key = i > 0 ? VELOCITY_NAMES[i - 1] : "rho";
        const Stated *field = stated_named(exact, key);
        const bool given =
            json_get(initial, key) != NULL || (i == 0 && json_get(initial, "rho_perturbation"));
        if (field != NULL && !given) {
            scope_add_copy(c->scope, json_put_copy(initial, key, field->node), field->node);
        }
    }
}

static void declare(Case *c) {
    if (solver_can(c, IS_GIVEN_SOURCES) || (c->equations != NULL && c->grid.node != NULL)) {
        fill_initial_from_exact(c);
    }
}

static void read(Case *c) {
    if (case_get(c, "initial", NULL) != NULL) {
        grid_require(c);
    }
    for (size_t a = c->dimensions; a > 0 && a < 3; a++) {
        const cJSON *velocity = case_get(c, "initial", VELOCITY_NAMES[a]);
        if (velocity != NULL && json_value(velocity) != 0.0) {
            case_problem(c, velocity, "the grid has no %s axis for this velocity", AXIS_NAMES[a]);
        }
    }
}

static void resolve(const Run *run) {
    const cJSON *quadrature = case_get(run->c, "initial", "quadrature");
    if (run_value(run, quadrature) > MAX_QUADRATURE) {
        case_problem(run->c, quadrature, "it is over the limit of %d points", MAX_QUADRATURE);
    }
}

static void check_start(const Run *run) {
    AUTO(problem_free) Problem problem = {0};
    problem_build(run, &MAIN_SOLVE, &problem);
}

/* The density's two parts and each velocity, which may use the density, are means over cells. */
static double start_cost(const Run *run) {
    const double dimensions = (double)run->c->dimensions;
    const double points = fmax(0.0, run_value(run, case_get(run->c, "initial", "quadrature")));
    return pow(points, dimensions) * (2.0 + 2.0 * dimensions);
}

static bool build_start(const Run *run, const Changes *changes, InitialState *start) {
    Problem *problem = TAKE(&start->arena, Problem, 1);
    const bool built = problem_build(run, changes, problem);
    if (built) {
        problem_change(run, changes, problem);
    }
    start->grid = &problem->grid;
    start->snapshot.grid = problem->grid.count > 0 ? start->grid : NULL;
    if (built && problem->deviation != NULL) {
        const Flow flow = flow_of_problem(problem);
        start->snapshot = flow_snapshot(&start->arena, problem, &flow);
    }
    problem_drop_state(problem);
    return built;
}

static void describe_scheme(const Run *run, cJSON *problem) {
    cJSON *scheme = json_get(problem, "scheme");
    json_put_number(scheme, "eta1", run_value(run, case_get(run->c, "scheme", "eta1")));
    json_put_text(scheme, "linear_solver",
                  run_word(run, case_get(run->c, "scheme", "linear_solver")));
}

static bool write_steps(History *history, const char *path, Error *error) {
    return history_write(history, COLUMN_NAMES, CSV_QUANTITIES, path, error);
}

const PlugIn EULER_PLUG_IN = {
    .fields = EULER_FIELDS,
    .quantities = QUANTITY_NAMES,
    .of_steps =
        (const char *const[]){"dt", "acoustic_courant", "iterations", "linear_solves", NULL},
    .parameters = (const char *const[]){"eps", "gamma", NULL},
    .declare = declare,
    .read = read,
    .resolve = resolve,
    .check_start = check_start,
    .start_cost = start_cost,
    .build_start = build_start,
    .describe = describe_scheme,
    .write_steps = write_steps,
    .change_units = change_units,
};
