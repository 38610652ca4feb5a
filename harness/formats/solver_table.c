#include "harness/formats/solver_table.h"

#include "harness/formats/stated_time.h"

#include <string.h>

/* The columns are the arrays that the case names, and a row's line is its index from 1. */
static bool adopt_arrays(Archive *archive, const Words *expected, Table *table, Error *error) {
    const NamedArray *first = NULL;
    table->has_header = true;
    for (size_t n = 0; n < archive->count; n++) {
        NamedArray *item = &archive->items[n];
        const bool used = words_have(expected, item->name);
        if (used && item->problem != NULL) {
            return fail(error, "%s", item->problem);
        }
        first = first == NULL && used ? item : first;
        if (used && memcmp(item->array.shape, first->array.shape, sizeof item->array.shape) != 0) {
            return fail(
                error,
                "%s: %s has the shape %s, and %s has %s; the columns of a table have one shape",
                table->path, item->name, shape_text(item->array.rank, item->array.shape).text,
                first->name, shape_text(first->array.rank, first->array.shape).text);
        }
        *APPEND(table->columns, table->column_count) =
            (Column){copy_of(item->name), item->array.values, .numbers = item->array.count,
                     .notation = item->array.notation};
        item->array.values = NULL;
    }
    table->rows = first != NULL ? first->array.count : 0;
    table->lines = NEW(uint32_t, table->rows);
    for (size_t r = 0; r < table->rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
    return true;
}

static bool refuse_strays(const Table *table, Error *error) {
    for (size_t n = 0; n < table->skipped_count; n++) {
        const Skipped *line = &table->skipped[n];
        if (line->kind == SKIPPED_STRAY) {
            return fail(error,
                        "%s:%zu: this line is no row of the table's %zu columns: %.60s; if it is a "
                        "remark, start it with #",
                        table->path, line->line, table->column_count, line->text);
        }
    }
    return true;
}

static void take_notes(const Table *table, const char *name, Notes *notes) {
    for (size_t i = 0; i < table->doubts.count; i++) {
        words_adopt(&notes->warnings, formatted("%s:%s", name, table->doubts.items[i]));
    }
    if (table->skipped_count > 0) {
        notes->skipped_lines =
            notes->skipped_lines != NULL ? notes->skipped_lines : cJSON_CreateArray();
        table_list_skipped(table, name, notes->skipped_lines);
    }
}

bool solver_table_accept(const Table *table, const char *name, Notes *notes, Error *error) {
    const bool good = refuse_strays(table, error);
    if (good && notes != NULL) {
        take_notes(table, name, notes);
    }
    return good;
}

static bool read_table(const TableSource *source, const Words *expected, bool is_state,
                       Table *table, Error *error) {
    const double line = json_value(source->header);
    const TableHints hints = {expected, line >= 1.0 ? (size_t)line : 0,
                              cJSON_IsString(source->header)};
    DataFile file = {.path = source->path,
                     .hints = &hints,
                     .timed = is_state && source->timed,
                     .time = source->time,
                     .time_name = is_state ? source->time_name : NULL,
                     .never_time = expected,
                     .wants_one_time = is_state};
    bool good = data_file_open(&file, error) && (!is_state || require_clear_time(&file, error));
    *table = file.table;
    file.table = (Table){0};
    if (good && file.format->content == A_MESH) {
        good = fail(error, "%s: this is %s, and no table; name it in solver.result", source->path,
                    file.format->noun);
    } else if (good && file.format->content != A_TABLE) {
        table->path = copy_of(source->path);
        good = adopt_arrays(&file.arrays, expected, table, error);
    }
    data_file_free(&file);
    return good && solver_table_accept(table, source->name, source->notes, error);
}

bool solver_table_read(const TableSource *source, const Words *expected, Table *table,
                       Error *error) {
    return read_table(source, expected, false, table, error);
}

bool solver_table_read_state(const TableSource *source, const Words *expected, Table *table,
                             Error *error) {
    return read_table(source, expected, true, table, error);
}
