#include "reports/render/terminal.h"

#include "harness/base/files.h"
#include "reports/baseline/baseline.h"
#include "reports/render/render.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A run that fails fits one screen, unless its warnings leave the findings too little of it. */
enum { SCREEN_LINES = 40, CASE_LINES = 12, LEAST_FINDING_LINES = 14 };

bool is_terminal(FILE *stream) {
    return isatty(fileno(stream)) && !same_text(getenv("TERM"), "dumb");
}

void print_line(FILE *stream, const char *format, ...) {
    AUTO(text_free) Text line = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&line, format, arguments);
    va_end(arguments);
    AUTO_FREE char *clean = printable(text_string(&line));
    fprintf(stream, "%s\n", clean);
}

void print_warning(FILE *stream, const char *case_name, const char *text) {
    print_line(stream, "warning: %s: %s", case_name, text);
}

Numeral margin_text(double margin) {
    return isnan(margin) ? (Numeral){"–"} : numeral(margin, 3);
}

char *failure_details(const cJSON *entry, const cJSON *check, size_t most) {
    Text text = {0};
    size_t count = 0;
    JSON_EACH(measurement, json_get(check, "measurements")) {
        if (is_failure(measurement) && count++ < most) {
            text_join(&text, "\n", json_text(measurement, "text"));
        }
    }
    if (count > most) {
        text_printf(&text, "\nand %zu more", count - most);
    }
    if (count == 0 || json_text(check, "expect_failure")[0] != '\0') {
        text.length = 0;
        text_add(&text, json_text(check, "message"));
    }
    if (json_text(check, "claim")[0] != '\0' &&
        !same_text(json_text(check, "kind"), CASE_FILE_KIND)) {
        text_printf(&text, "\nclaim: %s", json_text(check, "claim"));
    }
    if (json_text(entry, "command")[0] != '\0') {
        text_printf(&text, "\nrepeat: %s", repeat_command(entry, check));
    }
    return text_take(&text);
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

static void print_indented(FILE *stream, const char *text) {
    for (const char *line = text; *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        print_line(stream, "        %.*s", (int)length, line);
        line += length + (line[length] != '\0');
    }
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
            AUTO_FREE char *details = failure_details(entry, check, SIZE_MAX);
            print_indented(stream, details);
            words_add(&seen, message);
        }
    }
}

static void print_case(FILE *stream, const cJSON *entry) {
    const Counts counts = count_checks(entry);
    const size_t total = counts.passed + counts.failed + counts.error + counts.skipped;
    size_t expected = 0;
    JSON_EACH(check, json_get(entry, "checks")) {
        expected +=
            same_text(status_of(check), "passed") && json_text(check, "expect_failure")[0] != '\0';
    }
    AUTO(text_free) Text notes = {0};
    text_printf(&notes, "%zu of %zu checks", counts.passed, total);
    if (expected > 0) {
        text_printf(&notes, ", %zu as expected failure%s", expected, expected == 1 ? "" : "s");
    }
    if (json_size(entry, "draws") > 0) {
        text_printf(&notes, ", %zu draws", json_size(entry, "draws"));
    }
    if (json_size(entry, "redrawn") > 0) {
        text_printf(&notes, " after %zu invalid", json_size(entry, "redrawn"));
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

void terminal_case(Screen *screen, const cJSON *entry) {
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

static void print_held(Screen *screen, const cJSON *results) {
    const bool green = json_count(json_get(results, "findings")) == 0;
    CaseIndex index = case_index(results);
    size_t failed = 0;
    for (size_t i = 0; i < screen->held.count; i++) {
        const cJSON *entry = case_index_find(&index, screen->held.items[i]);
        failed += is_failure(entry);
        if (green || screen->held.count == 1) {
            print_case(screen->stream, entry);
        }
    }
    if (!green && screen->held.count > 1) {
        print_line(screen->stream, "and %zu more cases, of which %zu failed", screen->held.count,
                   failed);
    }
    screen->lines += screen->held.count > 0;
    words_free(&screen->held);
    free(index.entries);
}

/* Returns how many lines that took. */
static size_t print_weakenings(FILE *stream, const cJSON *baseline) {
    enum { MOST = 5 };
    size_t lines = 0;
    for (size_t kind = 0; kind < CHANGE_KINDS; kind++) {
        size_t count = 0;
        JSON_EACH(change, weakens_the_gate(kind) ? json_get(baseline, CHANGE_KEYS[kind]) : NULL) {
            const char *check = json_text(change, "check");
            if (count == 0) {
                print_line(stream, "  %s:", CHANGE_HEADINGS[kind]);
            }
            if (count++ < MOST) {
                print_line(stream, "    %s%s%s: %s", json_text(change, "case"),
                           check[0] != '\0' ? " › " : "", check, json_text(change, "text"));
            }
        }
        if (count > MOST) {
            print_line(stream, "    and %zu more", count - MOST);
        }
        lines += count > MOST ? MOST + 2 : count + (count > 0);
    }
    return lines;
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
    if (json_get(results, "baseline") != NULL) {
        AUTO_FREE char *changes = changes_line(results);
        print_line(stream, "against the baseline: %s", changes);
        lines += 1 + print_weakenings(stream, json_get(results, "baseline"));
    }
    if (json_get(results, "trend") != NULL) {
        print_line(stream, "trend: %s", json_text(json_get(results, "trend"), "text"));
        lines++;
    }
    if (screen->verbose) {
        JSON_EACH(finding, json_get(results, "findings")) {
            print_line(stream, "finding: %s", json_text(finding, "text"));
            if (json_get(finding, "needs") != NULL) {
                print_line(stream, "  repeat: %s", json_text(finding, "command"));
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
    print_line(stream, "%s", counts_line(count_all(results)).text);
}
