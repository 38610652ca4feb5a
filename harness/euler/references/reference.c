#include "harness/euler/references/reference.h"

#include "harness/euler/fields.h"
#include "harness/euler/problem.h"
#include "references/radial.h"

#include <math.h>
#include <stdio.h>

/* Of steps in a run, and of steps times cells. A radial cell costs far more than a Rusanov one. */
static const double MAX_STEPS = 1e7;
static const double MAX_RUSANOV_WORK = 1e11;
static const double MAX_RADIAL_WORK = 1e10;

typedef struct {
    Number rho, u, at, dt, cfl;
    Written left, right;
    List cells, centre;
} Keys;

static const Key SIDE[] = {{"rho", KEY_NUMBER, "The density; 0 is a vacuum.", .required = true,
                            .range = NOT_NEGATIVE, INTO(Keys, rho)},
                           {"u", KEY_NUMBER, "The velocity.", "0", INTO(Keys, u)},
                           {0}};

static const Key RIEMANN_KEYS[] = {
    {"at", KEY_NUMBER, "The x of the initial jump.", "0", INTO(Keys, at)},
    {"left", KEY_OBJECT, "The state below it.", .required = true, .keys = SIDE, INTO(Keys, left)},
    {"right", KEY_OBJECT, "The state above it.", .required = true, .keys = SIDE, INTO(Keys, right)},
    {0}};

static const Key RUSANOV_KEYS[] = {
    {"cells", KEY_NUMBERS, "Cells on every axis, or on each. By default 4 times the case's.",
     .range = COUNTING, INTO(Keys, cells)},
    {"dt", KEY_NUMBER, "A fixed step, in place of cfl.", .range = POSITIVE, INTO(Keys, dt)},
    {"cfl", KEY_NUMBER, "The acoustic Courant number, summed over the axes; at most 1.", "0.9",
     .range = POSITIVE, INTO(Keys, cfl)},
    {0}};

static const Key RADIAL_KEYS[] = {
    {"cells", KEY_NUMBER, "Cells along the radius.", "2000", .range = COUNTING, INTO(Keys, cells)},
    {"centre", KEY_NUMBERS, "The centre of symmetry. By default the middle of the domain.",
     INTO(Keys, centre)},
    {0}};

const Key REFERENCE_KEYS[] = {
    {"riemann", KEY_OBJECT,
     "The exact solution of one barotropic Riemann problem along x, with p = rho^gamma.",
     .keys = RIEMANN_KEYS},
    {"rusanov", KEY_OBJECT, "The explicit Rusanov scheme, from the case's initial state.",
     .keys = RUSANOV_KEYS},
    {"radial", KEY_OBJECT, "The radial equations, from the initial state along +x of the centre.",
     .keys = RADIAL_KEYS},
    {0}};

static const char *const GIVEN_FIELDS[] = {
    "rho", "u", "v", "w", "velocity", "momentum_x", "momentum_y", "momentum_z", "momentum", NULL};

bool reference_needs_solving(const cJSON *against) {
    return json_get(against, "rusanov") != NULL || json_get(against, "radial") != NULL;
}

void reference_read(Case *c, const cJSON *against, const char *field) {
    if (json_count(against) != 1) {
        case_problem(c, against, "name one reference solver: riemann, rusanov or radial");
    }
    if (case_get(c, "equations", NULL) != NULL || case_get(c, "sources", NULL) != NULL) {
        case_problem(c, against,
                     "a reference solver does not see the sources that \"equations\" or "
                     "\"sources\" give, so it would solve another problem");
    }
    if (named_field(field) != NULL && position_in(GIVEN_FIELDS, field) < 0) {
        case_problem(c, against,
                     "a reference solver gives the density, velocity and momentum, not %s", field);
    }
    if (reference_needs_solving(against) &&
        (case_get(c, "initial", NULL) == NULL || case_get(c, "grid", "solid") != NULL)) {
        case_problem(c, against,
                     "this reference solver needs \"initial\", and a \"grid\" with no solid cells");
    }
    const cJSON *lists[] = {json_get(json_get(against, "rusanov"), "cells"),
                            json_get(json_get(against, "radial"), "centre")};
    for (size_t i = 0; i < COUNT(lists); i++) {
        if (cJSON_IsArray(lists[i]) && json_count(lists[i]) != c->dimensions) {
            case_problem(c, lists[i], "expected one number, or one for each of the %zu axes",
                         c->dimensions);
        }
    }
}

static Keys keys_in(const Run *run, const cJSON *object, const Key *table) {
    Keys k = {0};
    Case *c = run->c;
    keys_fill(keys_compile(&c->arena, &c->document, c->scope, object, table), run->bindings, table,
              &k);
    return k;
}

static const char *const CELLS_ALONG[] = {"cells_x", "cells_y", "cells_z"};
static const char *const CENTRE_ALONG[] = {"centre_x", "centre_y", "centre_z"};

Changes reference_changes(const Run *run, const cJSON *against) {
    const bool radial = json_get(against, "radial") != NULL;
    Changes changes = {"reference", "the reference run", .driver = radial ? "radial" : "rusanov"};
    const Keys k =
        keys_in(run, json_get(against, changes.driver), radial ? RADIAL_KEYS : RUSANOV_KEYS);
    NamedNumber *next = changes.settings.items;
    *next++ = (NamedNumber){"dt", k.dt.given ? k.dt.value : 0.0};
    *next++ = (NamedNumber){"cfl", radial ? RADIAL_COURANT : k.cfl.value};
    for (size_t a = 0; a < run->c->dimensions && a < 3; a++) {
        *next++ =
            (NamedNumber){CELLS_ALONG[a], k.cells.node != NULL ? round(list_number(k.cells, a))
                                                               : 4.0 * (double)run->cells[a]};
        *next++ =
            (NamedNumber){CENTRE_ALONG[a], k.centre.given ? list_number(k.centre, a)
                                                          : 0.5 * (run->low[a] + run->high[a])};
    }
    return changes;
}

static void set_cells(Reference *r, const NamedNumbers *settings) {
    const Run *run = r->run;
    double squares = 0.0;
    for (size_t a = 0; a < r->dimensions && a < 3; a++) {
        r->low[a] = run->low[a];
        r->high[a] = run->high[a];
        r->cells[a] = named_number(settings, CELLS_ALONG[a])->value;
        r->centre[a] = named_number(settings, CENTRE_ALONG[a])->value;
        const double farthest = fmax(r->high[a] - r->centre[a], r->centre[a] - r->low[a]);
        squares += farthest * farthest;
    }
    if (r->kind == RADIAL) {
        r->dimensions = 1;
        r->low[0] = 0.0;
        r->high[0] = sqrt(squares);
        r->cells[1] = r->cells[2] = 1.0;
    }
    const double cells = r->cells[0] * r->cells[1] * r->cells[2];
    const double work = r->kind == RADIAL ? MAX_RADIAL_WORK : MAX_RUSANOV_WORK;
    r->most_steps = fmin(MAX_STEPS, work / cells);
    if (r->most_steps < MAX_STEPS) {
        snprintf(r->limit, sizeof r->limit, "the limit of %.0e for steps times its %.4g cells",
                 work, cells);
    } else {
        snprintf(r->limit, sizeof r->limit, "the limit of %.0e", MAX_STEPS);
    }
}

Reference reference_for_solve(const Run *run, const Changes *changes) {
    Reference r = {run,
                   same_text(changes->driver, "radial") ? RADIAL : RUSANOV,
                   run_parameter(run, "gamma"),
                   run_parameter(run, "eps"),
                   .dimensions = run->c->dimensions,
                   .cells = {1.0, 1.0, 1.0},
                   .dt = named_number(&changes->settings, "dt")->value,
                   .courant = named_number(&changes->settings, "cfl")->value};
    set_cells(&r, &changes->settings);
    return r;
}

Reference reference_of(const Run *run, const cJSON *against) {
    if (reference_needs_solving(against)) {
        const Changes changes = reference_changes(run, against);
        return reference_for_solve(run, &changes);
    }
    const Keys k = keys_in(run, json_get(against, "riemann"), RIEMANN_KEYS);
    const Keys left = keys_in(run, k.left.node, SIDE);
    const Keys right = keys_in(run, k.right.node, SIDE);
    return (Reference){run,
                       RIEMANN,
                       run_parameter(run, "gamma"),
                       run_parameter(run, "eps"),
                       .jump = k.at.value,
                       .sides = {{left.rho.value, left.u.value}, {right.rho.value, right.u.value}},
                       .dimensions = run->c->dimensions,
                       .cells = {1.0, 1.0, 1.0}};
}

static const Support *lattice_of(Arena *arena, const Reference *r) {
    Support lattice = lattice_begin(r->dimensions);
    for (size_t a = 0; a < r->dimensions && a < 3; a++) {
        const size_t n = (size_t)r->cells[a];
        const double spacing = (r->high[a] - r->low[a]) / r->cells[a];
        double *centres = TAKE(arena, double, n + 1);
        double *bounds = TAKE(arena, double, n + 1);
        for (size_t i = 0; i <= n; i++) {
            bounds[i] = r->low[a] + spacing * (double)i;
            centres[i] = bounds[i] + 0.5 * spacing;
        }
        lattice_set_axis(&lattice, a, n, centres, bounds);
    }
    return support_uniform(arena, lattice, 1.0);
}

/* The initial ρ, times a velocity if there is one. A radial solver starts from the ray along +x. */
typedef struct {
    const Reference *reference;
    Function rho;
    Function velocity;
} Start;

static void initial_unknown(const void *context, const double *const *positions, size_t count,
                            double *values) {
    const Start *start = context;
    const double *at[] = {positions[0], positions[1], positions[2]};
    AUTO(arena_free) Arena arena = {0};
    for (size_t a = 0; start->reference->kind == RADIAL && a < 3; a++) {
        double *on_ray = TAKE(&arena, double, count);
        for (size_t i = 0; i < count; i++) {
            on_ray[i] = start->reference->centre[a] + positions[a][i];
        }
        at[a] = on_ray;
    }
    start->rho.at(start->rho.context, at, count, values);
    if (start->velocity.at != NULL) {
        double *u = TAKE(&arena, double, count);
        start->velocity.at(start->velocity.context, at, count, u);
        for (size_t i = 0; i < count; i++) {
            values[i] *= u[i];
        }
    }
}

Snapshot reference_start(Arena *arena, const Reference *reference, double **unknowns) {
    const Quadrature rule = gauss_legendre(2); /* exact to beyond either solver's order */
    const Support *on = lattice_of(arena, reference);
    Start start = {reference, initial_density(arena, reference->run)};
    Snapshot snapshot = {0};
    for (size_t q = 0; q <= reference->dimensions && q < 4; q++) {
        if (q > 0) {
            start.velocity = initial_function(arena, reference->run, VELOCITY_NAMES[q - 1]);
        }
        unknowns[q] = arena_keep(
            arena, function_on(on, (Function){initial_unknown, &start, USES_SPACE}, &rule));
        snapshot_add(arena, &snapshot,
                     (Component){q > 0 ? vector_parts("momentum")[q - 1] : "rho", on, unknowns[q]});
    }
    return snapshot;
}

/* The largest Σ (|u| + c/ε)/h at the start, judged from two cells along each axis. That is cheap
 * enough for every run of a sweep. What it misses, the solver finds in its first step. */
static double initial_rate(const Reference *r) {
    Reference coarse = *r;
    for (size_t a = 0; a < 3; a++) {
        coarse.cells[a] = fmin(2.0, r->cells[a]);
    }
    AUTO(arena_free) Arena arena = {0};
    double *unknowns[4];
    const Snapshot start = reference_start(&arena, &coarse, unknowns);
    double fastest = 0.0;
    for (size_t i = 0; i < start.parts[0].on->count; i++) {
        const double rho = start.parts[0].values[i];
        const double sound = sqrt(r->gamma * pow(rho, r->gamma - 1.0)) / r->eps;
        double rate = 0.0;
        for (size_t a = 0; a < r->dimensions && a < 3; a++) {
            rate += (fabs(start.parts[a + 1].values[i] / rho) + sound) * r->cells[a] /
                    (r->high[a] - r->low[a]);
        }
        fastest = rho > 0.0 ? fmax(fastest, rate) : fastest;
    }
    return fastest;
}

static void check_steps(const Reference *r, const cJSON *solver) {
    const cJSON *dt = json_get(solver, "dt");
    const double steps = r->run->end * (dt != NULL ? 1.0 / r->dt : initial_rate(r) / r->courant);
    const char *advice = r->kind == RADIAL
                             ? "it must follow sound, so use fewer cells or a larger eps"
                             : "it must follow sound, so use fewer cells, or a larger cfl or eps";
    if (steps > r->most_steps) {
        case_problem(r->run->c, dt != NULL ? dt : solver, "it takes %.3g steps%s, over %s; %s",
                     steps, with_run(r->run).text, r->limit,
                     dt != NULL ? "give a longer dt or fewer cells" : advice);
    }
}

void reference_resolve(const Run *run, const cJSON *against) {
    Case *c = run->c;
    const Reference r = reference_of(run, against);
    if (!(r.eps > 0.0 && r.gamma >= 1.0)) {
        case_problem(c, against,
                     "a reference solver needs the parameters eps, above 0, and gamma, 1 or more");
    }
    if (r.kind == RUSANOV && r.courant > 1.0) {
        case_problem(c, json_get(json_get(against, "rusanov"), "cfl"),
                     "an explicit scheme is not stable above 1");
    }
    const double cells = r.cells[0] * r.cells[1] * r.cells[2];
    const double memory = c->settings->memory;
    if (cells > MAX_CELLS || (memory > 0.0 && 100.0 * cells > memory)) {
        case_problem(c, against, "%.4g cells are over the limit of %.0e, or of the memory here",
                     cells, (double)MAX_CELLS);
    }
    if (r.kind != RIEMANN && case_is_valid(c)) {
        check_steps(&r, against->child);
    }
}
