#include "harness/fields/table_layout.h"

#include "harness/fields/numbers.h"
#include "harness/size_limits.h"
#include "reports/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In order of preference. A semicolon comes before a comma, which may then be a decimal mark. */
static const char SEPARATORS[] = ";\t, |";

enum { HEADER_REACH = 16, PREAMBLE_LINES = 10000 };

bool lines_advance(Lines *lines) {
    const char *start = lines->next;
    if (start >= lines->end) {
        return false;
    }
    const char *stop = start + strcspn(start, "\r\n");
    lines->line = (Span){start, (size_t)(stop - start)};
    lines->next = stop + (stop[0] == '\r' && stop[1] == '\n' ? 2 : 1);
    lines->number++;
    return true;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static Span trimmed(Span span) {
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

/* #N/A, #NUM!, #NAME? and the like, or the #### of a column that was too narrow. */
static bool is_spreadsheet_error(const char *cell) {
    const size_t code = 1 + strspn(cell + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    const size_t hashes = strspn(cell, "#");
    return starts_with(cell, "#N/A") || (code > 1 && (cell[code] == '!' || cell[code] == '?')) ||
           (hashes > 3 && (cell[hashes] == ',' || cell[hashes] == ';' || cell[hashes] == '\t'));
}

bool is_comment(Span line) {
    const Span text = trimmed(line);
    return text.length > 0 && strchr("#%!", text.start[0]) != NULL &&
           !is_spreadsheet_error(text.start);
}

/* A line that starts as a number does is a row, however broken it is, and is never passed over. */
static bool starts_like_a_row(Span line) {
    const char *c = line.start + strspn(line.start, " \t\"'");
    const size_t sign = *c == '-' || *c == '+';
    const size_t stars = strspn(c, "*");
    return isdigit((unsigned char)c[sign + (c[sign] == '.')]) ||
           strncasecmp(c + sign, "nan(", 4) == 0 ||
           (stars > 0 && isdigit((unsigned char)c[stars + strspn(c + stars, " \t,;+-.")])) ||
           (*c == '#' && is_spreadsheet_error(c));
}

/* Reads one cell, and returns its end. */
static const char *read_cell(const char *c, const char *end, char separator, Span *cell) {
    while (c < end && *c == ' ') {
        c++;
    }
    const char *start = c;
    const bool quoted = c < end && (*c == '"' || *c == '\'');
    const char *closing = quoted ? memchr(c + 1, *c, (size_t)(end - c - 1)) : NULL;
    c = closing != NULL ? closing : c;
    while (c < end && *c != separator && !(separator == ' ' && *c == '\t')) {
        c++;
    }
    *cell = trimmed((Span){start, (size_t)(c - start)});
    if (closing != NULL && cell->length >= 2 && cell->start[cell->length - 1] == *start) {
        *cell = trimmed((Span){cell->start + 1, cell->length - 2});
    }
    return c;
}

size_t split_line(Span line, char separator, Span *cells) {
    const char *end = line.start + line.length;
    size_t count = 0;
    size_t filled = 0;
    for (const char *c = line.start; c < end && count <= MAX_COLUMNS; c++) {
        if (separator == ' ' && is_blank(*c)) {
            continue;
        }
        c = read_cell(c, end, separator, &cells[count]);
        filled = cells[count++].length > 0 ? count : filled;
    }
    return filled;
}

static size_t count_numbers(const Span *cells, size_t count, size_t *filled) {
    size_t numbers = 0;
    *filled = 0;
    for (size_t i = 0; i < count; i++) {
        Reading reading;
        const bool overflowed =
            cells[i].length > 0 && strspn(cells[i].start, "*") >= cells[i].length; /* in Fortran */
        numbers += overflowed || read_number(cells[i].start, cells[i].length, &reading);
        *filled += cells[i].length > 0;
    }
    return numbers;
}

static bool has_separator(Span line, char separator) {
    return separator == ' ' || memchr(line.start, separator, line.length) != NULL;
}

/* Gerris and gnuplot number their columns, as in "# 1:x 2:y 3:U 0.25". What follows is not a name.
 */
static size_t strip_numbering(Span *cells, size_t count) {
    size_t numbered = 0;
    for (; numbered < count; numbered++) {
        Span *cell = &cells[numbered];
        char *colon = NULL;
        if (cell->length < 3 || !isdigit((unsigned char)cell->start[0]) ||
            strtoul(cell->start, &colon, 10) != numbered + 1 || *colon != ':' ||
            colon >= cell->start + cell->length) {
            break;
        }
        *cell = (Span){colon + 1, cell->length - (size_t)(colon + 1 - cell->start)};
    }
    return numbered > 0 ? numbered : count;
}

/* Reads a line as a header of `columns` names. Its separator need not be that of the rows. */
static bool read_names(Span line, size_t columns, Span *cells, Words *names) {
    while (is_comment(line)) {
        line = trimmed(line);
        line = (Span){line.start + 1, line.length - 1};
    }
    for (const char *separator = SEPARATORS; *separator != '\0'; separator++) {
        if (!has_separator(line, *separator)) {
            continue;
        }
        const size_t count = strip_numbering(cells, split_line(line, *separator, cells));
        size_t filled = 0;
        const size_t numbers = count_numbers(cells, count, &filled);
        if (count == columns && numbers == 0 && filled > 0 && (filled > 1 || count <= 2)) {
            for (size_t i = 0; i < count; i++) {
                words_adopt(names, formatted("%.*s", (int)cells[i].length, cells[i].start));
            }
            return true;
        }
        if (count > 1 && *separator != '\t') {
            return false; /* "a,b" is not one name, nor is "a b, c" three */
        }
    }
    return false;
}

static size_t count_expected(const Words *names, const Words *expected) {
    size_t found = 0;
    for (size_t i = 0; i < names->count; i++) {
        for (size_t j = 0; j < expected->count; j++) {
            found += strcasecmp(names->items[i], expected->items[j]) == 0;
        }
    }
    return found;
}

typedef struct {
    const Words *expected;
    Span *cells;
    Lines recent[HEADER_REACH]; /* at each line of text since the last row of numbers */
    size_t recent_count;
} Search;

/* With nothing to tell a header from a title or from units, a column is known by all of them. */
static void qualify(Words *names, const Words *above) {
    for (size_t i = 0; i < names->count; i++) {
        char *both = formatted("%s %s", above->items[i], names->items[i]);
        free(names->items[i]);
        names->items[i] = both;
    }
}

/* Looks upwards from the rows. A line of units or a rule may stand between them and the header.
 * Returns 0 for no header, and else 1 more than the number of expected names in it. */
static size_t find_header(Search *search, TableLayout *layout) {
    size_t best = 0;
    for (size_t back = 0; back < search->recent_count && back < HEADER_REACH; back++) {
        const Lines at = search->recent[(search->recent_count - 1 - back) % HEADER_REACH];
        Words names = {0};
        const bool fits = read_names(at.line, layout->columns, search->cells, &names);
        const size_t score = fits ? 1 + count_expected(&names, search->expected) : 0;
        if (score > best) {
            words_free(&layout->names);
            layout->names = names;
            layout->header = at;
            best = score;
            continue;
        }
        if (score == 1 && best == 1) {
            qualify(&layout->names, &names);
        }
        words_free(&names);
    }
    return best;
}

typedef enum { TEXT_LINE, NUMBERS_LINE, FIRST_ROW } LineKind;

/* A line with numbers is the first row if a header above fits it. One that starts with text could
 * be a title under another, so its header must have an expected name. `fallback` keeps the first
 * layout that would do if no such row comes. */
static LineKind try_line(Search *search, Lines before, Span line, TableLayout *layout,
                         TableLayout *fallback) {
    LineKind kind = TEXT_LINE;
    for (const char *separator = SEPARATORS; !is_comment(line) && *separator != '\0'; separator++) {
        const size_t count =
            has_separator(line, *separator) ? split_line(line, *separator, search->cells) : 0;
        size_t filled = 0;
        const size_t numbers = count_numbers(search->cells, count, &filled);
        if (numbers == 0) {
            continue;
        }
        *layout = (TableLayout){.separator = *separator, .columns = count, .rows = before};
        kind = 2 * numbers > filled ? NUMBERS_LINE : kind;
        const size_t score = count <= MAX_COLUMNS ? find_header(search, layout) : 0;
        if (score > 1 || (score == 1 && 2 * numbers >= filled &&
                          (numbers == count || starts_like_a_row(line)))) {
            return FIRST_ROW;
        }
        if (fallback->columns == 0 && (numbers == count || (score == 1 && 2 * numbers >= filled))) {
            *fallback = *layout;
        } else {
            words_free(&layout->names);
        }
    }
    return kind;
}

/* Moves the start of the rows up to any broken one that the search took for text. */
static void include_broken_rows(Lines from, TableLayout *layout) {
    for (Lines before = from; from.number < layout->rows.number && lines_advance(&from);
         before = from) {
        if (starts_like_a_row(from.line)) {
            layout->rows = before;
        }
    }
}

bool table_layout(const Text *content, const char *name, const Words *expected, TableLayout *layout,
                  Error *error) {
    Search search = {.expected = expected, .cells = NEW(Span, MAX_COLUMNS + 1)};
    const Lines top = {.next = content->data, .end = content->data + content->length};
    Lines lines = top;
    TableLayout fallback = {0};
    LineKind kind = TEXT_LINE;
    size_t rows_of_numbers = 0;
    /* A few lines of numbers may be a title, such as the grid's size. More are the table itself. */
    for (Lines before = lines; kind != FIRST_ROW && rows_of_numbers < 4 &&
                               lines.number < PREAMBLE_LINES && lines_advance(&lines);
         before = lines) {
        kind = try_line(&search, before, lines.line, layout, &fallback);
        if (kind == NUMBERS_LINE) {
            rows_of_numbers++;
            search.recent_count = 0;
        } else if (kind == TEXT_LINE && strspn(lines.line.start, SEPARATORS) < lines.line.length &&
                   !starts_like_a_row(lines.line)) {
            search.recent[search.recent_count++ % HEADER_REACH] = lines;
        }
    }
    free(search.cells);
    if (kind == FIRST_ROW) {
        words_free(&fallback.names);
    } else {
        *layout = fallback;
    }
    include_broken_rows(layout->names.count > 0 ? layout->header : top, layout);
    if (layout->columns > MAX_COLUMNS) {
        return fail(error, "%s:%zu: more than %d columns", name, layout->rows.number + 1,
                    MAX_COLUMNS);
    }
    return layout->columns > 0 || fail(error, "%s: it has no rows of numbers", name);
}
