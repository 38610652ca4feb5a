/* summary.md, for a pull request or a job summary. Its lists are cut short to stay well inside the
 * 65,536 characters of a GitHub comment. */
#include "reports/baseline/baseline.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"
#include "reports/render/review.h"

enum {
    MOST_FAILURES = 15,
    MOST_CHANGES = 12,
    MOST_CLOSEST = 5,
    MOST_CASES = 60,
    MOST_FINDINGS = 8,
    LONGEST_FINDING = 600,
    LONGEST_TEXT = 240
};

typedef struct {
    char text[LONGEST_FINDING + 16];
} Clipped;

/* The start of a text's first line, cut between two characters. */
static Clipped clipped(const char *text, int longest) {
    int length = 0;
    while (text[length] != '\0' && text[length] != '\n' &&
           (length < longest || (text[length] & 0xC0) == 0x80)) {
        length++;
    }
    Clipped start;
    snprintf(start.text, sizeof start.text, "%.*s%s", length, text,
             text[length] != '\0' ? " …" : "");
    return start;
}

static void add_cells(Text *page, const char *first, const char *second, const char *third) {
    markdown(page, "| %s | %s | %s |\n", clipped(first, LONGEST_TEXT).text,
             clipped(second, LONGEST_TEXT).text, clipped(third, LONGEST_TEXT).text);
}

static void add_rest(Text *page, size_t count, size_t shown) {
    if (count > shown) {
        markdown(page, "\nAnd %zu more, in index.html.\n", count - shown);
    }
}

typedef void AddItem(Text *page, const cJSON *item);

/* A heading and the first items of a list, or nothing if it is empty. `head` starts a table. */
static void add_section(Text *page, const char *heading, const char *head, const cJSON *list,
                        size_t most, AddItem *add_item) {
    size_t count = 0;
    JSON_EACH(item, list) {
        if (count == 0) {
            text_printf(page, "\n### %s\n\n%s", heading, head);
        }
        if (count++ < most) {
            add_item(page, item);
        }
    }
    add_rest(page, count, most);
}

static void add_finding(Text *page, const cJSON *finding) {
    markdown(page, "- %s\n", clipped(json_text(finding, "text"), LONGEST_FINDING).text);
}

static void add_warning(Text *page, const cJSON *warning) {
    markdown(page, "- %s: %s\n", clipped(json_text(warning, "case"), LONGEST_TEXT).text,
             clipped(json_text(warning, "text"), LONGEST_TEXT).text);
}

static void add_change(Text *page, const cJSON *change) {
    add_cells(page, json_text(change, "case"), json_text(change, "check"),
              json_text(change, "text"));
}

static void add_changes(Text *page, const char *heading, const cJSON *changes) {
    add_section(page, heading, "| case | check | change |\n|---|---|---|\n", changes, MOST_CHANGES,
                add_change);
}

static void add_failures(Text *page, const cJSON *results) {
    AUTO(text_free) Text commands = {0};
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        if (is_failure(entry) && count < MOST_FAILURES) {
            const char *command = json_text(entry, "command");
            if (runs_shrunk_problem(entry, command)) {
                text_join(&commands, "\n", "# the shrunk problem, and not the draw that failed:");
            }
            text_join(&commands, "\n", command);
        }
        JSON_EACH(check, json_get(entry, "checks")) {
            if (is_failure(check) && count == 0) {
                text_add(page,
                         "\n### Failures\n\n| case | check | what was found |\n|---|---|---|\n");
            }
            if (is_failure(check) && count++ < MOST_FAILURES) {
                add_cells(page, json_text(entry, "name"), json_text(check, "name"),
                          json_text(check, "message"));
            }
        }
    }
    add_rest(page, count, MOST_FAILURES);
    if (commands.length > 0) {
        text_add(page, "\nTo repeat:\n\n");
        markdown_block(page, commands.data);
    }
}

static void add_paragraph(Text *page, const char *text) {
    if (text[0] != '\0') {
        markdown(page, "\n%s\n", text);
    }
}

static void add_header(Text *page, const cJSON *results) {
    const cJSON *baseline = json_get(results, "baseline");
    const Counts counts = count_all(results);
    AUTO_FREE char *verdict = marked_verdict(results, counts);
    AUTO_FREE char *counted = counts_in_full(counts);
    AUTO_FREE char *left_out = left_out_line(results);
    AUTO_JSON cJSON *sentences = review_sentences(results);
    markdown(page, "## machgate: %s\n\n%s, at commit %s.\n", verdict, counted,
             json_text(results, "commit"));
    if (baseline != NULL) {
        markdown(page, "The baseline is commit %s.\n", json_text(baseline, "commit"));
    } else {
        add_paragraph(page, no_baseline_line(results));
    }
    add_paragraph(page, left_out);
    JSON_EACH(sentence, sentences) {
        markdown(page, "\n%s: %s.\n", json_text(sentence, "label"), json_text(sentence, "text"));
    }
}

static void add_closest(Text *page, const cJSON *results) {
    Located closest[MOST_CLOSEST];
    const size_t count = closest_passes(results, closest, MOST_CLOSEST);
    text_add(
        page,
        count > 0
            ? "\n### Passes closest to their bounds\n\nThe margin is the share of the allowed room "
              "that is left. At 0, a check is about to fail.\n\n| margin | case | check | "
              "measured |\n|---|---|---|---|\n"
            : "");
    for (size_t i = 0; i < count; i++) {
        markdown(page, "| %s ", margin_text(json_number(closest[i].check, "margin")).text);
        add_cells(page, json_text(closest[i].entry, "name"), json_text(closest[i].check, "name"),
                  json_text(closest[i].check, "message"));
    }
}

static void add_cases(Text *page, const cJSON *results) {
    size_t count = 0;
    text_add(page, "\n<details><summary>Cases</summary>\n\n| status | case | title | checks "
                   "|\n|---|---|---|---|\n");
    JSON_EACH(entry, json_get(results, "cases")) {
        if (count++ < MOST_CASES) {
            markdown(page, "| %s%s ", status_of(entry),
                     json_flag(entry, "carried_over") ? ", carried over" : "");
            AUTO_FREE char *counts = counts_in_full(count_checks(entry));
            add_cells(page, json_text(entry, "name"), json_text(entry, "title"), counts);
        }
    }
    add_rest(page, count, MOST_CASES);
    text_add(page, "\n</details>\n");
}

char *render_markdown(const cJSON *results) {
    Text page = {0};
    add_header(&page, results);
    add_section(&page, "Findings", "", json_get(results, "findings"), MOST_FINDINGS, add_finding);
    add_failures(&page, results);
    add_section(&page, "Warnings", "", json_get(results, "warnings"), MOST_FAILURES, add_warning);
    for (ChangeKind kind = LESS_ACCURATE; kind <= MOVED; kind++) {
        add_changes(&page, CHANGE_LISTS[kind].heading, changes_of(results, kind));
    }
    add_changes(&page, "Trend", json_get(json_get(results, "trend"), "changes"));
    add_closest(&page, results);
    add_cases(&page, results);
    return text_take(&page);
}
