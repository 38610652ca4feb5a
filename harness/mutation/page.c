/* mutation.html: the scores, each survivor as a diff at its line, and which checks catch which
 * named bugs. */
#include "harness/mutation/report.h"
#include "reports/render/markup.h"

static void add_headline(Text *page, const cJSON *report) {
    const cJSON *all = json_get(json_get(report, "scores"), "all");
    const bool complete =
        json_size(all, "together") + json_size(all, "harmless") == json_size(all, "built");
    AUTO(words_free) Words kinds = json_words(json_get(report, "without"));
    AUTO_FREE char *without = words_joined(&kinds, ", ");
    markup(page,
           "<header class=\"%s\"><h1>%s caught</h1><p>Of all the planted bugs that build, with "
           "nothing excused, and with no golden and no pinned value.%s%s%s%s%s</p>"
           "<p class=\"quiet\">machgate %s · commit %s · %s</p></header>\n",
           complete ? "passed" : "skipped", score_text(all, "together", false).text,
           kinds.count > 0 ? " Left out by --without: " : "", without, kinds.count > 0 ? "." : "",
           json_text(report, "shard")[0] != '\0' ? " This is only shard " : "",
           json_text(report, "shard"), json_text(report, "version"), json_text(report, "commit"),
           json_text(report, "started"));
}

static void add_raw_scores(Text *page, const cJSON *report) {
    markup(page,
           "<h2>Raw scores</h2><p class=\"quiet\">The second command was <code>%s</code>.</p>"
           "<div class=\"scroll\"><table class=\"numbers\"><tr><th>mutants</th><th>the cases</th>"
           "<th>only the second command</th><th>together</th></tr>",
           json_text(report, "then"));
    JSON_EACH(score, json_get(report, "scores")) {
        markup(page, "<tr><td>%s</td><td>%s</td><td>%s</td><td><b>%s</b></td></tr>", score->string,
               score_text(score, "unpinned", false).text, score_text(score, "then", false).text,
               score_text(score, "together", false).text);
    }
    text_add(page, "</table></div>\n");
}

static void add_scores_of_cases(Text *page, const cJSON *report) {
    text_add(page, "<h2>Scores of the cases</h2><div class=\"scroll\"><table class=\"numbers\"><tr>"
                   "<th>mutants</th><th>not built</th><th>harmless</th><th>every check</th>"
                   "<th>less the harmless</th><th>no golden, no pinned value</th>"
                   "<th>less the harmless</th></tr>");
    JSON_EACH(score, json_get(report, "scores")) {
        markup(page,
               "<tr><td>%s</td><td>%zu</td><td>%zu</td><td>%s</td><td>%s</td><td><b>%s</b></td>"
               "<td>%s</td></tr>",
               score->string, json_size(score, "not_built"), json_size(score, "harmless"),
               score_text(score, "caught", false).text, score_text(score, "caught", true).text,
               score_text(score, "unpinned", false).text, score_text(score, "unpinned", true).text);
    }
    text_add(page, "</table></div>\n");
}

typedef enum { SURVIVED, ONLY_PINNED, ONLY_THEN, HARMLESS, OTHER } Fate;

static Fate fate_of(const cJSON *mutant) {
    if (mutant_caught_by_then(mutant)) {
        return ONLY_THEN;
    }
    if (mutant_survived(mutant)) {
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
            fate == HARMLESS ? copy_of(json_text(mutant, "harmless")) : mutation_verdict(mutant);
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

static void add_finding_row(Text *page, const cJSON *mutant) {
    const cJSON *finding = json_get(mutant, "finding");
    AUTO(words_free) Words stages = json_words(json_get(mutant, "stages"));
    AUTO_FREE char *labelled = words_joined(&stages, ", ");
    const char *verdict = mutant_is_diagnosed(mutant) ? "yes" : "no";
    markup(page, "<tr><td>%s</td><td>%s</td><td>%s</td><td>%s</td><td>%s</td></tr>\n",
           json_text(mutant, "name"), labelled, json_text(finding, "stage"),
           mutant_is_labelled(mutant) ? verdict : "",
           finding != NULL ? json_text(finding, "text") : "none");
}

static void add_findings(Text *page, const cJSON *report) {
    const cJSON *diagnosis = json_get(report, "diagnosis");
    if (diagnosis == NULL ||
        json_size(json_get(json_get(report, "scores"), "named"), "built") == 0) {
        return;
    }
    markup(page,
           "<h2>Where the first finding puts each named bug</h2><p>It names the right stage for "
           "%zu of %zu labelled named mutants.</p><div class=\"scroll\"><table><tr><th>bug</th>"
           "<th>its stage</th><th>stage found</th><th>right</th><th>first finding</th></tr>\n",
           json_size(diagnosis, "right"), json_size(diagnosis, "labelled"));
    JSON_EACH(mutant, json_get(report, "mutants")) {
        if (json_text(mutant, "name")[0] != '\0') {
            add_finding_row(page, mutant);
        }
    }
    text_add(page, "</table></div>\n");
}

char *render_mutation_html(const cJSON *report) {
    Text page = {0};
    page_begin(&page, "machgate: planted bugs");
    add_headline(&page, report);
    if (json_text(report, "then")[0] != '\0') {
        add_raw_scores(&page, report);
    }
    add_scores_of_cases(&page, report);
    add_diffs(&page, report, SURVIVED, "Survivors");
    add_diffs(&page, report, ONLY_PINNED, "Caught only by a golden or a pinned value");
    add_matrix(&page, report);
    add_findings(&page, report);
    add_diffs(&page, report, ONLY_THEN, "Caught by the second command, and by no unpinned check");
    add_diffs(&page, report, HARMLESS, "Survivors that cannot change a result");
    return page_end(&page);
}
