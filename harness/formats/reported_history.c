/* Another solver's history, from its table. */
#include "harness/data/history.h"

#include "harness/base/memory.h"
#include "harness/data/grid.h"

#include <math.h>
#include <stdlib.h>

static bool copy_column(const Table *table, const char *name, Quantity quantity, History *history,
                        Error *error) {
    const double *values = table_values(table, name, error);
    for (size_t r = 0; values != NULL && r < table->rows; r++) {
        history->block[r].value[quantity] = values[r];
        if (!isfinite(values[r])) {
            return fail(error, "%s:%u: %s is %s in step %zu of the history", table->path,
                        table->lines[r], QUANTITY_NAMES[quantity], numeral(values[r], 6).text, r);
        }
    }
    history->has[quantity] = values != NULL;
    return values != NULL;
}

/* A restart goes back to a time that was reached before. Any other fall means rows out of order. */
static bool check_order(const Table *table, History *history, double *longest, Error *error) {
    double *reached = NEW(double, history->rows); /* rising */
    size_t count = 0;
    bool good = true;
    for (size_t r = 0; good && r < history->rows; r++) {
        const double time = history_at(history, r, TIME);
        const double before = r > 0 ? history_at(history, r - 1, TIME) : time;
        *longest = fmax(*longest, time - before);
        if (time < before) {
            count = locate(reached, count, time * (1.0 + 2.0 * PRINTED_TIME));
            good = fabs(reached[count] - time) <= 2.0 * PRINTED_TIME * time ||
                   fail(error,
                        "%s:%u: t does not rise: %g follows %g, and is no earlier row's time, as "
                        "it would be after a restart",
                        table->path, table->lines[r], time, before);
        }
        reached[count++] = time;
    }
    free(reached);
    return good;
}

/* Whether the steps or their lengths show that the first row follows one step, which is not ten
 * times as long as any other. */
static bool starts_after_one_step(History *history) {
    const double first = history_at(history, 0, TIME);
    double longest = 0.0;
    for (size_t r = 1; history->has[STEPS] && r < history->rows; r++) {
        const double steps = history_at(history, r, STEPS) - history_at(history, r - 1, STEPS);
        longest = fmax(longest, (history_at(history, r, TIME) - history_at(history, r - 1, TIME)) /
                                    fmax(1.0, steps));
    }
    return history->has[STEPS] ? history_at(history, 0, STEPS) == 1.0 && first <= 10.0 * longest
                               : history->has[DT] && first <= 1.001 * history_at(history, 0, DT);
}

/* A solver may write its first row after its first step. One that starts later has hidden what came
 * before, and only a `steps` or a `dt` column can tell the two apart for certain. */
static bool check_start(const TableSource *source, History *history, double longest, double end,
                        Error *error) {
    const double first = history_at(history, 0, TIME);
    const bool known = history->has[STEPS] || history->has[DT];
    const bool whole = first == 0.0 ? !(history->has[STEPS] && history_at(history, 0, STEPS) > 1.0)
                                    : starts_after_one_step(history);
    const double share = first / end * (1.0 - PRINTED_TIME);
    if (first < 0.0 || first > 2.0 * longest || (!whole && share > (known ? 0.1 : 0.4))) {
        return fail(error,
                    "%s: the history starts at t = %g, and must start at 0 or with the first step",
                    source->path, first);
    }
    if (!whole && (known || share > 0.1) && source->notes != NULL) {
        words_adopt(&source->notes->warnings,
                    formatted("%s: the history starts after the first step, or may do, so what "
                              "came before is not judged; write a row for the start",
                              source->name));
    }
    return true;
}

static bool check_times(const TableSource *source, const Table *table, History *history, double end,
                        Error *error) {
    if (history->rows < 2) {
        return fail(error, "%s: a history needs two rows or more, and this has %zu", table->path,
                    history->rows);
    }
    double longest = 0.0;
    const double last = history_at(history, history->rows - 1, TIME);
    return check_order(table, history, &longest, error) &&
           check_start(source, history, longest, end, error) &&
           (fabs(last - end) <= PRINTED_TIME * end ||
            fail(error, "%s: the history ends at t = %.9g, and time.end is %.9g", table->path, last,
                 end));
}

bool history_from_table(const TableSource *source, double end, History *history, Error *error) {
    const cJSON *columns = source->columns;
    Words names = {0};
    for (size_t q = 0; q < NAMED_QUANTITIES; q++) {
        words_add(&names,
                  columns != NULL ? json_text(columns, QUANTITY_NAMES[q]) : QUANTITY_NAMES[q]);
    }
    Table table;
    *history = (History){.reported = true};
    bool good = solver_table_read(source, &names, &table, error);
    if (good) {
        history->rows = history->block_rows = table.rows;
        history->block = NEW(Row, table.rows);
    }
    for (Quantity q = 0; good && q < (Quantity)NAMED_QUANTITIES; q++) {
        const char *name = names.items[q];
        if (q == TIME || (columns != NULL ? name[0] != '\0' : table_find(&table, name) != NULL)) {
            good = copy_column(&table, name, q, history, error);
        }
    }
    good = good && check_times(source, &table, history, end, error);
    table_free(&table);
    words_free(&names);
    return good;
}
