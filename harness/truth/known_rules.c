/* What a check may ask of an entry of the catalogue. */
#include "harness/truth/known.h"

#include <string.h>

const Key KNOWN_KEYS[] = {
    {"known", KEY_TEXT,
     "An entry of the catalogue, which machgate known lists, or a .json file of that form beside "
     "the case.",
     .range = POSITIVE},
    {"with", KEY_OWN, "The entry's settings, as numbers or expressions of the parameters.",
     .schema = "{\"type\": \"object\", \"additionalProperties\": {\"type\": [\"number\", "
               "\"string\", \"object\"], \"additionalProperties\": {\"type\": [\"number\", "
               "\"string\"]}}}"},
    {"column", KEY_TEXT,
     "For a quantity: the entry's number, if it has several and none of that name.",
     .range = POSITIVE},
    {"extruded", KEY_FLAG,
     "The result may have more axes than the entry, which is the same all along them.",
     .required = false},
    {0}};

static unsigned if_present(const Known *k, int field) {
    return field >= 0 && known_has(k, (KnownField)field) ? 1U << field : 0;
}

unsigned known_parts(const Known *k, const char *name) {
    const bool is_vector = vector_parts(name) != NULL;
    const bool of_momentum =
        starts_with(name, "momentum") && (is_vector || component_axis(name) >= 0);
    unsigned parts = if_present(k, position_in(KNOWN_FIELD_NAMES, name));
    for (int a = 0; a < 3; a++) {
        parts |= is_vector || component_axis(name) == a ? if_present(k, KNOWN_U + a) : 0;
    }
    if (of_momentum) {
        return parts != 0 && known_has(k, KNOWN_RHO) && !known_is_table(k) ? parts | 1U << KNOWN_RHO
                                                                           : 0;
    }
    return has_free_constant(name) ? if_present(k, KNOWN_P) : parts;
}

const char *known_column(const Check *check, Known *k, const char *quantity) {
    AUTO(words_free) Words columns = table_quantities(k->root);
    if (json_get(against_known(check), "column") != NULL) {
        return json_text(against_known(check), "column");
    }
    return columns.count == 1 ? arena_printf(&k->arena, "%s", columns.items[0]) : quantity;
}

static const cJSON *chosen(Choices choices, const char *name) {
    for (size_t i = 0; i < choices.count; i++) {
        if (same_text(choices.items[i].name, name)) {
            return choices.items[i].node;
        }
    }
    return NULL;
}

static void read_settings(Case *c, Known *k, const cJSON *against) {
    const cJSON *with = json_get(against, "with");
    const Choices choices = known_choices(&k->arena, with);
    if (with != NULL && !cJSON_IsObject(with)) {
        case_problem(c, with, "expected an object, in { }");
    }
    for (size_t i = 0; i < choices.count; i++) {
        const Choice *choice = &choices.items[i];
        Error error;
        if (known_slot(k, choice->name, &error) == NULL) {
            case_problem(c, choice->node, "%s", error.text);
        } else if (chosen(choices, choice->name) != choice->node) {
            case_problem(c, choice->node, "%s is given twice", choice->name);
        }
        scope_compile(c->scope, choice->node, 0);
    }
    JSON_EACH(setting, json_get(k->root, "settings")) {
        if (json_get(setting, "default") == NULL && chosen(choices, setting->string) == NULL) {
            case_problem(c, against, "%s needs \"%s\" in \"with\": %s", k->name, setting->string,
                         json_text(setting, "means"));
        }
    }
}

static void read_quantity(const Check *check, Known *k, Word quantity) {
    AUTO(words_free) Words columns = table_quantities(k->root);
    AUTO_FREE char *all = words_joined(&columns, ", ");
    const char *column = known_column(check, k, quantity.text);
    const cJSON *given = json_get(against_known(check), "column");
    if (columns.count == 0) {
        case_problem(check->c, quantity.node, "%s has fields, and no number for a quantity",
                     k->name);
    } else if (!words_have(&columns, column)) {
        case_problem(check->c, given != NULL ? given : quantity.node,
                     "%s has no number \"%s\"; in \"column\", name one of %s", k->name, column,
                     all);
    }
}

static void read_field(const Check *check, const Known *k, Word field) {
    Case *c = check->c;
    const ViewKeys view = view_keys(check, NULL);
    const cJSON *against = against_known(check);
    AUTO(text_free) Text fields = {0};
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (known_has(k, (KnownField)f)) {
            text_join(&fields, ", ", KNOWN_FIELD_NAMES[f]);
        }
    }
    if (fields.length == 0) {
        case_problem(c, field.node, "%s has no fields, but only numbers for a \"quantity\"",
                     k->name);
    } else if (known_parts(k, field.text) == 0) {
        case_problem(c, field.node, "%s has no field \"%s\"; it has %s%s%s", k->name, field.text,
                     fields.data, known_has(k, KNOWN_U) ? ", velocity" : "",
                     c->own_names.any_field ? ", onto which solver.result.fields maps others" : "");
    } else if (has_free_constant(field.text) && !view.up_to_constant.given) {
        case_problem(c, field.node,
                     "to compare the pressure with the p of %s, give \"up_to_constant\"", k->name);
    }
    if (json_get(against, "column") != NULL) {
        case_problem(c, json_get(against, "column"),
                     "it applies to a quantity, and this check has a field");
    }
    if (known_is_table(k) &&
        (view.probe.given || samples_means(check) || json_flag(against, "extruded"))) {
        case_problem(c, against,
                     "a table gives the points and their values, so it goes with no probe and no "
                     "means, and is not extruded");
    }
}

void known_read(const Check *check, Subject subject) {
    Case *c = check->c;
    const cJSON *against = against_known(check);
    AUTO(words_free) Words own = {0};
    for (const Key *key = KNOWN_KEYS; key->name != NULL; key++) {
        words_add(&own, key->name);
    }
    JSON_EACH(member, against) {
        if (!words_have(&own, member->string)) {
            case_problem(c, member, "it does not go with \"known\"");
        }
    }
    AUTO(known_free) Known k = {0};
    Error error;
    if (!known_open(&k, json_text(against, "known"), c->folder, &error)) {
        case_problem(c, json_get(against, "known"), "%s", error.text);
        return;
    }
    read_settings(c, &k, against);
    if (subject.quantity.given) {
        read_quantity(check, &k, subject.quantity);
    } else if (subject.field.given) {
        read_field(check, &k, subject.field);
    }
}

bool known_of_run(const Check *check, const Run *run, Known *k, const cJSON **blamed,
                  Error *error) {
    const cJSON *against = against_known(check);
    *blamed = NULL;
    if (!known_open(k, json_text(against, "known"), check->c->folder, error)) {
        return false;
    }
    const Choices choices = known_choices(&k->arena, json_get(against, "with"));
    for (size_t i = 0; i < choices.count; i++) {
        double *slot = known_slot(k, choices.items[i].name, error);
        if (slot == NULL) {
            return false;
        }
        *slot = run_value(run, choices.items[i].node);
    }
    const char *setting = NULL;
    const bool settled = known_settle(k, &setting, error);
    *blamed = setting != NULL ? chosen(choices, setting) : against;
    if (*blamed == NULL && !isnan(known_setting(k, setting))) {
        *blamed = against; /* a default is at fault */
    }
    return settled;
}

/* The solver most likely runs with the case's value, and not with the default. */
static void warn_of_namesakes(const Check *check, const Run *run, Known *k) {
    const cJSON *against = against_known(check);
    const Choices choices = known_choices(&k->arena, json_get(against, "with"));
    JSON_EACH(setting, json_get(k->root, "settings")) {
        AUTO_FREE char *name = copy_of(setting->string);
        for (char *dot; (dot = strchr(name, '.')) != NULL;) {
            *dot = '_';
        }
        const Expression *namesake = scope_tree(check->c->scope, name);
        const double value = known_setting(k, setting->string);
        if (chosen(choices, setting->string) == NULL && namesake != NULL && namesake->uses == 0 &&
            !(fabs(expression_value(namesake, run->bindings.values) - value) <=
              1e-14 * fabs(value))) {
            case_warning(check->c, against,
                         "%s takes its default %s = %.9g, and the case's %s has another value; say "
                         "in \"with\" which is meant",
                         k->name, setting->string, value, name);
        }
    }
}

/* A profile has its own line, which a cut may repeat. */
static void check_cut(const Check *check, const Run *run, const Known *k, const char *field) {
    JSON_EACH(profile, json_get(k->root, "profiles")) {
        const bool compared =
            known_parts(k, field) >> position_in(KNOWN_FIELD_NAMES, profile->string) & 1U;
        JSON_EACH(cut, compared ? view_keys(check, run).cut.node : NULL) {
            const cJSON *own = json_get(profile, cut->string);
            if (cJSON_IsArray(own)) {
                case_problem(check->c, cut, "%s has %s along %s, so that axis cannot be cut",
                             k->name, profile->string, cut->string);
            } else if (own != NULL && !(fabs(run_value(run, cut) - json_value(own)) <= 1e-12)) {
                case_problem(check->c, cut, "%s has %s only on %s = %g", k->name, profile->string,
                             cut->string, json_value(own));
            }
        }
    }
}

void known_resolve(const Check *check, const Run *run, Subject subject) {
    AUTO(known_free) Known k = {0};
    const cJSON *blamed = NULL;
    Error error;
    if (!known_of_run(check, run, &k, &blamed, &error)) {
        if (blamed != NULL) {
            const bool varies = !cJSON_IsNumber(blamed) && run->label[0] != '\0';
            case_problem(check->c, blamed, "%s%s%s", error.text, varies ? "; that is with " : "",
                         varies ? run->label : "");
        }
        return;
    }
    warn_of_namesakes(check, run, &k);
    if (subject.field.given) {
        check_cut(check, run, &k, subject.field.text);
        return;
    }
    const char *column = known_column(check, &k, subject.quantity.text);
    AUTO(words_free) Words columns = table_quantities(k.root);
    if (words_have(&columns, column) && !isfinite(json_number(k.row, column))) {
        case_problem(check->c, against_known(check), "%s has no %s in its row%s", k.name, column,
                     with_run(run).text);
    }
}
