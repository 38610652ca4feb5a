#include "harness/formats/table/lines.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void skip_line(Account *a, SkipKind kind) {
    *APPEND(a->table->skipped, a->table->skipped_count) =
        (Skipped){a->at.number, kind, span_copy(trimmed(a->at.line))};
}

/* A line of a value and its name is known by the name, and any other by its first word. */
static char *title_key(Span line) {
    const Span name = name_after_values(line);
    if (name.length > 0) {
        return formatted(" %.*s", (int)name.length, name.start);
    }
    return starts_like_a_row(line) ? copy_of("") : span_copy(first_word(line));
}

void skip_title(Account *a) {
    AUTO_FREE char *key = title_key(a->at.line);
    if (key[0] != '\0') {
        words_add_once(&a->titles, key);
    }
    skip_line(a, SKIPPED_REMARK);
}

static bool is_known_title(const Account *a) {
    AUTO_FREE char *key = title_key(a->at.line);
    return words_have(&a->titles, key);
}

void doubt_line(Account *a, size_t line, const char *cause) {
    enum { MOST_DOUBTS = 3 };
    if (a->table->doubts.count < MOST_DOUBTS) {
        words_adopt(&a->table->doubts,
                    formatted("%zu: %s; to settle that, %s", line, cause, HEADER_ADVICE));
    }
}

bool anchor_has_text(const Account *a, size_t column) {
    return column < a->anchor.filled && cell_kind(a->anchor.at[column].text) == CELL_TEXT;
}

/* A Tecplot zone's lines, in capitals and without spaces or quoted text. */
static char *zone_settings(Span line) {
    Text text = {0};
    bool quoted = false;
    for (size_t i = 0; i < line.length; i++) {
        const char c = (char)toupper((unsigned char)line.start[i]);
        quoted = quoted != (c == '"');
        text_add_bytes(&text, &c, !quoted && !isblank((unsigned char)c));
    }
    return text_take(&text);
}

/* A zone in blocks has all the values of one variable, and then those of the next. */
static bool end_block(Account *a, Error *error) {
    const size_t columns = a->layout->columns;
    const size_t rows = a->block_count / columns;
    if (rows * columns != a->block_count) {
        return fail(error, "%s:%zu: this zone has %zu values, which %zu variables cannot share",
                    a->table->path, a->block[0].line, a->block_count, columns);
    }
    for (size_t i = 0; i < a->block_count; i++) {
        const BlockValue *value = &a->block[i % columns * rows + i / columns];
        rows_add_cell(&a->rows, value->text, '\0', value->line);
    }
    a->block_count = 0;
    return true;
}

static bool read_zone_line(Account *a, Error *error) {
    const bool starts = starts_with_word(a->at.line, "zone");
    AUTO_FREE char *settings = zone_settings(a->at.line);
    const bool elements =
        strstr(settings, "=FE") != NULL || strstr(settings, "CELLCENTERED") != NULL;
    a->in_blocks = (a->in_blocks && !starts) || strstr(settings, "=BLOCK") != NULL;
    return (!starts || end_block(a, error)) &&
           (!elements ||
            fail(error,
                 "%s:%zu: Tecplot zones of elements, or with values in cells, are not supported",
                 a->table->path, a->at.number));
}

/* As "# m m/s" just under "# x u". */
static bool is_comment_of_units(Account *a) {
    if (a->layout->heading.first == 0 || a->at.number != a->layout->heading.last.number + 1) {
        return false;
    }
    split_row(without_comment_marks(a->at.line), a->layout->heading.separator, &a->cells);
    bool units = cells_fit(&a->cells, a->layout->columns);
    for (size_t i = 0; units && i < a->cells.filled; i++) {
        units = looks_like_a_unit(a->cells.at[i].text);
    }
    return units;
}

bool skip_marked_line(Account *a, LineKind kind, bool among_rows, Error *error) {
    if (kind == LINE_EMPTY_ROW && among_rows && a->table->doubts.count == 0) {
        words_adopt(&a->table->doubts, formatted("%zu: this row is empty, and is skipped; write NA "
                                                 "where a value is missing, or remove the row",
                                                 a->at.number));
    }
    if (kind == LINE_EMPTY_ROW || kind == LINE_RULE) {
        skip_line(a, SKIPPED_DECORATION);
    } else if (kind == LINE_SETTING) {
        skip_title(a);
    } else if (kind == LINE_COMMENT) {
        skip_line(a, is_comment_of_units(a) ? SKIPPED_UNITS : SKIPPED_REMARK);
    }
    return kind != LINE_SETTING || !a->layout->tecplot || read_zone_line(a, error);
}

static bool refuse_row(const Account *a, Error *error) {
    const Span line = trimmed(a->at.line);
    const bool guessed = a->layout->heading.first == 0 || a->table->rows == 0;
    return fail(error, "%s:%zu: this row has %zu values, and the table has %zu columns: %.*s%s%s",
                a->table->path, a->at.number, a->rows.place + a->cells.filled, a->layout->columns,
                shown_length(line), line.start, guessed ? "; if the table was misread, " : "",
                guessed ? HEADER_ADVICE : "");
}

static bool add_row(Account *a, Error *error) {
    const Cells *cells = &a->cells;
    const size_t count = a->layout->wraps ? cells->filled : a->layout->columns;
    if (a->in_blocks) {
        for (size_t i = 0; i < cells->filled; i++) {
            *APPEND(a->block, a->block_count) = (BlockValue){cells->at[i].text, a->at.number};
        }
        return true;
    }
    if (!cells_fit(cells, count) || a->rows.place + count > a->layout->columns) {
        return refuse_row(a, error);
    }
    for (size_t i = 0; i < count; i++) {
        rows_add_cell(&a->rows, cells->at[i].text, cells->at[i].quote, a->at.number);
    }
    return true;
}

/* For names that take several lines, none of which has them all. */
static bool repeats_heading_line(const Account *a) {
    const Heading *heading = &a->layout->heading;
    const bool may = heading->first > 0 && (a->layout->joined || a->layout->wraps);
    for (Lines at = a->heading_start; may && at.number <= heading->last.number;
         lines_advance(&at)) {
        if (same_span(trimmed(at.line), trimmed(a->at.line))) {
            return true;
        }
    }
    return false;
}

typedef enum { NOT_NAMES, SAME_NAMES, OTHER_NAMES } Renaming;

/* A later block may have the same names in another order, and its rows are then read so. */
static Renaming read_names_again(Account *a, LineKind kind) {
    const TableLayout *layout = a->layout;
    const Words *names = &layout->heading.names;
    Heading again = {0};
    const Fit fit = {layout->anchor.line, &a->anchor, layout->columns, layout->columns, false};
    const bool listed = names->count > 0 && heading_from_list(a->at, &again);
    if (!listed &&
        (names->count == 0 || kind == LINE_SETTING || !heading_from_line(a->at, &fit, &again))) {
        return NOT_NAMES;
    }
    Renaming renaming = NOT_NAMES;
    if (heading_has_names(&again, names, NULL)) {
        heading_has_names(&again, names, a->rows.order);
        if (again.leftover) {
            skip_line(a, SKIPPED_REMARK);
        }
        a->at = again.last;
        renaming = SAME_NAMES;
    } else if (again.names.count == names->count &&
               (again.marked || same_text(again.names.items[0], names->items[0]))) {
        renaming = OTHER_NAMES;
    }
    words_free(&again.names);
    return renaming;
}

static bool account_for_text(Account *a, LineKind kind, Error *error) {
    const Renaming renaming = read_names_again(a, kind);
    const bool text_first = anchor_has_text(a, 0);
    if (renaming == SAME_NAMES || repeats_heading_line(a)) {
        a->names_line = a->at.number;
        return true;
    }
    if (a->at.number == a->names_line + 1 && same_span(trimmed(a->at.line), a->units)) {
        skip_line(a, SKIPPED_UNITS);
        return true;
    }
    if (renaming == OTHER_NAMES && kind == LINE_COMMENT) {
        doubt_line(a, a->at.number, "it may give other names to the rows below it, and is skipped");
    } else if (renaming == OTHER_NAMES && !text_first) {
        return fail(error,
                    "%s:%zu: this line gives other names than line %zu; put each table in a file "
                    "of its own",
                    a->table->path, a->at.number, a->layout->heading.first);
    }
    const bool titled =
        kind == LINE_SETTING && (a->layout->tecplot || starts_with_word(a->at.line, "zone"));
    if (kind == LINE_COMMENT || titled || (!text_first && is_known_title(a))) {
        if (kind != LINE_PLAIN) {
            return skip_marked_line(a, kind, true, error);
        }
        skip_line(a, SKIPPED_REMARK);
        return true;
    }
    if ((kind == LINE_PLAIN && cells_fit(&a->cells, a->layout->columns)) ||
        starts_like_a_row(a->at.line) || (text_first && cells_census(&a->cells).numbers > 0)) {
        return add_row(a, error);
    }
    skip_line(a, SKIPPED_STRAY);
    return true;
}

static bool starts_with_digit(Span text) {
    const size_t sign = text.length > 1 && text.start[0] == '-';
    return text.length > 0 && isdigit((unsigned char)text.start[sign]);
}

/* The quick test, which settles all but a few lines of a large file. */
static bool is_surely_a_row(const Account *a) {
    const Cells *cells = &a->cells;
    if (cells->filled == 0) {
        return false;
    }
    if (starts_with_digit(cells->at[0].text)) {
        return a->titles.count == 0 || starts_with_digit(cells->at[cells->filled - 1].text);
    }
    return anchor_has_text(a, 0) && cells_census(cells).numbers > 0;
}

static bool account_for_line(Account *a, Error *error) {
    const LineKind kind = line_kind(a->at.line);
    if (kind == LINE_BLANK || kind == LINE_EMPTY_ROW || kind == LINE_RULE) {
        const bool tabs =
            kind == LINE_BLANK && a->layout->separator == '\t' && span_has(a->at.line, '\t');
        return skip_marked_line(a, tabs ? LINE_EMPTY_ROW : kind, true, error);
    }
    split_row(a->at.line, a->layout->separator, &a->cells);
    if (kind == LINE_PLAIN && is_surely_a_row(a)) {
        return add_row(a, error);
    }
    return account_for_text(a, kind, error);
}

bool account_for_lines(Lines top, const TableHints *hints, const TableLayout *layout, Table *table,
                       Error *error) {
    Account a = {
        hints, layout, table, .at = top, .heading_start = top, .rows = rows_begin(table, layout)};
    split_row(layout->anchor.line, layout->separator, &a.anchor);
    while (a.heading_start.number < layout->heading.first && lines_advance(&a.heading_start)) {
    }
    bool good = account_for_preamble(&a, error);
    while (good && lines_advance(&a.at)) {
        good = account_for_line(&a, error);
    }
    good = good && end_block(&a, error) &&
           (a.rows.place == 0 ||
            fail(error, "%s:%u: the file ends inside this row, after %zu of its %zu values",
                 table->path, table->lines[table->rows], a.rows.place, layout->columns)) &&
           (table->rows > 0 || fail(error, "%s: it has no rows of numbers", table->path)) &&
           settle_sizes(&a, error) && rows_check_marks(&a.rows, layout->separator, error);
    free(a.cells.at);
    free(a.anchor.at);
    free(a.rows.order);
    free(a.block);
    words_free(&a.titles);
    return good;
}
