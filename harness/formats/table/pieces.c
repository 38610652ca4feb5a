/* A table that is joined from several files, each with some of its rows. */
#include "harness/formats/table/table.h"

#include <stdlib.h>
#include <string.h>

static bool has_same_columns(const Table *table, const Table *piece) {
    bool same = table->column_count == piece->column_count;
    for (size_t c = 0; same && c < table->column_count; c++) {
        same = same_text(table->columns[c].name, piece->columns[c].name);
    }
    return same;
}

static void append_column(Column *column, size_t rows, const Column *more, size_t more_rows) {
    column->values = resize(column->values, rows + more_rows, sizeof *column->values);
    memcpy(column->values + rows, more->values, more_rows * sizeof *more->values);
    column->numbers += more->numbers;
    notation_join(&column->notation, more->notation);
    if (column->text_at == NULL && more->text_at == NULL) {
        return;
    }
    column->text_at = column->text_at != NULL
                          ? resize(column->text_at, rows + more_rows, sizeof *column->text_at)
                          : NEW(size_t, rows + more_rows);
    for (size_t r = 0; r < more_rows; r++) {
        const size_t at = more->text_at != NULL ? more->text_at[r] : 0;
        column->text_at[rows + r] = at > 0 ? at + column->texts.length : 0;
    }
    text_add_bytes(&column->texts, text_string(&more->texts), more->texts.length);
}

static void take_remarks(Table *table, Table *piece, const char *path) {
    for (size_t i = 0; i < piece->skipped_count; i++) {
        piece->skipped[i].piece = path;
        *APPEND(table->skipped, table->skipped_count) = piece->skipped[i];
    }
    piece->skipped_count = 0;
    for (size_t i = 0; i < piece->doubts.count; i++) {
        words_adopt(&table->doubts, formatted("%s (in %s)", piece->doubts.items[i], path));
    }
}

bool table_add_piece(Table *table, Table *piece, Error *error) {
    if (table->piece_count == 0) {
        table->has_header = piece->has_header;
        table->joined = piece->joined;
        for (size_t c = 0; c < piece->column_count; c++) {
            APPEND(table->columns, table->column_count)->name = copy_of(piece->columns[c].name);
        }
    } else if (!has_same_columns(table, piece)) {
        return fail(error, "%s: it has other columns than %s, so they are no pieces of one table",
                    piece->path, table->pieces[0].path);
    }
    if (piece->rows == 0) {
        return fail(error, "%s: it has no rows of numbers", piece->path);
    }
    TablePiece *added = APPEND(table->pieces, table->piece_count);
    *added = (TablePiece){copy_of(piece->path), table->rows + piece->rows};
    for (size_t c = 0; c < table->column_count; c++) {
        append_column(&table->columns[c], table->rows, &piece->columns[c], piece->rows);
    }
    table->lines = resize(table->lines, added->end, sizeof *table->lines);
    memcpy(table->lines + table->rows, piece->lines, piece->rows * sizeof *piece->lines);
    table->rows = added->end;
    take_remarks(table, piece, added->path);
    return true;
}

/* The table has pieces, and the row is one of its own. */
static const TablePiece *piece_of(const Table *table, size_t row) {
    size_t low = 0;
    size_t high = table->piece_count - 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (row < table->pieces[middle].end) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return &table->pieces[low];
}

const char *table_path_of(const Table *table, size_t row) {
    return table->piece_count > 0 ? piece_of(table, row)->path : table->path;
}

size_t table_piece_end(const Table *table, size_t row) {
    return table->piece_count > 0 ? piece_of(table, row)->end : table->rows;
}
