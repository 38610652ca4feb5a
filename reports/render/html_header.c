/* The top of index.html: all that a reviewer must know before opening anything, and the filter. */
#include "reports/baseline/baseline.h"
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"

#include <stdlib.h>

static void add_verdict(Text *page, const cJSON *results) {
    const Counts counts = count_all(results);
    const char *word = verdict_word(results);
    const cJSON *shard = json_get(results, "shard");
    size_t expected = 0;
    size_t carried = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        carried += json_flag(entry, "carried_over");
        JSON_EACH(check, json_get(entry, "checks")) {
            expected += !is_failure(check) && json_text(check, "expect_failure")[0] != '\0';
        }
    }
    const size_t cases = json_count(json_get(results, "cases"));
    markup(page,
           "<header class=\"%s\"><h1>%s</h1><span class=\"quiet\">commit %s · %s</span><p>%s in "
           "%zu case%s.",
           same_text(word, "PASSED")   ? "passed"
           : same_text(word, "FAILED") ? "failed"
                                       : "skipped",
           word, short_commit(json_text(results, "commit")).text, json_text(results, "started"),
           counts_line(counts).text, cases, plural(cases));
    const size_t numbers[] = {counts.error, expected, carried};
    const char *const leads[] = {"Could not be judged", "Expected failures",
                                 "Cases carried over from an earlier run"};
    for (size_t i = 0; i < 3; i++) {
        if (numbers[i] > 0) {
            markup(page, " %s: %zu.", leads[i], numbers[i]);
        }
    }
    if (shard != NULL) {
        markup(page, " This is only shard %zu of %zu.", json_size(shard, "index"),
               json_size(shard, "count"));
    }
    AUTO_FREE char *left_out = left_out_line(results);
    if (left_out[0] != '\0') {
        markup(page, " <b>%s</b>", left_out);
    }
    const size_t warnings = json_count(json_get(results, "warnings"));
    if (warnings > 0) {
        markup(page, " <a href=\"#warnings\">%zu warning%s</a>.</p>", warnings, plural(warnings));
    } else {
        text_add(page, " No warning.</p>");
    }
}

static void add_context(Text *page, const cJSON *results) {
    const cJSON *trend = json_get(results, "trend");
    const cJSON *coverage = json_get(results, "coverage");
    if (json_get(results, "baseline") != NULL) {
        AUTO_FREE char *changes = changes_line(results);
        markup(page, "<p><a href=\"#moved\">Against the baseline</a>: %s.</p>", changes);
    } else {
        markup(page, "<p class=\"quiet\">%s</p>", no_baseline_line(results));
    }
    if (json_count(json_get(trend, "changes")) > 0) {
        markup(page, "<p><a href=\"#trend\">Trend</a>: %s.</p>", json_text(trend, "text"));
    } else if (trend != NULL) {
        markup(page, "<p>Trend: %s.</p>", json_text(trend, "text"));
    }
    if (coverage != NULL) {
        AUTO_FREE char *address = relative_address(json_text(coverage, "page"));
        markup(page, "<p><a href=\"%s\">Coverage</a>: %s.</p>", address,
               json_text(coverage, "text"));
    }
}

/* For each kind of check, in the order of names: how many there are, and how many failed. */
typedef struct {
    Words names;
    size_t *counts[2];
} Kinds;

static Kinds count_kinds(const cJSON *results) {
    Kinds kinds = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            words_add_once(&kinds.names, json_text(check, "kind"));
        }
    }
    words_sort(&kinds.names);
    kinds.counts[0] = NEW(size_t, kinds.names.count);
    kinds.counts[1] = NEW(size_t, kinds.names.count);
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            for (size_t k = 0; k < kinds.names.count; k++) {
                const bool own = same_text(kinds.names.items[k], json_text(check, "kind"));
                kinds.counts[0][k] += own && !same_text(status_of(check), "skipped");
                kinds.counts[1][k] += own && is_failure(check);
            }
        }
    }
    return kinds;
}

static void kinds_free(Kinds *kinds) {
    words_free(&kinds->names);
    free(kinds->counts[0]);
    free(kinds->counts[1]);
}

static void add_kinds(Text *page, const Kinds *kinds) {
    text_add(page, "<ul id=\"kinds\" aria-label=\"Checks by kind\">");
    for (size_t k = 0; k < kinds->names.count; k++) {
        if (kinds->counts[1][k] > 0) {
            markup(page, "<li class=\"failed\"><b>%s</b> %zu of %zu failed</li>",
                   kinds->names.items[k], kinds->counts[1][k], kinds->counts[0][k]);
        }
    }
    for (size_t k = 0; k < kinds->names.count; k++) {
        if (kinds->counts[1][k] == 0) {
            markup(page, "<li>%s %zu passed</li>", kinds->names.items[k], kinds->counts[0][k]);
        }
    }
    text_add(page, "</ul>");
}

static void add_choice(Text *page, const char *label, const char *id, const Words *options) {
    markup(page, "<label>%s <select id=\"%s\"><option value=\"\">any</option>", label, id);
    for (size_t i = 0; i < options->count; i++) {
        markup(page, "<option value=\"%s\">%s</option>", options->items[i], options->items[i]);
    }
    text_add(page, "</select></label>");
}

static void add_filter(Text *page, const cJSON *results, const Words *kinds) {
    AUTO(words_free) Words labels = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(label, json_get(entry, "labels")) {
            words_add_once(&labels, json_string(label));
        }
    }
    words_sort(&labels);
    text_add(page, "<div id=\"filter\" role=\"search\" hidden><label>Status <select "
                   "id=\"status\"><option value=\"\">any</option>"
                   "<option value=\"failed error\">failed or "
                   "error</option><option>failed</option><option>error</option>"
                   "<option>passed</option><option>skipped</option></select></label>");
    add_choice(page, "Kind", "kind", kinds);
    add_choice(page, "Label", "label", &labels);
    text_add(page, "<label>Text <input id=\"text\" type=\"search\"></label>"
                   "<button id=\"expand\" type=\"button\">Open all</button><output "
                   "id=\"shown\"></output></div>\n");
}

void html_header(Text *page, const cJSON *results) {
    AUTO(kinds_free) Kinds kinds = count_kinds(results);
    add_verdict(page, results);
    add_context(page, results);
    add_kinds(page, &kinds);
    text_add(page, "</header>\n");
    add_filter(page, results, &kinds.names);
}
