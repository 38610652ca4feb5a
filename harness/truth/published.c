#include "harness/truth/published.h"

#include "harness/base/files.h"
#include "harness/case/file_digests.h"

const Key PUBLISHED_KEYS[] = {
    {"table", KEY_TEXT, "A published table of the catalogue, or a .json file beside the case.",
     .required = true},
    {"column", KEY_TEXT, "Its column. The row is the one whose key equals the run's parameter.",
     .required = true},
    {0}};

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

PublishedValue *published_read(const Check *check, const cJSON *node) {
    Case *c = check->c;
    PublishedValue *value = TAKE(&c->arena, PublishedValue, 1);
    *value = (PublishedValue){.node = node,
                              .name = json_text(node, "table"),
                              .column = json_text(node, "column"),
                              .of_run = TAKE(&c->arena, double, c->run_count)};
    case_own(c, &value->table, known_release);
    Error error;
    if (!open_table(c, value, &error)) {
        case_problem(c, node, "%s", error.text);
        return NULL;
    }
    value->citation = json_text(value->table.root, "citation");
    for (size_t r = 0; r < c->run_count; r++) {
        value->of_run[r] = NAN;
    }
    return value;
}

OwnError published_resolve(PublishedValue *value, const Run *run) {
    const cJSON *table = value->table.root;
    const char *key = json_text(table, "key");
    const cJSON *row = table_row_at(table, run_parameter(run, key));
    value->of_run[run->index] = json_number(row, value->column);
    if (!isfinite(value->of_run[run->index])) {
        AUTO_FREE char *which = formatted(" for the parameter %s = %s", key,
                                          exact_numeral(run_parameter(run, key)).text);
        case_problem(run->c, value->node, "the table \"%s\" has no number in column \"%s\"%s",
                     value->name, value->column, key[0] != '\0' ? which : "");
    }
    return (OwnError){value->name, table_own_error(table, row, value->column)};
}

void published_add_digest(const Check *check, cJSON *digests) {
    const PublishedValue *value = check->published;
    if (value->is_entry) {
        json_put_text(digests, value->name, known_digest(&value->table).text);
    } else {
        file_digests_add(digests, check->c, value->name, &(Words){0});
    }
}
