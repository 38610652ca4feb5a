/* Fields and numbers that a case works out from those of its solver. The names of those may be
 * known only once the result is read, so these expressions are parsed apart from the case's others.
 */
#include "harness/case/doubts.h"
#include "harness/drivers/command/command.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <math.h>

/* The slots of position and time are the scope's, and the fields' follow. */
enum { FIRST_FIELD = VAR_T + 1, MOST_FIELDS = ARRAY_SLOTS - FIRST_FIELD };

typedef struct {
    const Run *run;
    const Snapshot *snapshot; /* NULL while the case is read */
    bool of_numbers;          /* its parts are scalars or the columns of a history, and no fields */
    Forest forest;
    const char *names[MOST_FIELDS];
    size_t count;
    Arena *arena;
} Deriver;

static const Expression *stored_field(Deriver *d, const char *name, Error *error) {
    if (d->snapshot != NULL && snapshot_part(d->snapshot, name) == NULL) {
        const Field field = snapshot_field(d->arena, d->snapshot, name);
        if (field.count > 0) {
            describe(error, "%s has several components; name one, such as %s", name,
                     field.parts[0].name);
        } else {
            snapshot_lacks(d->snapshot, name, error);
        }
        return NULL;
    }
    size_t index = 0;
    while (index < d->count && !same_text(d->names[index], name)) {
        index++;
    }
    if (index == MOST_FIELDS) {
        describe(error, "it has over %d fields; derive it in steps", MOST_FIELDS);
        return NULL;
    }
    d->names[index] = arena_printf(d->arena, "%s", name);
    d->count += index == d->count;
    return forest_add(
        &d->forest, (Expression){OP_UNKNOWN, .slot = FIRST_FIELD + index, .name = d->names[index]});
}

static const Expression *find_name(void *context, const char *name, Error *error) {
    Deriver *d = context;
    const Case *c = d->run->c;
    const Parameter *parameter = case_parameter(c, name);
    const bool own = parameter != NULL || json_get(c->defines, name) != NULL;
    const bool stored = d->snapshot != NULL && snapshot_part(d->snapshot, name) != NULL;
    const int reserved = position_in(RESERVED_NAMES, name);
    if (!own && (stored || !(same_text(name, "pi") || (reserved >= 0 && reserved <= VAR_T)))) {
        return stored_field(d, name, error);
    }
    const Expression *tree = scope_tree(c->scope, name);
    if (stored && d->of_numbers) {
        describe(error,
                 "%s is both a number of the solver's and a parameter or a define; rename one",
                 name);
    } else if (stored) {
        describe(error,
                 "%s is both a field and a parameter or a define; give the field another name in "
                 "\"fields\"",
                 name);
    } else if (parameter != NULL && parameter->is_text) {
        describe(error, "the parameter \"%s\" is text, not a number", name);
    } else if (tree == NULL) { /* a broken define, which has been reported */
        return expression_number(&d->forest, NAN);
    } else if (tree->has_unknown || tree->uses & USES_S) {
        describe(error, "the define %s depends on s or a field, which have no value there", name);
    } else {
        return expression_rewrite(&d->forest, tree, (Replacer){0});
    }
    return NULL;
}

static const Expression *parse(Deriver *d, const cJSON *member, Error *error) {
    const Expression *tree =
        expression_parse(&d->forest, member->valuestring, (Names){find_name, d}, error);
    AUTO(listing_free) Listing listing = listing_of(&tree, tree != NULL);
    for (size_t s = 0; s < listing.count; s++) {
        if (listing.steps[s].node->op == OP_DERIVATIVE) {
            describe(error, "a stored field has no formula to differentiate");
            return NULL;
        }
    }
    return tree;
}

unsigned formula_read(Case *c, const cJSON *formula, Words *inputs) {
    if (!cJSON_IsString(formula) || formula->string == NULL) {
        case_problem(c, formula, "expected an expression, in a string");
        return 0;
    }
    Deriver d = {.run = &c->runs[0], .arena = &c->arena};
    Error error;
    const Expression *tree = parse(&d, formula, &error);
    if (tree == NULL) {
        case_problem(c, formula, "in \"%.60s\": %s", formula->valuestring, error.text);
    }
    const unsigned uses = tree != NULL ? tree->uses : 0;
    *inputs = (Words){TAKE(&c->arena, char *, d.count), d.count};
    for (size_t i = 0; i < d.count; i++) {
        inputs->items[i] = arena_printf(&c->arena, "%s", d.names[i]);
    }
    forest_free(&d.forest);
    return uses;
}

void derive_check(Case *c) {
    JSON_EACH(member, c->solver->derive) {
        formula_read(c, member, &(Words){0});
    }
}

static const double *coordinates_of(Arena *arena, const Support *on, size_t axis) {
    double *values = TAKE(arena, double, on->count);
    for (size_t i = 0; i < on->count; i++) {
        double position[3];
        support_position(on, i, position);
        values[i] = position[axis];
    }
    return values;
}

/* A derived field is at the points of the fields that it uses, and has a value where all of those
 * do. */
static bool find_points(const Deriver *d, Component *made, Error *error) {
    const Component *first =
        d->count > 0 ? snapshot_part(d->snapshot, d->names[0]) : &d->snapshot->parts[0];
    made->on = first->on;
    for (size_t slot = 1; slot < d->count; slot++) {
        const Component *part = snapshot_part(d->snapshot, d->names[slot]);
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

/* Moves each stored field by its rounding in turn, and adds up what that does to the new one. A
 * number has few values, so it is moved both ways, which a formula such as a < 1 needs. */
static Precision precision_of_derived(const Deriver *d, const Expression *tree,
                                      const double *constants, const double **arrays,
                                      const Component *made) {
    static const double WAYS[] = {1.0, -1.0};
    const size_t count = made->on->count;
    AUTO_FREE double *moved = NEW(double, count);
    AUTO_FREE double *values = NEW(double, count);
    AUTO_FREE double *changes = NEW(double, count);
    Precision coarsest = {0};
    for (size_t index = 0; index < d->count; index++) {
        const Component *part = snapshot_part(d->snapshot, d->names[index]);
        if (is_exact(&part->kept)) {
            continue;
        }
        AUTO_FREE double *largest = NEW(double, count);
        arrays[FIRST_FIELD + index] = moved;
        for (size_t way = 0; way < (d->of_numbers ? COUNT(WAYS) : 1); way++) {
            for (size_t i = 0; i < count; i++) {
                moved[i] = part->values[i] + WAYS[way] * rounding_at(&part->kept, part->values[i]);
            }
            expression_evaluate(tree, constants, arrays, count, values);
            for (size_t i = 0; i < count; i++) {
                const bool counts = made->on->measure[i] > 0.0 && isfinite(values[i]);
                largest[i] = fmax(largest[i], counts ? fabs(values[i] - made->values[i]) : 0.0);
            }
        }
        arrays[FIRST_FIELD + index] = part->values;
        for (size_t i = 0; i < count; i++) {
            changes[i] += largest[i];
        }
        coarsest =
            rounding_at(&part->kept, 1.0) > rounding_at(&coarsest, 1.0) ? part->kept : coarsest;
    }
    return precision_of_changes(&coarsest, made->values, changes, count);
}

/* Gives `made` its values and their precision. `arrays` has any positions and times. */
static void evaluate(const Deriver *d, const Expression *tree, double time, const double **arrays,
                     Component *made) {
    for (size_t index = 0; index < d->count; index++) {
        arrays[FIRST_FIELD + index] = snapshot_part(d->snapshot, d->names[index])->values;
    }
    double *constants = COPY_IN(d->arena, d->run->bindings.values, d->run->bindings.count);
    double *values = TAKE(d->arena, double, made->on->count);
    constants[VAR_T] = time;
    expression_evaluate(tree, constants, arrays, made->on->count, values);
    for (size_t i = 0; made->on->mesh == NULL && i < made->on->count; i++) {
        values[i] = made->on->measure[i] > 0.0 ? values[i] : 0.0;
    }
    made->values = values;
    made->kept = precision_of_derived(d, tree, constants, arrays, made);
}

bool derive_number(Arena *arena, const Run *run, const cJSON *formula, const Snapshot *stored,
                   Component *made, Error *error) {
    Deriver d = {.run = run, .snapshot = stored, .of_numbers = true, .arena = arena};
    const Expression *tree = parse(&d, formula, error);
    if (tree != NULL) {
        const Component *times = snapshot_part(stored, "t"); /* for a define that uses t */
        const double *arrays[ARRAY_SLOTS] = {[VAR_T] = times != NULL ? times->values : NULL};
        evaluate(&d, tree, NAN, arrays, made);
    }
    forest_free(&d.forest);
    return tree != NULL;
}

static bool derive_one(Deriver *d, const cJSON *member, double time, Component *made,
                       Error *error) {
    *made = (Component){member->string};
    if (snapshot_field(d->arena, d->snapshot, member->string).count > 0) {
        return fail(error, "the result has a field of this name already");
    }
    const Expression *tree = parse(d, member, error);
    if (tree == NULL || !find_points(d, made, error)) {
        return false;
    }
    /* A flow may well start from rest. */
    for (size_t index = 0; time != 0.0 && index < d->count; index++) {
        if (!require_values_inside(d->run->c, d->snapshot, d->names[index], error)) {
            return false;
        }
    }
    const double *arrays[ARRAY_SLOTS] = {NULL};
    for (size_t axis = 0; axis < 3; axis++) {
        arrays[axis] = tree->uses >> axis & 1U ? coordinates_of(d->arena, made->on, axis) : NULL;
    }
    evaluate(d, tree, time, arrays, made);
    return field_is_finite(field_of(made), error);
}

bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error) {
    JSON_EACH(member, run->c->solver->derive) {
        Deriver d = {.run = run, .snapshot = snapshot, .arena = arena};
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
