/* These forms describe files that users have stored, so they do not follow today's reports. */
#include "reports/results/unsealed.h"

#include "harness/base/json.h"

#include <string.h>

/* The text starts and ends so, and has neither anywhere else. */
static bool is_framed(const char *text, const char *start, const char *end) {
    return starts_with(text, start) && strstr(text + 1, start) == NULL &&
           same_text(strstr(text, end), end);
}

static bool starts_with_any(const char *line, const char *const *starts) {
    while (*starts != NULL && !starts_with(line, *starts)) {
        starts++;
    }
    return *starts != NULL;
}

static const char *next_line(const char *line) {
    const char *end = strchrnul(line, '\n');
    return *end != '\0' ? end + 1 : end;
}

static bool is_page(const char *text) {
    return is_framed(text,
                     "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta "
                     "name=\"generator\" content=\"machgate\">\n",
                     "</script></body></html>\n");
}

static bool is_junit(const char *text) {
    static const char *const TAGS[] = {"<?xml ",      "<testsuite", "</testsuite",   "<testcase ",
                                       "</testcase>", "<propert",   "</properties>", "<failure ",
                                       "<error ",     "<skipped ",  "<system-out>",  NULL};
    bool known = is_framed(
        text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"machgate\" ",
        "\n</testsuites>\n");
    for (const char *line = text; known && *line != '\0'; line = next_line(line)) {
        known = starts_with_any(line + strspn(line, " "), TAGS);
    }
    return known;
}

/* Below the verdict and the counts there are headings, tables, and one block of commands. */
static bool is_summary(const char *text) {
    static const char *const LINES[] = {"\n",           "|",
                                        "### ",         "And ",
                                        "To repeat:\n", "Against the baseline at ",
                                        "<details>",    "</details>\n",
                                        "```",          NULL};
    bool known = is_framed(text, "## machgate: ", "\n</details>\n") && *next_line(text) == '\n';
    bool in_block = false;
    for (const char *line = next_line(next_line(next_line(text))); known && *line != '\0';
         line = next_line(line)) {
        known = in_block || starts_with_any(line, LINES);
        in_block = in_block != starts_with(line, "```");
    }
    return known;
}

/* It has only our keys, and is laid out to the byte as we would print it. */
static bool is_results(const char *text) {
    static const char *const KEYS[] = {
        "format",  "generator", "version", "commit",   "started", "compiler", "libraries", "shard",
        "summary", "request",   "seconds", "baseline", "cases",   "scores",   "mutants",   NULL};
    AUTO_JSON cJSON *root =
        starts_with(text, "{\n  \"format\": 1,\n  \"generator\": \"machgate\",\n")
            ? cJSON_Parse(text)
            : NULL;
    bool known = json_get(root, "cases") != NULL || json_get(root, "mutants") != NULL;
    JSON_EACH(member, root) {
        known = known && position_in(KEYS, member->string) >= 0;
    }
    AUTO_FREE char *page = known ? json_page(root) : NULL;
    return same_text(page, text);
}

bool is_unsealed_report(const Text *content) {
    const char *text = text_string(content);
    return strlen(text) == content->length &&
           (is_page(text) || is_junit(text) || is_summary(text) || is_results(text));
}
