/* The lines above a table's rows: titles, sizes, names and units. */
#include "harness/formats/table/line_kinds.h"
#include "harness/formats/table/lines.h"
#include "harness/formats/table/numbers.h"

#include <math.h>
#include <string.h>

/* Whether the line has values alone, under any separator. */
static bool is_values(Account *a, bool *finite) {
    bool pure = false;
    for (const char *separator = SEPARATORS; !pure && *separator != '\0'; separator++) {
        split_row(a->at.line, *separator, &a->cells);
        pure = a->cells.filled > 0 && cells_census(&a->cells).texts == 0;
    }
    *finite = true;
    for (size_t i = 0; pure && i < a->cells.filled; i++) {
        const Span text = a->cells.at[i].text;
        Reading reading;
        *finite = *finite && (text.length == 0 || (read_number(text.start, text.length, &reading) &&
                                                   isfinite(reading.value)));
    }
    split_row(a->at.line, a->layout->separator, &a->cells);
    return pure;
}

/* Whether the line has the table's columns, with text only where its rows have text. */
static bool is_like_the_rows(const Account *a) {
    bool alike = cells_fit(&a->cells, a->layout->columns);
    for (size_t i = 0; alike && i < a->cells.filled; i++) {
        alike = cell_kind(a->cells.at[i].text) != CELL_TEXT || anchor_has_text(a, i);
    }
    return alike;
}

static bool refuse_row_above(const Account *a, Error *error) {
    return fail(error,
                "%s:%zu: this line looks like a row, and line %zu below it like the names of the "
                "columns: %.*s; "
                "remove one, or %s",
                a->table->path, a->at.number, a->layout->heading.first, shown_length(a->at.line),
                a->at.line.start, HEADER_ADVICE);
}

/* One line of numbers with another length is a title, such as the time. More may be a table. */
static bool account_above_names(Account *a, size_t *numeric, Error *error) {
    enum { MOST_NUMERIC = 3 };
    bool finite = true;
    const bool values = is_values(a, &finite);
    const bool alike = is_like_the_rows(a) && (values || cells_census(&a->cells).numbers > 0);
    if (a->hints->header == 0 && (values || alike)) {
        const bool sizes = *numeric == 0 && is_sizes(a->at.line);
        if (!finite || ++*numeric > MOST_NUMERIC || (alike && !sizes)) {
            return refuse_row_above(a, error);
        }
        a->sizes = alike ? a->at : a->sizes;
        if (*numeric == 2) {
            doubt_line(a, a->at.number,
                       "it is not the first line of numbers above the names, and is skipped");
        }
    }
    skip_title(a);
    return true;
}

/* Whether the lines from here to the anchor give a value and its name each, as Clawpack's do. Rows
 * with a word in place of a number differ: the word repeats, or the rows follow at once. */
static bool starts_named_values(Account *a) {
    AUTO(words_free) Words names = {0};
    bool named = !anchor_has_text(a, 1);
    bool parted = false;
    for (Lines at = a->at; named && at.number < a->layout->anchor.number; lines_advance(&at)) {
        parted = line_kind(at.line) != LINE_PLAIN;
        AUTO_FREE char *name = span_copy(name_after_values(at.line));
        named = parted || (name[0] != '\0' && !words_have(&names, name));
        if (!parted) {
            words_add(&names, name);
        }
    }
    return named && (parted || (names.count > 1 && !cells_fit(&a->cells, a->layout->columns)));
}

/* In a table with no names. Returns false at the first row. */
static bool skip_above_rows(Account *a, bool *in_named_values) {
    bool finite = true;
    const bool values = is_values(a, &finite);
    const bool fits = cells_fit(&a->cells, a->layout->columns);
    const bool numeric = cells_census(&a->cells).numbers > 0;
    if (values && !fits && a->sizes.number == 0 && starts_with_sizes(a->at.line)) {
        a->sizes = a->at;
    } else if (*in_named_values || (!values && starts_named_values(a))) {
        *in_named_values = true;
    } else if (values || starts_like_a_row(a->at.line) || is_like_the_rows(a) ||
               (fits && numeric && a->hints->no_header)) {
        return false;
    } else if (fits && numeric) {
        doubt_line(a, a->at.number, "it has a value for each column, and is skipped as a title");
    }
    skip_title(a);
    return true;
}

bool looks_like_a_unit(Span text) {
    static const char *const WORDS[] = {"seconds", "meters", "metres", "kelvin",
                                        "pascal",  "joules", "degC",   NULL};
    AUTO_FREE char *word = span_copy(text);
    return text.length <= 3 || strpbrk(word, "([/^*") != NULL || position_in(WORDS, word) >= 0;
}

/* Units have no number and no mark of a missing one, and have text where the rows have numbers. */
static bool skip_units(Account *a) {
    bool units = false;
    bool plausible = true;
    for (size_t i = 0; i < a->cells.filled; i++) {
        const Span text = a->cells.at[i].text;
        if (text.length > 0 && cell_kind(text) != CELL_TEXT) {
            return false;
        }
        units = units || (text.length > 0 && !anchor_has_text(a, i));
        plausible = plausible && looks_like_a_unit(text);
    }
    if (!units || starts_like_a_row(a->at.line)) {
        return false;
    }
    if (!plausible && a->hints->header == 0) {
        doubt_line(a, a->at.number, "it has a word for each column, and is skipped as their units");
    }
    a->units = trimmed(a->at.line);
    skip_line(a, SKIPPED_UNITS);
    return true;
}

/* Between the names and the rows. Returns false at the first row. */
static bool skip_below_names(Account *a, bool *had_units) {
    split_row(a->at.line, a->layout->separator, &a->cells);
    if (cells_fit(&a->cells, a->layout->columns)) {
        const bool first = !*had_units;
        *had_units = true;
        return first && skip_units(a);
    }
    if (starts_like_a_row(a->at.line) ||
        (anchor_has_text(a, 0) && cells_census(&a->cells).numbers > 0)) {
        return false;
    }
    skip_title(a);
    return true;
}

bool account_for_preamble(Account *a, Error *error) {
    const Heading *heading = &a->layout->heading;
    size_t numeric = 0;
    bool in_named_values = false;
    bool had_units = false;
    for (Lines before = a->at; a->at.number + 1 < a->layout->anchor.number; before = a->at) {
        lines_advance(&a->at);
        const LineKind kind = line_kind(a->at.line);
        const bool below = heading->first > 0 && a->at.number > heading->last.number;
        if (heading_has_line(heading, a->at.number)) {
            if (heading->leftover) {
                skip_line(a, SKIPPED_REMARK);
            }
        } else if (kind != LINE_PLAIN) {
            if (!skip_marked_line(a, kind, below, error)) {
                return false;
            }
        } else if (heading->first > 0 && !below) {
            if (!account_above_names(a, &numeric, error)) {
                return false;
            }
        } else if (below ? !skip_below_names(a, &had_units)
                         : !skip_above_rows(a, &in_named_values)) {
            a->at = before;
            break;
        }
    }
    return true;
}

bool settle_sizes(Account *a, Error *error) {
    if (a->sizes.number == 0 || sizes_give(a->sizes.line, a->table->rows)) {
        return true;
    }
    if (a->layout->heading.first > 0) {
        doubt_line(a, a->sizes.number,
                   "it has a number for each column, and is skipped as a title");
        return true;
    }
    return fail(error,
                "%s:%zu: this line is no row of the table's %zu columns, nor does it count its %zu "
                "rows: %.*s; "
                "make it a comment with #, or %s",
                a->table->path, a->sizes.number, a->layout->columns, a->table->rows,
                shown_length(a->sizes.line), a->sizes.line.start, HEADER_ADVICE);
}
