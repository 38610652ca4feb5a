#include "harness/checks/bounds.h"

#include "harness/base/files.h"
#include "harness/known/known.h"

static const Key PUBLISHED_VALUE[] = {
    {"table", KEY_TEXT, "A published table of the catalogue, or a .json file beside the case.",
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

static bool refuse_table(const char *name, Error *error) {
    AUTO(words_free) Words entries = known_names();
    AUTO(words_free) Words tables = {0};
    for (size_t i = 0; i < entries.count; i++) {
        AUTO_JSON cJSON *entry = known_file(entries.items[i]);
        if (json_get(entry, "rows") != NULL) {
            words_add(&tables, entries.items[i]);
        }
    }
    AUTO_FREE char *hint = suggestion(name, &tables);
    return fail(error, "unknown table \"%s\"; %s", name, hint);
}

/* A table beside the case needs only its rows, and may have keys that an entry may not. */
static bool open_table(const Case *c, const char *name, Known *table, Error *error) {
    if (!ends_with(name, ".json")) {
        return (known_open(table, name, c->folder, error) && known_is_table(table)) ||
               refuse_table(name, error);
    }
    AUTO_FREE char *path = path_join(c->folder, name);
    table->root = json_read(path, error);
    return table->root != NULL && json_format_known(table->root, name, 1, error);
}

typedef struct {
    double value; /* NaN if the table has no such number */
    double own_error;
} Published;

static Published published(const Run *run, const cJSON *value, Error *error) {
    const char *name = json_text(value, "table");
    const char *column = json_text(value, "column");
    AUTO(known_free) Known table = {0};
    if (!open_table(run->c, name, &table, error)) {
        return (Published){NAN, NAN};
    }
    const char *key = json_text(table.root, "key");
    const cJSON *row = table_row_at(table.root, run_parameter(run, key));
    describe(error, "the table \"%s\" has no number in column \"%s\"", name, column);
    if (key[0] != '\0') {
        describe(error, "%s for the parameter %s = %s", error->text, key,
                 exact_numeral(run_parameter(run, key)).text);
    }
    return (Published){json_number(row, column), table_own_error(table.root, row, column)};
}

void bound_read(Check *check) {
    const BoundKeys k = keys_of(check, NULL);
    check->pinned = k.value.given;
    AUTO(known_free) Known table = {0};
    Error error;
    const char *name = json_text(k.value.node, "table");
    if (name[0] != '\0' && open_table(check->c, name, &table, &error) &&
        !table_is_clear(table.root, &error)) {
        case_problem(check->c, k.value.node, "%s: %s", name, error.text);
    }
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
    if (cJSON_IsObject(k.value.node)) {
        const Published number = published(run, k.value.node, &error);
        if (!isfinite(number.value)) {
            case_problem(run->c, k.value.node, "%s", error.text);
        }
        bound_warn_if_tighter(check, run, json_text(k.value.node, "table"), number.own_error);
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
        cJSON_IsObject(k.value.node) ? published(run, k.value.node, &ignored).value : k.value.value;
    const double allowed = fmax(0.0, k.atol.value) + fmax(0.0, k.rtol.value) * fabs(centre);
    return (Bound){.min = centre - allowed,
                   .max = centre + allowed,
                   .centre = centre,
                   .allowed = allowed,
                   .centred = true};
}

void bound_warn_if_tighter(const Check *check, const Run *run, const char *table,
                           double own_error) {
    if (isnan(own_error)) {
        return;
    }
    const Bound bound = bound_of(check, run);
    /* A tolerance that is worked out to be the own error may miss it by rounding. */
    if ((bound.centred ? bound.allowed : bound.max) < (1.0 - 1e-12) * own_error) {
        case_warning(check->c, check->node,
                     "the tolerance is tighter than the own error of %s, which is %.3g here, so a "
                     "right solver may fail and a wrong one pass",
                     table, own_error);
    }
}

const char *bound_words(Judging *j) {
    const BoundKeys k = keys_of(j->check, NULL);
    const char *words = worded(j, " is%s%s", k.value.given ? " " : "", as_written(j, k.value.node));
    if (cJSON_IsObject(k.value.node)) {
        Error ignored;
        AUTO(known_free) Known table = {0};
        open_table(j->c, json_text(k.value.node, "table"), &table, &ignored);
        words = worded(j, " is the published value (%s)", json_text(table.root, "citation"));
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
