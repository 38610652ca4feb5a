/* The first line is a JSON pointer and a pattern, and the rest is a JSON file and a log. */
#include "harness/formats/format.h"
#include "harness/formats/json_numbers.h"
#include "harness/formats/patterns.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

static void scan(const char *pattern, const Text *log, bool in_rows) {
    AUTO_JSON cJSON *patterns = cJSON_CreateObject();
    AUTO(table_free) Table rows = {0};
    Error error;
    json_put_text(patterns, "t", "^Time = (\\S+)");
    json_put_text(patterns, "q", pattern_check(pattern, &error) ? pattern : "= (.*)");
    Scanner *scanner = scanner_create(patterns, in_rows, "fuzzed");
    scanner_feed(scanner, log->data, log->length / 2);
    scanner_feed(scanner, log->data + log->length / 2, log->length - log->length / 2);
    scanner_finish(scanner, &rows, &error);
    scanner_destroy(scanner);
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    const unsigned char *end = count > 0 ? memchr(bytes, '\n', count) : NULL;
    if (end == NULL) {
        return 0;
    }
    AUTO_FREE char *first = formatted("%.*s", (int)(end - bytes), (const char *)bytes);
    AUTO(text_free) Text rest = {0};
    AUTO_FREE double *values = NULL;
    size_t found = 0;
    Error error;
    text_add_bytes(&rest, end + 1, count - (size_t)(end - bytes) - 1);
    scan(first, &rest, count % 2 == 0);
    AUTO_JSON cJSON *root = json_parse_foreign(&rest, "fuzzed", &error);
    if (root != NULL) {
        json_numbers(root, first, count % 2 == 0, &values, &found, &error);
    }
    AUTO(data_file_free) DataFile file = {"fuzzed", format_named_by("fuzzed.json", false)};
    data_file_parse(&file, &rest, &error);
    return 0;
}
