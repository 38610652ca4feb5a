#include "reports/trend/record_line.h"

#include "harness/base/decimal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A short row can stand for many values. A line with more than this is taken for damaged. */
enum { MOST_VALUES = 1 << 24 };

typedef struct {
    char *at;
    char *end;
    RecordLine *line;
    const char *check; /* whose rows are being read */
    const char **runs; /* of the last row that listed them */
    size_t run_count;
} Scan;

static bool is_at_end(Scan *scan) {
    while (*scan->at == ' ' || *scan->at == '\t' || *scan->at == '\r' || *scan->at == '\n') {
        scan->at++;
    }
    return scan->at == scan->end;
}

static bool take(Scan *scan, char wanted) {
    const bool there = !is_at_end(scan) && *scan->at == wanted;
    scan->at += there;
    return there;
}

static cJSON *take_json(Scan *scan) {
    const char *end = NULL;
    cJSON *item = cJSON_ParseWithLengthOpts(scan->at, (size_t)(scan->end - scan->at), &end, false);
    scan->at += item != NULL ? end - scan->at : 0;
    return item;
}

/* It is left in the line, with a zero at its end. */
static const char *take_string(Scan *scan) {
    if (!take(scan, '"')) {
        return NULL;
    }
    char *string = scan->at;
    scan->at += strcspn(string, "\"\\");
    if (*scan->at == '"') {
        *scan->at++ = '\0';
        return string;
    }
    scan->at = string - 1;
    AUTO_JSON cJSON *escaped = take_json(scan);
    return escaped != NULL ? memcpy(string, json_string(escaped), strlen(json_string(escaped)) + 1)
                           : NULL;
}

/* A key and its colon. */
static const char *take_key(Scan *scan) {
    const char *key = take_string(scan);
    return key != NULL && take(scan, ':') ? key : NULL;
}

static bool take_null(Scan *scan) {
    const bool there = !is_at_end(scan) && *scan->at == 'n' && starts_with(scan->at, "null");
    scan->at += there ? strlen("null") : 0;
    return there;
}

static bool take_number(Scan *scan, double *number) {
    if (take_null(scan)) {
        *number = NAN;
        return true;
    }
    const char *end = decimal_read_plain(scan->at, scan->end, false, number);
    scan->at += end != NULL ? end - scan->at : 0;
    return end != NULL;
}

/* Items with commas between them, in the two brackets. */
static bool take_all(Scan *scan, const char *brackets, bool (*take_item)(Scan *scan)) {
    if (!take(scan, brackets[0])) {
        return false;
    }
    if (take(scan, brackets[1])) {
        return true;
    }
    bool good = take_item(scan);
    while (good && take(scan, ',')) {
        good = take_item(scan);
    }
    return good && take(scan, brackets[1]);
}

static bool take_value(Scan *scan) {
    RecordedValue *v = APPEND(scan->line->values, scan->line->count);
    *v = (RecordedValue){.name = take_key(scan), .numbers[3] = NAN};
    return v->name != NULL && take(scan, '[') && take_number(scan, &v->numbers[0]) &&
           take(scan, ',') && take_number(scan, &v->numbers[1]) && take(scan, ',') &&
           take_number(scan, &v->numbers[2]) && take(scan, ']');
}

static bool take_run(Scan *scan) {
    const char *run = *APPEND(scan->runs, scan->run_count) = take_string(scan);
    return run != NULL;
}

static bool take_runs(Scan *scan) {
    if (!take_null(scan)) {
        free(scan->runs);
        scan->runs = NULL;
        scan->run_count = 0;
        return take_all(scan, "[]", take_run) && scan->run_count > 0;
    }
    return scan->run_count > 0;
}

/* One of the numbers of a row's values: a list with one for each run, or one for all. */
static bool take_column(Scan *scan, RecordedValue *values, size_t which) {
    const bool is_list = take(scan, '[');
    bool good = take_number(scan, &values[0].numbers[which]);
    for (size_t i = 1; good && i < scan->run_count; i++) {
        values[i].numbers[which] = values[0].numbers[which];
        good = !is_list || (take(scan, ',') && take_number(scan, &values[i].numbers[which]));
    }
    return good && (!is_list || take(scan, ']'));
}

/* [subject, runs, value, min, max, what] */
static bool take_row(Scan *scan) {
    RecordLine *line = scan->line;
    const char *subject = take(scan, '[') ? take_string(scan) : NULL;
    bool good = subject != NULL && take(scan, ',') && take_runs(scan) &&
                line->count + scan->run_count <= MOST_VALUES;
    const size_t first = line->count;
    for (size_t i = 0; good && i < scan->run_count; i++) {
        *APPEND(line->values, line->count) =
            (RecordedValue){.check = scan->check, .run = scan->runs[i], .name = subject};
    }
    for (size_t which = 0; good && which < COUNT(line->values->numbers); which++) {
        good = take(scan, ',') && take_column(scan, line->values + first, which);
    }
    return good && take(scan, ']');
}

static bool take_check(Scan *scan) {
    scan->check = take_key(scan);
    return scan->check != NULL && take_all(scan, "[]", take_row);
}

static bool take_member(Scan *scan) {
    const char *key = take_key(scan);
    if (same_text(key, "values") || same_text(key, "checks")) {
        return take_all(scan, "{}", same_text(key, "values") ? take_value : take_check);
    }
    cJSON *item = key != NULL ? take_json(scan) : NULL;
    return item != NULL && json_put(scan->line->members, key, item) != NULL;
}

static void give_words(RecordLine *line) {
    AUTO_FREE const char **words = NULL;
    size_t count = 0;
    JSON_EACH(item, json_get(line->members, "words")) {
        *APPEND(words, count) = json_string(item);
    }
    const cJSON *listed = json_first(json_get(line->members, "what")); /* for those of "values" */
    for (RecordedValue *v = line->values; v < line->values + line->count; v++) {
        if (v->check == NULL && listed != NULL) {
            v->numbers[3] = json_value(listed);
            listed = listed->next;
        }
        const double place = v->numbers[3];
        v->what = place >= 0.0 && place < (double)count ? words[(size_t)place] : NULL;
    }
}

bool record_line_parse(char *bytes, size_t length, RecordLine *line) {
    *line = (RecordLine){.members = cJSON_CreateObject()};
    Scan scan = {.line = line};
    scan.at = bytes;
    scan.end = bytes + length;
    const bool whole = take_all(&scan, "{}", take_member) && is_at_end(&scan);
    free(scan.runs);
    if (whole && line->count > 0) {
        give_words(line);
    }
    return whole;
}

void record_line_free(RecordLine *line) {
    cJSON_Delete(line->members);
    free(line->values);
}

const char *recorded_id(const RecordedValue *value, Text *room) {
    if (value->check == NULL) {
        return value->name;
    }
    room->length = 0;
    text_add(room, value->check);
    text_add_bytes(room, "/", 1);
    text_add(room, value->run);
    text_add_bytes(room, "/", 1);
    text_add(room, value->name);
    return room->data;
}
