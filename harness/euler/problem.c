#include "harness/euler/problem.h"

#include "harness/drivers/remade.h"
#include "harness/euler/forcing.h"
#include "harness/expression/algebra.h"

#include <math.h>
#include <stdlib.h>

const char *const LINEAR_SOLVER_NAMES[] = {"auto", "fft", "cholmod", NULL};

static const struct {
    const char *name;
    double least;
    const char *meaning;
} PHYSICAL[] = {{"eps", 0.0, "the Mach number"},
                {"gamma", 1.0, "the exponent of the pressure law"}};

void problem_require_physical(const Run *run) {
    for (size_t i = 0; i < COUNT(PHYSICAL); i++) {
        const Parameter *parameter = case_parameter(run->c, PHYSICAL[i].name);
        if (parameter != NULL && !(run_parameter(run, parameter->name) >= PHYSICAL[i].least)) {
            AUTO_FREE char *text = json_line(parameter_value(parameter, run->index));
            case_problem(run->c, parameter->declared, "it is %s, and must be a number, %g or more",
                         text, PHYSICAL[i].least);
        }
    }
}

void problem_require(Case *c) {
    const cJSON *parameters = case_get(c, "parameters", NULL);
    grid_require(c);
    for (size_t i = 0; i < COUNT(PHYSICAL); i++) {
        if (case_parameter(c, PHYSICAL[i].name) == NULL) {
            case_problem(c, parameters != NULL ? parameters : c->document.root,
                         "the parameter \"%s\" is missing; the built-in solver needs %s",
                         PHYSICAL[i].name, PHYSICAL[i].meaning);
        }
    }
    if (case_get(c, "initial", NULL) == NULL) {
        case_problem(c, c->document.root,
                     "\"initial\" is missing; the built-in solver starts from it, or from an "
                     "\"exact\" that has rho");
    }
    if (solver_can(c, IS_GIVEN_SOURCES)) {
        forcing_read(c);
    }
}

static const Expression *whole_density(const Case *c) {
    return expression_of(scope_forest(c->scope), OP_ADD,
                         scope_compile(c->scope, case_get(c, "initial", "rho"), ~0U),
                         scope_compile(c->scope, case_get(c, "initial", "rho_perturbation"), ~0U));
}

static const Expression *put_in_density(void *c, Forest *forest, const Expression *node) {
    (void)forest;
    return node->op == OP_UNKNOWN ? whole_density(c) : node;
}

Function initial_density(Arena *arena, const Run *run) {
    return tree_function(arena, run, whole_density(run->c), 0.0);
}

static const Expression *initial_tree(Case *c, const char *key) {
    const Expression *tree = scope_compile(c->scope, case_get(c, "initial", key), ~0U);
    if (tree->has_unknown) {
        tree = expression_rewrite(scope_forest(c->scope), tree, (Replacer){put_in_density, c});
    }
    return tree;
}

Function initial_function(Arena *arena, const Run *run, const char *key) {
    return tree_function(arena, run, initial_tree(run->c, key), 0.0);
}

typedef struct {
    const Expression *even; /* the same everywhere */
    const Expression *rest;
} Parts;

/* Through sums, and the constant factors of those. */
static Parts parts_of(Forest *forest, const Expression *e, size_t depth) {
    const Expression *zero = expression_number(forest, 0.0);
    const Expression *const *of = e->operands;
    if (!(e->uses & USES_SPACE) || depth == MAX_NESTING / 2) {
        return e->uses & USES_SPACE ? (Parts){zero, e} : (Parts){e, zero};
    }
    Parts a = {zero, e};
    Parts b;
    if (e->op == OP_ADD || e->op == OP_SUBTRACT) {
        a = parts_of(forest, of[0], depth + 1);
        b = parts_of(forest, of[1], depth + 1);
    } else if ((e->op == OP_MULTIPLY || e->op == OP_DIVIDE) && !(of[1]->uses & USES_SPACE)) {
        a = parts_of(forest, of[0], depth + 1);
        b = (Parts){of[1], of[1]};
    } else if (e->op == OP_MULTIPLY && !(of[0]->uses & USES_SPACE)) {
        a = (Parts){of[0], of[0]};
        b = parts_of(forest, of[1], depth + 1);
    } else {
        return a;
    }
    return (Parts){expression_of(forest, e->op, a.even, b.even),
                   expression_of(forest, e->op, a.rest, b.rest)};
}

/* A density that is taken from "exact" is split here, so that its variation keeps its digits. */
static const Expression *part_of_start(Case *c, const char *key) {
    const bool is_base = same_text(key, "rho");
    if (document_origin(&c->document, case_get(c, "initial", "rho")) != NULL ||
        !(is_base || same_text(key, "rho_perturbation"))) {
        return initial_tree(c, key);
    }
    const Parts parts = parts_of(scope_forest(c->scope), whole_density(c), 0);
    return is_base ? parts.even : parts.rest;
}

/* The means of one key of "initial", which the caller frees. Clears *good if one is not finite. */
static double *initial_means(const Run *run, const Changes *changes, const Grid *grid,
                             const char *key, unsigned staggered, bool *good) {
    Case *c = run->c;
    const Quadrature rule =
        gauss_legendre((size_t)round(run_value(run, case_get(c, "initial", "quadrature"))));
    AUTO(arena_free) Arena arena = {0};
    const Support *on = support_on_grid(&arena, grid, staggered);
    const Expression *tree = remade_component(c, changes, part_of_start(c, key), staggered != 0);
    double *means = function_on(on, tree_function(&arena, run, tree, 0.0), &rule);
    const size_t undefined = first_not_finite(on, means);
    if (undefined < on->count) {
        case_problem(c, case_get(c, "initial", key),
                     "it is NaN or infinite around the %s%s; it must be finite in all of the fluid",
                     support_place(on, undefined).text, with_run(run).text);
        *good = false;
    }
    return means;
}

/* The two parts lose their means separately, so a constant rho adds exactly 0 to the deviation. */
static bool build_density(const Run *run, const Changes *changes, Problem *problem) {
    const Grid *grid = &problem->grid;
    bool good = true;
    AUTO_FREE double *base = initial_means(run, changes, grid, "rho", 0, &good);
    double *perturbation = problem->deviation =
        initial_means(run, changes, grid, "rho_perturbation", 0, &good);
    const double base_mean = grid_mean(grid, base);
    const double perturbation_mean = grid_mean(grid, perturbation);
    problem->mean_density = base_mean + perturbation_mean;
    for (size_t i = 0; good && i < grid->count; i++) {
        const double density = base[i] + perturbation[i];
        const bool fluid = !grid_is_solid(grid, i);
        problem->deviation[i] =
            fluid ? (base[i] - base_mean) + (perturbation[i] - perturbation_mean) : 0.0;
        if (fluid && !(density > 0.0)) {
            case_problem(run->c, case_get(run->c, "initial", "rho"),
                         "the density is %g in the %s%s; "
                         "rho + rho_perturbation must be positive everywhere",
                         density, grid_place(grid, i).text, with_run(run).text);
            good = false;
        }
    }
    return good;
}

bool problem_build(const Run *run, const Changes *changes, Problem *problem) {
    const Case *c = run->c;
    *problem = (Problem){.eps = run_parameter(run, "eps"),
                         .gamma = run_parameter(run, "gamma"),
                         .eta1 = run_value(run, case_get(c, "scheme", "eta1"))};
    if (c->grid.node != NULL && !grid_build(run, &problem->grid)) {
        return false;
    }
    if (case_get(c, "initial", NULL) == NULL) {
        return true;
    }
    bool good = build_density(run, changes, problem);
    for (size_t a = 0; a < c->dimensions; a++) {
        problem->velocity[a] =
            initial_means(run, changes, &problem->grid, VELOCITY_NAMES[a], 1U << a, &good);
    }
    return good &&
           (!is_forced(c) || !solver_can(c, IS_GIVEN_SOURCES) || forcing_fits(run, problem));
}

void sources_free(Sources *sources) {
    for (size_t part = 0; part < SOURCE_PARTS; part++) {
        free(sources->parts[part]);
    }
    *sources = (Sources){0};
}

void problem_drop_state(Problem *problem) {
    free(problem->deviation);
    problem->deviation = NULL;
    for (size_t a = 0; a < 3; a++) {
        free(problem->velocity[a]);
        problem->velocity[a] = NULL;
    }
}

void problem_free(Problem *problem) {
    grid_free(&problem->grid);
    problem_drop_state(problem);
    *problem = (Problem){0};
}

const Support *even_lattice(Arena *arena, size_t dimensions, const double *low, const double *high,
                            const double *cells) {
    Support lattice = lattice_begin(dimensions);
    for (size_t a = 0; a < dimensions && a < 3; a++) {
        const size_t n = (size_t)cells[a];
        const double spacing = (high[a] - low[a]) / cells[a];
        double *centres = TAKE(arena, double, n + 1);
        double *bounds = TAKE(arena, double, n + 1);
        for (size_t i = 0; i <= n; i++) {
            bounds[i] = low[a] + spacing * (double)i;
            centres[i] = bounds[i] + 0.5 * spacing;
        }
        lattice_set_axis(&lattice, a, n, centres, bounds);
    }
    return support_uniform(arena, lattice, 1.0);
}
