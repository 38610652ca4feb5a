#include "harness/formats/table/lines.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void skip_line(LineReader *reader, SkipKind kind) {
    *APPEND(reader->table->skipped, reader->table->skipped_count) =
        (Skipped){reader->at.number, kind, span_copy(trimmed(reader->at.line))};
}

/* A line of a value and its name is known by the name, and any other by its first word. */
static char *title_key(Span line) {
    const Span name = name_after_values(line);
    if (name.length > 0) {
        return formatted(" %.*s", (int)name.length, name.start);
    }
    return starts_like_a_row(line) ? copy_of("") : span_copy(first_word(line));
}

void skip_title(LineReader *reader) {
    AUTO_FREE char *key = title_key(reader->at.line);
    if (key[0] != '\0') {
        words_add_once(&reader->titles, key);
    }
    skip_line(reader, SKIPPED_REMARK);
}

static bool is_known_title(const LineReader *reader) {
    AUTO_FREE char *key = title_key(reader->at.line);
    return words_have(&reader->titles, key);
}

void doubt_line(LineReader *reader, size_t line, const char *cause) {
    enum { MOST_DOUBTS = 3 };
    if (reader->table->doubts.count < MOST_DOUBTS) {
        words_adopt(&reader->table->doubts,
                    formatted("%zu: %s; to settle that, %s", line, cause, HEADER_ADVICE));
    }
}

bool anchor_has_text(const LineReader *reader, size_t column) {
    return column < reader->anchor.filled && cell_kind(reader->anchor.at[column].text) == CELL_TEXT;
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
static bool end_block(LineReader *reader, Error *error) {
    const size_t columns = reader->layout->columns;
    const size_t rows = reader->block_count / columns;
    if (rows * columns != reader->block_count) {
        return fail(error, "%s:%zu: this zone has %zu values, which %zu variables cannot share",
                    reader->table->path, reader->block[0].line, reader->block_count, columns);
    }
    for (size_t i = 0; i < reader->block_count; i++) {
        const BlockValue *value = &reader->block[i % columns * rows + i / columns];
        rows_add_cell(&reader->rows, value->text, '\0', value->line);
    }
    reader->block_count = 0;
    return true;
}

static bool read_zone_line(LineReader *reader, Error *error) {
    const bool starts = starts_with_word(reader->at.line, "zone");
    AUTO_FREE char *settings = zone_settings(reader->at.line);
    const bool elements =
        strstr(settings, "=FE") != NULL || strstr(settings, "CELLCENTERED") != NULL;
    reader->in_blocks = (reader->in_blocks && !starts) || strstr(settings, "=BLOCK") != NULL;
    return (!starts || end_block(reader, error)) &&
           (!elements ||
            fail(error,
                 "%s:%zu: Tecplot zones of elements, or with values in cells, are not supported",
                 reader->table->path, reader->at.number));
}

/* As "# m m/s" just under "# x u". */
static bool is_comment_of_units(LineReader *reader) {
    if (reader->layout->heading.first == 0 ||
        reader->at.number != reader->layout->heading.last.number + 1) {
        return false;
    }
    split_row(without_comment_marks(reader->at.line), reader->layout->heading.separator,
              &reader->cells);
    bool units = cells_fit(&reader->cells, reader->layout->columns);
    for (size_t i = 0; units && i < reader->cells.filled; i++) {
        units = looks_like_a_unit(reader->cells.at[i].text);
    }
    return units;
}

bool skip_marked_line(LineReader *reader, LineKind kind, bool among_rows, Error *error) {
    if (kind == LINE_EMPTY_ROW && among_rows && reader->table->doubts.count == 0) {
        words_adopt(&reader->table->doubts,
                    formatted("%zu: this row is empty, and is skipped; write NA "
                              "where a value is missing, or remove the row",
                              reader->at.number));
    }
    if (kind == LINE_EMPTY_ROW || kind == LINE_RULE) {
        skip_line(reader, SKIPPED_DECORATION);
    } else if (kind == LINE_SETTING) {
        skip_title(reader);
    } else if (kind == LINE_COMMENT) {
        skip_line(reader, is_comment_of_units(reader) ? SKIPPED_UNITS : SKIPPED_REMARK);
    }
    return kind != LINE_SETTING || !reader->layout->tecplot || read_zone_line(reader, error);
}

static bool refuse_row(const LineReader *reader, Error *error) {
    const Span line = trimmed(reader->at.line);
    const bool guessed = reader->layout->heading.first == 0 || reader->table->rows == 0;
    return fail(error, "%s:%zu: this row has %zu values, and the table has %zu columns: %.*s%s%s",
                reader->table->path, reader->at.number, reader->rows.place + reader->cells.filled,
                reader->layout->columns, shown_length(line), line.start,
                guessed ? "; if the table was misread, " : "", guessed ? HEADER_ADVICE : "");
}

static bool add_row(LineReader *reader, Error *error) {
    const Cells *cells = &reader->cells;
    const size_t count = reader->layout->wraps ? cells->filled : reader->layout->columns;
    if (reader->in_blocks) {
        for (size_t i = 0; i < cells->filled; i++) {
            *APPEND(reader->block, reader->block_count) =
                (BlockValue){cells->at[i].text, reader->at.number};
        }
        return true;
    }
    if (!cells_fit(cells, count) || reader->rows.place + count > reader->layout->columns) {
        return refuse_row(reader, error);
    }
    for (size_t i = 0; i < count; i++) {
        rows_add_cell(&reader->rows, cells->at[i].text, cells->at[i].quote, reader->at.number);
    }
    return true;
}

/* For names that take several lines, none of which has them all. */
static bool repeats_heading_line(const LineReader *reader) {
    const Heading *heading = &reader->layout->heading;
    const bool may = heading->first > 0 && (heading->joined || reader->layout->wraps);
    for (Lines at = reader->heading_start; may && at.number <= heading->last.number;
         lines_advance(&at)) {
        if (same_span(trimmed(at.line), trimmed(reader->at.line))) {
            return true;
        }
    }
    return false;
}

typedef enum { NOT_NAMES, SAME_NAMES, OTHER_NAMES } Renaming;

/* A later block may have the same names in another order, and its rows are then read so. */
static Renaming read_names_again(LineReader *reader, LineKind kind) {
    const TableLayout *layout = reader->layout;
    const Words *names = &layout->heading.names;
    Heading again = {0};
    const FirstRow first_row = {layout->anchor.line, &reader->anchor, layout->columns,
                                layout->columns, false};
    const bool listed = names->count > 0 && heading_from_list(reader->at, &again);
    if (!listed && (names->count == 0 || kind == LINE_SETTING ||
                    !heading_from_line(reader->at, &first_row, &again))) {
        return NOT_NAMES;
    }
    Renaming renaming = NOT_NAMES;
    if (heading_has_names(&again, names, NULL)) {
        heading_has_names(&again, names, reader->rows.order);
        if (again.leftover) {
            skip_line(reader, SKIPPED_REMARK);
        }
        reader->at = again.last;
        renaming = SAME_NAMES;
    } else if (again.names.count == names->count &&
               (again.marked || same_text(again.names.items[0], names->items[0]))) {
        renaming = OTHER_NAMES;
    }
    words_free(&again.names);
    return renaming;
}

static bool read_text_line(LineReader *reader, LineKind kind, Error *error) {
    const Renaming renaming = read_names_again(reader, kind);
    const bool text_first = anchor_has_text(reader, 0);
    if (renaming == SAME_NAMES || repeats_heading_line(reader)) {
        reader->names_line = reader->at.number;
        return true;
    }
    if (reader->at.number == reader->names_line + 1 &&
        same_span(trimmed(reader->at.line), reader->units)) {
        skip_line(reader, SKIPPED_UNITS);
        return true;
    }
    if (renaming == OTHER_NAMES && kind == LINE_COMMENT) {
        doubt_line(reader, reader->at.number,
                   "it may give other names to the rows below it, and is skipped");
    } else if (renaming == OTHER_NAMES && !text_first) {
        return fail(error,
                    "%s:%zu: this line gives other names than line %zu; put each table in a file "
                    "of its own",
                    reader->table->path, reader->at.number, reader->layout->heading.first);
    }
    const bool titled = kind == LINE_SETTING &&
                        (reader->layout->tecplot || starts_with_word(reader->at.line, "zone"));
    if (kind == LINE_COMMENT || titled || (!text_first && is_known_title(reader))) {
        if (kind != LINE_PLAIN) {
            return skip_marked_line(reader, kind, true, error);
        }
        skip_line(reader, SKIPPED_REMARK);
        return true;
    }
    if ((kind == LINE_PLAIN && cells_fit(&reader->cells, reader->layout->columns)) ||
        starts_like_a_row(reader->at.line) ||
        (text_first && cells_census(&reader->cells).numbers > 0)) {
        return add_row(reader, error);
    }
    skip_line(reader, SKIPPED_STRAY);
    return true;
}

static bool starts_with_digit(Span text) {
    const size_t sign = text.length > 1 && text.start[0] == '-';
    return text.length > 0 && isdigit((unsigned char)text.start[sign]);
}

/* The quick test, which settles all but a few lines of a large file. */
static bool is_surely_a_row(const LineReader *reader) {
    const Cells *cells = &reader->cells;
    if (cells->filled == 0) {
        return false;
    }
    if (starts_with_digit(cells->at[0].text)) {
        return reader->titles.count == 0 || starts_with_digit(cells->at[cells->filled - 1].text);
    }
    return anchor_has_text(reader, 0) && cells_census(cells).numbers > 0;
}

static bool read_line(LineReader *reader, Error *error) {
    const LineKind kind = line_kind(reader->at.line);
    if (kind == LINE_BLANK || kind == LINE_EMPTY_ROW || kind == LINE_RULE) {
        const bool tabs = kind == LINE_BLANK && reader->layout->separator == '\t' &&
                          span_has(reader->at.line, '\t');
        return skip_marked_line(reader, tabs ? LINE_EMPTY_ROW : kind, true, error);
    }
    split_row(reader->at.line, reader->layout->separator, &reader->cells);
    if (kind == LINE_PLAIN && is_surely_a_row(reader)) {
        return add_row(reader, error);
    }
    return read_text_line(reader, kind, error);
}

bool read_table_lines(Lines top, const TableHints *hints, const TableLayout *layout, Table *table,
                      Error *error) {
    LineReader reader = {
        hints, layout, table, .at = top, .heading_start = top, .rows = rows_begin(table, layout)};
    split_row(layout->anchor.line, layout->separator, &reader.anchor);
    while (reader.heading_start.number < layout->heading.first &&
           lines_advance(&reader.heading_start)) {
    }
    bool good = read_preamble(&reader, error);
    while (good && lines_advance(&reader.at)) {
        good = read_line(&reader, error);
        if (good) {
            read_plain_rows(&reader);
        }
    }
    good = good && end_block(&reader, error) &&
           (reader.rows.place == 0 ||
            fail(error, "%s:%u: the file ends inside this row, after %zu of its %zu values",
                 table->path, table->lines[table->rows], reader.rows.place, layout->columns)) &&
           (table->rows > 0 || fail(error, "%s: it has no rows of numbers", table->path)) &&
           settle_sizes(&reader, error) && rows_check_marks(&reader.rows, layout->separator, error);
    free(reader.cells.at);
    free(reader.anchor.at);
    free(reader.rows.order);
    free(reader.rows.targets);
    free(reader.block);
    words_free(&reader.titles);
    return good;
}
