#include "harness/formats/table/cells.h"

#include "harness/base/size_limits.h"
#include "harness/formats/table/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A semicolon comes before a comma, which may then be a decimal mark. */
const char SEPARATORS[] = ";\t, |";

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

Span trimmed(Span span) {
    static const char NO_BREAK_SPACE[] = "\xC2\xA0";
    for (size_t before = span.length + 1; span.length < before && span.length > 0;) {
        before = span.length;
        const char *end = span.start + span.length;
        const bool wide = span.length >= 2;
        const size_t left =
            wide && memcmp(span.start, NO_BREAK_SPACE, 2) == 0 ? 2 : is_blank(*span.start);
        const size_t right =
            wide && memcmp(end - 2, NO_BREAK_SPACE, 2) == 0 ? 2 : is_blank(end[-1]);
        span.start += left;
        span.length -= left > 0 ? left : right;
    }
    return span;
}

Span span_from(Span span, size_t offset) {
    const size_t skipped = offset < span.length ? offset : span.length;
    return (Span){span.start + skipped, span.length - skipped};
}

bool same_span(Span a, Span b) {
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

bool span_has(Span span, char c) {
    return span.length > 0 && memchr(span.start, c, span.length) != NULL;
}

char *span_copy(Span span) {
    return formatted("%.*s", (int)span.length, span.start);
}

void add_unquoted(Text *copy, Span text, char quote) {
    for (const char *found; (found = memchr(text.start, quote, text.length)) != NULL;) {
        const size_t length = (size_t)(found + 1 - text.start);
        text_add_bytes(copy, text.start, length);
        text = span_from(text, length + (length < text.length && found[1] == quote));
    }
    text_add_bytes(copy, text.start, text.length);
}

char *unquoted_copy(Span text, char quote) {
    Text copy = {0};
    add_unquoted(&copy, text, quote);
    return text_take(&copy);
}

int shown_length(Span span) {
    return span.length < 60 ? (int)span.length : 60;
}

static bool opens(char c) {
    return c == '(' || c == '[' || c == '{';
}

static bool closes(char c) {
    return c == ')' || c == ']' || c == '}';
}

size_t bracket_length(Span span) {
    size_t depth = 0;
    for (size_t i = 0; i < span.length && opens(span.start[0]); i++) {
        depth = depth + opens(span.start[i]) - closes(span.start[i]);
        if (depth == 0) {
            return i + 1;
        }
    }
    return 0;
}

Lines lines_of(const Text *text) {
    return (Lines){.next = text_string(text), .end = text_string(text) + text->length};
}

bool lines_advance(Lines *lines) {
    if (lines->next >= lines->end) {
        return false;
    }
    lines_advance_to(lines, lines->next + strcspn(lines->next, "\r\n"));
    return true;
}

/* #N/A, #NUM!, #NAME? and the like, or the #### of a column that was too narrow. */
static bool is_spreadsheet_error(Span text) {
    const size_t code = 1 + count_leading(span_from(text, 1), "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const size_t hashes = count_leading(text, "#");
    return hashes > 0 &&
           (same_span(text, (Span){"#N/A", 4}) || (hashes > 3 && hashes == text.length) ||
            (code > 1 && code + 1 == text.length && strchr("!?", text.start[code])));
}

CellKind cell_kind(Span text) {
    if (text.length == 0 || same_span(text, (Span){"NA", 2}) || same_span(text, (Span){"N/A", 3})) {
        return CELL_MISSING;
    }
    if (read_number(text.start, text.length, &(Reading){0})) {
        return CELL_NUMBER;
    }
    const bool overflowed = span_has(text, '*') &&
                            count_leading(text, "*0123456789.+-eEdD") == text.length &&
                            (text.start[0] == '*' || text.start[text.length - 1] == '*' ||
                             memmem(text.start, text.length, "**", 2) != NULL);
    return overflowed || is_spreadsheet_error(text) ? CELL_LOST : CELL_TEXT;
}

bool starts_like_a_row(Span line) {
    const Span text = span_from(line, count_leading(line, " \t\"'([,;|"));
    const Span word = span_until(text, " \t\"',;|");
    const Span rest = trimmed(span_from(text, word.length));
    const Span digits = span_from(word, count_leading(word, "+-."));
    if (word.length > 0 && count_leading(word, "*#") == word.length) {
        /* A banner has words after its stars or hashes, or nothing. */
        const bool separated = rest.length > 0 && strchr(",;", rest.start[0]) != NULL;
        return cell_kind(word) == CELL_LOST &&
               (separated || (word.start[0] == '*' &&
                              starts_like_a_row(span_from(rest, count_leading(rest, "* \t")))));
    }
    return word.length > 0 && (cell_kind(word) != CELL_TEXT ||
                               (digits.length > 0 && isdigit((unsigned char)digits.start[0])));
}

const char *separators_for(Span line) {
    const Span text = trimmed(line);
    return text.length > 0 && text.start[0] == '|' ? "|" : SEPARATORS;
}

bool has_separator(Span line, char separator) {
    return separator == ' ' || span_has(line, separator);
}

static void add_cell(Cells *cells, Cell cell) {
    if (cells->count == cells->room) {
        cells->room = 2 * cells->room + 8;
        cells->at = resize(cells->at, cells->room, sizeof *cells->at);
    }
    if (cells->count <= MAX_COLUMNS) {
        cells->at[cells->count++] = cell;
        cells->filled = cell.text.length > 0 ? cells->count : cells->filled;
    }
}

/* One number in brackets is no vector: a spreadsheet writes a negative number so. */
static bool add_vector(Cells *cells, Cell whole) {
    const Cells before = *cells;
    size_t vector = cells->count > 0 ? cells->at[cells->count - 1].vector : 0;
    bool good = bracket_length(whole.text) == whole.text.length;
    for (size_t i = 0; good && i < whole.text.length;) {
        const Span word = span_until(span_from(whole.text, i), " \t,;()[]{}");
        vector += opens(word.start[0]);
        if (word.length > 0) {
            good = cell_kind(word) != CELL_TEXT;
            add_cell(cells, (Cell){word, '\0', whole.item, vector});
        }
        i += word.length > 0 ? word.length : 1;
    }
    if (!good || cells->count < before.count + 2) {
        cells->count = before.count;
        cells->filled = before.filled;
        return false;
    }
    return true;
}

static bool add_repeated(Cells *cells, Cell whole) {
    const size_t digits = count_leading(whole.text, "0123456789");
    const Span value = span_from(whole.text, digits + 1);
    const size_t times = digits > 0 && digits < 5 ? strtoul(whole.text.start, NULL, 10) : 0;
    if (times < 2 || value.length == 0 || whole.text.start[digits] != '*' ||
        cell_kind(value) != CELL_NUMBER) {
        return false;
    }
    for (size_t i = 0; i < times; i++) {
        add_cell(cells, (Cell){value, '\0', whole.item + i, 0});
    }
    return true;
}

size_t quoted_length(Span span) {
    for (size_t i = 1; i < span.length && (span.start[0] == '"' || span.start[0] == '\''); i++) {
        if (span.start[i] == span.start[0]) {
            if (i + 1 == span.length || span.start[i + 1] != span.start[0]) {
                return i + 1;
            }
            i++;
        }
    }
    return 0;
}

/* Reads one item, and returns its end. */
static const char *read_item(const char *c, const char *end, char separator, Cell *cell) {
    while (c < end && *c == ' ') {
        c++;
    }
    const Span rest = {c, (size_t)(end - c)};
    const size_t quoted = quoted_length(rest);
    c += quoted + bracket_length(rest);
    while (c < end && *c != separator && !(separator == ' ' && *c == '\t')) {
        c++;
    }
    cell->text = trimmed((Span){rest.start, (size_t)(c - rest.start)});
    if (quoted > 0 && quoted == cell->text.length) {
        cell->quote = rest.start[0];
        cell->text = trimmed((Span){rest.start + 1, quoted - 2});
    }
    return c;
}

void split_row(Span line, char separator, Cells *cells) {
    const char *end = line.start + line.length;
    const bool starred = span_has(line, '*');
    cells->count = cells->filled = 0;
    for (const char *c = line.start; c <= end && cells->count <= MAX_COLUMNS; c++) {
        if (separator == ' ' && (c == end || is_blank(*c))) {
            continue;
        }
        Cell cell = {.item = cells->count > 0 ? cells->at[cells->count - 1].item + 1 : 0};
        c = read_item(c, end, separator, &cell);
        const bool bracketed = cell.text.length > 0 && opens(cell.text.start[0]);
        if (!(bracketed && add_vector(cells, cell)) &&
            !(starred && cell.quote == '\0' && add_repeated(cells, cell))) {
            add_cell(cells, cell);
        }
    }
}

Census cells_census(const Cells *cells) {
    Census census = {0};
    for (size_t i = 0; i < cells->filled; i++) {
        const CellKind kind = cell_kind(cells->at[i].text);
        census.numbers += kind == CELL_NUMBER || kind == CELL_LOST;
        census.missing += kind == CELL_MISSING;
        census.texts += kind == CELL_TEXT;
    }
    return census;
}
