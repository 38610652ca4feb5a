/* A solver's scalars. */
#include "harness/drivers/command/numbers.h"

#include <math.h>

/* A column's last value. Its digits are told from all of the table's columns of numbers. */
static Component last_value_of(Arena *arena, const char *name, const Table *table,
                               const Column *column) {
    Component number = field_of_number(arena, name, column->values[table->rows - 1]).parts[0];
    AUTO_FREE StoredNumbers *stored = NEW(StoredNumbers, table->column_count);
    Precision unused;
    size_t count = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const Column *other = &table->columns[i];
        if (other->numbers == table->rows && isfinite(other->values[table->rows - 1])) {
            stored[count++] =
                (StoredNumbers){.values = &other->values[table->rows - 1],
                                .count = 1,
                                .stride = 1,
                                .notation = other->notation,
                                .may_count = true,
                                .precision = other == column ? &number.kept : &unused};
        }
    }
    tell_precisions(stored, count);
    return number;
}

/* A number that a pattern or a pointer found says nothing about the digits of another. */
static Component found_value(Arena *arena, const char *name, const Table *table) {
    Column column = *table_find(table, name);
    const Table alone = {.columns = &column, .column_count = 1, .rows = 1};
    return last_value_of(arena, name, &alone, &column);
}

/* So that a table's skipped lines are listed once, however many scalars it gives. */
static bool is_first_of_its_file(const SolverSection *solver, const ScalarSection *scalar) {
    const ScalarSection *first = solver->scalars;
    while (first->column == NULL || !json_equal(first->file, scalar->file)) {
        first++;
    }
    return first == scalar;
}

static bool read_scalar_column(Execution *e, const ScalarSection *scalar, Component *number,
                               Error *error) {
    const char *name = json_string(scalar->column);
    AUTO_JSON cJSON *columns = cJSON_CreateObject();
    json_put_text(columns, scalar->name, name);
    AUTO(table_free) Table table = {0};
    HistoryRequest request = {.name = file_named(e, scalar->file),
                              .columns = columns,
                              .header = scalar->header,
                              .notes = is_first_of_its_file(e->solver, scalar) ? &e->dataset->notes
                                                                               : NULL};
    if (!read_output(e, (NumberSource){.history = &request}, request.name, scalar->name, &table,
                     error)) {
        return false;
    }
    if (table.rows == 0) {
        return fail(error, "%s: the table has no row to take %s from", table.path, scalar->name);
    }
    const double *values = table_values(&table, name, error);
    if (values == NULL) {
        return false;
    }
    if (!isfinite(values[table.rows - 1])) {
        return fail(error, "%s:%u: %s is %s, which is no finite number", table.path,
                    table.lines[table.rows - 1], scalar->name,
                    numeral(values[table.rows - 1], 6).text);
    }
    *number = last_value_of(&e->arena, scalar->name, &table, table_find(&table, name));
    return true;
}

/* `logged` has what the patterns found in the log. */
static bool read_scalar(Execution *e, const ScalarSection *scalar, const Table *logged,
                        Component *number, Error *error) {
    if (scalar->column != NULL) {
        return scalar->file != NULL ? read_scalar_column(e, scalar, number, error)
                                    : reduce_column(e, scalar, number, error);
    }
    AUTO(table_free) Table own = {0};
    AUTO_JSON cJSON *columns = cJSON_CreateObject();
    const NumberSource source = {.columns = columns,
                                 .by_pointers = scalar->pointer != NULL,
                                 .every_match = scalar->reduce != NULL};
    json_put_copy(columns, scalar->name, source.by_pointers ? scalar->pointer : scalar->pattern);
    if (scalar->file != NULL &&
        !read_output(e, source, file_named(e, scalar->file), scalar->name, &own, error)) {
        return false;
    }
    const Table *found = scalar->file != NULL ? &own : logged;
    *number = source.every_match
                  ? reduce_matches(&e->arena, scalar, table_find(found, scalar->name))
                  : found_value(&e->arena, scalar->name, found);
    return true;
}

bool collect_scalars(Execution *e, Error *error) {
    AUTO(table_free) Table logged = {0};
    Snapshot all = {0};
    if (e->scalars != NULL && !finish_scanning(e->scalars, NULL, &e->supplied, &logged, error)) {
        return false;
    }
    for (size_t i = 0; i < e->solver->scalar_count; i++) {
        const ScalarSection *scalar = &e->solver->scalars[i];
        Component number;
        if (scalar->formula != NULL) {
            continue;
        }
        if (!read_scalar(e, scalar, &logged, &number, error)) {
            return false;
        }
        snapshot_add(&e->arena, &all, number);
        e->found_output = true;
    }
    return derive_scalars(e, &all, error) &&
           (all.count == 0 ||
            wrote(e, dataset_put_snapshot(e->dataset, SCALARS_PART, &all, error)));
}
