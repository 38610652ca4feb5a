/* The proof of a table: other people's values, relations between its own, and last a digest, since
 * a slip that stays inside its own error shows in nothing else. */
#include "harness/known/proof.h"

#include <math.h>

/* The largest difference between two numbers, or two lists of them. */
static double distance(const cJSON *a, const cJSON *b) {
    if (!cJSON_IsArray(a) || json_count(a) != json_count(b)) {
        return fabs(json_value(a) - json_value(b));
    }
    double most = 0.0;
    for (a = a->child, b = b->child; a != NULL && !isnan(most); a = a->next, b = b->next) {
        const double gap = fabs(json_value(a) - json_value(b));
        most = gap <= most ? most : gap;
    }
    return most;
}

static bool is_column(const cJSON *table, const cJSON *cell) {
    return !same_text(cell->string, json_text(table, "key")) &&
           !same_text(cell->string, "own_error");
}

/* Each may be off by its own error. */
static bool tables_agree(const cJSON *table, const cJSON *other, const char *name, Error *error) {
    const char *key = json_text(table, "key");
    size_t compared = 0;
    JSON_EACH(row, json_get(table, "rows")) {
        const cJSON *theirs = table_row_at(other, json_number(row, key));
        JSON_EACH(cell, row) {
            if (json_get(theirs, cell->string) == NULL || !is_column(table, cell)) {
                continue;
            }
            const double gap = distance(cell, json_get(theirs, cell->string));
            const double allowed = table_own_error(table, row, cell->string) +
                                   table_own_error(other, theirs, cell->string);
            if (!(gap <= allowed)) {
                return fail(error, "%s is %.3g from %s at %s = %g, and their errors allow %.3g",
                            cell->string, gap, name, key, json_number(row, key), allowed);
            }
            compared++;
        }
    }
    return compared > 0 || fail(error, "it has no value in common with %s", name);
}

static bool agrees_with_others(const Known *k, Error *error) {
    const cJSON *independent = json_get(k->root, "independent");
    const char *name = json_text(k->root, "agrees_with");
    AUTO(known_free) Known other = {0};
    return (!cJSON_IsObject(independent) ||
            tables_agree(k->root, independent, "the independent values", error)) &&
           (name[0] == '\0' || (known_open(&other, name, ".", error) &&
                                tables_agree(k->root, other.root, name, error)));
}

typedef struct {
    Forest *forest;
    const cJSON *row;
    const cJSON *previous;
    bool lacking; /* a cell that the relation needs */
} Cells;

static const Expression *find_cell(void *context, const char *name, Error *error) {
    Cells *cells = context;
    const double value = starts_with(name, "previous_")
                             ? json_number(cells->previous, name + strlen("previous_"))
                             : json_number(cells->row, name);
    (void)error;
    cells->lacking = cells->lacking || isnan(value);
    return forest_add(cells->forest, (Expression){OP_NUMBER, value});
}

static bool relation_holds(Known *k, const cJSON *relation, Error *error) {
    const char *source = json_text(relation, "zero");
    const cJSON *previous = NULL;
    size_t tried = 0;
    JSON_EACH(row, json_get(k->root, "rows")) {
        Cells cells = {&k->forest, row, previous};
        const Expression *tree =
            expression_parse(&k->forest, source, (Names){find_cell, &cells}, error);
        if (tree == NULL) {
            return false;
        }
        const double miss = expression_value(tree, k->values);
        if (!cells.lacking && !(fabs(miss) <= json_number(relation, "within"))) {
            return fail(error, "%s is %.3g in a row", source, miss);
        }
        tried += !cells.lacking;
        previous = row;
    }
    return tried > 0 || fail(error, "no row has the columns of %s", source);
}

static bool states_its_errors(const cJSON *table, Error *error) {
    JSON_EACH(row, json_get(table, "rows")) {
        JSON_EACH(cell, row) {
            if (is_column(table, cell) && !(table_own_error(table, row, cell->string) > 0.0)) {
                return fail(error, "%s has no \"own_error\"", cell->string);
            }
        }
    }
    return true;
}

static Hash digest_of(const cJSON *table) {
    static const char *const PARTS[] = {"profiles", "rows", "own_error"};
    AUTO(text_free) Text text = {0};
    for (size_t i = 0; i < COUNT(PARTS); i++) {
        const cJSON *part = json_get(table, PARTS[i]);
        AUTO_FREE char *line = part != NULL ? json_line(part) : copy_of("");
        text_add(&text, line);
    }
    return hash_text(text_string(&text));
}

Refutation table_refute(Known *k, Error *error) {
    if (!states_its_errors(k->root, error)) {
        return BY_FORM;
    }
    if (!agrees_with_others(k, error)) {
        return BY_OTHER_TABLE;
    }
    JSON_EACH(relation, json_get(k->root, "relations")) {
        if (!relation_holds(k, relation, error)) {
            return BY_RELATION;
        }
    }
    const Hash digest = digest_of(k->root);
    describe(error, "the digest of its numbers is %s, which is not its \"digest\"", digest.text);
    return same_text(digest.text, json_text(k->root, "digest")) ? NOT_REFUTED : BY_DIGEST;
}
