/* The lines above a table's rows: titles, sizes, names and units. */
#include "harness/formats/table/lines.h"
#include "harness/formats/table/numbers.h"

#include <math.h>
#include <string.h>

/* Whether the line has values alone, under any separator. */
static bool is_values(LineReader *reader, bool *finite) {
    bool pure = false;
    for (const char *separator = SEPARATORS; !pure && *separator != '\0'; separator++) {
        split_row(reader->at.line, *separator, &reader->cells);
        pure = reader->cells.filled > 0 && cells_census(&reader->cells).texts == 0;
    }
    *finite = true;
    for (size_t i = 0; pure && i < reader->cells.filled; i++) {
        const Span text = reader->cells.at[i].text;
        Reading reading;
        *finite = *finite && (text.length == 0 || (read_number(text.start, text.length, &reading) &&
                                                   isfinite(reading.value)));
    }
    split_row(reader->at.line, reader->layout->separator, &reader->cells);
    return pure;
}

/* Whether the line has the table's columns, with text only where its rows have text. */
static bool is_like_the_rows(const LineReader *reader) {
    bool alike = cells_fit(&reader->cells, reader->layout->columns);
    for (size_t i = 0; alike && i < reader->cells.filled; i++) {
        alike = cell_kind(reader->cells.at[i].text) != CELL_TEXT || anchor_has_text(reader, i);
    }
    return alike;
}

static bool refuse_row_above(const LineReader *reader, Error *error) {
    return fail(error,
                "%s:%zu: this line looks like a row, and line %zu below it like the names of the "
                "columns: %.*s; "
                "remove one, or %s",
                reader->table->path, reader->at.number, reader->layout->heading.first,
                shown_length(reader->at.line), reader->at.line.start, HEADER_ADVICE);
}

/* One line of numbers with another length is a title, such as the time. More may be a table. */
static bool read_above_names(LineReader *reader, size_t *numeric, Error *error) {
    enum { MOST_NUMERIC = 3 };
    bool finite = true;
    const bool values = is_values(reader, &finite);
    const bool alike =
        is_like_the_rows(reader) && (values || cells_census(&reader->cells).numbers > 0);
    if (reader->hints->header == 0 && (values || alike)) {
        const bool sizes = *numeric == 0 && is_sizes(reader->at.line);
        if (!finite || ++*numeric > MOST_NUMERIC || (alike && !sizes)) {
            return refuse_row_above(reader, error);
        }
        reader->sizes = alike ? reader->at : reader->sizes;
        if (*numeric == 2) {
            doubt_line(reader, reader->at.number,
                       "it is not the first line of numbers above the names, and is skipped");
        }
    }
    skip_title(reader);
    return true;
}

/* Whether the lines from here to the anchor give a value and its name each, as Clawpack's do. Rows
 * with a word in place of a number differ: the word repeats, or the rows follow at once. */
static bool starts_named_values(LineReader *reader) {
    AUTO(words_free) Words names = {0};
    bool named = !anchor_has_text(reader, 1);
    bool parted = false;
    for (Lines at = reader->at; named && at.number < reader->layout->anchor.number;
         lines_advance(&at)) {
        parted = line_kind(at.line) != LINE_PLAIN;
        AUTO_FREE char *name = span_copy(name_after_values(at.line));
        named = parted || (name[0] != '\0' && !words_have(&names, name));
        if (!parted) {
            words_add(&names, name);
        }
    }
    return named &&
           (parted || (names.count > 1 && !cells_fit(&reader->cells, reader->layout->columns)));
}

/* In a table with no names. Returns false at the first row. */
static bool skip_above_rows(LineReader *reader, bool *in_named_values) {
    bool finite = true;
    const bool values = is_values(reader, &finite);
    const bool fits = cells_fit(&reader->cells, reader->layout->columns);
    const bool numeric = cells_census(&reader->cells).numbers > 0;
    if (values && !fits && reader->sizes.number == 0 && starts_with_sizes(reader->at.line)) {
        reader->sizes = reader->at;
    } else if (*in_named_values || (!values && starts_named_values(reader))) {
        *in_named_values = true;
    } else if (values || starts_like_a_row(reader->at.line) || is_like_the_rows(reader) ||
               (fits && numeric && reader->hints->no_header)) {
        return false;
    } else if (fits && numeric) {
        doubt_line(reader, reader->at.number,
                   "it has a value for each column, and is skipped as a title");
    }
    skip_title(reader);
    return true;
}

bool looks_like_a_unit(Span text) {
    static const char *const WORDS[] = {"seconds", "meters", "metres", "kelvin",
                                        "pascal",  "joules", "degC",   NULL};
    AUTO_FREE char *word = span_copy(text);
    return text.length <= 3 || strpbrk(word, "([/^*") != NULL || position_in(WORDS, word) >= 0;
}

/* Units have no number and no mark of a missing one, and have text where the rows have numbers. */
static bool skip_units(LineReader *reader) {
    bool units = false;
    bool plausible = true;
    for (size_t i = 0; i < reader->cells.filled; i++) {
        const Span text = reader->cells.at[i].text;
        if (text.length > 0 && cell_kind(text) != CELL_TEXT) {
            return false;
        }
        units = units || (text.length > 0 && !anchor_has_text(reader, i));
        plausible = plausible && looks_like_a_unit(text);
    }
    if (!units || starts_like_a_row(reader->at.line)) {
        return false;
    }
    if (!plausible && reader->hints->header == 0) {
        doubt_line(reader, reader->at.number,
                   "it has a word for each column, and is skipped as their units");
    }
    reader->units = trimmed(reader->at.line);
    skip_line(reader, SKIPPED_UNITS);
    return true;
}

/* Between the names and the rows. Returns false at the first row. */
static bool skip_below_names(LineReader *reader, bool *had_units) {
    split_row(reader->at.line, reader->layout->separator, &reader->cells);
    if (cells_fit(&reader->cells, reader->layout->columns)) {
        const bool first = !*had_units;
        *had_units = true;
        return first && skip_units(reader);
    }
    if (starts_like_a_row(reader->at.line) ||
        (anchor_has_text(reader, 0) && cells_census(&reader->cells).numbers > 0)) {
        return false;
    }
    skip_title(reader);
    return true;
}

bool read_preamble(LineReader *reader, Error *error) {
    const Heading *heading = &reader->layout->heading;
    size_t numeric = 0;
    bool in_named_values = false;
    bool had_units = false;
    for (Lines before = reader->at; reader->at.number + 1 < reader->layout->anchor.number;
         before = reader->at) {
        lines_advance(&reader->at);
        const LineKind kind = line_kind(reader->at.line);
        const bool below = heading->first > 0 && reader->at.number > heading->last.number;
        if (heading->first > 0 && reader->at.number >= heading->first && !below) {
            if (heading->leftover) {
                skip_line(reader, SKIPPED_REMARK);
            }
        } else if (kind != LINE_PLAIN) {
            if (!skip_marked_line(reader, kind, below, error)) {
                return false;
            }
        } else if (heading->first > 0 && !below) {
            if (!read_above_names(reader, &numeric, error)) {
                return false;
            }
        } else if (below ? !skip_below_names(reader, &had_units)
                         : !skip_above_rows(reader, &in_named_values)) {
            reader->at = before;
            break;
        }
    }
    return true;
}

bool settle_sizes(LineReader *reader, Error *error) {
    if (reader->sizes.number == 0 || sizes_give(reader->sizes.line, reader->table->rows)) {
        return true;
    }
    if (reader->layout->heading.first > 0) {
        doubt_line(reader, reader->sizes.number,
                   "it has a number for each column, and is skipped as a title");
        return true;
    }
    return fail(error,
                "%s:%zu: this line is no row of the table's %zu columns, nor does it count its %zu "
                "rows: %.*s; "
                "make it a comment with #, or %s",
                reader->table->path, reader->sizes.number, reader->layout->columns,
                reader->table->rows, shown_length(reader->sizes.line), reader->sizes.line.start,
                HEADER_ADVICE);
}
