/* Opening a check's entry of the catalogue, and what the check may ask of it. */
#include "harness/truth/known/entry.h"

typedef struct {
    Word known, column, along;
    Written with;
    Flag extruded;
} Keys;

const Key KNOWN_KEYS[] = {
    {"known", KEY_TEXT,
     "An entry of the catalogue, which machgate known lists, or a .json file of that form beside "
     "the case.",
     .range = POSITIVE, INTO(Keys, known)},
    {"with", KEY_OWN, "The entry's settings, as numbers or expressions of the parameters.",
     .schema = "{\"type\": \"object\", \"additionalProperties\": {\"type\": [\"number\", "
               "\"string\", \"object\"], \"additionalProperties\": {\"type\": [\"number\", "
               "\"string\"]}}}",
     INTO(Keys, with)},
    {"column", KEY_TEXT,
     "For a quantity: the entry's number, if it has several and none of that name.",
     .range = POSITIVE, INTO(Keys, column)},
    {"extruded", KEY_FLAG,
     "The result may have more axes than the entry, which is the same all along them.",
     INTO(Keys, extruded)},
    {"along", KEY_CHOICE, "The axis along which a one-dimensional entry lies. By default x.",
     .choices = (const char *const[]){"x", "y", "z", NULL}, INTO(Keys, along)},
    {0}};

TYPED_KEYS(Keys, keys_of, KNOWN_KEYS)

/* The value that "with" gives a setting, or NULL. */
static const cJSON *chosen(const Entry *entry, const char *name) {
    for (size_t i = 0; i < entry->with.count; i++) {
        if (same_text(entry->with.items[i].name, name)) {
            return entry->with.items[i].node;
        }
    }
    return NULL;
}

static void read_settings(const Check *check, Entry *entry) {
    Case *c = check->c;
    Known *k = &entry->known;
    const cJSON *with = keys_of(check, NULL).with.node;
    entry->with = known_choices(&c->arena, with);
    if (with != NULL && !cJSON_IsObject(with)) {
        case_problem(c, with, "expected an object, in { }");
    }
    for (size_t i = 0; i < entry->with.count; i++) {
        const Choice *choice = &entry->with.items[i];
        Error error;
        if (known_slot(k, choice->name, &error) == NULL) {
            case_problem(c, choice->node, "%s", error.text);
        } else if (chosen(entry, choice->name) != choice->node) {
            case_problem(c, choice->node, "%s is given twice", choice->name);
        }
        scope_compile(c->scope, choice->node, 0);
    }
    JSON_EACH(setting, json_get(k->root, "settings")) {
        if (json_get(setting, "default") == NULL && chosen(entry, setting->string) == NULL) {
            case_problem(c, check->against, "%s needs \"%s\" in \"with\": %s", k->name,
                         setting->string, json_text(setting, "means"));
        }
    }
}

static void read_column(const Check *check, Entry *entry) {
    const Word quantity = check->subject.quantity;
    const Word named = keys_of(check, NULL).column;
    AUTO(words_free) Words columns = table_quantities(entry->known.root);
    AUTO_FREE char *all = words_joined(&columns, ", ");
    const char *column = named.given          ? named.text
                         : columns.count == 1 ? columns.items[0]
                                              : quantity.text;
    if (columns.count == 0) {
        case_problem(check->c, quantity.node, "%s has fields, and no number for a quantity",
                     entry->known.name);
    } else if (!words_have(&columns, column)) {
        case_problem(check->c, named.given ? named.node : quantity.node,
                     "%s has no number \"%s\"; in \"column\", name one of %s", entry->known.name,
                     column, all);
    } else {
        entry->column = arena_printf(&check->c->arena, "%s", column);
    }
}

/* The entry's fields, under the names that they have in the result. */
static Words turned_fields(const Entry *entry) {
    AUTO(words_free) Words own = known_fields(&entry->known);
    Words names = {0};
    for (size_t i = 0; i < own.count; i++) {
        const int axis = position_in(VELOCITY_NAMES, own.items[i]);
        words_add(&names,
                  axis >= 0 ? VELOCITY_NAMES[turned_axis(entry, (size_t)axis)] : own.items[i]);
    }
    return names;
}

static void read_along(const Check *check, Entry *entry) {
    const Word along = keys_of(check, NULL).along;
    const int axis = along.given ? position_in(AXIS_NAMES, along.text) : 0;
    if (along.given && known_is_table(&entry->known)) {
        case_problem(check->c, along.node, "a table gives its own points, so it cannot be turned");
    } else if (axis > 0) {
        entry->along = (size_t)axis;
    }
}

static void read_field(const Check *check, const Entry *entry) {
    Case *c = check->c;
    const Known *k = &entry->known;
    const Word field = check->subject.field;
    const Keys keys = keys_of(check, NULL);
    AUTO(words_free) Words fields = turned_fields(entry);
    AUTO_FREE char *all = words_joined(&fields, ", ");
    /* An extruded flow has no velocity along the axes that it gains. */
    const int axis = component_axis(field.text);
    const bool vanishes =
        keys.extruded.value && axis >= 0 && (size_t)axis != entry->along && known_has(k, KNOWN_U);
    if (fields.count == 0) {
        case_problem(c, field.node, "%s has no fields, but only numbers for a \"quantity\"",
                     k->name);
    } else if (known_parts(entry, field.text) == 0 && !vanishes) {
        case_problem(c, field.node, "%s has no field \"%s\"; it has %s%s", k->name, field.text, all,
                     c->result != NULL ? ", onto which solver.result.fields maps others" : "");
    } else if (has_free_constant(field.text) && !view_keys(check, NULL).up_to_constant.given) {
        case_problem(c, field.node,
                     "to compare the pressure with the p of %s, give \"up_to_constant\"", k->name);
    }
    if (keys.column.given) {
        case_problem(c, keys.column.node, "it applies to a quantity, and this check has a field");
    }
    if (known_is_table(k) && keys.extruded.value) {
        case_problem(c, keys.extruded.node, "a table gives its own points, so it is not extruded");
    }
}

void entry_read(Check *check) {
    Case *c = check->c;
    const Keys keys = keys_of(check, NULL);
    Entry *entry = TAKE(&c->arena, Entry, 1);
    *APPEND(c->entries, c->entry_count) = &entry->known;
    Error error;
    if (!known_open(&entry->known, keys.known.text, c->folder, &error)) {
        case_problem(c, keys.known.node, "%s", error.text);
        return;
    }
    entry->digest = known_digest(&entry->known);
    entry->extruded = keys.extruded.value;
    entry->of_run = TAKE(&c->arena, const Settled *, c->run_count);
    check->reference_data = entry;
    if (known_is_table(&entry->known)) {
        check->reference = &TABLE_REFERENCE;
    }
    /* Other entries are left to forcing.h, since a source may stand for a pressure gradient. */
    if (entry->known.solver != NULL && is_forced(c)) {
        case_problem(c, check->against,
                     "%s does not see the sources that \"equations\" or \"sources\" give, so it "
                     "solves another problem",
                     entry->known.name);
    }
    read_settings(check, entry);
    read_along(check, entry);
    if (check->subject.quantity.given) {
        read_column(check, entry);
    } else if (check->subject.field.given) {
        read_field(check, entry);
    }
}

/* `setting` is the one at fault, or NULL if it is no one setting. */
static void report_settings(const Check *check, const Run *run, const char *setting,
                            const Error *error) {
    const Entry *entry = check->reference_data;
    const cJSON *blamed = setting != NULL ? chosen(entry, setting) : NULL;
    if (setting != NULL && blamed == NULL && isnan(known_setting(&entry->known, setting))) {
        return; /* it is missing, which has been reported */
    }
    const bool varies = !cJSON_IsNumber(blamed) && run->label[0] != '\0';
    case_problem(check->c, blamed != NULL ? blamed : check->against, "%s%s%s", error->text,
                 varies ? "; that is with " : "", varies ? run->label : "");
}

/* NULL if the run's settings are at fault. */
static const Settled *settle(const Check *check, const Run *run, Entry *entry) {
    bool same_as_last = entry->last != NULL;
    Error error;
    for (size_t i = 0; i < entry->with.count; i++) {
        double *slot = known_slot(&entry->known, entry->with.items[i].name, &error);
        if (slot == NULL) {
            return NULL; /* this has been reported */
        }
        const double value = run_value(run, entry->with.items[i].node);
        same_as_last = same_as_last && *slot == value;
        *slot = value;
    }
    if (same_as_last) {
        return entry->last;
    }
    const char *setting = NULL;
    if (!known_settle(&entry->known, &setting, &error)) {
        report_settings(check, run, setting, &error);
        return NULL;
    }
    Settled *settled = TAKE(&check->c->arena, Settled, 1);
    settled->known = entry->known;
    if (known_is_table(&entry->known)) {
        settled->published = published_field(&check->c->arena, check, entry);
    }
    return settled;
}

/* If the case has a parameter or a define with a setting's name, the solver most likely runs with
 * that value, and not with the entry's default. */
static void warn_of_namesakes(const Check *check, const Run *run, const Entry *entry) {
    const Known *k = &entry->known;
    for (size_t i = 0; k->settings[i] != NULL; i++) {
        const Expression *namesake = scope_tree(check->c->scope, k->symbols[i]);
        const double value = known_setting(k, k->settings[i]);
        if (chosen(entry, k->settings[i]) == NULL && namesake != NULL && namesake->uses == 0 &&
            !(fabs(tree_value(run->bindings, namesake) - value) <= 1e-14 * fabs(value))) {
            case_warning(check->c, check->against,
                         "%s takes its default %s = %.9g, and the case's %s has another value; say "
                         "in \"with\" which is meant",
                         k->name, k->settings[i], value, k->symbols[i]);
        }
    }
}

void entry_resolve(const Check *check, const Run *run) {
    Entry *entry = check->reference_data;
    if (entry == NULL) {
        return;
    }
    entry->last = entry->of_run[run->index] = settle(check, run, entry);
    if (entry->last == NULL) {
        return;
    }
    warn_of_namesakes(check, run, entry);
    const Known *k = &entry->last->known;
    const Word along = keys_of(check, NULL).along;
    if (along.given && k->dimensions > 1) {
        case_problem(check->c, along.node, "it is for an entry of one dimension, and %s has %zu%s",
                     k->name, k->dimensions, with_run(run).text);
    }
}

const char *entry_details(Judging *j) {
    const Keys keys = keys_of(j->check, NULL);
    return worded(j, "%s%s%s%s%s", keys.known.text, keys.along.given ? " along " : "",
                  keys.along.given ? keys.along.text : "", keys.with.given ? " with " : "",
                  as_written(j, keys.with.node));
}

void entry_add_settings(const Check *check, const Run *run, cJSON *numbers) {
    const Entry *entry = check->reference_data;
    const Known *k = &entry->of_run[run->index]->known;
    for (const char *const *setting = k->settings; *setting != NULL; setting++) {
        AUTO_FREE char *key = formatted("against.with.%s", *setting);
        json_put_number(numbers, key, known_setting(k, *setting));
    }
    if (ends_with(k->name, ".json")) {
        json_printf(numbers, "against.known", "#%s", entry->digest.text);
    }
}

void entry_add_digests(const Check *check, cJSON *digests) {
    const Entry *entry = check->reference_data;
    json_put_text(digests, entry->known.name, entry->digest.text);
}
