#include "reports/render/terminal.h"

#include "harness/base/files.h"
#include "reports/render/render.h"
#include "reports/render/review.h"

#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

/* A run that fails fits one screen, unless its warnings leave the findings too little of it. */
enum { SCREEN_LINES = 40, CASE_LINES = 12, LEAST_FINDING_LINES = 14 };

bool is_terminal(FILE *stream) {
    return isatty(fileno(stream)) && !same_text(getenv("TERM"), "dumb");
}

void print_lines(FILE *stream, const Words *lines) {
    for (size_t i = 0; i < lines->count; i++) {
        print_line(stream, "%s", lines->items[i]);
    }
}

void print_warning(FILE *stream, const char *case_name, const char *text) {
    print_line(stream, "warning: %s: %s", case_name, text);
}

static void print_status(FILE *stream, const char *indent, const cJSON *item) {
    static const char *const STATUSES[] = {"passed", "skipped", "failed", "error", NULL};
    static const char *const WORDS[] = {"PASS ", "SKIP ", "FAIL ", "ERROR"};
    static const char *const COLOURS[] = {"\033[32m", "\033[33m", "\033[1;31m", "\033[1;31m"};
    const int status = position_in(STATUSES, status_of(item)) & 3;
    const char *no_colour = getenv("NO_COLOR");
    const bool coloured = is_terminal(stream) && (no_colour == NULL || no_colour[0] == '\0');
    fprintf(stream, "%s%s%s%s ", indent, coloured ? COLOURS[status] : "", WORDS[status],
            coloured ? "\033[0m" : "");
}

/* One failed run makes the same error in each of its checks, which is printed once. */
static void print_failures(FILE *stream, const cJSON *entry) {
    AUTO(words_free) Words seen = {0};
    JSON_EACH(check, json_get(entry, "checks")) {
        if (!is_failure(check)) {
            continue;
        }
        const char *message = json_text(check, "message");
        const bool repeated = same_text(status_of(check), "error") && words_have(&seen, message);
        print_status(stream, "  ", check);
        print_line(stream, "%s%s", json_text(check, "name"), repeated ? ": as above" : "");
        if (!repeated) {
            AUTO(words_free) Words lines = {0};
            add_detail_lines(&lines, entry, check, SIZE_MAX);
            print_lines(stream, &lines);
            words_add(&seen, message);
        }
    }
}

static void print_case(FILE *stream, const cJSON *entry) {
    const Counts counts = count_checks(entry);
    AUTO(text_free) Text notes = {0};
    text_printf(&notes, "%zu of %zu checks%s", counts.passed, counts.total,
                is_failure(entry) ? " passed" : "");
    if (counts.expected_failures > 0) {
        text_printf(&notes, ", %zu as expected failure%s", counts.expected_failures,
                    plural(counts.expected_failures));
    }
    if (json_size(entry, "draws") > 0) {
        text_printf(&notes, ", %zu draws", json_size(entry, "draws"));
    }
    if (json_size(entry, "redrawn") > 0) {
        text_printf(&notes, " after discarding %zu", json_size(entry, "redrawn"));
    }
    if (json_flag(entry, "carried_over")) {
        text_add(&notes, ", carried over");
    } else if (json_number(entry, "seconds") > 0.0) {
        text_printf(&notes, ", %.2f s", json_number(entry, "seconds"));
    }
    print_status(stream, "", entry);
    print_line(stream, "%s (%s)%s", json_text(entry, "name"), notes.data,
               json_flag(entry, "unfinished") ? ": not finished" : "");
}

/* Whether it has nothing to show, since a failure elsewhere kept it from being run in full. */
static bool was_spared(const cJSON *entry) {
    bool spared = false;
    JSON_EACH(check, json_get(entry, "checks")) {
        spared = spared || json_flag(check, "not_run");
    }
    return spared && !is_failure(entry);
}

void terminal_case(Screen *screen, const cJSON *entry) {
    if (!screen->verbose && was_spared(entry)) {
        return;
    }
    if (!screen->verbose && screen->lines >= CASE_LINES) {
        words_add(&screen->held, json_text(entry, "name"));
        return;
    }
    print_case(screen->stream, entry);
    screen->lines++;
    if (screen->verbose && !json_flag(entry, "unfinished")) {
        print_failures(screen->stream, entry);
    }
    fflush(screen->stream);
}

static size_t failed_cases(const cJSON *results) {
    size_t failed = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        failed += is_failure(entry);
    }
    return failed;
}

/* With no findings there is room for every case. Otherwise the held ones share a line. */
static void print_held(Screen *screen, const cJSON *results) {
    const bool green = json_count(json_get(results, "findings")) == 0;
    AUTO(case_index_free) CaseIndex index = case_index(results);
    enum { MOST_NAMES = 5 };
    AUTO(text_free) Text names = {0};
    size_t failed = 0;
    for (size_t i = 0; i < screen->held.count; i++) {
        const cJSON *entry = case_index_find(&index, screen->held.items[i]);
        if (is_failure(entry) && ++failed <= MOST_NAMES) {
            text_printf(&names, "%s%s", failed == 1 ? ": " : ", ", screen->held.items[i]);
        }
        if (green || screen->held.count == 1) {
            print_case(screen->stream, entry);
        }
    }
    if (!green && screen->held.count > 1) {
        print_line(screen->stream, "and %zu more cases, of which %zu failed (%zu in all)%s%s",
                   screen->held.count, failed, failed_cases(results), text_string(&names),
                   failed > MOST_NAMES ? ", …" : "");
    }
    screen->lines += screen->held.count > 0;
    words_free(&screen->held);
}

void terminal_summary(Screen *screen, const cJSON *results, const char *folder) {
    FILE *stream = screen->stream;
    print_held(screen, results);
    size_t lines = screen->lines + json_count(json_get(results, "warnings")) + 2;
    JSON_EACH(warning, json_get(results, "warnings")) {
        print_warning(stream, json_text(warning, "case"), json_text(warning, "text"));
    }
    AUTO_FREE char *left_out = left_out_line(results);
    if (left_out[0] != '\0') {
        print_line(stream, "%s", left_out);
        lines++;
    }
    const Counts counts = count_all(results);
    AUTO(words_free) Words review = review_lines(results, counts);
    print_lines(stream, &review);
    lines += review.count;
    if (screen->verbose) {
        JSON_EACH(finding, json_get(results, "findings")) {
            print_line(stream, "finding: %s", json_text(finding, "text"));
            if (json_get(finding, "needs") != NULL) {
                print_line(stream, "  %s: %s", SHRUNK_REPEAT, json_text(finding, "command"));
            }
        }
    } else {
        terminal_findings(stream, results,
                          lines + LEAST_FINDING_LINES < SCREEN_LINES ? SCREEN_LINES - lines
                                                                     : LEAST_FINDING_LINES);
    }
    if (folder != NULL) {
        AUTO_FREE char *page = path_join(folder, "index.html");
        print_line(stream, "report: %s", page);
    }
    print_line(stream, "%s", counts_line(counts).text);
}
