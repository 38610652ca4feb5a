#include "harness/coverage/coverage.h"
#include "reports/render/markup.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED = 100 };

static bool add_share(cJSON *json, const char *key, Share share, double floor) {
    const bool met =
        share.lines > 0 && !(100.0 * (double)share.executed < floor * (double)share.lines);
    cJSON *entry = json_put_object(json, key);
    json_put_number(entry, "executed", (double)share.executed);
    json_put_number(entry, "lines", (double)share.lines);
    json_put_number(entry, "floor", floor);
    json_put_text(entry, "text", share_text(share).text);
    if (!isnan(floor)) {
        json_printf(entry, "text", "%s, %s the floor of %g%%", share_text(share).text,
                    met ? "over" : "UNDER", floor);
    }
    return met;
}

static void add_file(cJSON *json, const Coverage *coverage, const SourceFile *file) {
    AUTO(words_free) Words text = source_text(coverage->root, file->path);
    cJSON *entry = json_put_object(json_get(json, "files"), NULL);
    json_put_text(entry, "file", file->path);
    cJSON *lines = json_put_object(entry, "lines");
    for (size_t n = 1; n < file->count; n++) {
        const SourceLine *line = &file->lines[n];
        cJSON *cases =
            line->has_code ? cJSON_AddArrayToObject(lines, exact_numeral((double)n).text) : NULL;
        for (size_t i = 0; i < line->case_count; i++) {
            json_put_number(cases, NULL, (double)line->cases[i]);
        }
        if (line->changed && line->case_count == 0) {
            const char *code = n <= text.count ? text.items[n - 1] : "";
            cJSON *unrun = json_put_object(json_get(json, "unrun"), NULL);
            json_put_text(unrun, "file", file->path);
            json_put_number(unrun, "line", (double)n);
            json_printf(unrun, "text", "%s%s",
                        line->dropped ? "(not compiled, or optimised away) " : "",
                        code + strspn(code, " \t"));
        }
    }
}

static size_t count_changed_lines(const Coverage *coverage) {
    size_t count = 0;
    for (size_t f = 0; f < coverage->file_count; f++) {
        for (size_t n = 1; n < coverage->files[f]->count; n++) {
            count += coverage->files[f]->lines[n].changed;
        }
    }
    return count;
}

cJSON *coverage_json(const Coverage *coverage, const char *since, const double *floors) {
    cJSON *json = cJSON_CreateObject();
    json_put_number(json, "format", COVERAGE_FORMAT);
    json_put_text(json, "generator", "machgate");
    json_put_flag(json, "passed", false);
    bool passed = add_share(json, "by_cases", share_of(coverage, NULL, false), floors[0]);
    passed = add_share(json, "by_all", share_of(coverage, NULL, true), floors[1]) && passed;
    const size_t changed = count_changed_lines(coverage);
    if (since != NULL) {
        json_put_text(json, "since", since);
        json_put_number(json, "changed", (double)changed);
    }
    cJSON *unrun = json_put_array(json, "unrun");
    json_put_words(json, "failures", &coverage->failures);
    json_put_words(json, "warnings", &coverage->warnings);
    json_put_words(json, "cases", &coverage->cases);
    json_put_array(json, "files");
    for (size_t f = 0; f < coverage->file_count; f++) {
        if (coverage->files[f]->chosen) {
            add_file(json, coverage, coverage->files[f]);
        }
    }
    for (size_t i = 0; i < coverage->unmeasured.count; i++) {
        cJSON *item = json_put_object(unrun, NULL);
        json_put_text(item, "file", coverage->unmeasured.items[i]);
        json_put_text(
            item, "text",
            "it is in no program that ran; if it is not the solver's, leave it out with --files");
    }
    const size_t count = json_count(unrun);
    AUTO_FREE char *changes =
        formatted("; %zu line%s with code changed, and %zu changed line%s executed by no case",
                  changed, plural(changed), count, count == 1 ? " is" : "s are");
    json_printf(json, "text", "the cases execute %s of the solver's lines%s",
                share_text(share_of(coverage, NULL, false)).text, since != NULL ? changes : "");
    json_put_flag(json, "passed", passed && count == 0 && coverage->failures.count == 0);
    return json;
}

/* A fenced block shows code as it is, in Markdown and on a terminal. */
char *coverage_summary(const cJSON *json) {
    Text page = {0};
    const cJSON *by_cases = json_get(json, "by_cases");
    const cJSON *by_all = json_get(json, "by_all");
    markdown(&page, "## Coverage: %s\n\n- solver lines executed by cases alone: %s\n",
             json_flag(json, "passed") ? "PASSED" : "FAILED", json_text(by_cases, "text"));
    if (json_number(by_all, "floor") > 0.0 ||
        json_size(by_all, "lines") != json_size(by_cases, "lines") ||
        json_size(by_all, "executed") != json_size(by_cases, "executed")) {
        markdown(&page, "- all lines executed by any test: %s\n", json_text(by_all, "text"));
    }
    const cJSON *unrun = json_get(json, "unrun");
    if (json_get(json, "since") != NULL) {
        markdown(&page, "- solver lines with code that changed since %s: %zu\n",
                 json_text(json, "since"), json_size(json, "changed"));
        markdown(&page, "- changed solver lines that no case executes: %zu\n", json_count(unrun));
    }
    AUTO(text_free) Text lines = {0};
    size_t count = 0;
    JSON_EACH(item, unrun) {
        if (count++ < MOST_LISTED) {
            text_printf(&lines, "%s%s%s%.0zu: %.200s", lines.length > 0 ? "\n" : "",
                        json_text(item, "file"), json_get(item, "line") != NULL ? ":" : "",
                        json_size(item, "line"), json_text(item, "text"));
        }
    }
    if (count > MOST_LISTED) {
        text_printf(&lines, "\nand %zu more, in index.html", count - MOST_LISTED);
    }
    JSON_EACH(failure, json_get(json, "failures")) {
        text_join(&lines, "\n", json_string(failure));
    }
    JSON_EACH(warning, json_get(json, "warnings")) {
        text_printf(&lines, "%swarning: %s", lines.length > 0 ? "\n" : "", json_string(warning));
    }
    if (lines.length > 0) {
        text_add(&page, "\n");
        markdown_block(&page, lines.data);
    }
    return text_take(&page);
}
