/* "against": {"rusanov": …} and {"radial": …}, which are rows of the table of references. */
#include "harness/data/numerics/resample.h"
#include "harness/euler/references/driver.h"
#include "harness/truth/reference.h"

typedef struct {
    Number dt, cfl;
    List cells, centre;
} Keys;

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

/* A row's one key has the name of its driver, and holds the table of its settings. */
TYPED_KEYS(Keys, keys_of, check->reference->keys->keys)

static const char *const GIVEN_FIELDS[] = {
    "rho", "u", "v", "w", "velocity", "momentum_x", "momentum_y", "momentum_z", "momentum", NULL};

static void read(Check *check) {
    Case *c = check->c;
    const Word field = check->subject.field;
    if (is_forced(c)) {
        case_problem(c, check->against,
                     "a reference solver does not see the sources that \"equations\" or "
                     "\"sources\" give, so it would solve another problem");
    }
    if (field.given && position_in(GIVEN_FIELDS, field.text) < 0) {
        case_problem(c, field.node,
                     "a reference solver gives the density, velocity and momentum, not %s",
                     field.text);
    }
    if (case_get(c, "initial", NULL) == NULL || c->grid.solid != NULL) {
        case_problem(c, check->against,
                     "this reference solver needs \"initial\", and a \"grid\" with no solid cells");
    }
    const List lists[] = {keys_of(check, NULL).cells, keys_of(check, NULL).centre};
    for (size_t i = 0; i < COUNT(lists); i++) {
        if (cJSON_IsArray(lists[i].node) && lists[i].count != c->dimensions) {
            case_problem(c, lists[i].node, "expected one number, or one for each of the %zu axes",
                         c->dimensions);
        }
    }
}

static Changes changes_of(const Check *check, const Run *run) {
    const Keys k = keys_of(check, run);
    Changes changes = {
        .name = "reference", .phrase = "the reference run", .driver = check->reference->keys->name};
    NamedNumber *next = changes.settings.items;
    *next++ = (NamedNumber){"dt", k.dt.given ? k.dt.value : 0.0};
    *next++ = (NamedNumber){"cfl", k.cfl.node != NULL ? k.cfl.value : RADIAL_COURANT};
    for (size_t a = 0; a < run->c->dimensions && a < 3; a++) {
        const double cells =
            k.cells.node != NULL ? round(list_number(k.cells, a)) : 4.0 * (double)run->cells[a];
        const double centre =
            k.centre.given ? list_number(k.centre, a) : 0.5 * (run->low[a] + run->high[a]);
        *next++ = (NamedNumber){CELLS_ALONG[a], cells};
        *next++ = (NamedNumber){CENTRE_ALONG[a], centre};
    }
    return changes;
}

static void check_steps(const ReferenceSetup *setup, Number dt, const cJSON *solver) {
    const double steps = reference_steps(setup);
    const char *advice = setup->is_radial
                             ? "it must follow sound, so use fewer cells or a larger eps"
                             : "it must follow sound, so use fewer cells, or a larger cfl or eps";
    if (steps > setup->most_steps) {
        case_problem(setup->run->c, dt.given ? dt.node : solver,
                     "it takes %.3g steps%s, over %s; %s", steps, with_run(setup->run).text,
                     setup->limit, dt.given ? "give a longer dt or fewer cells" : advice);
    }
}

static void resolve(const Check *check, const Run *run) {
    Case *c = check->c;
    if (!run_is_timed(run)) {
        case_problem(c, check->against, "a reference solver needs \"time\"");
        return;
    }
    const Keys k = keys_of(check, run);
    const Changes changes = changes_of(check, run);
    const ReferenceSetup setup = reference_setup(run, &changes);
    if (!(setup.gas.eps > 0.0 && setup.gas.gamma >= 1.0)) {
        case_problem(c, check->against,
                     "a reference solver needs the parameters eps, above 0, and gamma, 1 or more");
    }
    if (k.cfl.value > 1.0) {
        case_problem(c, k.cfl.node, "an explicit scheme is not stable above 1");
    }
    const double cells = setup.cells[0] * setup.cells[1] * setup.cells[2];
    const double memory = c->settings->memory;
    if (cells > MAX_CELLS || (memory > 0.0 && 100.0 * cells > memory)) {
        case_problem(c, check->against,
                     "%.4g cells are over the limit of %.0e, or of the memory here", cells,
                     (double)MAX_CELLS);
    }
    if (case_is_valid(c)) {
        check_steps(&setup, k.dt, check->against->child);
    }
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    needs_add(needs, changes_of(check, run));
}

/* A reference solver's density, velocity or momentum anywhere in the domain. */
typedef struct {
    ReferenceSetup setup;
    const Component *density;
    const Component *momentum; /* NULL along an axis that the solver does not have */
    int axis;                  /* of the wanted component, or -1 for the density */
    bool is_velocity;
} Sampler;

static double value_at(const Sampler *s, const double *position) {
    const Vector offset = vector_minus(vector_of(position), vector_of(s->setup.centre));
    const double radius[] = {sqrt(dot(offset, offset)), 0.0, 0.0};
    const double *at = s->setup.is_radial ? radius : position;
    const double rho = component_interpolate(s->density, at, 2);
    if (s->axis < 0) {
        return rho;
    }
    double u = s->momentum != NULL ? component_interpolate(s->momentum, at, 2) / rho : 0.0;
    if (s->setup.is_radial) {
        u = radius[0] > 0.0 ? u * offset.xyz[s->axis] / radius[0] : 0.0;
    }
    return s->is_velocity ? u : rho * u;
}

static void values_at(const void *context, const double *const *positions, size_t count,
                      double *values) {
    for (size_t i = 0; i < count; i++) {
        values[i] =
            value_at(context, (const double[]){positions[0][i], positions[1][i], positions[2][i]});
    }
}

static bool sample(Judging *j, const Run *run, const Component *part, Function *function) {
    const Changes changes = changes_of(j->check, run);
    const Snapshot *solved = judge_snapshot(j, run, &changes, check_time_index(j->check, run));
    if (solved == NULL) {
        return false;
    }
    /* A vector with one component gives that its own name. */
    const char *name = vector_parts(part->name) != NULL ? vector_parts(part->name)[0] : part->name;
    Sampler *s = TAKE(&j->arena, Sampler, 1);
    *s = (Sampler){.setup = reference_setup(run, &changes),
                   .density = snapshot_part(solved, "rho"),
                   .axis = component_axis(name),
                   .is_velocity = position_in(VELOCITY_NAMES, name) >= 0};
    if (s->axis >= 0) {
        s->momentum =
            snapshot_part(solved, vector_parts("momentum")[s->setup.is_radial ? 0 : s->axis]);
    }
    *function = (Function){.at = values_at, .context = s, .axes = USES_SPACE};
    return true;
}

const Reference RUSANOV_REFERENCE = {
    .name = "Rusanov solution",
    .keys = (const Key[]){{"rusanov", KEY_OBJECT,
                           "The explicit Rusanov scheme, from the case's initial state.",
                           .keys = RUSANOV_KEYS},
                          {0}},
    .sample = sample,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
};

const Reference RADIAL_REFERENCE = {
    .name = "radial solution",
    .keys = (const Key[]){{"radial", KEY_OBJECT,
                           "The radial equations, from the initial state along +x of the centre.",
                           .keys = RADIAL_KEYS},
                          {0}},
    .sample = sample,
    .read = read,
    .resolve = resolve,
    .needs = add_needs,
};
