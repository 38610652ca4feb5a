/* The solver's source, with the cases that execute each line. */
#include "harness/base/hash.h"
#include "harness/coverage/coverage.h"
#include "reports/render/markup.h"

#include <string.h>

static void add_head(Text *page, const cJSON *json, bool has_lcov) {
    markup(page,
           "<header class=\"%s\"><h1>Coverage: %s</h1><p>Of the solver's lines, the cases execute "
           "%s.</p>"
           "<p>Of all lines, the cases and the second command, if there is one, execute %s.</p>",
           json_flag(json, "passed") ? "passed" : "failed",
           json_flag(json, "passed") ? "PASSED" : "FAILED",
           json_text(json_get(json, "by_cases"), "text"),
           json_text(json_get(json, "by_all"), "text"));
    if (json_get(json, "since") != NULL) {
        const size_t changed = json_size(json, "changed");
        markup(page, "<p>%zu line%s with code changed since %s.</p>", changed, plural(changed),
               json_text(json, "since"));
    }
    if (has_lcov) {
        text_add(
            page,
            "<p><a href=\"lcov/index.html\">lcov's pages</a> have all lines, and branches.</p>");
    }
    JSON_EACH(failure, json_get(json, "failures")) {
        const char *text = json_string(failure);
        const char *output = strchrnul(text, '\n');
        AUTO_FREE char *first_line = formatted("%.*s", (int)(output - text), text);
        markup(page, "<p><span class=\"badge failed\">failed</span> %s</p>", first_line);
        if (*output != '\0') {
            markup(page, "<pre>%s</pre>", output + 1);
        }
    }
    JSON_EACH(warning, json_get(json, "warnings")) {
        markup(page, "<p><span class=\"badge skipped\">warning</span> %s</p>",
               json_string(warning));
    }
    text_add(page, "</header>\n");
}

static void add_unrun(Text *page, const cJSON *json) {
    if (json_get(json, "since") == NULL) {
        return;
    }
    markup(page, "<section id=\"unrun\"><h2>Changed since %s, and executed by no case</h2>",
           json_text(json, "since"));
    JSON_EACH(item, json_get(json, "unrun")) {
        const char *file = json_text(item, "file");
        if (json_get(item, "line") != NULL) {
            markup(page, "<p><a href=\"#%s-%zu\">%s:%zu</a> <code>%s</code></p>\n",
                   hash_text(file).text, json_size(item, "line"), file, json_size(item, "line"),
                   json_text(item, "text"));
        } else {
            markup(page, "<p>%s: %s</p>\n", file, json_text(item, "text"));
        }
    }
    text_add(page,
             json_count(json_get(json, "unrun")) > 0 ? "</section>\n" : "<p>None.</p></section>\n");
}

static bool same_cases(const SourceLine *a, const SourceLine *b) {
    return a != NULL && a->case_count == b->case_count &&
           memcmp(a->cases, b->cases, a->case_count * sizeof *a->cases) == 0;
}

/* `before` is the last line with code. */
static void add_executors(Text *page, const Coverage *coverage, const SourceLine *line,
                          const SourceLine *before) {
    if (line->case_count == 0) {
        text_add(page, line->by_second_command ? "only the second command" : "nothing");
    } else if (line->case_count == 1) {
        markup(page, "%s", coverage->cases.items[line->cases[0]]);
    } else if (line->case_count == coverage->cases.count) {
        markup(page, "all %zu cases", line->case_count);
    } else if (same_cases(before, line)) {
        markup(page, "the same %zu", line->case_count);
    } else {
        markup(page, "<details><summary>%zu cases</summary>", line->case_count);
        for (size_t i = 0; i < line->case_count; i++) {
            markup(page, "%s%s", i > 0 ? ", " : "", coverage->cases.items[line->cases[i]]);
        }
        text_add(page, "</details>");
    }
}

static void add_file(Text *page, const Coverage *coverage, const SourceFile *file) {
    AUTO(words_free) Words text = source_text(coverage->root, file->path);
    AUTO_FREE char *name = printable(file->path);
    const SourceLine *before = NULL;
    markup(page,
           "<details class=\"case\"><summary><b>%s</b> <span class=\"message\">%s</span></summary>"
           "<div class=\"scroll\"><table class=\"source\">\n",
           name, share_text(share_of(coverage, file, false)).text);
    for (size_t n = 1; n <= text.count; n++) {
        const SourceLine *line =
            n < file->count && file->lines[n].has_code ? &file->lines[n] : NULL;
        if (line != NULL && line->case_count == 0) {
            markup(page, "<tr class=\"%s\" id=\"%s-%zu\">",
                   line->by_second_command ? "skipped" : "failed", hash_text(name).text, n);
        } else {
            text_add(page, "<tr>");
        }
        markup(page, "<td>%zu%s</td><td>", n, line != NULL && line->changed ? " +" : "");
        if (line != NULL) {
            add_executors(page, coverage, line, before);
            before = line;
        }
        markup(page, "</td><td>%s</td></tr>\n", text.items[n - 1]);
    }
    text_add(page, "</table></div></details>\n");
}

char *coverage_page(const Coverage *coverage, const cJSON *json, bool has_lcov) {
    Text page = {0};
    page_begin(&page, "machgate: coverage");
    add_head(&page, json, has_lcov);
    add_unrun(&page, json);
    markup(&page, "<h2>The cases that execute each line</h2><p class=\"quiet\">%s</p>\n",
           json_get(json, "since") != NULL ? "A + marks a changed line." : "");
    for (size_t f = 0; f < coverage->file_count; f++) {
        if (coverage->files[f]->chosen && share_of(coverage, coverage->files[f], false).lines > 0) {
            add_file(&page, coverage, coverage->files[f]);
        }
    }
    return page_end(&page);
}
