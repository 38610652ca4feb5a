/* The rows that are run: those of the file, those that --set chooses, or new ones that it gives.
 * A key that --set names comes here with those values as its list. */
#include "harness/case/rows.h"

static bool list_has(const cJSON *list, const cJSON *value) {
    bool found = false;
    JSON_EACH(item, list) {
        found = found || json_equal(item, value);
    }
    return found;
}

/* Whether --set gives the key only values that some row has. */
static bool chooses_rows(const Parameter *key) {
    bool known = key->replaced;
    JSON_EACH(value, key->list) {
        known = known && list_has(key->declared, value);
    }
    return known;
}

/* A list for each key, of its values in the file's rows that --set leaves. */
static cJSON *chosen_columns(const RowList *rows) {
    AUTO_FREE bool *dropped = NEW(bool, json_count(rows->first_column));
    for (const Parameter *key = rows->keys; key < rows->keys + rows->key_count; key++) {
        size_t row = 0;
        JSON_EACH(value, chooses_rows(key) ? key->declared : NULL) {
            dropped[row++] |= !list_has(key->list, value);
        }
    }
    cJSON *columns = cJSON_CreateArray();
    for (const Parameter *key = rows->keys; key < rows->keys + rows->key_count; key++) {
        cJSON *column = json_put_array(columns, NULL);
        size_t row = 0;
        JSON_EACH(value, key->declared) {
            json_put_copy(column, NULL, dropped[row++] ? NULL : value);
        }
    }
    return columns;
}

/* Whether each value that --set gives is in one of the chosen rows. */
static bool serves_every_set(const RowList *rows, const cJSON *columns) {
    const Parameter *key = rows->keys;
    bool served = true;
    JSON_EACH(column, columns) {
        JSON_EACH(value, key->replaced ? key->list : NULL) {
            served = served && list_has(column, value);
        }
        key++;
    }
    return served;
}

static bool has_one_value(const cJSON *column) {
    bool same = column->child != NULL;
    JSON_EACH(value, column) {
        same = same && json_equal(value, column->child);
    }
    return same;
}

/* The first values of --set's lists make one row, the second values another, and so on. A key that
 * is not set keeps its value, if the chosen rows agree on that. */
static bool make_new_rows(Case *c, const RowList *rows, const cJSON *chosen) {
    size_t count = 1;
    const cJSON *column = chosen->child;
    for (const Parameter *key = rows->keys; column != NULL; key++, column = column->next) {
        const size_t given = key->replaced ? json_count(key->list) : 1;
        if (!key->replaced && !has_one_value(column)) {
            return refuse_case(c, key->declared,
                               "--set asks for a row that \"%s\" does not have, and %s moves with "
                               "the other keys; choose values that a row has, or set %s too",
                               rows->whole.name, key->name, key->name);
        }
        if (given > 1 && count > 1 && given != count) {
            return refuse_case(c, key->declared,
                               "--set makes %zu new rows of \"%s\", and gives %s %zu values", count,
                               rows->whole.name, key->name, given);
        }
        count = given > 1 ? given : count;
    }
    column = chosen->child;
    for (Parameter *key = rows->keys; column != NULL; key++, column = column->next) {
        if (!key->replaced) {
            cJSON_Delete(key->list);
            key->list = cJSON_CreateArray();
            json_put_copy(key->list, NULL, column->child);
        }
        for (size_t n = json_count(key->list); n < count; n++) {
            json_put_copy(key->list, NULL, key->list->child);
        }
    }
    return true;
}

static void apply_sets(Case *c, const RowList *rows) {
    bool any = false;
    for (size_t k = 0; k < rows->key_count; k++) {
        any = any || rows->keys[k].replaced;
    }
    if (!any) {
        return;
    }
    AUTO_JSON cJSON *chosen = chosen_columns(rows);
    const bool served = serves_every_set(rows, chosen);
    const bool made = !served && make_new_rows(c, rows, chosen);
    const cJSON *column = chosen->child;
    for (Parameter *key = rows->keys; column != NULL; key++, column = column->next) {
        key->replaced = true;
        if (!made) { /* after a mistake, reading goes on with the file's rows */
            cJSON_Delete(key->list);
            key->list = cJSON_Duplicate(served ? column : key->declared, true);
        }
    }
}

static cJSON *rows_as_text(const RowList *rows) {
    const size_t count = json_count(rows->keys->list);
    AUTO_FREE Text *texts = NEW(Text, count);
    for (const Parameter *key = rows->keys; key < rows->keys + rows->key_count; key++) {
        size_t row = 0;
        JSON_EACH(value, key->list) {
            AUTO_FREE char *text = value_text(value);
            text_join(&texts[row], ",", key->name);
            text_printf(&texts[row++], "=%s", text);
        }
    }
    cJSON *list = cJSON_CreateArray();
    for (size_t row = 0; row < count; row++) {
        json_put(list, NULL, cJSON_CreateString(text_string(&texts[row])));
        text_free(&texts[row]);
    }
    return list;
}

void rows_join(Case *c) {
    size_t joined = 0;
    for (size_t i = 0; i < c->parameter_count && joined < c->row_list_count; i++) {
        RowList *rows = &c->row_lists[joined];
        if (c->parameters[i].declared != rows->first_column) {
            continue;
        }
        rows->keys = &c->parameters[i];
        for (size_t k = 0; k < rows->key_count; k++) {
            rows->keys[k].rows = rows;
        }
        apply_sets(c, rows);
        rows->whole.rows = rows;
        rows->whole.declared = rows->first_column;
        rows->whole.list = rows_as_text(rows);
        joined++;
    }
}
