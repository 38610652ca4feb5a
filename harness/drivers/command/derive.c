/* Fields that a case works out from those of its result. The names of those are known only once the
 * result is read, so these expressions are parsed apart from the case's others. */
#include "harness/drivers/command/command.h"

#include <math.h>

typedef struct {
    const Run *run;
    const Snapshot *snapshot; /* NULL while the case is read */
    Forest forest;
    const char *names[ARRAY_SLOTS]; /* of what each slot holds */
    size_t count;
    Arena *arena;
} Deriver;

static const Expression *find_name(void *context, const char *name, Error *error) {
    Deriver *d = context;
    const Case *c = d->run->c;
    const Parameter *parameter = case_parameter(c, name);
    const bool own = parameter != NULL || case_get(c, "define", name) != NULL;
    const bool stored = d->snapshot != NULL && snapshot_part(d->snapshot, name) != NULL;
    const int reserved = position_in(RESERVED_NAMES, name);
    bool good = true;
    if (own && stored) {
        good = fail(error,
                    "%s is both a field and a parameter or a define; give the field another name "
                    "in \"fields\"",
                    name);
    } else if (parameter != NULL && parameter->is_text) {
        good = fail(error, "the parameter \"%s\" is text, not a number", name);
    } else if (parameter != NULL || (same_text(name, "pi") && !stored)) {
        const double value = parameter != NULL ? run_parameter(d->run, name) : M_PI;
        return forest_add(&d->forest, (Expression){OP_NUMBER, value});
    } else if (d->snapshot != NULL && !own && !stored && !(reserved >= 0 && reserved <= VAR_T)) {
        good = snapshot_field(d->arena, d->snapshot, name).count > 0
                   ? fail(error, "%s has several components; name one, such as %s", name,
                          snapshot_field(d->arena, d->snapshot, name).parts[0].name)
                   : snapshot_lacks(d->snapshot, name, error);
    }
    size_t slot = 0;
    while (slot < d->count && !same_text(d->names[slot], name)) {
        slot++;
    }
    if (!good || (slot == ARRAY_SLOTS &&
                  !fail(error, "it has over %d fields, axes and defines; derive it in steps",
                        ARRAY_SLOTS))) {
        return NULL;
    }
    d->names[slot] = arena_printf(d->arena, "%s", name);
    d->count += slot == d->count;
    return forest_add(&d->forest, (Expression){OP_VARIABLE, 0.0, slot});
}

void derive_read(Case *c) {
    JSON_EACH(member, json_get(case_get(c, "solver", "result"), "derive")) {
        AUTO(arena_free) Arena arena = {0};
        Deriver d = {&c->runs[0], .arena = &arena};
        Error error;
        if (!cJSON_IsString(member) || member->string == NULL) {
            case_problem(c, member, "expected an expression, in a string");
        } else if (expression_parse(&d.forest, member->valuestring, (Names){find_name, &d},
                                    &error) == NULL) {
            case_problem(c, member, "in \"%.60s\": %s", member->valuestring, error.text);
        }
        forest_free(&d.forest);
    }
}

static const double *values_of(const Deriver *d, const char *name, const Support *on, double time) {
    const cJSON *define = case_get(d->run->c, "define", name);
    const int axis = position_in(AXIS_NAMES, name);
    if (define != NULL) {
        const bool plain =
            !(scope_compile(d->run->c->scope, define, ~0U)->uses & (USES_S | USES_RHO));
        return plain ? arena_keep(d->arena,
                                  function_on(
                                      on, run_function(d->arena, d->run, define, time, NULL), NULL))
                     : NULL;
    }
    double *values = TAKE(d->arena, double, on->count);
    for (size_t i = 0; i < on->count; i++) {
        double position[3];
        support_position(on, i, position);
        values[i] = axis >= 0 ? position[axis] : time;
    }
    return values;
}

/* It is at the points of the fields that it uses, and has a value where all of those do. */
static bool find_points(const Deriver *d, Component *made, Error *error) {
    const Component *first = NULL;
    made->on = d->snapshot->parts[0].on;
    for (size_t slot = 0; slot < d->count; slot++) {
        const Component *part = snapshot_part(d->snapshot, d->names[slot]);
        if (part == NULL) {
            continue;
        }
        made->on = first == NULL ? part->on : made->on;
        first = first == NULL ? part : first;
        made->precision = fmax(made->precision, part->precision);
        if (!same_points(part->on, made->on)) {
            return fail(error, "%s and %s are not at the same points", first->name, part->name);
        }
        if (part->on != made->on && part->on->mesh == NULL) {
            double *measure = COPY_IN(d->arena, made->on->measure, made->on->count);
            for (size_t i = 0; i < made->on->count; i++) {
                measure[i] = part->on->measure[i] > 0.0 ? measure[i] : 0.0;
            }
            made->on = support_measured(d->arena, made->on, measure);
        }
    }
    return true;
}

static bool derive_one(Deriver *d, const cJSON *member, double time, Component *made,
                       Error *error) {
    *made = (Component){member->string};
    if (snapshot_field(d->arena, d->snapshot, member->string).count > 0) {
        return fail(error, "the result has a field of this name already");
    }
    const Expression *tree =
        expression_parse(&d->forest, member->valuestring, (Names){find_name, d}, error);
    if (tree == NULL || !find_points(d, made, error)) {
        return false;
    }
    const double *arrays[ARRAY_SLOTS] = {NULL};
    for (size_t slot = 0; slot < d->count; slot++) {
        const Component *part = snapshot_part(d->snapshot, d->names[slot]);
        arrays[slot] = part != NULL ? part->values : values_of(d, d->names[slot], made->on, time);
        if (arrays[slot] == NULL) {
            return fail(error, "the define %s depends on s or rho, which have no value there",
                        d->names[slot]);
        }
    }
    double *values = TAKE(d->arena, double, made->on->count);
    expression_evaluate(tree, (const double[ARRAY_SLOTS]){0.0}, arrays, made->on->count, values);
    for (size_t i = 0; made->on->mesh == NULL && i < made->on->count; i++) {
        values[i] = made->on->measure[i] > 0.0 ? values[i] : 0.0;
    }
    made->values = values;
    return field_is_finite(field_of(made), error);
}

bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error) {
    JSON_EACH(member, json_get(case_get(run->c, "solver", "result"), "derive")) {
        Deriver d = {run, snapshot, .arena = arena};
        Component made;
        const bool good = derive_one(&d, member, time, &made, error);
        forest_free(&d.forest);
        if (!good) {
            return fail(error, "solver.result.derive.%s: %s", member->string, error->text);
        }
        snapshot_add(arena, snapshot, made);
    }
    return true;
}
