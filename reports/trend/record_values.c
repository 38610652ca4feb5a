/* The measurements in a line of the record. A few are listed by their ids, as format 1 has them.
 * Where there are many, most of that would be the same names and bounds again, so format 2 has a
 * row for each subject of a check, with its numbers in all of the runs. */
#include "reports/trend/record.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_IN_FORMAT_1 = 500 };

/* The places in a row. */
enum { SUBJECT, RUNS, VALUE, MINIMUM, MAXIMUM, WHAT, ROW_LENGTH };
static const char *const NUMBERS[] = {"value", "min", "max"};

typedef struct {
    cJSON *line;
    NameIndex words; /* their places in the line's "words" */
    size_t word_count;
    const cJSON *last_runs; /* the last list of them that a row has */
} Writer;

static double place_of_words(Writer *w, const cJSON *m) {
    const size_t place = name_index_add(&w->words, json_text(m, "what"), w->word_count);
    if (place == w->word_count) {
        json_put_text(json_get(w->line, "words"), NULL, json_text(m, "what"));
        w->word_count++;
    }
    return (double)place;
}

/* Ids are distinct, so they are appended without json_put's search for an earlier one. */
static void add_by_id(Writer *w, const cJSON *m) {
    cJSON *numbers = cJSON_AddArrayToObject(json_get(w->line, "values"), json_text(m, "id"));
    for (size_t i = 0; i < COUNT(NUMBERS); i++) {
        json_put_number(numbers, NULL, json_number(m, NUMBERS[i]));
    }
    json_put_number(json_get(w->line, "what"), NULL, place_of_words(w, m));
}

typedef struct {
    cJSON **rows;
    size_t count;
    NameIndex subjects;
} Rows;

static void add_to_row(Writer *w, Rows *rows, const char *subject, const cJSON *m) {
    const size_t place = name_index_add(&rows->subjects, subject, rows->count);
    if (place == rows->count) {
        cJSON *row = *APPEND(rows->rows, rows->count) = cJSON_CreateArray();
        json_put_text(row, NULL, subject);
        for (int i = RUNS; i < ROW_LENGTH; i++) {
            json_put_array(row, NULL);
        }
    }
    const cJSON *row = rows->rows[place];
    json_put_text(cJSON_GetArrayItem(row, RUNS), NULL, json_text(m, "run"));
    for (int i = VALUE; i <= MAXIMUM; i++) {
        json_put_number(cJSON_GetArrayItem(row, i), NULL, json_number(m, NUMBERS[i - VALUE]));
    }
    json_put_number(cJSON_GetArrayItem(row, WHAT), NULL, place_of_words(w, m));
}

static bool is_constant(const cJSON *list) {
    JSON_EACH(item, list) {
        if (!json_equal(item, list->child)) {
            return false;
        }
    }
    return true;
}

static void shorten_row(Writer *w, cJSON *row) {
    if (json_equal(cJSON_GetArrayItem(row, RUNS), w->last_runs)) {
        cJSON_ReplaceItemInArray(row, RUNS, cJSON_CreateNull());
    } else {
        w->last_runs = cJSON_GetArrayItem(row, RUNS);
    }
    for (int i = VALUE; i < ROW_LENGTH; i++) {
        const cJSON *list = cJSON_GetArrayItem(row, i);
        if (is_constant(list)) {
            cJSON_ReplaceItemInArray(row, i, cJSON_Duplicate(list->child, false));
        }
    }
}

/* A measurement whose id is not made of these names, as in an edited file, is listed by its id. */
static void add_check(Writer *w, const cJSON *entry, const cJSON *check) {
    AUTO_FREE char *name = formatted("%s/%s", json_text(entry, "name"), json_text(check, "name"));
    cJSON *checks = json_get(w->line, "checks");
    Rows rows = {0};
    JSON_EACH(m, json_get(check, "measurements")) {
        if (json_get(m, "what") == NULL || json_get(m, "id") == NULL) {
            continue;
        }
        AUTO_FREE char *start = formatted("%s/%s/", name, json_text(m, "run"));
        if (checks != NULL && starts_with(json_text(m, "id"), start)) {
            add_to_row(w, &rows, json_text(m, "id") + strlen(start), m);
        } else {
            add_by_id(w, m);
        }
    }
    cJSON *list = rows.count > 0 ? cJSON_AddArrayToObject(checks, name) : NULL;
    for (size_t i = 0; i < rows.count; i++) {
        shorten_row(w, json_put(list, NULL, rows.rows[i]));
    }
    if (expects_failure(check)) {
        json_put_text(json_get(w->line, "expected_to_fail"), NULL, name);
    }
    name_index_free(&rows.subjects);
    free(rows.rows);
}

void record_add_values(cJSON *line, const cJSON *const *entries, size_t count) {
    size_t measurements = 0;
    for (size_t i = 0; i < count; i++) {
        JSON_EACH(check, json_get(entries[i], "checks")) {
            measurements += json_count(json_get(check, "measurements"));
        }
    }
    json_put_object(line, "values");
    json_put_array(line, "what");
    if (measurements > MOST_IN_FORMAT_1) {
        json_put_number(line, "format", RECORD_FORMAT);
        json_put_object(line, "checks");
    }
    json_put_array(line, "words");
    json_put_array(line, "expected_to_fail");
    Writer w = {.line = line};
    for (size_t i = 0; i < count; i++) {
        JSON_EACH(check, json_get(entries[i], "checks")) {
            add_check(&w, entries[i], check);
        }
    }
    name_index_free(&w.words);
}
