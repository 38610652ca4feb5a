/* Fields at points that a file gives as columns. */
#include "harness/formats/result.h"

#include <math.h>

bool is_position_name(const char *ours) {
    return position_in(AXIS_NAMES, ours) >= 0 || same_text(ours, "volume");
}

const char *position_name(const Gathering *g, const char *ours) {
    const cJSON *mapped = json_get(json_get(g->source->keys, "fields"), ours);
    if (mapped != NULL) {
        return json_string(mapped);
    }
    return json_flag(g->source->keys, "mapped_only") ? NULL : ours;
}

bool gather_points(Gathering *g, const Table *table, const double *const *positions,
                   const double *volumes, Points *points, Error *error) {
    const double *columns[3] = {NULL};
    size_t dimensions = 0;
    for (size_t a = 0; a < 3; a++) {
        dimensions = positions[a] != NULL ? a + 1 : dimensions;
    }
    AUTO(arena_free) Arena zeros = {0};
    for (size_t a = 0; a < dimensions; a++) {
        columns[a] = positions[a] != NULL ? positions[a] : TAKE(&zeros, double, table->rows);
    }
    if (!points_arrange(g->arena, table, columns, dimensions, points, error) ||
        !points_are_distinct(table, points, error)) {
        return false;
    }
    Support *on = COPY_IN(g->arena, points->support, 1);
    double *measure = COPY_IN(g->arena, on->measure, on->count);
    points->support = on;
    on->measure = measure;
    on->kind = on->kind == CLOUD && volumes != NULL ? CELLS : on->kind;
    const bool weigh_alike =
        volumes == NULL && (on->kind == CLOUD || json_flag(g->source->keys, "equal_weights"));
    on->misweighed = on->misweighed && weigh_alike;
    for (size_t a = 0; a < dimensions; a++) {
        double ends[2];
        support_range(on, a, ends);
        on->unstated |= positions[a] == NULL ? 1U << a : 0;
        on->idle |= positions[a] == NULL || (ends[0] == ends[1] && on->count > 1) ? 1U << a : 0;
    }
    for (size_t i = 0; !weigh_alike && i < on->count; i++) {
        const size_t row = points->rows[i];
        measure[i] = volumes != NULL ? volumes[row] : lattice_cell_measure(on, i);
        if (!(measure[i] > 0.0 && isfinite(measure[i]))) {
            return fail(error, "%s:%u: the volume is %s, and must be positive",
                        table_path_of(table, row), table->lines[row], numeral(measure[i], 6).text);
        }
    }
    return true;
}

Component *gather_column(Gathering *g, const Points *points, const char *name,
                         const double *by_row) {
    const size_t count = points->support->count;
    double *values = TAKE_UNSET(g->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = by_row[points->rows[i]];
    }
    Component *part = APPEND(g->parts, g->count);
    *part = (Component){arena_printf(g->arena, "%s", name), points->support, values};
    return part;
}

/* A column that the case maps must be there. */
static bool find_column(const Gathering *g, const Table *table, const char *ours,
                        const double **values, Error *error) {
    const char *name = position_name(g, ours);
    const bool wanted = name != NULL && (name != ours || table_find(table, name) != NULL);
    *values = wanted ? table_values(table, name, error) : NULL;
    return !wanted || *values != NULL;
}

/* Later columns of one name are called "u (2)" and so on. */
static bool has_own_name(const DataFile *file, size_t c) {
    AUTO_FREE char *second = formatted("%s (2)", file->table.columns[c].name);
    return name_index_find(&file->columns, second) == NOT_INDEXED;
}

/* The case may map a column that is no field under that name: one that it names by its number, or a
 * position. */
static bool gather_mapped_columns(Gathering *g, const Table *table, const Points *points,
                                  Error *error) {
    JSON_EACH(field, json_get(g->source->keys, "fields")) {
        const char *theirs = json_string(field);
        const Column *column = table_find(table, theirs);
        const Snapshot gathered = {.count = g->count, .parts = g->parts};
        if (is_position_name(field->string) || column == NULL ||
            snapshot_part(&gathered, theirs) != NULL) {
            continue;
        }
        const double *values = table_values(table, theirs, error);
        if (values == NULL) {
            return false;
        }
        gather_column(g, points, theirs, values)->notation = column->notation;
    }
    return true;
}

/* `used` has x, y, z and volume. Blocks of several levels fill no one lattice, so each point then
 * weighs the cell that it has in its own block. */
static bool gather_blocks(Gathering *g, const DataFile *file, const double *const *used,
                          Points *points, Error *error) {
    const Table *table = &file->table;
    AUTO(block_places_free) BlockPlaces blocks = {0};
    AUTO_FREE double *volumes = NEW(double, table->rows);
    blocks_add_table(&blocks, table, used, volumes);
    if (!require_fitting_blocks(g, file, &blocks, error) ||
        !gather_points(g, table, used, used[3], points, error)) {
        return false;
    }
    const bool has_levels = points->support->kind == CLOUD && are_all_blocks(&blocks);
    return !has_levels || json_flag(g->source->keys, "equal_weights") ||
           gather_points(g, table, used, volumes, points, error);
}

bool gather_table(Gathering *g, const DataFile *file, Error *error) {
    const Table *table = &file->table;
    const double *used[4];
    Points points;
    for (size_t i = 0; i < 4; i++) {
        if (!find_column(g, table, i < 3 ? AXIS_NAMES[i] : "volume", &used[i], error)) {
            return false;
        }
    }
    if (used[0] == NULL && used[1] == NULL && used[2] == NULL) {
        table_values(table, "x", error);
        return fail(error, "%s; map the positions in \"fields\"", error->text);
    }
    if (table->piece_count > 0 ? !gather_blocks(g, file, used, &points, error)
                               : !gather_points(g, table, used, used[3], &points, error)) {
        return false;
    }
    for (size_t c = 0; c < table->column_count; c++) {
        const char *name = file->names.items[c];
        const Column *column = &table->columns[c];
        const double *values = column->values;
        Error why;
        if (values == used[0] || values == used[1] || values == used[2] || values == used[3] ||
            same_text(name, INDEX_NAME)) {
            continue;
        }
        if (column_is_text(column, table->rows)) {
            gather_unusable(g, name, NO_FIELD, "it holds text");
        } else if ((column->numbers == table->rows && has_own_name(file, c)) ||
                   table_values(table, column->name, &why) == values) {
            gather_column(g, &points, name, values)->notation = column->notation;
        } else {
            gather_unusable(g, name, column->numbers < table->rows ? BROKEN_FIELD : UNREAD_FIELD,
                            why.text);
        }
    }
    return gather_mapped_columns(g, table, &points, error);
}
