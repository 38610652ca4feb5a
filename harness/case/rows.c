/* Rows as the file has them. */
#include "harness/case/rows.h"

#include <math.h>

static bool is_list_of_rows(const cJSON *node) {
    return cJSON_IsArray(node) && cJSON_IsObject(node->child);
}

static bool is_sound_row(Case *c, const cJSON *row, const cJSON *first) {
    if (!cJSON_IsObject(row) || row->child == NULL || json_count(row) > MAX_NAMES) {
        return refuse_case(c, row, "expected a row of 1 to %d values, such as {\"n\": 64}",
                           MAX_NAMES);
    }
    const size_t before = c->document.refusals;
    JSON_EACH(key, first) {
        if (json_get(row, key->string) == NULL) {
            case_problem(c, row, "\"%s\" is missing; every row has the keys of the first",
                         key->string);
        }
    }
    JSON_EACH(value, row) {
        if (json_get(first, value->string) == NULL) {
            case_problem(c, value, "the first row has no such key; every row has the same keys");
        } else if (!cJSON_IsString(value) && !isfinite(json_value(value))) {
            case_problem(c, value, "expected one number or one string");
        }
    }
    return c->document.refusals == before;
}

/* Moves the values of one key into a list of their own. Messages still say where the file has each.
 * A row with a mistake gives none, and if that leaves the list empty, it gets a stand-in. */
static cJSON *take_column(Case *c, cJSON *list, const bool *sound, const cJSON *key) {
    cJSON *column = cJSON_CreateArray();
    size_t index = 0;
    JSON_EACH(row, list) {
        cJSON *value = json_get(row, key->string);
        Origin *origin = document_origin(&c->document, value);
        if (origin != NULL && origin->key == NULL) {
            origin->key = formatted("parameters.%s[%zu].%s", list->string, index, key->string);
        }
        if (sound[index++] && value != NULL) {
            json_put(column, NULL, cJSON_DetachItemViaPointer(row, value));
        }
    }
    if (column->child == NULL) {
        json_put_number(column, NULL, 1.0);
    }
    document_share_origin(&c->document, column, key);
    return column;
}

/* Adds the columns to the end of the section. */
static void unfold_list(Case *c, cJSON *section, cJSON *list) {
    AUTO_FREE bool *sound = NEW(bool, json_count(list));
    size_t index = 0;
    JSON_EACH(row, list) {
        sound[index++] = is_sound_row(c, row, list->child);
    }
    RowList rows = {.whole = {.name = list->string, .is_text = true}};
    for (cJSON *key = list->child->child, *next = NULL; key != NULL && rows.key_count < MAX_NAMES;
         key = next) {
        next = key->next;
        if (json_get(list->child, key->string) != key) {
            continue; /* it is repeated, which was reported */
        }
        cJSON *column = take_column(c, list, sound, key);
        cJSON_AddItemToObject(section, key->string, column);
        rows.first_column = rows.key_count++ == 0 ? column : rows.first_column;
    }
    if (rows.key_count > 0) {
        *APPEND(c->row_lists, c->row_list_count) = rows;
    }
    document_retire(&c->document, section, list);
}

/* Each member goes from the front of the section to its end, so that the order is kept. */
void rows_unfold(Case *c) {
    cJSON *section = case_get(c, "parameters", NULL);
    const size_t count = cJSON_IsObject(section) ? json_count(section) : 0;
    for (size_t i = 0; count <= MAX_NAMES && i < count; i++) {
        if (is_list_of_rows(section->child)) {
            unfold_list(c, section, section->child);
        } else {
            json_put(section, NULL, cJSON_DetachItemViaPointer(section, section->child));
        }
    }
}

const Parameter *rows_called(const Case *c, const char *name) {
    for (size_t i = 0; i < c->row_list_count; i++) {
        if (c->row_lists[i].keys != NULL && same_text(c->row_lists[i].whole.name, name)) {
            return &c->row_lists[i].whole;
        }
    }
    return NULL;
}
