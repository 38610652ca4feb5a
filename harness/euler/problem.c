#include "harness/euler/problem.h"

#include "harness/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double evaluate(const void *context, const double *position) {
    const Expressed *e = context;
    for (size_t a = 0; a < 3; a++) {
        *e->variables[VAR_X + a] = position[a];
    }
    *e->variables[VAR_T] = e->time;
    if (e->density[0] != NULL) {
        *e->variables[VAR_RHO] = formula_value(e->density[0]) + formula_value(e->density[1]);
    }
    return formula_value(e->formula);
}

Function case_function(const Case *c, const cJSON *node, double time, Expressed *storage) {
    *storage = (Expressed){.formula = scope_compile(c->scope, node, ~0U), .time = time};
    for (Variable v = 0; v < VARIABLES; v++) {
        storage->variables[v] = scope_variable(c->scope, v);
    }
    unsigned uses = formula_uses(storage->formula);
    if (uses & USES_RHO) {
        storage->density[0] = scope_compile(c->scope, case_get(c, "initial", "rho"), ~0U);
        storage->density[1] =
            scope_compile(c->scope, case_get(c, "initial", "rho_perturbation"), ~0U);
        uses |= formula_uses(storage->density[0]) | formula_uses(storage->density[1]);
    }
    return (Function){evaluate, storage, uses & USES_SPACE};
}

typedef struct {
    char text[256];
} Suffix;

static Suffix in_run(const Run *run) {
    Suffix suffix;
    snprintf(suffix.text, sizeof suffix.text, "%s%s", run->label[0] != '\0' ? " with " : "",
             run->label);
    return suffix;
}

/* Sets the fraction of the range at which each edge lies. Returns false on a problem. */
static bool stretch_edges(Case *c, const Run *run, const cJSON *stretch, size_t cells,
                          double *fractions) {
    for (size_t i = 0; i <= cells; i++) {
        const double s = (double)i / (double)cells;
        *scope_variable(c->scope, VAR_S) = s;
        fractions[i] = stretch != NULL ? case_value(c, stretch) : s;
        if ((i == 0 || i == cells) && !(fabs(fractions[i] - s) <= 1e-9)) {
            case_problem(c, stretch,
                         "it is %s at s = %g%s; scale it to run from 0 at s = 0 to 1 at s = 1",
                         numeral(fractions[i], 10).text, s, in_run(run).text);
            return false;
        }
        fractions[i] = i == 0 || i == cells ? s : fractions[i];
        if (i > 0 && !(fractions[i] > fractions[i - 1])) {
            case_problem(c, stretch,
                         "it is not increasing: %s at s = %g follows %g%s; every cell needs a "
                         "positive width",
                         numeral(fractions[i], 6).text, s, fractions[i - 1], in_run(run).text);
            return false;
        }
    }
    return true;
}

static bool build_axis(Case *c, const Run *run, size_t a, Grid *grid) {
    const cJSON *axis = case_get(c, "grid", AXIS_NAMES[a]);
    const cJSON *range = json_get(axis, "range");
    const double low = case_value(c, range->child);
    const double high = case_value(c, range->child->next);
    const size_t n = grid->cells[a];
    double *edges = grid->edges[a];
    grid->wall[a] = same_text(json_text(axis, "boundary"), "wall");
    if (!stretch_edges(c, run, json_get(axis, "stretch"), n, edges)) {
        return false;
    }
    /* Widths that differ only by rounding are made equal, so that the FFT can be used. */
    bool even = true;
    for (size_t i = 0; i <= n; i++) {
        even = even && fabs(edges[i] - (double)i / (double)n) <= 1e-15;
    }
    for (size_t i = 0; i < n; i++) {
        grid->widths[a][i] =
            even ? (high - low) / (double)n : (high - low) * (edges[i + 1] - edges[i]);
    }
    for (size_t i = 0; i <= n; i++) {
        edges[i] = i == n ? high : low + (high - low) * edges[i];
        if (!isfinite(edges[i]) || (i > 0 && !(edges[i] > edges[i - 1]))) {
            case_problem(c, range,
                         "double precision cannot tell the edges of %zu cells apart in it", n);
            return false;
        }
    }
    return true;
}

static bool mark_solids(Case *c, const Run *run, const cJSON *solid, Grid *grid) {
    Expressed storage;
    Field marks = field_on_grid("solid", grid, 0);
    field_sample(&marks, case_function(c, solid, 0.0, &storage));
    const size_t undefined = field_first_not_finite(&marks);
    for (size_t i = 0; i < grid->count; i++) {
        if (marks.values[i] != 0.0) {
            grid->solid = grid->solid != NULL ? grid->solid : NEW(bool, grid->count);
            grid->solid[i] = true;
        }
    }
    field_free(&marks);
    const size_t cut_off = grid_cut_off_cell(grid);
    if (undefined < grid->count) {
        case_problem(c, solid, "it is not a finite number in the %s%s",
                     grid_place(grid, undefined).text, in_run(run).text);
    } else if (grid_fluid_cells(grid) == 0) {
        case_problem(c, solid, "every cell is solid%s; it must be 0 where there is fluid",
                     in_run(run).text);
    } else if (cut_off < grid->count) {
        case_problem(c, solid,
                     "it cuts the domain in two: the %s is not connected to the rest%s; "
                     "leave an opening, or make that part solid too",
                     grid_place(grid, cut_off).text, in_run(run).text);
    } else {
        return true;
    }
    return false;
}

bool grid_build(Case *c, const Run *run, Grid *grid) {
    *grid = grid_create(c->dimensions, run->cells);
    bool good = true;
    for (size_t a = 0; a < c->dimensions; a++) {
        good = build_axis(c, run, a, grid) && good;
    }
    const cJSON *solid = case_get(c, "grid", "solid");
    good = good && (solid == NULL || mark_solids(c, run, solid, grid));
    if (good && !case_is_external(c) && same_text(case_linear_solver(c), "fft") &&
        !grid_is_uniform(grid)) {
        case_problem(c, case_get(c, "grid", NULL),
                     "the linear solver fft needs a uniform box, and this grid has %s; "
                     "use auto or cholmod",
                     grid->solid != NULL ? "solid cells" : "a stretched axis");
        return false;
    }
    return good;
}

/* The means of one key of "initial", which the caller frees. Clears *good if one is not finite. */
static double *initial_means(Case *c, const Run *run, const Grid *grid, const char *key,
                             unsigned staggered, bool *good) {
    const Quadrature rule =
        gauss_legendre((size_t)round(case_value(c, case_get(c, "initial", "quadrature"))));
    const cJSON *node = case_get(c, "initial", key);
    Expressed storage;
    Field field = field_on_grid(key, grid, staggered);
    field_average(&field, case_function(c, node, 0.0, &storage), &rule);
    const size_t undefined = field_first_not_finite(&field);
    if (undefined < field.count) {
        case_problem(c, node,
                     "it is NaN or infinite around the %s%s; it must be finite in all of the fluid",
                     field_place(&field, undefined).text, in_run(run).text);
        *good = false;
    }
    double *values = field.values;
    field.values = NULL;
    field_free(&field);
    return values;
}

/* The two parts lose their means separately, so a constant rho adds exactly 0 to the deviation. */
static bool build_density(Case *c, const Run *run, Problem *problem) {
    const Grid *grid = &problem->grid;
    bool good = true;
    double *base = initial_means(c, run, grid, "rho", 0, &good);
    double *perturbation = problem->deviation =
        initial_means(c, run, grid, "rho_perturbation", 0, &good);
    const double base_mean = grid_mean(grid, base);
    const double perturbation_mean = grid_mean(grid, perturbation);
    problem->mean_density = base_mean + perturbation_mean;
    for (size_t i = 0; good && i < grid->count; i++) {
        const double density = base[i] + perturbation[i];
        const bool fluid = !grid_is_solid(grid, i);
        problem->deviation[i] =
            fluid ? (base[i] - base_mean) + (perturbation[i] - perturbation_mean) : 0.0;
        if (fluid && !(density > 0.0)) {
            case_problem(c, case_get(c, "initial", "rho"),
                         "the density is %g in the %s%s; "
                         "rho + rho_perturbation must be positive everywhere",
                         density, grid_place(grid, i).text, in_run(run).text);
            good = false;
        }
    }
    free(base);
    return good;
}

bool problem_build(Case *c, const Run *run, Problem *problem) {
    *problem = (Problem){.eps = case_number(c, "eps"),
                         .gamma = case_number(c, "gamma"),
                         .eta1 = case_value(c, case_get(c, "scheme", "eta1"))};
    if (!grid_build(c, run, &problem->grid)) {
        return false;
    }
    if (case_get(c, "initial", NULL) == NULL) {
        return true;
    }
    bool good = build_density(c, run, problem);
    for (size_t a = 0; a < c->dimensions; a++) {
        problem->velocity[a] =
            initial_means(c, run, &problem->grid, VELOCITY_NAMES[a], 1U << a, &good);
    }
    return good;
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
