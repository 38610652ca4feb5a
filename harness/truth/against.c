/* What a field or a number is compared with: the section "exact", a known value, a file, an
 * entry of the catalogue, or a reference solver. */
#include "harness/case/file_keys.h"
#include "harness/data/mesh/mesh.h"
#include "harness/euler/references/reference.h"
#include "harness/truth/exact.h"
#include "harness/truth/known.h"

#include <string.h>

typedef struct {
    Word against, sampling;
} AgainstKeys;

static const char *const WORDS[] = {"exact", "self", NULL};

static const Key AGAINST_OBJECT[] = {
    {.keys = REFERENCE_KEYS},
    {"file", KEY_OWN,
     "A file beside the case, or a list. The result is interpolated to its points.",
     .schema = FILE_LIST_SCHEMA},
    {.keys = FILE_KEYS},
    {.keys = KNOWN_KEYS},
    {0}};

const Key AGAINST_KEYS[] = {
    {"against", KEY_OWN,
     "What it is compared with: exact, self, an object that names a known solution, a file or a "
     "reference solver, or for a quantity or a probe its known value.",
     "\"exact\"", .keys = AGAINST_OBJECT, .schema = "{\"type\": [\"number\", \"string\"]}",
     INTO(AgainstKeys, against)},
    {"sampling", KEY_CHOICE,
     "Take the reference at each point, or as its mean over the point's cell.", "\"point\"",
     .choices = (const char *const[]){"point", "mean", NULL}, INTO(AgainstKeys, sampling)},
    {0}};

TYPED_KEYS(AgainstKeys, keys_of, AGAINST_KEYS)

bool against_self(const Check *check) {
    return same_text(keys_of(check, NULL).against.text, "self");
}

bool against_file(const Check *check) {
    return json_get(keys_of(check, NULL).against.node, "file") != NULL;
}

const cJSON *against_known(const Check *check) {
    const cJSON *against = keys_of(check, NULL).against.node;
    return json_get(against, "known") != NULL ? against : NULL;
}

static bool against_value(const Check *check) {
    const Word against = keys_of(check, NULL).against;
    return !cJSON_IsObject(against.node) && position_in(WORDS, against.text) < 0;
}

const cJSON *against_formula(const Check *check) {
    return against_value(check) ? keys_of(check, NULL).against.node : NULL;
}

/* The first that the object has, or NULL. */
static const Key *key_of_catalogue(const cJSON *against) {
    const Key *key = KNOWN_KEYS;
    while (key->name != NULL && json_get(against, key->name) == NULL) {
        key++;
    }
    return key->name != NULL ? key : NULL;
}

static bool against_solver(const Check *check) {
    const cJSON *against = keys_of(check, NULL).against.node;
    return cJSON_IsObject(against) && !against_file(check) && key_of_catalogue(against) == NULL;
}

bool samples_means(const Check *check) {
    return same_text(keys_of(check, NULL).sampling.text, "mean");
}

static void read_object(const Check *check, const cJSON *against, Word field) {
    Case *c = check->c;
    const Key *stray = key_of_catalogue(against);
    if (stray != NULL) {
        case_problem(c, against, "\"%s\" goes with \"known\", which is missing", stray->name);
        return;
    }
    if (!against_file(check)) {
        reference_read(c, against, field.text);
        return;
    }
    file_keys_read(c, against);
    for (const Key *solver = REFERENCE_KEYS; solver->name != NULL; solver++) {
        if (json_get(against, solver->name) != NULL) {
            case_problem(c, against, "name a file or a reference solver, and not both");
        }
    }
    EACH_OF(file, json_get(against, "file")) {
        AUTO_FREE char *path = path_join(c->folder, json_string(file));
        if (!path_exists(path) && strchr(json_string(file), '*') == NULL) {
            case_problem(c, file, "there is no %s", path);
        }
    }
    if (view_keys(check, NULL).probe.given || samples_means(check)) {
        case_problem(
            c, against,
            "a file gives the points and their values, so it goes with no probe and no means");
    }
}

void against_read(const Check *check, Subject subject) {
    Case *c = check->c;
    const Word against = keys_of(check, NULL).against;
    const ViewKeys view = view_keys(check, NULL);
    if (against_value(check) && (subject.quantity.given || view.probe.given)) {
        scope_compile(c->scope, against.node, USES_TIME | (view.probe.given ? USES_SPACE : 0));
    } else if (against_value(check) && cJSON_IsString(against.node)) {
        AUTO(words_free) Words words = {0};
        words_add_all(&words, WORDS);
        report_choice(&c->document, against.node, "against", against.text, &words);
    } else if (against_value(check)) {
        case_problem(c, against.node,
                     "expected one of exact, self; a known value is for a quantity or a probe");
    } else if (against_known(check) != NULL) {
        known_read(check, subject);
    } else if (subject.quantity.given && !against_self(check)) {
        case_problem(c, check->node,
                     "a \"quantity\" needs \"against\": \"self\", or its known value there");
    } else if (cJSON_IsObject(against.node)) {
        read_object(check, against.node, subject.field);
    } else if (!against_self(check)) {
        exact_require(c, subject.field);
    }
    if (view.probe.given && !against_self(check) && !against_value(check) &&
        (view.up_to_constant.value || samples_means(check))) {
        case_problem(c, view.probe.node,
                     "one point of the reference has no mean; give its value in \"against\"");
    }
}

void against_resolve(const Check *check, const Run *run, Subject subject) {
    const cJSON *against = keys_of(check, run).against.node;
    if (against_solver(check) && !run_is_timed(run)) {
        case_problem(check->c, against, "a reference solver needs \"time\"");
    } else if (against_solver(check)) {
        reference_resolve(run, against);
    } else if (against_known(check) != NULL) {
        known_resolve(check, run, subject);
    }
}

void against_needs(const Check *check, const Run *run, Needs *needs) {
    const cJSON *against = keys_of(check, run).against.node;
    if (reference_needs_solving(against)) {
        needs->others[needs->count++] = reference_changes(run, against);
    }
}

const char *against_name(Judging *j) {
    const cJSON *against = keys_of(j->check, NULL).against.node;
    if (against_file(j->check)) {
        return worded(j, "reference in %s", as_written(j, json_get(against, "file")));
    }
    if (against_known(j->check) != NULL) {
        return known_name(j);
    }
    if (against_value(j->check)) {
        return worded(j, "known value %s", as_written(j, against));
    }
    return json_get(against, "riemann") != NULL   ? "exact barotropic Riemann solution"
           : json_get(against, "rusanov") != NULL ? "Rusanov solution"
           : json_get(against, "radial") != NULL  ? "radial solution"
                                                  : "exact solution";
}

/* What a reference needs beside the check. */
typedef struct {
    const Snapshot *solved; /* by a reference solver, or NULL */
    Known *known;           /* or NULL */
} Source;

static bool sample(Judging *j, const Run *run, Source source, Component *part, Error *error) {
    const cJSON *against = keys_of(j->check, run).against.node;
    const cJSON *formula = against_value(j->check) ? against : exact_of(j->c, part->name);
    const Support *on = part->on;
    const bool in_cells = on->mesh != NULL && on->part == OF_CELLS;
    const Quadrature rule = gauss_legendre(cJSON_IsObject(against) ? 5 : 4);
    if (samples_means(j->check) && on->kind != LATTICE && !in_cells) {
        return fail(error,
                    "means over cells need the cells of a mesh, or points that fill a lattice");
    }
    Function function;
    if (against_solver(j->check)) {
        const Reference reference = reference_of(run, against);
        function = reference_function(&j->arena, &reference, source.solved,
                                      check_time(j->check, run), part->name);
    } else if (source.known != NULL) {
        if (!known_function(j, run, source.known, part->name, &function, error)) {
            return false;
        }
    } else if (formula == NULL) {
        part->values = TAKE(&j->arena, double, on->count);
        return exact_vanishes(j->c, part) ||
               fail(error, "the result has %s, and \"exact\" does not", part->name);
    } else if (!view_function(j, run, formula, &function, error)) {
        return false;
    }
    part->values = arena_keep(
        &j->arena, samples_means(j->check) && in_cells
                       ? function_in_cells(on, function)
                       : function_on(on, function, samples_means(j->check) ? &rule : NULL));
    return true;
}

/* So that a solver cannot pass by leaving a component out. */
static bool has_every_component(const Judging *j, Subject subject, Field result, Error *error) {
    if (against_value(j->check)) {
        return result.count == 1 ||
               fail(error, "%s has %zu components, and the known value is one number",
                    subject.field.text, result.count);
    }
    return against_solver(j->check) || exact_is_covered(j->c, subject.field.text, result, error);
}

/* Where the reference is known at the result's own points, a cut or a probe takes the error from
 * there. Interpolating the field would add an error of its own, which could hide the solver's. */
static void interpolate_the_error(Judging *j, const Run *run, const char *name, Source source,
                                  Field reference, Field *result) {
    const Snapshot *snapshot = judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
    Field whole;
    Error ignored;
    bool good = view_whole(j, run, snapshot, name, false, &whole, &ignored);
    Field known = whole;
    Component *parts = good ? field_edit(&j->arena, &known) : NULL;
    for (size_t p = 0; good && p < known.count; p++) {
        good = sample(j, run, source, &parts[p], &ignored);
    }
    if (!good || !field_is_finite(known, &ignored)) {
        return;
    }
    Field error = field_difference(&j->arena, whole, known);
    if (!view_narrow(j, run, snapshot->grid, &error, &ignored)) {
        return;
    }
    parts = field_edit(&j->arena, result);
    for (size_t p = 0; p < result->count; p++) {
        double *values = component_edit(&j->arena, &parts[p]);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            values[i] = reference.parts[p].values[i] + error.parts[p].values[i];
        }
        parts[p].interpolated = false;
    }
}

bool view_against(Judging *j, const Run *run, Subject subject, Field *result, Field *reference) {
    const cJSON *against = keys_of(j->check, run).against.node;
    const Changes changes =
        reference_needs_solving(against) ? reference_changes(run, against) : MAIN_SOLVE;
    AUTO(known_free) Known known = {0};
    Source source = {.known = against_known(j->check) != NULL ? &known : NULL};
    const cJSON *blamed = NULL;
    Error error;
    if (source.known != NULL && !known_of_run(j->check, run, &known, &blamed, &error)) {
        return judge_error(j, run, "%s", error.text);
    }
    if (known_is_table(&known)) {
        return view_against_table(j, run, &known, subject, result, reference);
    }
    if (against_file(j->check)) {
        return view_against_file(j, run, against, subject.field.text, result, reference);
    }
    if (!view_subject(j, run, subject, result) ||
        (reference_needs_solving(against) &&
         (source.solved = judge_snapshot(j, run, &changes, check_time_index(j->check, run))) ==
             NULL)) {
        return false;
    }
    *reference = *result;
    Component *parts = field_edit(&j->arena, reference);
    bool good = source.known != NULL ? known_suits(j, run, &known, subject.field.text, &error)
                                     : has_every_component(j, subject, *result, &error);
    for (size_t p = 0; good && p < result->count; p++) {
        good = sample(j, run, source, &parts[p], &error);
    }
    if (!good) {
        return judge_error(j, run, "%s", error.text);
    }
    if (!field_is_finite(*reference, &error)) {
        return judge_without_number(j, UNSOUND, run, "the reference for %s", error.text);
    }
    const bool centred = view_keys(j->check, run).up_to_constant.value && !against_value(j->check);
    for (size_t p = 0; centred && p < result->count; p++) {
        component_remove_mean(&j->arena, &parts[p]);
    }
    if (j->c->own_names.any_field && field_is_interpolated(*result) && !against_value(j->check) &&
        !samples_means(j->check)) {
        interpolate_the_error(j, run, subject.field.text, source, *reference, result);
    }
    return true;
}
