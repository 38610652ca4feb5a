/* Where a problem lies: the sections "grid" and "domain", and the grid of each run. */
#include "harness/case/case.h"

#include <math.h>

static const Key AXIS[] = {
    {"range", KEY_PAIR, "The two ends of the axis.", .required = true},
    {"cells", KEY_NUMBER, "The number of cells.", .required = true, .range = COUNTING},
    {"boundary", KEY_CHOICE, "What both ends are.", "\"periodic\"",
     .choices = (const char *const[]){"periodic", "wall", NULL}, .by_parameter = true},
    {"stretch", KEY_FUNCTION,
     "An increasing map of s from [0, 1] onto [0, 1]. Edge i is at stretch(i/cells) of the range.",
     .uses = USES_S},
    {0}};

const Key GRID_KEYS[] = {
    {"x", KEY_OBJECT, "The first axis.", .required = true, .keys = AXIS},
    {"y", KEY_OBJECT, "The second axis.", .keys = AXIS},
    {"z", KEY_OBJECT, "The third axis.", .keys = AXIS},
    {"solid", KEY_FUNCTION, "Not zero at the centres of solid cells.", .uses = USES_SPACE},
    {0}};

const Key DOMAIN_KEYS[] = {
    {"x", KEY_PAIR, "Its two ends along x.", .required = false},
    {"y", KEY_PAIR, "The same along y.", .required = false},
    {"z", KEY_PAIR, "The same along z.", .required = false},
    {"volume", KEY_NUMBER, "Its length, area or volume, if it is not all of that box.",
     .range = POSITIVE},
    {"periodic", KEY_CHOICES,
     "The axes along which it is periodic. An empty list says that there is none.",
     .choices = AXIS_NAMES, .may_be_empty = true},
    {0}};

/* With no grid, the dimensions stay as the driver declared them. */
void grid_read(Case *c) {
    const cJSON *grid = case_get(c, "grid", NULL);
    const cJSON *domain = case_get(c, "domain", NULL);
    c->grid = (GridSection){.node = grid, .solid = json_get(grid, "solid")};
    const cJSON *periodic = json_get(domain, "periodic");
    c->domain = (DomainSection){.node = periodic != NULL && json_count(domain) == 1 ? NULL : domain,
                                .volume = json_get(domain, "volume"),
                                .periodic = periodic};
    c->dimensions = grid != NULL ? 0 : c->dimensions;
    for (size_t a = 0; a < 3; a++) {
        const cJSON *axis = json_get(grid, AXIS_NAMES[a]);
        if (axis != NULL && c->dimensions < a) {
            case_problem(c, axis, "%s needs %s before it", AXIS_NAMES[a], AXIS_NAMES[a - 1]);
        }
        c->grid.axes[a] = (AxisSection){.node = axis,
                                        .range = json_get(axis, "range"),
                                        .cells = json_get(axis, "cells"),
                                        .boundary = json_get(axis, "boundary"),
                                        .stretch = json_get(axis, "stretch")};
        c->domain.axes[a] = json_get(domain, AXIS_NAMES[a]);
        c->dimensions = axis != NULL ? a + 1 : c->dimensions;
    }
    c->suits_fft = c->grid.solid == NULL;
    for (size_t a = 0; a + 1 < c->dimensions; a++) {
        c->suits_fft = c->suits_fft && c->grid.axes[a].stretch == NULL;
    }
}

void grid_require(Case *c) {
    if (c->grid.node == NULL) {
        case_problem(c, c->document.root,
                     "\"grid\" is missing; only a solver with a \"result\", \"scalars\" or a "
                     "\"history\", and no \"initial\", can do without");
    }
}

void domain_resolve(Run *run) {
    Case *c = run->c;
    for (size_t a = 0; a < 3; a++) {
        run->periodic[a] =
            c->domain.periodic == NULL && c->grid.axes[a].node != NULL && !run->walls[a];
    }
    EACH_OF(name, c->domain.periodic) {
        const int axis = position_in(AXIS_NAMES, json_string(name));
        if (axis >= 0 && run->walls[axis]) {
            case_problem(c, name, "the grid has walls along %s%s", AXIS_NAMES[axis],
                         with_run(run).text);
        } else if (axis >= 0) {
            run->periodic[axis] = true;
        }
    }
}

/* With no "domain", the box of the grid stands for it, unless the grid has solid cells. */
bool domain_is_filled(const Run *run, const Box *box, Error *error) {
    const Case *c = run->c;
    if (c->domain.node == NULL) {
        return c->grid.node == NULL || c->grid.solid != NULL ||
               box_fills(box, run->low, run->high, NAN, error);
    }
    double low[3];
    double high[3];
    for (size_t a = 0; a < 3; a++) {
        low[a] = run_value(run, cJSON_GetArrayItem(c->domain.axes[a], 0));
        high[a] = run_value(run, cJSON_GetArrayItem(c->domain.axes[a], 1));
    }
    return box_fills(box, low, high, run_value(run, c->domain.volume), error);
}

/* Sets the fraction of the range at which each edge lies. Returns false on a problem. */
static bool stretch_edges(const Run *run, const cJSON *stretch, size_t cells, double *fractions) {
    AUTO_FREE double *even = NEW(double, cells + 1);
    for (size_t i = 0; i <= cells; i++) {
        fractions[i] = even[i] = (double)i / (double)cells;
    }
    if (stretch != NULL) {
        expression_evaluate(scope_compile(run->c->scope, stretch, ~0U), run->bindings.values,
                            (const double *const[ARRAY_SLOTS]){[VAR_S] = even}, cells + 1,
                            fractions);
    }
    for (size_t i = 0; i <= cells; i++) {
        const double s = (double)i / (double)cells;
        if ((i == 0 || i == cells) && !(fabs(fractions[i] - s) <= 1e-9)) {
            return refuse_case(
                run->c, stretch,
                "it is %s at s = %g%s; scale it to run from 0 at s = 0 to 1 at s = 1",
                numeral(fractions[i], 10).text, s, with_run(run).text);
        }
        fractions[i] = i == 0 || i == cells ? s : fractions[i];
        if (i > 0 && !(fractions[i] > fractions[i - 1])) {
            return refuse_case(
                run->c, stretch,
                "it is not increasing: %s at s = %g follows %g%s; every cell needs a "
                "positive width",
                numeral(fractions[i], 6).text, s, fractions[i - 1], with_run(run).text);
        }
    }
    return true;
}

static bool build_axis(const Run *run, size_t a, Grid *grid) {
    const AxisSection *axis = &run->c->grid.axes[a];
    const double low = run->low[a];
    const double high = run->high[a];
    const size_t n = grid->cells[a];
    double *edges = grid->edges[a];
    grid->wall[a] = run->walls[a];
    if (!stretch_edges(run, axis->stretch, n, edges)) {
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
            return refuse_case(run->c, axis->range,
                               "double precision cannot tell the edges of %zu cells apart in it",
                               n);
        }
    }
    return true;
}

static bool mark_solids(const Run *run, Grid *grid) {
    Case *c = run->c;
    const cJSON *solid = c->grid.solid;
    AUTO(arena_free) Arena arena = {0};
    const Support *cells = support_on_grid(&arena, grid, 0);
    const Function is_solid = tree_function(&arena, run, scope_compile(c->scope, solid, ~0U), 0.0);
    AUTO_FREE double *marks = function_on(cells, is_solid, NULL);
    const size_t undefined = first_not_finite(cells, marks);
    for (size_t i = 0; i < grid->count; i++) {
        if (marks[i] != 0.0) {
            grid->solid = grid->solid != NULL ? grid->solid : NEW(bool, grid->count);
            grid->solid[i] = true;
        }
    }
    const size_t cut_off = grid_cut_off_cell(grid);
    if (undefined < grid->count) {
        case_problem(c, solid, "it is not a finite number in the %s%s",
                     grid_place(grid, undefined).text, with_run(run).text);
    } else if (grid_fluid_cells(grid) == 0) {
        case_problem(c, solid, "every cell is solid%s; it must be 0 where there is fluid",
                     with_run(run).text);
    } else if (cut_off < grid->count) {
        case_problem(c, solid,
                     "it cuts the domain in two: the %s is not connected to the rest%s; "
                     "leave an opening, or make that part solid too",
                     grid_place(grid, cut_off).text, with_run(run).text);
    } else {
        return true;
    }
    return false;
}

bool grid_build(const Run *run, Grid *grid) {
    Case *c = run->c;
    *grid = grid_create(c->dimensions, run->cells);
    bool good = true;
    for (size_t a = 0; a < c->dimensions; a++) {
        good = build_axis(run, a, grid) && good;
    }
    good = good && (c->grid.solid == NULL || mark_solids(run, grid));
    if (good && solver_can(c, CHOOSES_LINEAR_SOLVER) && same_text(run->linear_solver, "fft") &&
        !grid_suits_fft(grid)) {
        return refuse_case(c, c->grid.node,
                           "the linear solver fft cannot take a grid with %s; use auto or cholmod",
                           grid->solid != NULL ? "solid cells"
                                               : "a stretched axis before the last");
    }
    return good;
}
