#include "harness/checks/bounds.h"

#include "harness/case/file_digests.h"
#include "harness/known/known.h"

typedef struct {
    Number value, rtol, atol, min, max;
} BoundKeys;

static const Key PUBLISHED_KEYS[] = {
    {"table", KEY_TEXT, "A published table of the catalogue, or a .json file beside the case.",
     .required = true},
    {"column", KEY_TEXT, "Its column. The row is the one whose key equals the run's parameter.",
     .required = true},
    {0}};

const Key BOUND_KEYS[] = {
    {"value", KEY_NUMBER, "The number expected, or an object that names it in a table.",
     .keys = PUBLISHED_KEYS, INTO(BoundKeys, value)},
    {"rtol", KEY_NUMBER, "The distance allowed from value, as a fraction of it.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, rtol)},
    {"atol", KEY_NUMBER, "The distance allowed from value. It adds to that of rtol.",
     .range = NOT_NEGATIVE, INTO(BoundKeys, atol)},
    {"min", KEY_NUMBER, "The least allowed.", INTO(BoundKeys, min)},
    {"max", KEY_NUMBER, "The most allowed.", INTO(BoundKeys, max)},
    {0}};

TYPED_KEYS(BoundKeys, keys_of, BOUND_KEYS)

/* A "value" that names a number in a published table. */
struct PublishedValue {
    const cJSON *node;
    const char *name; /* of the table */
    const char *column;
    Known table; /* only its root is set if it is a file of rows, and no whole entry */
    bool is_entry;
};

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
static bool open_table(const Case *c, PublishedValue *value, Error *error) {
    Known *table = &value->table;
    value->is_entry = known_open(table, value->name, c->folder, error);
    if (!ends_with(value->name, ".json")) {
        return (value->is_entry && known_is_table(table)) || refuse_table(value->name, error);
    }
    if (!value->is_entry) {
        AUTO_FREE char *path = path_join(c->folder, value->name);
        known_free(table);
        table->root = json_read(path, error);
    }
    return table->root != NULL && json_format_known(table->root, value->name, 1, error) &&
           (table_is_clear(table->root, error) || fail(error, "%s: %s", value->name, error->text));
}

/* NULL if the table cannot be opened, which is reported at `node`. */
static PublishedValue *published_read(const Check *check, const cJSON *node) {
    Case *c = check->c;
    PublishedValue *value = TAKE(&c->arena, PublishedValue, 1);
    *value = (PublishedValue){
        .node = node, .name = json_text(node, "table"), .column = json_text(node, "column")};
    *APPEND(c->entries, c->entry_count) = &value->table;
    Error error;
    if (!open_table(c, value, &error)) {
        case_problem(c, node, "%s", error.text);
        return NULL;
    }
    return value;
}

static const cJSON *published_row(const PublishedValue *value, const Run *run) {
    return table_row_at(value->table.root, run_parameter(run, json_text(value->table.root, "key")));
}

/* Requires a number for the run, and returns how far that may be from the truth. */
static OwnError published_resolve(const PublishedValue *value, const Run *run) {
    const cJSON *table = value->table.root;
    const char *key = json_text(table, "key");
    const cJSON *row = published_row(value, run);
    if (!isfinite(json_number(row, value->column))) {
        AUTO_FREE char *which = formatted(" for the parameter %s = %s", key,
                                          exact_numeral(run_parameter(run, key)).text);
        case_problem(run->c, value->node, "the table \"%s\" has no number in column \"%s\"%s",
                     value->name, value->column, key[0] != '\0' ? which : "");
    }
    return (OwnError){value->name, table_own_error(table, row, value->column)};
}

void bound_read(Check *check) {
    const BoundKeys k = keys_of(check, NULL);
    check->pinned = k.value.given;
    if (cJSON_IsObject(k.value.node)) {
        check->published = published_read(check, k.value.node);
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
    if (check->published != NULL) {
        bound_warn_if_tighter(check, run, published_resolve(check->published, run));
    }
    if (k.min.value > k.max.value) {
        case_problem(run->c, k.min.node, "%g is above the max of %g, so nothing can pass",
                     k.min.value, k.max.value);
    }
}

Bound bound_around(const Check *check, const Run *run, double centre) {
    const BoundKeys k = keys_of(check, run);
    const double allowed = fmax(0.0, k.atol.value) + fmax(0.0, k.rtol.value) * fabs(centre);
    return (Bound){.min = centre - allowed,
                   .max = centre + allowed,
                   .centre = centre,
                   .allowed = allowed,
                   .centred = true};
}

const cJSON *bound_plain_value(const Check *check) {
    const cJSON *value = json_get(check->node, "value");
    return check->pinned && cJSON_IsNumber(value) ? value : NULL;
}

double bound_published_value(const Check *check, const Run *run) {
    const PublishedValue *value = check->published;
    return value != NULL ? json_number(published_row(value, run), value->column) : NAN;
}

Bound bound_of(const Check *check, const Run *run) {
    const BoundKeys k = keys_of(check, run);
    if (!k.value.given) {
        return between(k.min.given ? k.min.value : -INFINITY, k.max.given ? k.max.value : INFINITY);
    }
    return bound_around(
        check, run, check->published != NULL ? bound_published_value(check, run) : k.value.value);
}

void bound_warn_if_tighter(const Check *check, const Run *run, OwnError own) {
    const Bound bound = bound_of(check, run);
    /* A tolerance that is worked out to be the own error may miss it by rounding. */
    if ((bound.centred ? bound.allowed : bound.max) < (1.0 - 1e-12) * own.size) {
        case_warning(check->c, check->node,
                     "the tolerance is tighter than the own error of %s, which is %.3g here, so a "
                     "right solver may fail and a wrong one pass",
                     own.of, own.size);
    }
}

const char *bound_words(Judging *j) {
    const BoundKeys k = keys_of(j->check, NULL);
    const PublishedValue *published = j->check->published;
    const char *words = published != NULL ? worded(j, " is the published value (%s)",
                                                   json_text(published->table.root, "citation"))
                                          : worded(j, " is%s%s", k.value.given ? " " : "",
                                                   as_written(j, k.value.node));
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

void bound_add_digest(const Check *check, cJSON *digests) {
    const PublishedValue *value = check->published;
    if (value != NULL && value->is_entry) {
        json_put_text(digests, value->name, known_digest(&value->table).text);
    } else if (value != NULL) {
        file_digests_add(digests, check->c, value->name, &(Words){0});
    }
}
