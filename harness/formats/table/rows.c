/* Filling a table's columns, a cell at a time. */
#include "harness/formats/table/lines.h"
#include "harness/formats/table/numbers.h"

#include <math.h>

RowWriter rows_begin(Table *table, const TableLayout *layout) {
    const RowWriter writer = {.table = table,
                              .order = NEW(size_t, layout->columns),
                              .targets = NEW(double *, layout->columns)};
    const Words *names = &layout->heading.names;
    table->has_header = names->count > 0;
    table->joined = layout->heading.joined;
    table->column_count = layout->columns;
    table->columns = NEW(Column, layout->columns);
    for (size_t c = 0; c < layout->columns; c++) {
        table->columns[c].name =
            table->has_header ? copy_of(names->items[c]) : formatted("%zu", c + 1);
        writer.order[c] = c;
    }
    return writer;
}

void rows_make_room(RowWriter *writer, size_t more) {
    Table *table = writer->table;
    if (table->rows + more <= writer->capacity) {
        return;
    }
    writer->capacity = 2 * writer->capacity + 16 + more;
    table->lines = resize(table->lines, writer->capacity, sizeof *table->lines);
    for (size_t n = 0; n < table->column_count; n++) {
        Column *column = &table->columns[n];
        column->values = resize(column->values, writer->capacity, sizeof *column->values);
        if (column->text_at != NULL) {
            column->text_at = resize(column->text_at, writer->capacity, sizeof *column->text_at);
        }
    }
}

static void store_cell(RowWriter *writer, Column *column, Span cell, char quote, size_t line) {
    const size_t row = writer->table->rows;
    Reading reading;
    if (!read_number(cell.start, cell.length, &reading)) {
        column->text_at = column->text_at != NULL ? column->text_at : NEW(size_t, writer->capacity);
        column->text_at[row] = column->texts.length + 1;
        column->values[row] = NAN;
        add_unquoted(&column->texts, cell, quote);
        text_add_bytes(&column->texts, "", 1);
        return;
    }
    if (reading.mark != '\0') {
        MarkUse *use = reading.mark == ',' ? &writer->commas : &writer->points;
        *use = use->line == 0 ? (MarkUse){cell, line, false} : *use;
        use->certain = use->certain || !reading.grouping;
    }
    if (column->text_at != NULL) {
        column->text_at[row] = 0;
    }
    column->values[row] = reading.value;
    column->numbers++;
    notation_add(&column->notation, cell.start, cell.length);
}

void rows_add_cell(RowWriter *writer, Span cell, char quote, size_t line) {
    Table *table = writer->table;
    if (writer->place == 0) {
        rows_make_room(writer, 1);
        table->lines[table->rows] = (uint32_t)line;
    }
    store_cell(writer, &table->columns[writer->order[writer->place]], cell, quote, line);
    if (++writer->place == table->column_count) {
        writer->place = 0;
        table->rows++;
    }
}

bool rows_check_marks(const RowWriter *writer, char separator, Error *error) {
    const MarkUse *points = &writer->points;
    const MarkUse *commas = &writer->commas;
    if (commas->line > 0 && points->line > 0) {
        return fail(error,
                    "%s:%zu: \"%.*s\" has a comma and \"%.*s\" on line %zu has a point, so one may "
                    "separate thousands; use one decimal mark and no grouping",
                    writer->table->path, commas->line, shown_length(commas->cell),
                    commas->cell.start, shown_length(points->cell), points->cell.start,
                    points->line);
    }
    if (commas->line > 0 && !commas->certain && separator != ';') {
        return fail(
            error,
            "%s:%zu: the comma in \"%.*s\" may be a decimal mark or separate thousands; use "
            "decimal points, or semicolons between columns",
            writer->table->path, commas->line, shown_length(commas->cell), commas->cell.start);
    }
    return true;
}
