#include "harness/formats/table/heading.h"

#include "harness/base/size_limits.h"
#include "harness/formats/table/line_kinds.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The ways in which names may be parted by white space, in the order in which they are tried. */
typedef enum {
    WITH_BRACKETS, /* "x [m]" and "forces(pressure viscous)" are one name each */
    BY_WORDS,
    INSIDE_BRACKETS, /* "(fx fy fz)" is three */
    BY_WIDE_GAPS,    /* a single space is part of a name */
    PARTINGS
} Parting;

static bool is_gap(Span line, size_t i, Parting parting) {
    const char c = line.start[i];
    if (parting == BY_WIDE_GAPS) {
        return c == '\t' ||
               (c == ' ' && i + 1 < line.length && isblank((unsigned char)line.start[i + 1]));
    }
    return c == ' ' || c == '\t' || (parting == INSIDE_BRACKETS && strchr("()[],", c) != NULL);
}

static bool is_bracketed(const char *name) {
    return name[0] != '\0' && bracket_length(span_of(name)) == strlen(name);
}

static void add_name(Words *names, Span name, Parting parting) {
    name = trimmed(name);
    const bool quoted = name.length >= 2 && strchr("\"'", name.start[0]) != NULL &&
                        name.start[name.length - 1] == name.start[0];
    AUTO_FREE char *text =
        quoted ? unquoted_copy(trimmed((Span){name.start + 1, name.length - 2}), name.start[0])
               : span_copy(name);
    char **last = names->count > 0 ? &names->items[names->count - 1] : NULL;
    if (parting == WITH_BRACKETS && !quoted && last != NULL && is_bracketed(text) &&
        strpbrk(*last, "([") == NULL && strchr("0123456789:=", **last) == NULL) {
        char *both = formatted("%s %s", *last, text);
        free(*last);
        *last = both;
    } else if (name.length > 0) {
        words_add(names, text);
    }
}

static Words part_by_space(Span line, Parting parting) {
    Words names = {0};
    size_t start = 0;
    for (size_t i = 0; i <= line.length && names.count <= MAX_COLUMNS; i++) {
        if (i == line.length || is_gap(line, i, parting)) {
            add_name(&names, (Span){line.start + start, i - start}, parting);
            start = i + 1;
        } else if (i == start && quoted_length(span_from(line, i)) > 0) {
            i += quoted_length(span_from(line, i)) - 1;
        } else if (parting == WITH_BRACKETS && bracket_length(span_from(line, i)) > 0) {
            i += bracket_length(span_from(line, i)) - 1;
        }
    }
    return names;
}

static Words part_by(Span line, char separator) {
    Cells cells = {0};
    Words names = {0};
    split_row(line, separator, &cells);
    for (size_t i = 0; i < cells.count; i++) {
        words_adopt(&names, unquoted_copy(cells.at[i].text, cells.at[i].quote));
    }
    free(cells.at);
    return names;
}

static void keep_first(Words *names, size_t count) {
    while (names->count > count) {
        free(names->items[--names->count]);
    }
}

/* The length of "3:", "[3]=" or "[3]" at the start of a name, if that is its number. */
static size_t numbering(const char *name, size_t number) {
    const bool bracketed = name[0] == '[';
    char *end = NULL;
    if (!isdigit((unsigned char)name[bracketed]) || strtoul(name + bracketed, &end, 10) != number ||
        *end != (bracketed ? ']' : ':')) {
        return 0;
    }
    return (size_t)(end + 1 - name) + (bracketed && end[1] == '=');
}

/* As in "# 1:x 2:y 3:U 0.25", where what follows is not a name, or in "# 1: x  2: y". */
static void strip_numbering(Heading *heading) {
    const Words *words = &heading->names;
    Words names = {0};
    size_t used = 0;
    while (used < words->count && numbering(words->items[used], names.count + 1) > 0) {
        const char *name = words->items[used] + numbering(words->items[used], names.count + 1);
        used++;
        name = name[0] == '\0' && used < words->count ? words->items[used++] : name;
        words_add(&names, name + strspn(name, " "));
    }
    if (names.count > 0) {
        heading->marked = true;
        heading->leftover = used < words->count;
        words_free(&heading->names);
        heading->names = names;
    }
}

/* U_x, U_y and U_z, or S_0 to S_8. */
static void add_components(Words *names, const char *stem, size_t count) {
    for (size_t i = 0; i < count; i++) {
        words_adopt(names,
                    count <= 3 ? formatted("%s_%c", stem, "xyz"[i]) : formatted("%s_%zu", stem, i));
    }
}

/* Names the cells of one bracket. "forces(pressure viscous)" has a word for each inner bracket,
 * and "(fx fy fz)" one for each cell. */
static void name_item(Words *names, const char *name, const Cell *cells, size_t count) {
    size_t vectors = 1;
    for (size_t i = 1; i < count; i++) {
        vectors += cells[i].vector != cells[i - 1].vector;
    }
    const size_t stem = strcspn(name, "(");
    AUTO(words_free) Words inner = part_by_space(span_of(name + stem), INSIDE_BRACKETS);
    if (count == 1) {
        words_add(names, name);
    } else if (stem == 0 && inner.count == count) {
        words_extend(names, &inner);
    } else if (vectors == 1 || inner.count != vectors) {
        add_components(names, name, count);
    } else {
        for (size_t v = 0, from = 0, to = 0; v < vectors; v++, from = to) {
            while (to < count && cells[to].vector == cells[from].vector) {
                to++;
            }
            AUTO_FREE char *both =
                formatted("%.*s_%s", (int)trimmed((Span){name, stem}).length, name, inner.items[v]);
            add_components(names, both, to - from);
        }
    }
}

static void name_components(Words *names, const Cells *row) {
    Words all = {0};
    for (size_t from = 0, to = 0; from < row->filled && row->at[from].item < names->count;
         from = to) {
        while (to < row->filled && row->at[to].item == row->at[from].item) {
            to++;
        }
        name_item(&all, names->items[row->at[from].item], row->at + from, to - from);
    }
    words_free(names);
    *names = all;
}

/* R and pandas leave out the name of an index. R quotes it, and pandas indents the others. */
static bool lacks_index(Span line, const FirstRow *first_row) {
    const Cell *index = &first_row->cells->at[0];
    const size_t indent = (size_t)(trimmed(line).start - line.start);
    const size_t index_end =
        (size_t)(index->text.start - first_row->line.start) + index->text.length;
    const bool whole = strspn(index->text.start, "0123456789") == index->text.length;
    return line_kind(line) != LINE_COMMENT && first_row->cells->filled > 1 &&
           ((index->quote != '\0' && line.start[indent] == '"') || (whole && indent >= index_end));
}

static bool are_names(const Words *names) {
    size_t texts = 0;
    size_t empty = 0;
    for (size_t i = 0; i < names->count; i++) {
        const CellKind kind = cell_kind(span_of(names->items[i]));
        if (kind == CELL_NUMBER || kind == CELL_LOST || same_text(names->items[i], ":") ||
            same_text(names->items[i], "=")) {
            return false;
        }
        texts += kind == CELL_TEXT;
        empty += names->items[i][0] == '\0';
    }
    /* A title in a spreadsheet fills one cell, and a row of missing values has no text. */
    return texts > 0 && (texts > 1 || names->count == 1 || (names->count == 2 && empty == 1));
}

/* OpenFOAM heads its probes "# Time 0 1 2". A number alone would be taken for that of a column. */
static void name_probes(Words *names) {
    bool probes = names->count > 1 &&
                  (same_text(names->items[0], "Time") || same_text(names->items[0], "Probe"));
    for (size_t i = 1; probes && i < names->count; i++) {
        probes = same_text(names->items[i], numeral((double)(i - 1), 9).text);
    }
    for (size_t i = 0; probes && i < names->count; i++) {
        free(names->items[i]);
        names->items[i] = i == 0 ? copy_of("Time") : formatted("probe_%zu", i - 1);
    }
}

/* Brings the names to the row's number of columns, if they fit it. */
static bool fit_names(Heading *heading, Span line, const FirstRow *first_row) {
    Words *names = &heading->names;
    strip_numbering(heading);
    if (line_kind(line) == LINE_COMMENT) {
        name_probes(names);
    }
    size_t filled = names->count;
    while (filled > 0 && names->items[filled - 1][0] == '\0') {
        filled--;
    }
    const size_t columns = filled > first_row->least ? filled : first_row->least;
    const Cells *row = first_row->cells;
    if (columns <= names->count && columns <= first_row->most) {
        keep_first(names, columns);
        return first_row->any_text || heading->marked || are_names(names);
    }
    keep_first(names, filled);
    if (row == NULL || row->filled == 0 || !(first_row->any_text || are_names(names))) {
        return false;
    }
    if (filled > 0 && filled - 1 == row->at[row->filled - 1].item) {
        name_components(names, row);
        return true;
    }
    if (filled + 1 == row->filled && lacks_index(line, first_row)) {
        words_add(names, "");
        char *blank = names->items[filled];
        memmove(names->items + 1, names->items, filled * sizeof *names->items);
        names->items[0] = blank;
        return true;
    }
    return false;
}

/* Fluent puts all of its names in one bracket, at times after the word "labels". */
static Span inside_list(Span text, bool *marked) {
    if (text.length < 2 || bracket_length(text) != text.length) {
        return text;
    }
    const Span inner = trimmed((Span){text.start + 1, text.length - 2});
    const Span list =
        starts_with_word(inner, "labels") ? trimmed(span_from(inner, strlen("labels"))) : inner;
    *marked = list.length > 0 && list.start[0] == '"';
    return list;
}

bool heading_from_line(Lines at, const FirstRow *first_row, Heading *heading) {
    bool marked = false;
    const bool commented = line_kind(at.line) == LINE_COMMENT;
    const Span bare = inside_list(without_comment_marks(at.line), &marked);
    const bool whole = !commented && bare.length == trimmed(at.line).length;
    for (const char *separator = separators_for(bare); *separator != '\0'; separator++) {
        const Span text =
            whole && *separator == '\t' ? at.line : bare; /* a tab may end an empty name */
        size_t most_names = 0;
        for (Parting p = 0;
             p < (*separator == ' ' ? PARTINGS : 1) && has_separator(text, *separator); p++) {
            *heading =
                (Heading){*separator == ' ' ? part_by_space(text, p) : part_by(text, *separator),
                          at.number, at, *separator, .marked = marked};
            most_names = heading->names.count > most_names ? heading->names.count : most_names;
            const bool one_phrase =
                p == BY_WIDE_GAPS && heading->names.count < 2 && !first_row->any_text;
            if (!one_phrase && fit_names(heading, at.line, first_row)) {
                return true;
            }
            words_free(&heading->names);
        }
        /* "a,b" is not one name, nor is "a b, c" three. A bracket may hold commas, though. */
        if (most_names > 1 && strchr(";,", *separator) != NULL && !span_has(text, '(')) {
            break;
        }
    }
    *heading = (Heading){0};
    return false;
}

bool heading_is_bracketed(const Heading *heading) {
    bool all = true;
    for (size_t i = 0; i < heading->names.count; i++) {
        all = all && (heading->names.items[i][0] == '\0' || is_bracketed(heading->names.items[i]));
    }
    return all;
}

bool heading_has_names(const Heading *heading, const Words *names, size_t *order) {
    AUTO_FREE bool *taken = NEW(bool, names->count);
    bool same = heading->names.count == names->count;
    for (size_t i = 0; same && i < names->count; i++) {
        size_t at = same_text(heading->names.items[i], names->items[i]) ? i : 0;
        while (at < names->count &&
               (taken[at] || !same_text(heading->names.items[i], names->items[at]))) {
            at++;
        }
        same = at < names->count;
        if (same) {
            taken[at] = true;
        }
        if (same && order != NULL) {
            order[i] = at;
        }
    }
    return same;
}
