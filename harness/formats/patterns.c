#include "harness/formats/patterns.h"

#include "harness/base/size_limits.h"
#include "harness/formats/line_filter.h"
#include "harness/formats/table/numbers.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_LINE = 1 << 20 };

/* A scalar, or a column of a history. */
typedef struct {
    const char *name; /* that of its column */
    char *source;
    NumberPattern *pattern;
    Text last;    /* what it matched in this row */
    double value; /* of that */
    size_t line;  /* where, or 0 */
    Text whole_line;
    bool keeps_every_match;
} Target;

struct Scanner {
    Table table; /* it has a column for each target, and its path names the log in messages */
    Target *targets;
    size_t count;
    Target *time;      /* which starts a row, or NULL */
    LineReader reader; /* or {0} */
    LineFilter filter;
    LogLine line;
    size_t line_number;
    bool after_return;
    bool start_inferred;
    size_t matches;
    Error failure; /* the first */
};

Scanner *scanner_create(const cJSON *patterns, bool in_rows, const char *name) {
    Scanner *s = NEW(Scanner, 1);
    s->table = (Table){.path = copy_of(name), .has_header = true};
    s->targets = NEW(Target, json_count(patterns));
    JSON_EACH(item, patterns) {
        Column *column = APPEND(s->table.columns, s->table.column_count);
        column->name = copy_of(item->string);
        Target *target = &s->targets[s->count++];
        *target = (Target){.name = column->name,
                           .source = copy_of(json_string(item)),
                           .pattern = pattern_create(json_string(item))};
        line_filter_add(&s->filter, target->source);
        s->time = in_rows && same_text(item->string, "t") ? target : s->time;
    }
    return s;
}

void scanner_keep_every_match(Scanner *s, const char *name) {
    for (Target *target = s->targets; target < s->targets + s->count; target++) {
        target->keeps_every_match |= same_text(target->name, name);
    }
}

Scanner *scanner_for_lines(LineReader reader, const char *name) {
    Scanner *s = scanner_create(NULL, false, name);
    s->reader = reader;
    return s;
}

void scanner_look_for(Scanner *s, const char *pattern) {
    line_filter_add(&s->filter, pattern);
}

void scanner_destroy(Scanner *s) {
    if (s == NULL) {
        return;
    }
    for (Target *target = s->targets; target < s->targets + s->count; target++) {
        pattern_destroy(target->pattern);
        free(target->source);
        text_free(&target->last);
        text_free(&target->whole_line);
    }
    line_filter_free(&s->filter);
    log_line_free(&s->line);
    free(s->targets);
    table_free(&s->table);
    free(s);
}

static bool has_failed(const Scanner *s) {
    return s->failure.text[0] != '\0';
}

/* NaN unless it is one number. 1,234 could be two different ones. */
static double number_in(const char *text, size_t length) {
    Reading reading;
    return read_number(text, length, &reading) && !(reading.mark == ',' && reading.grouping)
               ? reading.value
               : NAN;
}

static double last_value(const Target *target) {
    return target->line > 0 ? target->value : NAN;
}

static void require_value(Scanner *s, const Target *target) {
    if (has_failed(s) || isfinite(last_value(target))) {
        return;
    }
    if (target->line > 0) {
        describe(&s->failure, "%s:%zu: %s is \"%.60s\", which is no finite number", s->table.path,
                 target->line, target->name, text_string(&target->last));
    } else if (s->time != NULL && s->time->line > 0) {
        describe(&s->failure, "%s:%zu: the row that starts here has no match for %s: %s",
                 s->table.path, s->time->line, target->name, target->source);
    } else {
        describe(&s->failure, "%s: no line matches the pattern for %s: %s", s->table.path,
                 target->name, target->source);
    }
}

/* Before the first t there is no time, and the row is at 0. */
static void add_value(Scanner *s, const Target *target) {
    const double value = target->line == 0 && target == s->time ? 0.0 : last_value(target);
    Column *column = &s->table.columns[target - s->targets];
    if (!has_failed(s) && column->numbers * s->count >= MAX_DATA_BYTES / sizeof(double)) {
        describe(&s->failure, "%s: its rows are over the limit of %d MiB", s->table.path,
                 MAX_DATA_BYTES >> 20);
    }
    *APPEND(column->values, column->numbers) = value;
    if (isfinite(value) && target->line > 0) {
        notation_add(&column->notation, target->last.data, target->last.length);
    }
}

static void add_row(Scanner *s, size_t line) {
    *APPEND(s->table.lines, s->table.rows) = (uint32_t)line;
    for (size_t i = 0; i < s->count; i++) {
        add_value(s, &s->targets[i]);
    }
}

static void end_row(Scanner *s) {
    if (s->time != NULL) { /* first, so that a log with no row is blamed for that */
        require_value(s, s->time);
    }
    for (const Target *target = s->targets; target < s->targets + s->count; target++) {
        require_value(s, target);
    }
    add_row(s, s->time != NULL ? s->time->line : 0);
}

/* Many solvers print their initial state with no time, and then "Time = " before each step. If the
 * first time is 0, that row has whatever this one lacks. */
static void keep_initial_state(Scanner *s, double first_time) {
    size_t line = 0;
    bool whole = true;
    for (const Target *target = s->targets; target < s->targets + s->count; target++) {
        if (isfinite(last_value(target))) {
            line = target->line > line ? target->line : line;
        } else if (target != s->time) {
            whole = false;
        }
    }
    s->start_inferred = line > 0 && (first_time == 0.0 || (first_time > 0.0 && whole));
    if (s->start_inferred) {
        add_row(s, line);
    }
}

/* Fills the gaps in an inferred first row from the second, and drops it if it then only repeats
 * that. */
static void complete_initial_state(Scanner *s) {
    Table *table = &s->table;
    bool differs = false;
    for (size_t i = 0; i < s->count; i++) {
        double *values = table->columns[i].values;
        values[0] = isfinite(values[0]) ? values[0] : values[1];
        differs = differs || values[0] != values[1];
    }
    if (differs) {
        return;
    }
    s->start_inferred = false;
    table->rows--;
    memmove(table->lines, table->lines + 1, table->rows * sizeof *table->lines);
    for (Column *column = table->columns; column < table->columns + s->count; column++) {
        column->numbers--;
        memmove(column->values, column->values + 1, table->rows * sizeof *column->values);
    }
}

static void start_row(Scanner *s, double time) {
    if (s->time->line > 0) {
        end_row(s);
    } else {
        keep_initial_state(s, time);
    }
    for (size_t i = 0; i < s->count; i++) {
        s->targets[i].line = 0;
    }
}

static void take_match(Scanner *s, Target *target, Excerpt match) {
    const double value = number_in(match.text, match.length);
    const bool broken = !isfinite(value) && is_broken_number(match.text, match.length);
    if (target == s->time) {
        if (match.inferred && !broken && isnan(value)) {
            return; /* such as "Time: Monday" in a heading */
        }
        if (target->line == s->line_number && target->last.length > 0) {
            describe(&s->failure,
                     "%s:%zu: the pattern for t matches twice on this line, and each row needs a "
                     "line of its own",
                     s->table.path, s->line_number);
        }
        start_row(s, value);
    }
    if (target->keeps_every_match && target->line > 0) { /* the row's end adds the last */
        require_value(s, target);
        add_value(s, target);
    }
    s->matches++;
    target->line = s->line_number;
    target->value = value;
    target->last.length = 0;
    text_add_bytes(&target->last, match.text, match.length);
    if (broken && s->time != NULL) {
        require_value(s, target);
    }
}

static void try_pattern(Scanner *s, Target *target) {
    Excerpts found = {0};
    if (!has_failed(s) && !pattern_find(target->pattern, &s->line, &found)) {
        describe(&s->failure, "%s:%zu: the pattern for %s takes too many steps on this line",
                 s->table.path, s->line_number, target->name);
    }
    for (size_t i = 0; i < found.count && !has_failed(s); i++) {
        take_match(s, target, found.items[i]);
    }
    if (found.count > 0) {
        target->whole_line.length = 0;
        text_add_bytes(&target->whole_line, s->line.raw.data, s->line.raw.length);
    }
}

static void take_line(Scanner *s) {
    s->line_number++;
    log_line_prepare(&s->line);
    if (s->reader.take != NULL) {
        s->reader.take(s->reader.context, &s->line, s->line_number);
    }
    if (s->time != NULL) {
        try_pattern(s, s->time);
    }
    for (Target *target = s->targets; target < s->targets + s->count; target++) {
        if (target != s->time) {
            try_pattern(s, target);
        }
    }
    s->line.raw.length = 0;
}

/* A lone carriage return ends a line too, as a progress bar's does. */
void scanner_feed(Scanner *s, const char *bytes, size_t count) {
    size_t feed = 0; /* the next line feed */
    if (s == NULL) {
        return;
    }
    line_filter_load(&s->filter, bytes, count);
    for (size_t start = 0, end = 0; start < count && !has_failed(s); start = ++end) {
        if (s->line.raw.length == 0 && !s->after_return) {
            start = line_filter_skip(&s->filter, start, LONGEST_LINE, &s->line_number);
        }
        if (start == count) {
            return;
        }
        if (feed < start || start == 0) {
            const char *found = memchr(bytes + start, '\n', count - start);
            feed = found != NULL ? (size_t)(found - bytes) : count;
        }
        const char *carriage_return = memchr(bytes + start, '\r', feed - start);
        end = carriage_return != NULL ? (size_t)(carriage_return - bytes) : feed;
        const bool second_half = s->after_return && end == start && bytes[end] == '\n';
        text_add_bytes(&s->line.raw, bytes + start, end - start);
        s->after_return = end < count && bytes[end] == '\r';
        if (s->line.raw.length > LONGEST_LINE) {
            describe(&s->failure, "%s:%zu: this line is over the limit of %d MiB for a pattern",
                     s->table.path, s->line_number + 1, LONGEST_LINE >> 20);
        } else if (end < count && !second_half) {
            take_line(s);
        }
    }
}

size_t scanner_matches(const Scanner *s) {
    return s != NULL ? s->matches : 0;
}

void scanner_end_line(Scanner *s) {
    if (s != NULL && s->line.raw.length > 0) {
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

bool scanner_is_sound(const Scanner *s, Error *error) {
    return !has_failed(s) || fail(error, "%s", s->failure.text);
}

bool scanner_finish(Scanner *s, Table *table, Error *error) {
    scanner_end_line(s);
    end_row(s);
    if (s->start_inferred) {
        complete_initial_state(s);
    }
    *table = s->table;
    s->table = (Table){0};
    return scanner_is_sound(s, error);
}

bool scanner_inferred_start(const Scanner *s) {
    return s->start_inferred;
}

/* A short number alone on its line could be in any mesh or deck. */
bool text_has_line(const Text *text, const Text *line) {
    enum { TELLING_LENGTH = 8 };
    if (line->length < TELLING_LENGTH &&
        strspn(text_string(line), " \t+-.0123456789") == line->length) {
        return false;
    }
    const char *start = text_string(text);
    const char *end = start + text->length;
    for (const char *at = start;
         (at = memmem(at, (size_t)(end - at), line->data, line->length)) != NULL; at++) {
        if ((at == start || at[-1] == '\n' || at[-1] == '\r') &&
            strchr("\r\n", at[line->length]) != NULL) {
            return true;
        }
    }
    return false;
}

bool scanner_ends_with_lines_of(const Scanner *s, const Text *text) {
    size_t found = 0;
    for (size_t i = 0; i < s->count; i++) {
        found += text_has_line(text, &s->targets[i].whole_line);
    }
    return s->time != NULL ? found == s->count : found > 0;
}
