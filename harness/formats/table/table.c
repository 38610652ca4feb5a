#include "harness/formats/table/table.h"

#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/formats/table/lines.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED_LINES = 200 };

static void column_free(Column *column) {
    free(column->name);
    free(column->values);
    free(column->text_at);
    text_free(&column->texts);
}

/* Bars at both ends of a row, or a spreadsheet's margin, make columns that are not there. */
static void drop_empty_columns(Table *table) {
    size_t kept = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        Column *column = &table->columns[c];
        bool empty = column->name[0] == '\0' && column->numbers == 0;
        for (size_t r = 0; empty && r < table->rows; r++) {
            empty = column_text(column, r)[0] == '\0';
        }
        if (empty) {
            column_free(column);
        } else {
            table->columns[kept++] = *column;
        }
    }
    table->column_count = kept;
}

bool table_parse(Text *content, const char *path, const TableHints *hints, Table *table,
                 Error *error) {
    *table = (Table){.path = copy_of(path)};
    if (!decode_text(content, path, error)) {
        return false;
    }
    if (strlen(content->data) < content->length) {
        return fail(error,
                    "%s: not a text table: byte %zu is zero; if it is text, save it as UTF-8", path,
                    strlen(content->data));
    }
    const Lines top = lines_of(content);
    TableLayout layout = {0};
    const bool good = table_layout(top, path, hints, &layout, error) &&
                      read_table_lines(top, hints, &layout, table, error);
    words_free(&layout.heading.names);
    drop_empty_columns(table);
    return good;
}

void table_free(Table *table) {
    for (size_t c = 0; c < table->column_count; c++) {
        column_free(&table->columns[c]);
    }
    for (size_t i = 0; i < table->skipped_count; i++) {
        free(table->skipped[i].text);
    }
    for (size_t i = 0; i < table->piece_count; i++) {
        free(table->pieces[i].path);
    }
    free(table->pieces);
    free(table->skipped);
    words_free(&table->doubts);
    free(table->columns);
    free(table->lines);
    free(table->path);
    *table = (Table){0};
}

const char *column_text(const Column *column, size_t row) {
    const size_t at = column->text_at != NULL ? column->text_at[row] : 0;
    return at > 0 ? column->texts.data + at - 1 : NULL;
}

CellKind column_kind(const Column *column, size_t row) {
    const char *text = column_text(column, row);
    return text != NULL ? cell_kind(span_of(text)) : CELL_NUMBER;
}

bool column_is_text(const Column *column, size_t rows) {
    size_t words = 0;
    for (size_t r = 0; column->numbers < rows && r < rows; r++) {
        const CellKind kind = column_kind(column, r);
        if (kind == CELL_LOST) {
            return false;
        }
        words += kind == CELL_TEXT;
    }
    return words > column->numbers;
}

const Column *table_find(const Table *table, const char *name) {
    for (size_t c = 0; c < table->column_count; c++) {
        if (same_text(table->columns[c].name, name)) {
            return &table->columns[c];
        }
    }
    const size_t number = name[strspn(name, "0123456789")] == '\0' ? strtoul(name, NULL, 10) : 0;
    return number >= 1 && number <= table->column_count ? &table->columns[number - 1] : NULL;
}

bool table_refuse_cell(const Table *table, const Column *column, size_t row, Error *error) {
    const char *text = column_text(column, row);
    const char *hint = "";
    if (text[0] == '*') {
        hint = " (Fortran prints stars when a value overflows its format)";
    } else if (column_kind(column, row) == CELL_MISSING) {
        hint = ": the value is missing";
    }
    return fail(error, "%s:%u: \"%.60s\" in column \"%s\" is not a number%s",
                table_path_of(table, row), table->lines[row], text, column->name, hint);
}

static void refuse_name(const Table *table, const char *name, Error *error) {
    if (!table->has_header) {
        describe(error,
                 "%s: no column \"%s\": no line before line %u names its %zu columns, which are "
                 "known by number; or %s",
                 table->path, name, table->rows > 0 ? table->lines[0] : 1, table->column_count,
                 HEADER_ADVICE);
        return;
    }
    AUTO(text_free) Text names = {0};
    for (size_t c = 0; c < table->column_count; c++) {
        text_join(&names, ", ", table->columns[c].name);
    }
    const bool choice = table->joined || table->skipped_count > 0;
    describe(error, "%s: no column \"%s\"; it has %.3000s%s%s", table->path, name,
             text_string(&names), choice ? "; if those are not its names, " : "",
             choice ? HEADER_ADVICE : "");
}

const double *table_values(const Table *table, const char *name, Error *error) {
    const Column *column = table_find(table, name);
    if (column == NULL) {
        refuse_name(table, name, error);
        return NULL;
    }
    size_t matches = 0;
    for (size_t c = 0; c < table->column_count; c++) {
        matches += same_text(table->columns[c].name, name);
    }
    if (matches > 1) {
        describe(error, "%s: %zu columns are named \"%s\"", table->path, matches, name);
        return NULL;
    }
    for (size_t r = 0; column->numbers < table->rows && r < table->rows; r++) {
        if (column_text(column, r) != NULL) {
            table_refuse_cell(table, column, r, error);
            return NULL;
        }
    }
    return column->values;
}

void table_list_skipped(const Table *table, const char *file, cJSON *list) {
    for (size_t i = 0; i < table->skipped_count; i++) {
        cJSON *entry = json_put_object(list, NULL);
        const char *piece = table->skipped[i].piece;
        json_put_text(entry, "file", piece != NULL ? path_name(piece) : file);
        if (i == MOST_LISTED_LINES) {
            json_put_number(entry, "more", (double)(table->skipped_count - i));
            return;
        }
        json_put_number(entry, "line", (double)table->skipped[i].line);
        json_printf(entry, "text", "%.200s", table->skipped[i].text);
    }
}
