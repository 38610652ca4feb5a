#include "reports/render/review.h"

#include "reports/baseline/baseline.h"
#include "reports/render/markup.h"
#include "reports/render/render.h"

#include <ctype.h>

enum { MOST_WEAKENINGS = 5, MOST_ERRORS = 3 };

static void add_item(cJSON *list, const char *label, const char *text, const char *link) {
    if (text[0] != '\0') {
        cJSON *item = json_put_object(list, NULL);
        json_put_text(item, "label", label);
        json_put_text(item, "text", text);
        json_put_text(item, "link", link);
    }
}

static Phrase link_to(ChangeKind kind) {
    return phrase("#%s", CHANGE_LISTS[kind].key);
}

cJSON *review_sentences(const cJSON *results) {
    cJSON *list = cJSON_CreateArray();
    if (json_get(results, "baseline") != NULL) {
        AUTO_FREE char *accuracy = accuracy_line(results);
        AUTO_FREE char *changes = changes_line(results);
        AUTO_FREE char *edits = edits_line(results);
        add_item(list, "Accuracy", accuracy, "#moved");
        add_item(list, "Against the baseline", changes, "#moved");
        add_item(list, "Also changed", edits, "#also-changed");
    }
    const cJSON *trend = json_get(results, "trend");
    add_item(list, "Trend", json_text(trend, "text"),
             json_first(json_get(trend, "changes")) != NULL ? "#trend" : "");
    const cJSON *coverage = json_get(results, "coverage");
    AUTO_FREE char *address = relative_address(json_text(coverage, "page"));
    add_item(list, "Coverage", json_text(coverage, "text"), address);
    return list;
}

cJSON *review_marks(const cJSON *results) {
    cJSON *marks = cJSON_CreateArray();
    for (ChangeKind kind = VERDICTS; kind <= MOVED; kind++) {
        size_t count = 0;
        JSON_EACH(change, changes_of(results, kind)) {
            count += may_weaken(kind, change);
        }
        if (count > 0) {
            AUTO(text_free) Text text = {0};
            add_change_count(&text, kind, count);
            add_item(marks, "", text.data, link_to(kind).text);
        }
    }
    const cJSON *coverage = json_get(results, "coverage");
    if (starts_with(json_text(coverage, "text"), "FAILED")) {
        AUTO_FREE char *address = relative_address(json_text(coverage, "page"));
        add_item(marks, "", "coverage failed", address);
    }
    if (same_text(json_text(json_get(results, "baseline"), "audit"), "changed")) {
        add_item(marks, "", "the audit changed", "#also-changed");
    }
    return marks;
}

char *marked_verdict(const cJSON *results, Counts counts) {
    AUTO_JSON cJSON *marks = review_marks(results);
    Text text = {0};
    text_add(&text, verdict_word(counts));
    if (!same_text(text.data, "PASSED")) {
        return text_take(&text);
    }
    JSON_EACH(mark, marks) {
        text_join(&text, mark == marks->child ? ", but " : ", ", json_text(mark, "text"));
    }
    return text_take(&text);
}

static void add_change_lines(Words *lines, const cJSON *results, ChangeKind kind, size_t most) {
    size_t count = 0;
    JSON_EACH(change, changes_of(results, kind)) {
        const char *check = json_text(change, "check");
        if (count == 0) {
            words_adopt(lines, formatted("  %s:", CHANGE_LISTS[kind].heading));
        }
        if (count++ < most) {
            words_adopt(lines,
                        formatted("    %s%s%s: %s", json_text(change, "case"),
                                  check[0] != '\0' ? " › " : "", check, json_text(change, "text")));
        }
    }
    if (count > most) {
        words_adopt(lines, formatted("    and %zu more", count - most));
    }
}

/* Findings need the screen more than errors do, so those are listed only if there is none. */
Words review_lines(const cJSON *results, Counts counts) {
    AUTO_JSON cJSON *sentences = review_sentences(results);
    const bool has_room = json_first(json_get(results, "findings")) == NULL;
    Words lines = {0};
    JSON_EACH(sentence, sentences) {
        const char *label = json_text(sentence, "label");
        words_adopt(&lines, formatted("%c%s: %s", tolower((unsigned char)label[0]), label + 1,
                                      json_text(sentence, "text")));
        if (same_text(label, "Accuracy") && has_room) {
            add_change_lines(&lines, results, LESS_ACCURATE, MOST_ERRORS);
            add_change_lines(&lines, results, MORE_ACCURATE, MOST_ERRORS);
        }
        for (ChangeKind kind = VERDICTS; kind <= MOVED; kind++) {
            if (same_text(label, "Against the baseline") && CHANGE_LISTS[kind].weakens_the_gate) {
                add_change_lines(&lines, results, kind, MOST_WEAKENINGS);
            }
        }
    }
    AUTO_FREE char *verdict = marked_verdict(results, counts);
    if (!same_text(verdict, verdict_word(counts))) {
        words_add(&lines, verdict);
    }
    return lines;
}

bool runs_shrunk_problem(const cJSON *entry, const char *command) {
    return command[0] != '\0' &&
           same_text(json_text(json_get(entry, "smallest"), "command"), command);
}

bool finding_is_shrunk(const CaseIndex *index, const cJSON *finding) {
    bool shrunk = false;
    JSON_EACH(item, json_get(finding, "checks")) {
        shrunk = shrunk || runs_shrunk_problem(finding_check(index, item).entry,
                                               json_text(finding, "command"));
    }
    return shrunk;
}
