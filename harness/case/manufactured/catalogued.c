#include "harness/case/manufactured/catalogued.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/algebra.h"
#include "harness/known/known.h"

#include <math.h>

/* The parameter or the define that has a setting's name, as the case declares it, or NULL. */
static const cJSON *namesake_of(const Case *c, const char *symbol) {
    const Parameter *parameter = case_parameter(c, symbol);
    return parameter != NULL ? parameter->declared : case_get(c, "define", symbol);
}

/* NaN unless it is the same plain number in every run. */
static double fixed_value(const Case *c, const char *symbol) {
    const Parameter *parameter = case_parameter(c, symbol);
    if (parameter == NULL) {
        return json_value(case_get(c, "define", symbol));
    }
    return parameter->count == 1 && !parameter->drawn ? json_value(parameter->values[0]) : NAN;
}

typedef struct {
    const Case *c;
    const Known *k;
    const Expression *dimensions; /* of the entry, in the case's names */
} Translation;

/* The entry's own variables have no names to print. A forest tells variables apart only by their
 * slots, so the named ones get others. */
static const Expression *named_variable(Forest *forest, size_t slot, const char *name) {
    const Expression variable = {.op = OP_VARIABLE, .slot = KNOWN_SLOTS + slot, .name = name};
    return forest_add(forest, variable);
}

/* A setting that chooses a form, as `dimensions` does, is put in as a number where it can be. The
 * formulas then do not mention the axes that the chosen form lacks. */
static const Expression *translate_setting(const Translation *t, Forest *forest, size_t slot) {
    const Known *k = t->k;
    const char *symbol = k->symbols[slot - ARRAY_SLOTS];
    if (namesake_of(t->c, symbol) == NULL) {
        return expression_number(forest, k->values[slot]);
    }
    const cJSON *setting = json_get(json_get(k->root, "settings"), k->settings[slot - ARRAY_SLOTS]);
    const double value = fixed_value(t->c, symbol);
    return json_get(setting, "one_of") != NULL && isfinite(value)
               ? expression_number(forest, value)
               : named_variable(forest, slot, symbol);
}

/* As in a check against the entry, a coordinate past its dimensions is 0. */
static const Expression *translate(void *translation, Forest *forest, const Expression *node) {
    const Translation *t = translation;
    if (node->op != OP_VARIABLE) {
        return node;
    }
    if (node->slot >= ARRAY_SLOTS) {
        return translate_setting(t, forest, node->slot);
    }
    const Expression *coordinate =
        named_variable(forest, node->slot, KNOWN_COORDINATES[node->slot]);
    if (node->slot == 0 || node->slot == TIME_SLOT) {
        return coordinate;
    }
    const Expression *axis = expression_number(forest, (double)node->slot);
    return expression_choice(forest, expression_of(forest, OP_GREATER, t->dimensions, axis),
                             coordinate, expression_number(forest, 0.0));
}

static bool has_every_setting(const Case *c, const Known *k, Error *error) {
    AUTO(text_free) Text missing = {0};
    for (size_t i = 0; k->settings[i] != NULL; i++) {
        const cJSON *setting = json_get(json_get(k->root, "settings"), k->settings[i]);
        if (json_get(setting, "default") == NULL && namesake_of(c, k->symbols[i]) == NULL) {
            text_join(&missing, ", and for ", k->symbols[i]);
            text_printf(&missing, " (%s)", json_text(setting, "means"));
        }
    }
    return missing.length == 0 ||
           fail(error, "%s needs a parameter or a define for %s", k->name, missing.data);
}

static bool is_closed_form(const Known *k, Error *error) {
    return json_get(k->root, "fields") != NULL ||
           fail(error,
                "%s is %s, and has no formulas; in a check, give \"against\": {\"known\": \"%s\"}",
                k->name, known_is_table(k) ? "a table" : "computed", k->name);
}

static bool add_formulas(const Case *c, Known *k, cJSON *formulas, Error *error) {
    const cJSON *stated = json_get(k->root, "dimensions");
    const Expression *dimensions = stated != NULL ? known_parse(k, stated, NULL, error) : NULL;
    if (dimensions == NULL || dimensions->uses != 0) {
        return fail(error, "%s: dimensions: expected 1, 2 or 3", k->name);
    }
    AUTO(forest_free) Forest forest = {0};
    Translation translation = {.c = c, .k = k};
    const Replacer replacer = {translate, &translation};
    translation.dimensions = expression_rewrite(&forest, dimensions, replacer);
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (k->fields[f] == NULL) {
            continue;
        }
        AUTO(text_free) Text text = {0};
        const Expression *tree = expression_rewrite(&forest, k->fields[f], replacer);
        if (!expression_print(tree, IN_PLAIN, &text, error)) {
            return fail(error, "%s: fields.%s: %s", k->name, KNOWN_FIELD_NAMES[f], error->text);
        }
        json_put_text(formulas, KNOWN_FIELD_NAMES[f], text_string(&text));
    }
    return true;
}

/* The catalogue's gases have a pressure. A set of equations with a gas constant R takes the
 * temperature in its place. */
static void add_temperature(const Case *c, cJSON *formulas) {
    AUTO_JSON cJSON *set = equation_set(json_string(c->equations), IGNORED_ERROR);
    const cJSON *pressure = json_get(formulas, "p");
    const cJSON *density = json_get(formulas, "rho");
    if (json_get(json_get(set, "constants"), "R") != NULL && namesake_of(c, "R") != NULL &&
        pressure != NULL && density != NULL && json_get(formulas, "T") == NULL) {
        json_printf(formulas, "T", "(%s)/(R*(%s))", json_string(pressure), json_string(density));
    }
}

void catalogued_expand(Case *c) {
    Document *document = &c->document;
    cJSON *name = case_get(c, "exact", NULL);
    if (!cJSON_IsString(name)) {
        return;
    }
    Known *k = TAKE(&c->arena, Known, 1);
    *APPEND(c->entries, c->entry_count) = k;
    cJSON *formulas = cJSON_CreateObject();
    Error error;
    if (!known_open(k, name->valuestring, document_folder(document, name), &error) ||
        !is_closed_form(k, &error) || !has_every_setting(c, k, &error) ||
        !add_formulas(c, k, formulas, &error)) {
        cJSON_Delete(formulas);
        case_problem(c, name, "%s", error.text);
        return;
    }
    add_temperature(c, formulas);
    c->manufactured->entry = k;
    document_keep_keys(document, name);
    document_retire(document, document->root, name);
    json_put(document->root, "exact", formulas);
    document_share_origin(document, formulas, name);
    JSON_EACH(formula, formulas) {
        document_share_origin(document, formula, name);
    }
    scope_note_new_origins(c->scope);
}

void catalogued_review(const Run *run) {
    Case *c = run->c;
    Known *k = c->manufactured->entry;
    if (k == NULL || !case_is_valid(c)) {
        return;
    }
    for (size_t i = 0; k->settings[i] != NULL; i++) {
        const cJSON *namesake = namesake_of(c, k->symbols[i]);
        const Expression *tree = namesake != NULL ? scope_tree(c->scope, k->symbols[i]) : NULL;
        if (namesake != NULL && (tree == NULL || tree->uses != 0)) {
            case_problem(c, namesake,
                         "%s takes its setting %s from this, so it must be a number that is the "
                         "same at all places and times; rename it if it means something else",
                         k->name, k->symbols[i]);
            return;
        }
        if (namesake != NULL) {
            k->values[ARRAY_SLOTS + i] = tree_value(run->bindings, tree);
        }
    }
    const char *setting = NULL;
    Error error;
    if (!known_settle(k, &setting, &error)) {
        const cJSON *namesake =
            setting != NULL ? namesake_of(c, k->symbols[position_in(k->settings, setting)]) : NULL;
        case_problem(c, namesake != NULL ? namesake : case_get(c, "exact", NULL), "%s%s%s",
                     error.text, run->label[0] != '\0' ? "; that is with " : "", run->label);
    }
}
