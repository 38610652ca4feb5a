#include "harness/euler/reference.h"

#include "harness/base/memory.h"
#include "harness/data/resample.h"
#include "harness/euler/problem.h"
#include "harness/formats/npy.h"
#include "references/radial.h"
#include "references/riemann.h"
#include "references/rusanov.h"

#include <math.h>
#include <stdlib.h>

/* Of steps in a run, and of steps times cells. A radial cell costs far more than a Rusanov one. */
static const double MAX_STEPS = 1e7;
static const double MAX_RUSANOV_WORK = 1e11;
static const double MAX_RADIAL_WORK = 1e10;

static const Key SIDE[] = {
    {"rho", KEY_NUMBER, "The density; 0 is a vacuum.", .required = true, .range = NOT_NEGATIVE},
    {"u", KEY_NUMBER, "The velocity.", "0", .range = ANY_NUMBER},
    {0}};

static const Key RIEMANN[] = {
    {"at", KEY_NUMBER, "The x of the initial jump.", "0", .range = ANY_NUMBER},
    {"left", KEY_OBJECT, "The state below it.", .required = true, .keys = SIDE},
    {"right", KEY_OBJECT, "The state above it.", .required = true, .keys = SIDE},
    {0}};

static const Key RUSANOV[] = {
    {"cells", KEY_NUMBERS, "Cells on every axis, or on each. By default 4 times the case's.",
     .range = COUNTING},
    {"dt", KEY_NUMBER, "A fixed step, in place of cfl.", .range = POSITIVE},
    {"cfl", KEY_NUMBER, "The acoustic Courant number, summed over the axes; at most 1.", "0.9",
     .range = POSITIVE},
    {0}};

static const Key RADIAL[] = {
    {"cells", KEY_NUMBER, "Cells along the radius.", "2000", .range = COUNTING},
    {"centre", KEY_NUMBERS, "The centre of symmetry. By default the middle of the domain.",
     .range = ANY_NUMBER},
    {0}};

const Key REFERENCE_KEYS[] = {
    {"riemann", KEY_OBJECT,
     "The exact solution of one barotropic Riemann problem along x, with p = rho^gamma.",
     .keys = RIEMANN},
    {"rusanov", KEY_OBJECT, "The explicit Rusanov scheme, from the case's initial state.",
     .keys = RUSANOV},
    {"radial", KEY_OBJECT, "The radial equations, from the initial state along +x of the centre.",
     .keys = RADIAL},
    {0}};

/* The unknowns of a reference solver, and the fields that follow from them at a point. */
static const char *const UNKNOWNS[] = {"rho", "momentum_x", "momentum_y", "momentum_z", NULL};
static const char *const GIVEN_FIELDS[] = {
    "rho", "u", "v", "w", "velocity", "momentum_x", "momentum_y", "momentum_z", "momentum", NULL};

bool reference_needs_worker(const cJSON *against) {
    return json_get(against, "rusanov") != NULL || json_get(against, "radial") != NULL;
}

void reference_read(Case *c, const cJSON *against, const char *field) {
    if (json_count(against) != 1) {
        case_problem(c, against, "name one reference solver: riemann, rusanov or radial");
    }
    if (position_in(FIELD_NAMES, field) >= 0 && position_in(GIVEN_FIELDS, field) < 0) {
        case_problem(c, against,
                     "a reference solver gives the density, velocity and momentum, not %s", field);
    }
    if (reference_needs_worker(against) &&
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

static double on_axis(const Case *c, const cJSON *node, size_t axis, double fallback) {
    return node == NULL
               ? fallback
               : case_value(c, cJSON_IsArray(node) ? cJSON_GetArrayItem(node, (int)axis) : node);
}

/* Where a reference solver's cells lie. */
typedef struct {
    bool radial;
    size_t dimensions; /* of the cells, so 1 if radial */
    double cells[3];
    double low[3];
    double high[3];
    double centre[3];
} Domain;

static Domain domain_of(const Case *c, const Run *run, const cJSON *against) {
    const cJSON *radial = json_get(against, "radial");
    Domain domain = {
        .radial = radial != NULL, .dimensions = c->dimensions, .cells = {1.0, 1.0, 1.0}};
    double squares = 0.0;
    for (size_t a = 0; a < c->dimensions && a < 3; a++) {
        const cJSON *range = json_get(case_get(c, "grid", AXIS_NAMES[a]), "range");
        domain.low[a] = on_axis(c, range, 0, 0.0);
        domain.high[a] = on_axis(c, range, 1, 1.0);
        domain.cells[a] = round(on_axis(c, json_get(json_get(against, "rusanov"), "cells"), a,
                                        4.0 * (double)run->cells[a]));
        domain.centre[a] =
            on_axis(c, json_get(radial, "centre"), a, 0.5 * (domain.low[a] + domain.high[a]));
        const double farthest =
            fmax(domain.high[a] - domain.centre[a], domain.centre[a] - domain.low[a]);
        squares += farthest * farthest;
    }
    if (domain.radial) {
        domain.dimensions = 1;
        domain.low[0] = 0.0;
        domain.high[0] = sqrt(squares);
        domain.cells[0] = round(case_value(c, json_get(radial, "cells")));
        domain.cells[1] = domain.cells[2] = 1.0;
    }
    return domain;
}

double reference_cost(const Case *c, const Run *run, const cJSON *against) {
    const Domain domain = domain_of(c, run, against);
    const double dt = case_value(c, json_get(json_get(against, "rusanov"), "dt"));
    const double rate =
        3.0 * domain.cells[0] / (domain.high[0] - domain.low[0]) / case_number(c, "eps");
    const double steps = run->times[run->time_count - 1] * (dt > 0.0 ? 1.0 / dt : rate);
    return 1e5 + domain.cells[0] * domain.cells[1] * domain.cells[2] * steps *
                     (domain.radial ? 20.0 : 0.5);
}

static Field lattice_of(const Domain *domain) {
    const size_t shape[] = {(size_t)domain->cells[0], (size_t)domain->cells[1],
                            (size_t)domain->cells[2]};
    Field field = field_on_lattice("", domain->dimensions, shape);
    for (size_t a = 0; a < domain->dimensions && a < 3; a++) {
        const double spacing = (domain->high[a] - domain->low[a]) / domain->cells[a];
        for (size_t i = 0; i <= shape[a]; i++) {
            field.bounds[a][i] = domain->low[a] + spacing * (double)i;
            if (i < shape[a]) {
                field.coordinates[a][i] = field.bounds[a][i] + 0.5 * spacing;
            }
        }
    }
    return field;
}

/* The initial ρ, or ρ times a velocity. */
typedef struct {
    const Domain *domain;
    Function factors[3]; /* rho, its perturbation and a velocity */
    bool with_velocity;
} Start;

static double initial_unknown(const void *context, const double *position) {
    const Start *start = context;
    const double *centre = start->domain->centre;
    const double on_ray[] = {centre[0] + position[0], centre[1], centre[2]};
    double values[3] = {0.0, 0.0, 1.0};
    for (size_t i = 0; i < (start->with_velocity ? 3U : 2U); i++) {
        values[i] = start->factors[i].at(start->factors[i].context,
                                         start->domain->radial ? on_ray : position);
    }
    return (values[0] + values[1]) * values[2];
}

static Field initial_field(const Case *c, const Domain *domain, size_t unknown) {
    const char *const keys[] = {"rho", "rho_perturbation",
                                VELOCITY_NAMES[unknown > 0 ? unknown - 1 : 0]};
    Expressed storage[3];
    Start start = {.domain = domain, .with_velocity = unknown > 0};
    for (size_t i = 0; i < 3; i++) {
        start.factors[i] = case_function(c, case_get(c, "initial", keys[i]), 0.0, &storage[i]);
    }
    const Quadrature rule = gauss_legendre(2); /* exact to beyond either solver's order */
    Field field = lattice_of(domain);
    field_average(&field, (Function){initial_unknown, &start, USES_SPACE}, &rule);
    return field;
}

/* The most steps that a solver may take in a run, and that limit in words. */
typedef struct {
    double steps;
    char text[80];
} Allowance;

static Allowance allowance_for(const Domain *domain) {
    const double cells = domain->cells[0] * domain->cells[1] * domain->cells[2];
    const double work = domain->radial ? MAX_RADIAL_WORK : MAX_RUSANOV_WORK;
    Allowance allowed = {.steps = fmin(MAX_STEPS, work / cells)};
    if (allowed.steps < MAX_STEPS) {
        snprintf(allowed.text, sizeof allowed.text,
                 "the limit of %.0e for steps times its %.4g cells", work, cells);
    } else {
        snprintf(allowed.text, sizeof allowed.text, "the limit of %.0e", MAX_STEPS);
    }
    return allowed;
}

/* The largest Σ (|u| + c/ε)/h at the start, judged from two cells along each axis. That is cheap
 * enough for every run of a sweep. What it misses, the solver finds in its first step. */
static double initial_rate(const Case *c, const Domain *domain) {
    const double gamma = case_number(c, "gamma");
    Domain coarse = *domain;
    for (size_t a = 0; a < domain->dimensions && a < 3; a++) {
        coarse.cells[a] = fmin(2.0, domain->cells[a]);
    }
    Field rho = initial_field(c, &coarse, 0);
    double rates[8] = {0.0};
    double fastest = 0.0;
    for (size_t a = 0; a < domain->dimensions && a < 3; a++) {
        Field momentum = initial_field(c, &coarse, a + 1);
        for (size_t i = 0; i < rho.count; i++) {
            const double sound =
                sqrt(gamma * pow(rho.values[i], gamma - 1.0)) / case_number(c, "eps");
            rates[i] += (fabs(momentum.values[i] / rho.values[i]) + sound) * domain->cells[a] /
                        (domain->high[a] - domain->low[a]);
            fastest = rho.values[i] > 0.0 ? fmax(fastest, rates[i]) : fastest;
        }
        field_free(&momentum);
    }
    field_free(&rho);
    return fastest;
}

static void check_steps(Case *c, const Run *run, const cJSON *against, const Domain *domain) {
    const cJSON *dt = json_get(against->child, "dt");
    const double courant =
        domain->radial ? RADIAL_COURANT : case_value(c, json_get(against->child, "cfl"));
    const double steps = run->times[run->time_count - 1] *
                         (dt != NULL ? 1.0 / case_value(c, dt) : initial_rate(c, domain) / courant);
    const Allowance allowed = allowance_for(domain);
    if (steps > allowed.steps) {
        case_problem(c, dt != NULL ? dt : against->child, "it takes %.3g steps%s%s, over %s; %s",
                     steps, run->label[0] != '\0' ? " with " : "", run->label, allowed.text,
                     dt != NULL ? "give a longer dt or fewer cells"
                     : domain->radial
                         ? "it must follow sound, so use fewer cells or a larger eps"
                         : "it must follow sound, so use fewer cells, or a larger cfl or eps");
    }
}

void reference_resolve(Case *c, const Run *run, const cJSON *against) {
    const cJSON *cfl = json_get(json_get(against, "rusanov"), "cfl");
    if (!(case_number(c, "eps") > 0.0 && case_number(c, "gamma") >= 1.0)) {
        case_problem(c, against,
                     "a reference solver needs the parameters eps, above 0, and gamma, 1 or more");
    }
    if (case_value(c, cfl) > 1.0) {
        case_problem(c, cfl, "an explicit scheme is not stable above 1");
    }
    const Domain domain = domain_of(c, run, against);
    const double cells = domain.cells[0] * domain.cells[1] * domain.cells[2];
    const double memory = c->settings->memory;
    if (reference_needs_worker(against) &&
        (cells > MAX_CELLS || (memory > 0.0 && 100.0 * cells > memory))) {
        case_problem(c, against, "%.4g cells are over the limit of %.0e, or of the memory here",
                     cells, (double)MAX_CELLS);
    }
    if (reference_needs_worker(against) && case_is_valid(c)) {
        check_steps(c, run, against, &domain);
    }
}

static const char *advance(const Case *c, const cJSON *against, const Domain *domain,
                           const Field *state, double duration, double least_dt) {
    const double gamma = case_number(c, "gamma");
    const double eps = case_number(c, "eps");
    if (domain->radial) {
        return radial_advance(&(Radial){c->dimensions,
                                        state[0].count,
                                        domain->high[0],
                                        gamma,
                                        eps,
                                        {state[0].values, state[1].values},
                                        least_dt},
                              duration);
    }
    const cJSON *options = json_get(against, "rusanov");
    Rusanov problem = {.dimensions = c->dimensions,
                       .gamma = gamma,
                       .eps = eps,
                       .dt = on_axis(c, json_get(options, "dt"), 0, 0.0),
                       .courant = case_value(c, json_get(options, "cfl")),
                       .state = {state[0].values},
                       .least_dt = least_dt};
    for (size_t a = 0; a < 3; a++) {
        problem.cells[a] = state[0].shape[a];
        problem.spacing[a] = (domain->high[a] - domain->low[a]) / domain->cells[a];
        problem.wall[a] =
            same_text(json_text(case_get(c, "grid", AXIS_NAMES[a]), "boundary"), "wall");
        problem.state[a + 1] = state[a + 1].values;
    }
    return rusanov_advance(&problem, duration);
}

static char *unknown_path(const char *folder, size_t time_index, size_t unknown) {
    return formatted("%s/%s_%zu.npy", folder, UNKNOWNS[unknown], time_index);
}

bool reference_solve(Case *c, const Run *run, const cJSON *against, const char *folder,
                     Error *error) {
    const Domain domain = domain_of(c, run, against);
    Field state[4] = {{.count = 0}};
    for (size_t q = 0; q <= domain.dimensions && q < 4; q++) {
        state[q] = initial_field(c, &domain, q);
    }
    const Allowance allowed = allowance_for(&domain);
    const double least_dt = run->times[run->time_count - 1] / (allowed.steps + 1.0);
    bool good = true;
    for (size_t t = 0; good && t < run->time_count; t++) {
        const double duration = t > 0 ? run->times[t] - run->times[t - 1] : 0.0;
        const char *failure = advance(c, against, &domain, state, duration, least_dt);
        const bool over = failure == RUSANOV_TOO_MANY_STEPS || failure == RADIAL_TOO_MANY_STEPS;
        good = failure == NULL ||
               fail(error, "the %s solver stopped by t = %g: %s%s%s", against->child->string,
                    run->times[t], failure, over ? ", over " : "", over ? allowed.text : "");
        for (size_t q = 0; good && q <= domain.dimensions && q < 4; q++) {
            const size_t *shape = state[q].shape;
            char *path = unknown_path(folder, t, q);
            good = npy_write(path,
                             &(Array){domain.dimensions,
                                      {shape[0], shape[1], shape[2]},
                                      state[q].count,
                                      state[q].values},
                             error);
            free(path);
        }
    }
    for (size_t q = 0; q < 4; q++) {
        field_free(&state[q]);
    }
    return good;
}

typedef struct {
    bool exact;
    Riemann riemann;
    double jump;
    double time;
    Domain domain;
    Field state[4];
    int axis;     /* of the wanted component, or -1 for the density */
    bool divided; /* the velocity is wanted, not the momentum */
} Sampler;

static double sample(const void *context, const double *position) {
    const Sampler *s = context;
    double rho = 0.0;
    double u = 0.0;
    if (s->exact) {
        const double offset = position[0] - s->jump;
        const GasState gas = s->time > 0.0 ? riemann_sample(&s->riemann, offset / s->time)
                                           : s->riemann.sides[offset > 0.0];
        rho = gas.rho;
        u = s->axis == 0 ? gas.u : 0.0;
    } else if (s->domain.radial) {
        const double *centre = s->domain.centre;
        const double offset[] = {position[0] - centre[0], position[1] - centre[1],
                                 position[2] - centre[2]};
        const double r[] = {
            sqrt(offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2]), 0.0, 0.0};
        rho = field_interpolate(&s->state[0], r, 2);
        u = s->axis >= 0 && r[0] > 0.0
                ? field_interpolate(&s->state[1], r, 2) / rho * offset[s->axis] / r[0]
                : 0.0;
    } else {
        rho = field_interpolate(&s->state[0], position, 2);
        u = s->axis >= 0 && s->state[s->axis + 1].count > 0
                ? field_interpolate(&s->state[s->axis + 1], position, 2) / rho
                : 0.0;
    }
    return s->axis < 0 ? rho : s->divided ? u : rho * u;
}

static GasState side_of(const Case *c, const cJSON *side) {
    return (GasState){case_value(c, json_get(side, "rho")), case_value(c, json_get(side, "u"))};
}

static bool load_state(const char *folder, size_t time_index, Sampler *sampler, Error *error) {
    bool good = true;
    for (size_t q = 0; good && q <= sampler->domain.dimensions && q < 4; q++) {
        Field *field = &sampler->state[q];
        *field = lattice_of(&sampler->domain);
        char *path = unknown_path(folder, time_index, q);
        Array array;
        good = npy_read(path, &array, error) &&
               (array.count == field->count || fail(error, "%s: it has the wrong shape", path));
        free(field->values);
        field->values = array.values;
        free(path);
    }
    return good;
}

bool reference_sample(const Case *c, const Run *run, const cJSON *against, const char *folder,
                      size_t time_index, bool as_means, Fields *fields, Error *error) {
    const cJSON *riemann = json_get(against, "riemann");
    Sampler sampler = {.exact = riemann != NULL,
                       .time = run->times[time_index],
                       .domain = domain_of(c, run, against)};
    if (sampler.exact) {
        sampler.jump = case_value(c, json_get(riemann, "at"));
        sampler.riemann = riemann_solve(case_number(c, "gamma"), case_number(c, "eps"),
                                        side_of(c, json_get(riemann, "left")),
                                        side_of(c, json_get(riemann, "right")));
    }
    const bool good = sampler.exact || load_state(folder, time_index, &sampler, error);
    const Quadrature rule = gauss_legendre(5);
    for (size_t p = 0; good && p < fields->count; p++) {
        Field *field = &fields->parts[p];
        const int velocity = position_in(VELOCITY_NAMES, field->name);
        const Function function = {sample, &sampler, sampler.exact ? 1U : USES_SPACE};
        sampler.divided = velocity >= 0;
        sampler.axis = sampler.divided ? velocity : position_in(UNKNOWNS, field->name) - 1;
        if (as_means) {
            field_average(field, function, &rule);
        } else {
            field_sample(field, function);
        }
    }
    for (size_t q = 0; q < 4; q++) {
        field_free(&sampler.state[q]);
    }
    return good;
}
