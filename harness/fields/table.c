#include "harness/fields/table.h"

#include "harness/fields/encoding.h"
#include "harness/fields/numbers.h"
#include "harness/fields/table_layout.h"
#include "harness/size_limits.h"
#include "reports/base/files.h"
#include "reports/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first number that used a decimal mark, and whether any use of it cannot be a grouping. */
typedef struct {
    Span cell;
    size_t line;
    bool certain;
} MarkUse;

typedef struct {
    Table *table;
    size_t capacity;
    MarkUse points;
    MarkUse commas;
} Reader;

static int shown(Span cell) {
    return cell.length < 40 ? (int)cell.length : 40;
}

static void store_cell(Reader *reader, Column *column, Span cell, size_t line) {
    Reading reading;
    if (read_number(cell.start, cell.length, &reading)) {
        MarkUse *use = reading.mark == ',' ? &reader->commas : &reader->points;
        if (reading.mark != '\0') {
            *use = use->line == 0 ? (MarkUse){cell, line, false} : *use;
            use->certain = use->certain || !reading.grouping;
        }
    } else {
        reading.value = NAN;
        if (column->problem == NULL) {
            const char *hint = cell.length > 0 && cell.start[0] == '*'
                                   ? " (Fortran prints stars when a value overflows its format)"
                                   : "";
            column->problem =
                formatted("%s:%zu: \"%.*s\" in column \"%s\" is not a number%s",
                          reader->table->path, line, shown(cell), cell.start, column->name, hint);
        }
    }
    column->values[reader->table->rows] = reading.value;
}

static void store_row(Reader *reader, const Span *cells, size_t line) {
    Table *table = reader->table;
    if (table->rows == reader->capacity) {
        reader->capacity = 2 * reader->capacity + 16;
        table->lines = resize(table->lines, reader->capacity, sizeof *table->lines);
        for (size_t c = 0; c < table->column_count; c++) {
            table->columns[c].values =
                resize(table->columns[c].values, reader->capacity, sizeof(double));
        }
    }
    for (size_t c = 0; c < table->column_count; c++) {
        store_cell(reader, &table->columns[c], cells[c], line);
    }
    table->lines[table->rows++] = (uint32_t)line;
}

static bool check_marks(const Reader *reader, char separator, Error *error) {
    const MarkUse *points = &reader->points;
    const MarkUse *commas = &reader->commas;
    if (commas->line > 0 && points->line > 0) {
        return fail(error,
                    "%s:%zu: \"%.*s\" has a comma and \"%.*s\" on line %zu has a point, so one may "
                    "separate thousands; use one decimal mark and no grouping",
                    reader->table->path, commas->line, shown(commas->cell), commas->cell.start,
                    shown(points->cell), points->cell.start, points->line);
    }
    if (commas->line > 0 && !commas->certain && separator != ';') {
        return fail(
            error,
            "%s:%zu: the comma in \"%.*s\" may be a decimal mark or separate thousands; use "
            "decimal points, or semicolons between columns",
            reader->table->path, commas->line, shown(commas->cell), commas->cell.start);
    }
    return true;
}

static bool read_rows(Table *table, const TableLayout *layout, Error *error) {
    Reader reader = {.table = table};
    Span *cells = NEW(Span, MAX_COLUMNS + 1);
    bool regular = true;
    for (Lines lines = layout->rows; regular && lines_advance(&lines);) {
        const Span line = lines.line;
        const bool header_again = line.length > 0 && line.length == layout->header.line.length &&
                                  memcmp(line.start, layout->header.line.start, line.length) == 0;
        const size_t count =
            header_again || is_comment(line) ? 0 : split_line(line, layout->separator, cells);
        if (count == layout->columns) {
            store_row(&reader, cells, lines.number);
        } else if (count > 0) {
            regular =
                fail(error, "%s:%zu: this row has %zu values, and the table has %zu columns: %.*s",
                     table->path, lines.number, count, layout->columns, shown(line), line.start);
        }
    }
    free(cells);
    return regular && check_marks(&reader, layout->separator, error);
}

bool table_parse(Text *content, const char *path, const Words *expected, Table *table,
                 Error *error) {
    *table = (Table){.path = copy_of(path)};
    if (!decode_text(content, path, error)) {
        return false;
    }
    if (strlen(content->data) < content->length) {
        return fail(error, "%s: not a text table: byte %zu is zero", path, strlen(content->data));
    }
    TableLayout layout = {0};
    if (!table_layout(content, path, expected, &layout, error)) {
        return false;
    }
    table->has_header = layout.names.count > 0;
    table->column_count = layout.columns;
    table->columns = NEW(Column, layout.columns);
    for (size_t c = 0; c < layout.columns; c++) {
        table->columns[c].name =
            table->has_header ? copy_of(layout.names.items[c]) : formatted("%zu", c + 1);
    }
    words_free(&layout.names);
    return read_rows(table, &layout, error);
}

bool table_read(const char *path, const Words *expected, Table *table, Error *error) {
    Text content;
    *table = (Table){0};
    const bool done = read_file(path, MAX_DATA_BYTES, &content, error) &&
                      table_parse(&content, path, expected, table, error);
    text_free(&content);
    return done;
}

void table_free(Table *table) {
    for (size_t c = 0; c < table->column_count; c++) {
        free(table->columns[c].name);
        free(table->columns[c].values);
        free(table->columns[c].problem);
    }
    free(table->columns);
    free(table->lines);
    free(table->path);
    *table = (Table){0};
}

static const Column *find(const Table *table, const char *name, size_t *matches) {
    const Column *found = NULL;
    for (size_t c = table->column_count; c-- > 0;) {
        if (same_text(table->columns[c].name, name)) {
            found = &table->columns[c];
            ++*matches;
        }
    }
    const size_t number = name[strspn(name, "0123456789")] == '\0' ? strtoul(name, NULL, 10) : 0;
    return found != NULL || number < 1 || number > table->column_count
               ? found
               : &table->columns[number - 1];
}

const Column *table_find(const Table *table, const char *name) {
    size_t matches = 0;
    return find(table, name, &matches);
}

const double *table_values(const Table *table, const char *name, Error *error) {
    size_t matches = 0;
    const Column *column = find(table, name, &matches);
    if (column == NULL && !table->has_header) {
        describe(error, "%s: no column \"%s\": no line before line %u names its %zu columns",
                 table->path, name, table->rows > 0 ? table->lines[0] : 1, table->column_count);
    } else if (column == NULL) {
        Text names = {0};
        for (size_t c = 0; c < table->column_count; c++) {
            text_join(&names, ", ", table->columns[c].name);
        }
        describe(error, "%s: no column \"%s\"; it has %s", table->path, name, text_string(&names));
        text_free(&names);
    } else if (matches > 1) {
        describe(error, "%s: %zu columns are named \"%s\"", table->path, matches, name);
    } else if (column->problem != NULL) {
        describe(error, "%s", column->problem);
    } else {
        return column->values;
    }
    return NULL;
}
