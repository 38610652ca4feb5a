/* The top of index.html: all that a reviewer must know before opening anything, and the filter. */
#include "reports/render/html_parts.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"
#include "reports/render/review.h"

static void add_count(Text *page, const char *label, size_t count) {
    if (count > 0) {
        markup(page, " %s: %zu.", label, count);
    }
}

/* A pass with a mark is not green. */
static void add_headline(Text *page, const cJSON *results, Counts counts) {
    const char *word = verdict_word(counts);
    AUTO_JSON cJSON *marks = review_marks(results);
    const bool marked_pass = same_text(word, "PASSED") && marks->child != NULL;
    markup(page, "<header class=\"%s\"><h1>%s</h1>%s",
           same_text(word, "FAILED")                   ? "failed"
           : same_text(word, "PASSED") && !marked_pass ? "passed"
                                                       : "skipped",
           word, marked_pass ? "but " : "");
    JSON_EACH(mark, marks) {
        markup(page, "<a class=\"badge failed caveat\" href=\"%s\">%s</a> ",
               json_text(mark, "link"), json_text(mark, "text"));
    }
    markup(page, "<span class=\"quiet\">commit %s · %s</span>",
           short_commit(json_text(results, "commit")).text, json_text(results, "started"));
}

static void add_counts(Text *page, const cJSON *results, Counts counts) {
    const cJSON *shard = json_get(results, "shard");
    size_t carried = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        carried += json_flag(entry, "carried_over");
    }
    const size_t cases = json_count(json_get(results, "cases"));
    AUTO_FREE char *counted = counts_in_full(counts);
    markup(page, "<p>%s in %zu case%s.", counted, cases, plural(cases));
    add_count(page, "Could not be judged", counts.error);
    add_count(page, "Cases carried over from an earlier run", carried);
    if (shard != NULL) {
        markup(page, " This is only shard %zu of %zu.", json_size(shard, "index"),
               json_size(shard, "count"));
    }
    AUTO_FREE char *left_out = left_out_line(results);
    markup(page, " <b>%s</b>", left_out);
    const size_t warnings = json_count(json_get(results, "warnings"));
    if (warnings > 0) {
        markup(page, " <a href=\"#warnings\">%zu warning%s</a>.</p>", warnings, plural(warnings));
    } else {
        text_add(page, " No warning.</p>");
    }
}

static void add_context(Text *page, const cJSON *results) {
    AUTO_JSON cJSON *sentences = review_sentences(results);
    if (json_get(results, "baseline") == NULL) {
        markup(page, "<p class=\"quiet\">%s</p>", no_baseline_line(results));
    }
    JSON_EACH(sentence, sentences) {
        const char *label = json_text(sentence, "label");
        if (json_text(sentence, "link")[0] != '\0') {
            markup(page, "<p><a href=\"%s\">%s</a>", json_text(sentence, "link"), label);
        } else {
            markup(page, "<p>%s", label);
        }
        markup(page, ": %s.</p>", json_text(sentence, "text"));
    }
}

/* Of each kind of check: how many were judged, and how many failed. Failing kinds come first. */
static void add_kinds(Text *page, const cJSON *results, const Words *kinds) {
    AUTO(text_free) Text passing = {0};
    text_add(page, "<ul id=\"kinds\" aria-label=\"Checks by kind\">");
    for (size_t k = 0; k < kinds->count; k++) {
        size_t passed = 0;
        size_t failed = 0;
        JSON_EACH(entry, json_get(results, "cases")) {
            JSON_EACH(check, json_get(entry, "checks")) {
                const bool of_this_kind = same_text(kinds->items[k], json_text(check, "kind"));
                passed += of_this_kind && has_passed(check);
                failed += of_this_kind && is_failure(check);
            }
        }
        if (failed > 0) {
            markup(page,
                   "<li class=\"failed\" data-kind=\"%s\"><b>%s</b> <span class=\"tally\">%zu of "
                   "%zu failed</span></li>",
                   kinds->items[k], kinds->items[k], failed, passed + failed);
        } else {
            markup(&passing, "<li data-kind=\"%s\">%s <span class=\"tally\">%zu passed</span></li>",
                   kinds->items[k], kinds->items[k], passed);
        }
    }
    text_printf(page, "%s</ul>", text_string(&passing));
}

static void add_choice(Text *page, const char *label, const char *id, const Words *options) {
    markup(page, "<label>%s <select id=\"%s\" autocomplete=\"off\"><option value=\"\">any</option>",
           label, id);
    for (size_t i = 0; i < options->count; i++) {
        markup(page, "<option value=\"%s\">%s</option>", options->items[i], options->items[i]);
    }
    text_add(page, "</select></label>");
}

static void add_filter(Text *page, const Words *kinds, const Words *labels) {
    text_add(page, "<div id=\"filter\" role=\"search\" hidden><label>Status <select "
                   "id=\"status\" autocomplete=\"off\"><option value=\"\">any</option>"
                   "<option value=\"failed error\">failed or "
                   "error</option><option>failed</option><option>error</option>"
                   "<option>passed</option><option value=\"expected\">expected "
                   "failure</option><option>skipped</option></select></label>");
    add_choice(page, "Kind", "kind", kinds);
    add_choice(page, "Label", "label", labels);
    text_add(page, "<label>Text <input id=\"text\" type=\"search\" autocomplete=\"off\"></label>"
                   "<button id=\"expand\" type=\"button\">Open all</button><output "
                   "id=\"shown\"></output></div>\n");
}

void html_header(Text *page, const cJSON *results, Counts counts) {
    AUTO(words_free) Words kinds = {0};
    AUTO(words_free) Words labels = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            words_add_once(&kinds, json_text(check, "kind"));
        }
        JSON_EACH(label, json_get(entry, "labels")) {
            words_add_once(&labels, json_string(label));
        }
    }
    words_sort(&kinds);
    words_sort(&labels);
    add_headline(page, results, counts);
    add_counts(page, results, counts);
    add_context(page, results);
    add_filter(page, &kinds, &labels);
    add_kinds(page, results, &kinds);
    text_add(page, "</header>\n");
}
