/* Looks for patterns in the whole text of a file that the commands wrote. */
#include "harness/base/size_limits.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/text_pattern.h"

#include <string.h>

/* If the pattern is found, `start` is where. */
static TextSearch search(const char *source, const Text *text, size_t *start) {
    TextPattern *pattern = text_pattern_create(source);
    const TextSearch found = text_pattern_find(pattern, text_string(text), text->length);
    *start = found == TEXT_FOUND ? text_pattern_start(pattern) : 0;
    text_pattern_destroy(pattern);
    return found;
}

/* A search that takes too long leaves no entry, which makes the check an error. */
static void record_match(const char *source, const Text *text, cJSON *found) {
    size_t start = 0;
    const TextSearch outcome = search(source, text, &start);
    if (outcome == TEXT_TAKES_TOO_LONG) {
        return;
    }
    cJSON *entry = json_put_object(found, source);
    const char *line = text_string(text);
    size_t number = 1;
    for (size_t i = 0; i < start; i++) {
        if (text->data[i] == '\n') {
            line = &text->data[i + 1];
            number++;
        }
    }
    AUTO_FREE char *shown = formatted("%.300s", line);
    json_put_number(entry, "count", outcome == TEXT_FOUND);
    json_put_number(entry, "line", (double)number);
    json_printf(entry, "text", "%.*s", (int)strcspn(shown, "\r\n"), shown);
}

/* The wanted text may have been there before any command ran. */
static void suspect_copied_text(SuppliedFiles *supplied, const char *path, const char *source) {
    struct stat now;
    const bool there = stat(path, &now) == 0;
    for (size_t i = 0; there && i < supplied->count; i++) {
        const SuppliedFile *old = &supplied->files[i];
        AUTO(text_free) Text text = {0};
        if (may_be_source(old, path, &now) &&
            read_file(old->original, MAX_DATA_BYTES, &text, IGNORED_ERROR) &&
            search(source, &text, &(size_t){0}) != TEXT_ABSENT) {
            words_add_once(&supplied->suspects, old->path);
        }
    }
}

void record_text(Execution *e, const ExpectedEnding *expected, const char *path, cJSON *found) {
    AUTO(text_free) Text text = {0};
    if (!read_file(path, MAX_DATA_BYTES, &text, IGNORED_ERROR)) {
        return;
    }
    JSON_EACH(pattern, expected->text) {
        record_match(json_string(pattern), &text, found);
        suspect_copied_text(&e->supplied, path, json_string(pattern));
    }
    JSON_EACH(pattern, expected->not_text) {
        record_match(json_string(pattern), &text, found);
    }
}
