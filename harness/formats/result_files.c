/* Opens an entry of "file" as the case's keys say, and accepts the tables that a case names. */
#include "harness/formats/result.h"

#include "harness/base/files.h"

void number_rows(Table *table, size_t rows) {
    table->rows = rows;
    table->lines = NEW(uint32_t, rows);
    for (size_t r = 0; r < rows; r++) {
        table->lines[r] = (uint32_t)r + 1;
    }
}

TableHints table_hints(const Words *expected, const cJSON *header) {
    const double line = json_value(header);
    return (TableHints){expected, line >= 1.0 ? (size_t)line : 0, cJSON_IsString(header)};
}

bool accept_table(const Table *table, const char *name, Notes *notes, Error *error) {
    for (size_t n = 0; n < table->skipped_count; n++) {
        const Skipped *line = &table->skipped[n];
        if (line->kind == SKIPPED_STRAY) {
            return fail(error,
                        "%s:%zu: this line is no row of the table's %zu columns: %.60s; if it is a "
                        "remark, start it with #",
                        line->piece != NULL ? line->piece : table->path, line->line,
                        table->column_count, line->text);
        }
    }
    for (size_t i = 0; notes != NULL && i < table->doubts.count; i++) {
        words_adopt(&notes->warnings, formatted("%s:%s", name, table->doubts.items[i]));
    }
    if (notes != NULL && table->skipped_count > 0) {
        notes->skipped_lines =
            notes->skipped_lines != NULL ? notes->skipped_lines : cJSON_CreateArray();
        table_list_skipped(table, name, notes->skipped_lines);
    }
    return true;
}

bool result_open(const Gathering *g, const char *name, DataFile *file, Error *error) {
    const ResultSource *source = g->source;
    *file = (DataFile){.path = arena_keep(g->arena, path_join(source->folder, name)),
                       .format = format_called(json_text(source->keys, "format")),
                       .hints = &g->hints,
                       .trusts_ending = true,
                       .timed = source->timed,
                       .time = source->time,
                       .is_reference = source->is_reference,
                       .time_atol = source->time_atol,
                       .root = source->root,
                       .time_name = cJSON_GetStringValue(json_get(source->keys, "time")),
                       .never_time = &g->never_time,
                       .masked = json_get(source->keys, "masked"),
                       .wants_extras = source->wants_extras,
                       .wants_one_time = true,
                       .found_wrong_time = source->found_wrong_time};
    Matches matches = {.folder = source->folder,
                       .name = name,
                       .pieces = json_flag(source->keys, "pieces"),
                       .known_times = source->known_times,
                       .notes = source->notes};
    for (size_t a = 0; a < 3; a++) {
        matches.positions[a] = position_name(g, AXIS_NAMES[a]);
    }
    return matches_open(&matches, file, error) &&
           (file->whole == NULL ||
            fail(error, "%s: it is one piece of a result, and not the whole; read %s", file->path,
                 file->whole));
}

bool require_fitting_blocks(const Gathering *g, const DataFile *file, const BlockPlaces *blocks,
                            Error *error) {
    if (g->source->lacks_domain && g->source->notes != NULL && are_all_blocks(blocks)) {
        words_add_once(&g->source->notes->warnings,
                       "the result is joined from blocks, and a missing outer block would not be "
                       "noticed; give the case a \"domain\"");
    }
    return blocks_fit_together(blocks, g->source->may_leave_gaps, error) ||
           fail(error, "%s: %s", file->path, error->text);
}
