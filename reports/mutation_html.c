/* mutation.html: the scores, each survivor as a diff at its line, and which checks catch which
 * named bugs. */
#include "reports/markup.h"
#include "reports/mutation.h"
#include "reports/page.h"

static void add_scores(Text *page, const cJSON *report) {
    const cJSON *scores = json_get(report, "scores");
    const cJSON *all = json_get(scores, "all");
    const bool complete =
        json_size(all, "unpinned") + json_size(all, "harmless") == json_size(all, "built");
    markup(page,
           "<header class=\"%s\"><h1>%s caught</h1><p>With no golden and no pinned value, of the "
           "planted bugs that can change a result.%s%s</p>"
           "<p class=\"quiet\">machgate %s · commit %s · %s</p></header>\n",
           complete ? "passed" : "skipped", score_text(all, "unpinned", true).text,
           json_text(report, "shard")[0] != '\0' ? " This is only shard " : "",
           json_text(report, "shard"), json_text(report, "version"), json_text(report, "commit"),
           json_text(report, "started"));
    text_add(
        page,
        "<h2>Scores</h2><div class=\"scroll\"><table class=\"numbers\"><tr><th>mutants</th><th>not "
        "built</th><th>harmless</th><th>every check</th>"
        "<th>less the harmless</th><th>no golden, no pinned value</th><th>less the "
        "harmless</th></tr>");
    JSON_EACH(score, scores) {
        markup(page,
               "<tr><td>%s</td><td>%zu</td><td>%zu</td><td>%s</td><td>%s</td><td>%s</td><td><b>%s</"
               "b></td></tr>",
               score->string, json_size(score, "not_built"), json_size(score, "harmless"),
               score_text(score, "caught", false).text, score_text(score, "caught", true).text,
               score_text(score, "unpinned", false).text, score_text(score, "unpinned", true).text);
    }
    text_add(page, "</table></div>\n");
}

typedef enum { SURVIVED, ONLY_PINNED, HARMLESS, OTHER } Fate;

static Fate fate_of(const cJSON *mutant) {
    if (same_text(json_text(mutant, "status"), "survived")) {
        return json_text(mutant, "harmless")[0] != '\0' ? HARMLESS : SURVIVED;
    }
    return same_text(json_text(mutant, "status"), "caught") && !json_flag(mutant, "unpinned")
               ? ONLY_PINNED
               : OTHER;
}

static void add_diffs(Text *page, const cJSON *report, Fate fate, const char *heading) {
    bool any = false;
    JSON_EACH(mutant, json_get(report, "mutants")) {
        if (fate_of(mutant) != fate) {
            continue;
        }
        if (!any) {
            markup(page, "<h2>%s</h2>", heading);
        }
        any = true;
        AUTO_FREE char *verdict =
            fate == ONLY_PINNED ? mutation_verdict(mutant) : copy_of(json_text(mutant, "harmless"));
        JSON_EACH(edit, json_get(mutant, "edits")) {
            markup(page,
                   "<p><b>%s:%zu %s</b> %s<small>%s</small></p><pre class=\"diff\"><del>- "
                   "%s</del><ins>+ %s</ins></pre>\n",
                   json_text(edit, "file"), json_size(edit, "line"), json_text(mutant, "name"),
                   json_text(mutant, "description"), verdict, json_text(edit, "was"),
                   json_text(edit, "now"));
        }
    }
}

static const char *column_of(const cJSON *by) {
    return json_flag(by, "pinned") && !same_text(json_text(by, "kind"), "golden")
               ? "pinned value"
               : json_text(by, "kind");
}

static void add_matrix_row(Text *page, const cJSON *mutant, const Words *columns) {
    markup(page, "<tr><td>%s<small>%s</small></td>", json_text(mutant, "name"),
           json_text(mutant, "description"));
    for (size_t k = 0; k < columns->count; k++) {
        AUTO(words_free) Words catchers = {0};
        JSON_EACH(by, json_get(mutant, "by")) {
            if (same_text(column_of(by), columns->items[k])) {
                words_adopt(&catchers,
                            formatted("%s › %s", json_text(by, "case"), json_text(by, "check")));
            }
        }
        AUTO_FREE char *names = words_joined(&catchers, "\n");
        markup(page, "<td title=\"%s\">%s</td>", names,
               catchers.count > 0 ? numeral((double)catchers.count, 6).text : "");
    }
    text_add(page, "</tr>\n");
}

static void add_matrix(Text *page, const cJSON *report) {
    AUTO(words_free) Words columns = {0};
    JSON_EACH(mutant, json_get(report, "mutants")) {
        JSON_EACH(by, json_text(mutant, "name")[0] != '\0' ? json_get(mutant, "by") : NULL) {
            words_add_once(&columns, column_of(by));
        }
    }
    words_sort(&columns);
    if (columns.count > 0) {
        text_add(page, "<h2>Which checks catch which named bugs</h2><p class=\"quiet\">Each cell "
                       "counts the checks that failed, and names them when pointed at. "
                       "Without --thorough, the cases after the first to fail were not "
                       "run.</p><div class=\"scroll\"><table class=\"matrix\"><tr><th>bug</th>");
        for (size_t k = 0; k < columns.count; k++) {
            markup(page, "<th>%s</th>", columns.items[k]);
        }
        text_add(page, "</tr>\n");
        JSON_EACH(mutant, json_get(report, "mutants")) {
            if (json_text(mutant, "name")[0] != '\0') {
                add_matrix_row(page, mutant, &columns);
            }
        }
        text_add(page, "</table></div>\n");
    }
}

char *render_mutation_html(const cJSON *report) {
    Text page = {0};
    page_begin(&page, "machgate: planted bugs");
    add_scores(&page, report);
    add_diffs(&page, report, SURVIVED, "Survivors");
    add_diffs(&page, report, ONLY_PINNED, "Caught only by a golden or a pinned value");
    add_matrix(&page, report);
    add_diffs(&page, report, HARMLESS, "Survivors that cannot change a result");
    return page_end(&page);
}
