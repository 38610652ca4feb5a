#include "harness/checks/bounds.h"

#include "harness/base/files.h"
#include "references/known.h"

#include <string.h>

static const Key PUBLISHED_VALUE[] = {
    {"table", KEY_TEXT, "A table built in from references/tables, or a .json file beside the case.",
     .required = true},
    {"column", KEY_TEXT, "Its column. The row is the one whose key equals the run's parameter.",
     .required = true},
    {0}};

typedef struct {
    Number value, rtol, atol, min, max;
} BoundKeys;

const Key BOUND_KEYS[] = {
    {"value", KEY_NUMBER, "The number expected, or an object that names it in a table.",
     .keys = PUBLISHED_VALUE, INTO(BoundKeys, value)},
    {"rtol", KEY_NUMBER, "The distance allowed from value, as a fraction of it.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, rtol)},
    {"atol", KEY_NUMBER, "The distance allowed from value. It adds to that of rtol.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, atol)},
    {"min", KEY_NUMBER, "The least allowed.", INTO(BoundKeys, min)},
    {"max", KEY_NUMBER, "The most allowed.", INTO(BoundKeys, max)},
    {0}};

TYPED_KEYS(BoundKeys, keys_of, BOUND_KEYS)

static cJSON *open_table(const Case *c, const char *name, Error *error) {
    cJSON *table = NULL;
    AUTO(words_free) Words names = {0};
    for (const char *const *file = KNOWN_ENTRIES; *file != NULL; file += 2) {
        words_adopt(&names, formatted("%.*s", (int)(strlen(*file) - strlen(".json")), *file));
        table = table == NULL && same_text(names.items[names.count - 1], name)
                    ? cJSON_Parse(file[1])
                    : table;
    }
    if (table == NULL && ends_with(name, ".json")) {
        AUTO_FREE char *path = path_join(c->folder, name);
        table = json_read(path, error);
    } else if (table == NULL) {
        AUTO_FREE char *hint = suggestion(name, &names);
        describe(error, "unknown table \"%s\"; %s", name, hint);
    }
    if (table != NULL && !json_format_known(table, name, 1, error)) {
        cJSON_Delete(table);
        return NULL;
    }
    return table;
}

/* NaN, with the reason, if the table has no such number. */
static double published_value(const Run *run, const cJSON *value, Error *error) {
    const char *name = json_text(value, "table");
    AUTO_JSON cJSON *table = open_table(run->c, name, error);
    const char *key = json_text(table, "key");
    double number = NAN;
    JSON_EACH(row, json_get(table, "rows")) {
        if (key[0] == '\0' || json_number(row, key) == run_parameter(run, key)) {
            number = json_number(row, json_text(value, "column"));
        }
    }
    if (table != NULL && !isfinite(number)) {
        describe(error, "the table \"%s\" has no number in column \"%s\"", name,
                 json_text(value, "column"));
        if (key[0] != '\0') {
            describe(error, "%s for the parameter %s = %s", error->text, key,
                     exact_numeral(run_parameter(run, key)).text);
        }
    }
    return number;
}

void bound_read(Check *check) {
    const BoundKeys k = keys_of(check, NULL);
    check->pinned = k.value.given;
    if (k.value.given == (k.min.given || k.max.given) ||
        k.value.given != (k.rtol.given || k.atol.given)) {
        case_problem(check->c, check->node,
                     "a bound is either \"value\" with \"rtol\", \"atol\" or both, or else "
                     "\"min\", \"max\" or both");
    }
}

void bound_resolve(const Check *check, const Run *run) {
    const BoundKeys k = keys_of(check, run);
    Error error;
    if (cJSON_IsObject(k.value.node) && !isfinite(published_value(run, k.value.node, &error))) {
        case_problem(run->c, k.value.node, "%s", error.text);
    }
    if (k.min.value > k.max.value) {
        case_problem(run->c, k.min.node, "%g is above the max of %g, so nothing can pass",
                     k.min.value, k.max.value);
    }
}

Bound bound_of(const Check *check, const Run *run) {
    const BoundKeys k = keys_of(check, run);
    if (!k.value.given) {
        return between(k.min.given ? k.min.value : -INFINITY, k.max.given ? k.max.value : INFINITY);
    }
    Error ignored; /* reported by bound_resolve; NaN then fails */
    const double centre =
        cJSON_IsObject(k.value.node) ? published_value(run, k.value.node, &ignored) : k.value.value;
    const double allowed = fmax(0.0, k.atol.value) + fmax(0.0, k.rtol.value) * fabs(centre);
    return (Bound){.min = centre - allowed,
                   .max = centre + allowed,
                   .centre = centre,
                   .allowed = allowed,
                   .centred = true};
}

const char *bound_words(Judging *j) {
    const BoundKeys k = keys_of(j->check, NULL);
    const char *words = worded(j, " is%s%s", k.value.given ? " " : "", as_written(j, k.value.node));
    if (cJSON_IsObject(k.value.node)) {
        Error ignored;
        AUTO_JSON cJSON *table = open_table(j->c, json_text(k.value.node, "table"), &ignored);
        words = worded(j, " is the published value (%s)", json_text(table, "citation"));
    }
    const struct {
        const char *lead;
        Number key;
    } parts[] = {
        {"within rtol", k.rtol}, {"within atol", k.atol}, {"at least", k.min}, {"at most", k.max}};
    const char *joint = " ";
    for (size_t i = 0; i < COUNT(parts); i++) {
        if (parts[i].key.given) {
            words = worded(j, "%s%s%s %s", words, joint, parts[i].lead,
                           as_written(j, parts[i].key.node));
            joint = " and ";
        }
    }
    return worded(j, "%s.", words);
}
