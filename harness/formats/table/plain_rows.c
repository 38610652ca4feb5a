/* The rows that need no judgement. They are read in one pass, straight into the columns, and come
 * out as they would from split_row and rows_add_cell. */
#include "harness/formats/table/lines.h"
#include "harness/formats/table/numbers.h"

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

/* Reads up to `most` rows, for which there is room, and returns how many. */
static size_t read_rows(LineReader *reader, double *const *columns, size_t most) {
    Table *table = reader->table;
    const char separator = reader->layout->separator;
    const char mark = settled_mark(&reader->rows, separator);
    Lines at = reader->at;
    size_t count = 0;
    for (; count < most; count++) {
        const size_t row = table->rows + count;
        const char *end =
            read_row(at.next, at.end, separator, mark, columns, table->column_count, row);
        if (end == NULL) {
            break;
        }
        lines_advance_to(&at, end);
        table->lines[row] = (uint32_t)at.number;
    }
    reader->at = at;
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

void read_plain_rows(LineReader *reader) {
    Table *table = reader->table;
    if (reader->at.next >= reader->at.end || !is_settled(reader)) {
        return;
    }
    double **columns = reader->rows.targets;
    for (size_t room = 1, count = 1; count == room;) {
        const bool follows_a_row = table->lines[table->rows - 1] == reader->at.number;
        const bool is_full = table->rows == reader->rows.capacity;
        rows_make_room(&reader->rows, is_full && follows_a_row ? rows_expected(reader) : 1);
        for (size_t c = 0; c < table->column_count; c++) {
            columns[c] = table->columns[reader->rows.order[c]].values;
        }
        room = reader->rows.capacity - table->rows;
        count = read_rows(reader, columns, room);
        count_rows(table, count);
    }
}
