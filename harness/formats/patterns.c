#include "harness/formats/patterns.h"

#include "harness/base/size_limits.h"
#include "harness/formats/table/numbers.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* Steps of one match: enough for any honest pattern, and a few milliseconds of a runaway one. */
enum { MATCH_LIMIT = 1000000, LONGEST_LINE = 1 << 20 };

typedef struct {
    char *name;
    char *source;
    pcre2_code *code;
    Text last; /* what it matched in this row */
    size_t line;
} Pattern;

struct Scanner {
    char *name;
    Pattern *patterns;
    size_t count;
    size_t time; /* the pattern that starts a row, or `count` */
    pcre2_match_data *match;
    pcre2_match_context *context;
    Text line;
    size_t line_number;
    bool after_return;
    double *values;
    size_t value_count;
    uint32_t *lines;
    size_t rows;
    size_t matches;
    Error failure; /* the first */
};

static pcre2_code *compile(const char *pattern, Error *error) {
    int code = 0;
    PCRE2_SIZE offset = 0;
    PCRE2_UCHAR reason[200] = "";
    pcre2_code *compiled =
        pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED, 0, &code, &offset, NULL);
    if (compiled == NULL) {
        pcre2_get_error_message(code, reason, sizeof reason);
        describe(error, "the pattern is broken at character %zu: %s", offset, (const char *)reason);
    }
    return compiled;
}

bool pattern_check(const char *pattern, Error *error) {
    pcre2_code *code = compile(pattern, error);
    uint32_t groups = 0;
    if (code == NULL) {
        return false;
    }
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
    pcre2_code_free(code);
    return groups == 1 ||
           fail(error,
                "the pattern has %u groups, and needs one ( ) around the number; (?: ) is no group",
                groups);
}

Scanner *scanner_create(const cJSON *patterns, bool in_rows, const char *name) {
    Scanner *s = NEW(Scanner, 1);
    s->name = copy_of(name);
    s->time = json_count(patterns);
    JSON_EACH(item, patterns) {
        s->time = in_rows && same_text(item->string, "t") ? s->count : s->time;
        *APPEND(s->patterns, s->count) =
            (Pattern){copy_of(item->string), copy_of(json_string(item)),
                      compile(json_string(item), &s->failure)};
    }
    s->match = pcre2_match_data_create(2, NULL);
    s->context = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(s->context, MATCH_LIMIT);
    return s;
}

void scanner_destroy(Scanner *s) {
    if (s == NULL) {
        return;
    }
    for (size_t i = 0; i < s->count; i++) {
        pcre2_code_free(s->patterns[i].code);
        free(s->patterns[i].name);
        free(s->patterns[i].source);
        text_free(&s->patterns[i].last);
    }
    pcre2_match_data_free(s->match);
    pcre2_match_context_free(s->context);
    text_free(&s->line);
    free(s->patterns);
    free(s->values);
    free(s->lines);
    free(s->name);
    free(s);
}

static bool has_failed(const Scanner *s) {
    return s->failure.text[0] != '\0';
}

static bool value_of(Scanner *s, const Pattern *p, double *value) {
    if (p->line == 0 && s->time < s->count && s->patterns[s->time].line > 0) {
        return fail(&s->failure, "%s:%zu: the row that starts here has no match for %s: %s",
                    s->name, s->patterns[s->time].line, p->name, p->source);
    }
    if (p->line == 0) {
        return fail(&s->failure, "%s: no line matches the pattern for %s: %s", s->name, p->name,
                    p->source);
    }
    const char *text = text_string(&p->last) + strspn(text_string(&p->last), " \t");
    size_t length = strlen(text);
    while (length > 0 && strchr(" \t", text[length - 1]) != NULL) {
        length--;
    }
    Reading reading = {0};
    const bool good = read_number(text, length, &reading) && isfinite(reading.value) &&
                      !(reading.mark == ',' && reading.grouping);
    *value = reading.value;
    return good || fail(&s->failure, "%s:%zu: %s is \"%.60s\", which is no finite number", s->name,
                        p->line, p->name, text);
}

static void end_row(Scanner *s) {
    if (s->value_count >= MAX_DATA_BYTES / sizeof(double)) {
        describe(&s->failure, "%s: its rows are over the limit of %d MiB", s->name,
                 MAX_DATA_BYTES >> 20);
    }
    if (!has_failed(s) && s->time < s->count) { /* so that a log with no row is blamed for that */
        value_of(s, &s->patterns[s->time], &(double){0.0});
    }
    *APPEND(s->lines, s->rows) = s->time < s->count ? (uint32_t)s->patterns[s->time].line : 0;
    for (size_t i = 0; !has_failed(s) && i < s->count; i++) {
        value_of(s, &s->patterns[i], APPEND(s->values, s->value_count));
    }
}

/* Gives the ends of the group in its last match. */
static bool match_line(Scanner *s, const Pattern *p, size_t *ends) {
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(s->match);
    bool matched = false;
    for (size_t from = 0; from <= s->line.length; from = found[1] > from ? found[1] : from + 1) {
        const int groups = pcre2_match(p->code, (PCRE2_SPTR)text_string(&s->line), s->line.length,
                                       from, 0, s->match, s->context);
        if (groups < 0 && groups != PCRE2_ERROR_NOMATCH) {
            describe(&s->failure, "%s:%zu: the pattern for %s takes too many steps on this line",
                     s->name, s->line_number, p->name);
        }
        if (groups < 0) {
            break;
        }
        if (groups > 1 && (!matched || found[3] > found[2])) {
            if (matched && ends[1] > ends[0] && (size_t)(p - s->patterns) == s->time) {
                describe(&s->failure,
                         "%s:%zu: the pattern for t matches twice on this line, and each row needs "
                         "a line of its own",
                         s->name, s->line_number);
            }
            ends[0] = found[2];
            ends[1] = found[3];
            matched = true;
        }
    }
    return matched;
}

static void try_pattern(Scanner *s, size_t i) {
    Pattern *p = &s->patterns[i];
    size_t ends[2];
    if (has_failed(s) || !match_line(s, p, ends)) {
        return;
    }
    if (i == s->time && p->line > 0) {
        end_row(s);
    }
    for (size_t k = 0; i == s->time && k < s->count; k++) {
        s->patterns[k].line = 0;
    }
    s->matches++;
    p->line = s->line_number;
    p->last.length = 0;
    text_add_bytes(&p->last, text_string(&s->line) + ends[0],
                   ends[1] > ends[0] ? ends[1] - ends[0] : 0);
}

static void take_line(Scanner *s) {
    s->line_number++;
    if (s->time < s->count) {
        try_pattern(s, s->time);
    }
    for (size_t i = 0; i < s->count; i++) {
        if (i != s->time) {
            try_pattern(s, i);
        }
    }
    s->line.length = 0;
}

/* A lone carriage return ends a line too, as a progress bar's does. */
void scanner_feed(Scanner *s, const char *bytes, size_t count) {
    for (size_t start = 0, end = 0; s != NULL && start < count && !has_failed(s); start = ++end) {
        while (end < count && bytes[end] != '\n' && bytes[end] != '\r') {
            end++;
        }
        const bool second_half = s->after_return && end == start && bytes[end] == '\n';
        text_add_bytes(&s->line, bytes + start, end - start);
        s->after_return = end < count && bytes[end] == '\r';
        if (s->line.length > LONGEST_LINE) {
            describe(&s->failure, "%s:%zu: this line is over the limit of %d MiB for a pattern",
                     s->name, s->line_number + 1, LONGEST_LINE >> 20);
        } else if (end < count && !second_half) {
            take_line(s);
        }
    }
}

size_t scanner_matches(const Scanner *s) {
    return s != NULL ? s->matches : 0;
}

void scanner_end_line(Scanner *s) {
    if (s != NULL && s->line.length > 0) {
        take_line(s);
    }
}

bool scanner_feed_file(Scanner *s, const char *path, Error *error) {
    char block[1 << 16];
    FILE *file = fopen(path, "re");
    while (file != NULL && !feof(file) && !ferror(file)) {
        scanner_feed(s, block, fread(block, 1, sizeof block, file));
    }
    const bool good = (file != NULL && !ferror(file)) ||
                      fail(error, "%s: cannot read it: %s", path, strerror(errno));
    if (file != NULL) {
        fclose(file);
    }
    return good;
}

bool scanner_finish(Scanner *s, MatchedRows *rows, Error *error) {
    scanner_end_line(s);
    end_row(s);
    *rows = (MatchedRows){s->rows, s->values, s->lines};
    return !has_failed(s) || fail(error, "%s", s->failure.text);
}
