/* The rows that need no judgement. They are read in one pass, straight into the columns, and come
 * out as they would from split_row and rows_add_cell. */
#include "harness/base/helpers.h"
#include "harness/formats/table/lines.h"
#include "harness/formats/table/numbers.h"

enum { MOST_STRETCHES = 32 }; /* that are read side by side */

/* The decimal mark that the rows have shown so far, in a way that leaves no doubt. Otherwise it is
 * a digit, which is never taken for a mark. */
static char settled_mark(const RowWriter *writer, char separator) {
    if (writer->points.line > 0) {
        return '.';
    }
    const bool commas = writer->commas.certain || (writer->commas.line > 0 && separator == ';');
    return commas && separator != ',' ? ',' : '0';
}

/* Whether one more number could change nothing but its own column's values. */
static bool is_settled(const LineReader *reader) {
    const Table *table = reader->table;
    bool settled = !reader->in_blocks && reader->rows.place == 0;
    for (size_t c = 0; settled && c < table->column_count; c++) {
        settled = notation_is_settled(&table->columns[c].notation);
    }
    return settled;
}

INLINED const char *past_padding(const char *at, char separator) {
    while (*at == ' ' || (*at == '\t' && separator == ' ')) {
        at++;
    }
    return at;
}

/* Reads a number with any quotes and padding. Returns the end of that, or NULL. */
INLINED const char *read_cell(const char *at, const char *limit, char separator, char mark,
                              double *value) {
    PrintedNumber number;
    at = past_padding(at, separator);
    const bool quoted = *at == '"';
    at = scan_table_number(quoted ? at + 1 : at, limit, mark, mark, &number, value);
    if (at != NULL && quoted) {
        return *at == '"' ? at + 1 : NULL;
    }
    return at;
}

/* Returns the end of the line, or NULL if it is no such row. The row may then be partly written. */
INLINED const char *read_row(const char *at, const char *limit, char separator, char mark,
                             double *const *columns, size_t count, size_t row) {
    for (size_t c = 0; c < count; c++) {
        at = read_cell(at, limit, separator, mark, &columns[c][row]);
        if (at == NULL) {
            return NULL;
        }
        at = separator == ' ' ? at : past_padding(at, separator);
        if (*at == separator || (separator == ' ' && *at == '\t')) {
            at++;
        } else if (c + 1 < count) {
            return NULL;
        }
    }
    at = past_padding(at, separator);
    return *at == '\n' || *at == '\r' ? at : NULL;
}

/* Some lines, which can be read without those before them. */
typedef struct {
    const LineReader *reader;
    Lines at; /* on the line before them, and afterwards on the last that was read */
    size_t first_row;
    size_t wanted;
    size_t read;
    const char *end; /* of the last of them, with its line feed */
} Stretch;

static void read_stretches(void *context, size_t first, size_t end) {
    Stretch *stretches = context;
    for (Stretch *s = stretches + first; s < stretches + end; s++) {
        const Table *table = s->reader->table;
        double *const *columns = s->reader->rows.targets;
        const char separator = s->reader->layout->separator;
        const char mark = settled_mark(&s->reader->rows, separator);
        Lines at = s->at;
        size_t row = s->first_row;
        for (const size_t last = row + s->wanted; row < last; row++) {
            const char *line_end =
                read_row(at.next, at.end, separator, mark, columns, table->column_count, row);
            if (line_end == NULL) {
                break;
            }
            lines_advance_to(&at, line_end);
            table->lines[row] = (uint32_t)at.number;
        }
        s->at = at;
        s->read = row - s->first_row;
    }
}

VECTOR_LOOP uint32_t line_feeds_in(const char *text, size_t length) {
    uint32_t count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t i = 0; i < length; i++) {
        count += text[i] == '\n';
    }
    return count;
}

/* Lays out up to `most` stretches of the next lines, as far as there is room for their rows. */
static size_t lay_stretches(const LineReader *reader, Stretch *stretches, size_t most) {
    enum { STRETCH_BYTES = 1 << 17 };
    Stretch next = {reader, reader->at, reader->table->rows};
    size_t count = 0;
    for (; count < most && next.at.end - next.at.next > STRETCH_BYTES; count++) {
        const char *last = memrchr(next.at.next, '\n', STRETCH_BYTES);
        next.wanted = line_feeds_in(next.at.next, STRETCH_BYTES);
        if (last == NULL || next.first_row + next.wanted > reader->rows.capacity) {
            break;
        }
        next.end = last + 1;
        stretches[count] = next;
        next.at.next = next.end;
        next.at.number += next.wanted;
        next.first_row += next.wanted;
    }
    return count;
}

static void count_rows(Table *table, size_t count) {
    for (Column *c = table->columns; c < table->columns + table->column_count; c++) {
        c->numbers += count;
        if (c->text_at != NULL) {
            memset(c->text_at + table->rows, 0, count * sizeof *c->text_at);
        }
    }
    table->rows += count;
}

/* How many rows are left, if they are much like the last. */
static size_t rows_expected(const LineReader *reader) {
    const size_t left = (size_t)(reader->at.end - reader->at.next);
    return left / (reader->at.line.length + 1) * 9 / 8 + 1;
}

/* Takes the rows of a stretch that has been read, and returns whether those are all that it has. */
static bool take_rows(LineReader *reader, const Stretch *stretch) {
    reader->at = stretch->read > 0 ? stretch->at : reader->at;
    count_rows(reader->table, stretch->read);
    return stretch->read == stretch->wanted;
}

/* Reads up to `width` stretches side by side, or else a few rows. False at any other line. */
static bool read_some_rows(LineReader *reader, size_t width) {
    enum { FEW_ROWS = 2048 };
    Stretch stretches[MOST_STRETCHES];
    const size_t count = lay_stretches(reader, stretches, width);
    if (count == 0) {
        const size_t room = reader->rows.capacity - reader->table->rows;
        Stretch few = {reader, reader->at, reader->table->rows, room < FEW_ROWS ? room : FEW_ROWS};
        read_stretches(&few, 0, 1);
        return take_rows(reader, &few);
    }
    with_helpers(count, 1, read_stretches, stretches);
    bool plain = true;
    for (const Stretch *s = stretches; plain && s < stretches + count; s++) {
        /* A line that ends in a lone CR was not counted, so the stretch then stops short. */
        plain = take_rows(reader, s) && s->at.next == s->end;
    }
    return plain;
}

/* It reads further ahead as it goes, so that little is wasted where other lines are frequent. */
void read_plain_rows(LineReader *reader) {
    Table *table = reader->table;
    if (reader->at.next >= reader->at.end || !is_settled(reader)) {
        return;
    }
    bool plain = true;
    for (size_t width = 0; plain; width += width < MOST_STRETCHES) {
        const bool follows_a_row = table->lines[table->rows - 1] == reader->at.number;
        const bool is_full = table->rows == reader->rows.capacity;
        rows_make_room(&reader->rows, is_full && follows_a_row ? rows_expected(reader) : 1);
        for (size_t c = 0; c < table->column_count; c++) {
            reader->rows.targets[c] = table->columns[reader->rows.order[c]].values;
        }
        plain = read_some_rows(reader, a_core_is_spare() ? width : 0);
    }
}
