#include "harness/checks/bounds.h"

#include "harness/base/files.h"
#include "references/tables.h"

#include <stdlib.h>
#include <string.h>

static const Key PUBLISHED_VALUE[] = {
    {"table", KEY_TEXT, "A table built in from references/tables, or a .json file beside the case.",
     .required = true},
    {"column", KEY_TEXT, "Its column. The row is the one whose key equals the run's parameter.",
     .required = true},
    {0}};

const Key BOUND_KEYS[] = {
    {"value", KEY_NUMBER, "The number expected, or an object that names it in a table.",
     .keys = PUBLISHED_VALUE},
    {"rtol", KEY_NUMBER, "The distance allowed from value, as a fraction of it.",
     .range = NOT_NEGATIVE},
    {"atol", KEY_NUMBER, "The distance allowed from value. It adds to that of rtol.",
     .range = NOT_NEGATIVE},
    {"min", KEY_NUMBER, "The least allowed.", .range = ANY_NUMBER},
    {"max", KEY_NUMBER, "The most allowed.", .range = ANY_NUMBER},
    {0}};

static cJSON *open_table(const Case *c, const char *name, Error *error) {
    cJSON *table = NULL;
    Words names = {0};
    for (const char *const *file = PUBLISHED_TABLES; *file != NULL; file += 2) {
        words_adopt(&names, formatted("%.*s", (int)(strlen(*file) - strlen(".json")), *file));
        table = table == NULL && same_text(names.items[names.count - 1], name)
                    ? cJSON_Parse(file[1])
                    : table;
    }
    if (table == NULL && ends_with(name, ".json")) {
        char *path = path_join(c->folder, name);
        table = json_read(path, error);
        free(path);
    } else if (table == NULL) {
        char *hint = suggestion(name, &names);
        describe(error, "unknown table \"%s\"; %s", name, hint);
        free(hint);
    }
    words_free(&names);
    if (table != NULL && !json_format_known(table, name, 1, error)) {
        cJSON_Delete(table);
        return NULL;
    }
    return table;
}

/* NaN, with the reason, if the table has no such number. */
static double published_value(const Case *c, const cJSON *value, Error *error) {
    const char *name = json_text(value, "table");
    cJSON *table = open_table(c, name, error);
    const char *key = json_text(table, "key");
    double number = NAN;
    JSON_EACH(row, json_get(table, "rows")) {
        if (key[0] == '\0' || json_number(row, key) == case_number(c, key)) {
            number = json_number(row, json_text(value, "column"));
        }
    }
    if (table != NULL && !isfinite(number)) {
        describe(error, "the table \"%s\" has no number in column \"%s\"", name,
                 json_text(value, "column"));
        if (key[0] != '\0') {
            describe(error, "%s for the parameter %s = %s", error->text, key,
                     exact_numeral(case_number(c, key)).text);
        }
    }
    cJSON_Delete(table);
    return number;
}

void bound_read(Case *c, const Check *check) {
    const bool centred = check_has(check, "value");
    const bool tolerant = check_has(check, "rtol") || check_has(check, "atol");
    const bool ended = check_has(check, "min") || check_has(check, "max");
    if (centred == ended || centred != tolerant) {
        case_problem(c, check->node,
                     "a bound is either \"value\" with \"rtol\", \"atol\" or both, or else "
                     "\"min\", \"max\" or both");
    }
}

void bound_resolve(Case *c, const Check *check, const Run *run) {
    const cJSON *value = json_get(check->node, "value");
    const cJSON *min = json_get(check->node, "min");
    const double max = case_value(c, json_get(check->node, "max"));
    Error error;
    (void)run;
    if (cJSON_IsObject(value) && !isfinite(published_value(c, value, &error))) {
        case_problem(c, value, "%s", error.text);
    }
    if (case_value(c, min) > max) {
        case_problem(c, min, "%g is above the max of %g, so nothing can pass", case_value(c, min),
                     max);
    }
}

Bound bound_of(const Judging *j) {
    const cJSON *value = json_get(j->check->node, "value");
    if (value == NULL) {
        return between(check_number(j, "min"), check_number(j, "max"));
    }
    Error ignored; /* reported by bound_resolve; NaN then fails */
    const double centre =
        cJSON_IsObject(value) ? published_value(j->c, value, &ignored) : case_value(j->c, value);
    const double allowed =
        fmax(0.0, check_number(j, "atol")) + fmax(0.0, check_number(j, "rtol")) * fabs(centre);
    return (Bound){.min = centre - allowed,
                   .max = centre + allowed,
                   .centre = centre,
                   .allowed = allowed,
                   .centred = true};
}

static void claim_part(const Judging *j, Text *claim, const char *key, const char *lead,
                       bool *first) {
    if (check_has(j->check, key)) {
        text_printf(claim, "%s%s ", *first ? " " : " and ", lead);
        claim_key(j, claim, key, "");
        *first = false;
    }
}

void claim_bound(const Judging *j, Text *claim) {
    const cJSON *value = json_get(j->check->node, "value");
    bool first = true;
    text_add(claim, value != NULL ? " is " : " is");
    if (cJSON_IsObject(value)) {
        Error ignored;
        cJSON *table = open_table(j->c, json_text(value, "table"), &ignored);
        text_printf(claim, "the published value (%s)", json_text(table, "citation"));
        cJSON_Delete(table);
    } else {
        claim_key(j, claim, "value", "");
    }
    claim_part(j, claim, "rtol", "within rtol", &first);
    claim_part(j, claim, "atol", "within atol", &first);
    claim_part(j, claim, "min", "at least", &first);
    claim_part(j, claim, "max", "at most", &first);
    text_add(claim, ".");
}
