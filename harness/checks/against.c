/* What a field is compared with: the section "exact", or a reference solver. */
#include "harness/checks/sampling.h"
#include "harness/euler/reference.h"

typedef struct {
    Word against, sampling;
} AgainstKeys;

const Key AGAINST_KEYS[] = {
    {"against", KEY_CHOICE,
     "What the field is compared with: exact, self, or an object that names a reference solver.",
     "\"exact\"", .choices = (const char *const[]){"exact", "self", NULL}, .keys = REFERENCE_KEYS,
     INTO(AgainstKeys, against)},
    {"sampling", KEY_CHOICE,
     "Take the reference at each point, or as its mean over the point's cell.", "\"point\"",
     .choices = (const char *const[]){"point", "mean", NULL}, INTO(AgainstKeys, sampling)},
    {0}};

TYPED_KEYS(AgainstKeys, keys_of, AGAINST_KEYS)

bool against_self(const Check *check) {
    return same_text(keys_of(check, NULL).against.text, "self");
}

bool samples_means(const Check *check) {
    return same_text(keys_of(check, NULL).sampling.text, "mean");
}

void against_read(const Check *check, Word field) {
    Case *c = check->c;
    const Word against = keys_of(check, NULL).against;
    if (cJSON_IsObject(against.node)) {
        reference_read(c, against.node, field.text);
    }
    if (!same_text(against.text, "exact") || position_in(FIELD_NAMES, field.text) < 0) {
        return;
    }
    const char *const *parts = vector_parts(field.text);
    for (size_t a = 0; a < (parts != NULL ? c->dimensions : 1); a++) {
        const char *part = parts != NULL ? parts[a] : field.text;
        if (case_get(c, "exact", part) == NULL) {
            case_problem(c, field.node,
                         "\"exact\" has no \"%s\" to compare with; add it, or give \"against\"",
                         part);
        }
    }
}

void against_resolve(const Check *check, const Run *run) {
    const cJSON *against = keys_of(check, run).against.node;
    if (cJSON_IsObject(against)) {
        reference_resolve(run, against);
    }
}

static Changes reference_solve(const cJSON *against) {
    return (Changes){"reference", "the reference run", &REFERENCE_DRIVER, against};
}

void against_needs(const Check *check, const Run *run, Needs *needs) {
    const cJSON *against = keys_of(check, run).against.node;
    if (reference_needs_solving(against)) {
        needs->others[needs->count++] = reference_solve(against);
    }
}

const char *against_name(const Check *check) {
    const cJSON *against = keys_of(check, NULL).against.node;
    return json_get(against, "riemann") != NULL   ? "exact barotropic Riemann solution"
           : json_get(against, "rusanov") != NULL ? "Rusanov solution"
           : json_get(against, "radial") != NULL  ? "radial solution"
                                                  : "exact solution";
}

static bool sample(Judging *j, const Run *run, const Snapshot *solved, Component *part,
                   Error *error) {
    const cJSON *against = keys_of(j->check, run).against.node;
    const cJSON *exact = case_get(j->c, "exact", part->name);
    const double time = check_time(j->check, run);
    const Quadrature rule = gauss_legendre(cJSON_IsObject(against) ? 5 : 4);
    if (samples_means(j->check) && part->on->kind != LATTICE) {
        return fail(error, "means over cells need points that fill a lattice");
    }
    Function function;
    if (cJSON_IsObject(against)) {
        const Reference reference = reference_of(run, against);
        function = reference_function(&j->arena, &reference, solved, time, part->name);
    } else if (exact != NULL) {
        function = run_function(&j->arena, run, exact, time, NULL);
    } else {
        return fail(error, "the result has %s, and \"exact\" does not", part->name);
    }
    part->values = arena_keep(
        &j->arena, function_on(part->on, function, samples_means(j->check) ? &rule : NULL));
    return true;
}

bool view_reference(Judging *j, const Run *run, Field result, Field *reference) {
    const Changes changes = reference_solve(keys_of(j->check, run).against.node);
    const Snapshot *solved = NULL;
    if (reference_needs_solving(changes.settings) &&
        (solved = judge_snapshot(j, run, &changes, check_time_index(j->check, run))) == NULL) {
        return false;
    }
    Error error;
    *reference = result;
    Component *parts = field_edit(&j->arena, reference);
    for (size_t p = 0; p < result.count; p++) {
        if (!sample(j, run, solved, &parts[p], &error)) {
            return judge_error(j, run, "%s", error.text);
        }
    }
    if (!field_is_finite(*reference, &error)) {
        return judge_without_number(j, UNSOUND, run, "the reference for %s", error.text);
    }
    for (size_t p = 0; view_keys(j->check, run).up_to_constant.value && p < result.count; p++) {
        remove_mean(parts[p].on, component_edit(&j->arena, &parts[p]));
    }
    return true;
}
