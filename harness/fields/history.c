#include "harness/fields/history.h"

#include "harness/fields/table.h"
#include "reports/base/files.h"
#include "reports/base/memory.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

const char *const QUANTITY_NAMES[NAMED_QUANTITIES + 1] = {"steps",
                                                          "t",
                                                          "dt",
                                                          "mass",
                                                          "energy",
                                                          "kinetic_energy",
                                                          "rho_min",
                                                          "rho_max",
                                                          "eta_min",
                                                          "eta_max",
                                                          "acoustic_courant",
                                                          "iterations",
                                                          "rejected_steps",
                                                          "momentum_x",
                                                          "momentum_y",
                                                          "momentum_z",
                                                          NULL};

enum { BLOCK = 512 };

/* Six significant digits are what %g and many solvers print. */
static const double PRINTED_TIME = 5e-6;

bool history_open(const char *path, History *history, Error *error) {
    struct stat status;
    *history = (History){0};
    if (stat(path, &status) != 0) {
        return fail(error, "%s: cannot read it: %s", path, strerror(errno));
    }
    history->rows = (size_t)status.st_size / sizeof(Row);
    history->path = copy_of(path);
    for (size_t q = 0; q < QUANTITIES; q++) {
        history->has[q] = true;
    }
    return history->rows >= 2 || fail(error, "%s: the history is cut short", path);
}

static void load_block(History *history, size_t row) {
    history->block =
        resize(history->block, history->rows < BLOCK ? history->rows : BLOCK, sizeof(Row));
    history->block_start = row - row % BLOCK;
    history->block_rows = 0;
    FILE *file = fopen(history->path, "re");
    if (file != NULL) {
        const size_t left = history->rows - history->block_start;
        if (fseeko(file, (off_t)(history->block_start * sizeof(Row)), SEEK_SET) == 0) {
            history->block_rows =
                fread(history->block, sizeof(Row), left < BLOCK ? left : BLOCK, file);
        }
        fclose(file);
    }
}

double history_at(History *history, size_t row, Quantity quantity) {
    if (row - history->block_start >= history->block_rows && history->path != NULL &&
        row < history->rows) {
        load_block(history, row);
    }
    const size_t offset = row - history->block_start;
    return offset < history->block_rows ? history->block[offset].value[quantity] : NAN;
}

size_t history_row_at(History *history, double time) {
    size_t nearest = history->rows;
    double least = history->reported ? PRINTED_TIME * time : 0.0;
    for (size_t row = 0; row < history->rows; row++) {
        const double distance = fabs(history_at(history, row, TIME) - time);
        if (distance <= least) {
            nearest = row;
            least = distance;
        }
    }
    return nearest;
}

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

static bool check_times(const Table *table, History *history, double end, Error *error) {
    if (history->rows < 2) {
        return fail(error, "%s: a history needs two rows or more, and this has %zu", table->path,
                    history->rows);
    }
    double longest = 0.0;
    for (size_t r = 1; r < history->rows; r++) {
        const double before = history_at(history, r - 1, TIME);
        longest = fmax(longest, history_at(history, r, TIME) - before);
        if (!(history_at(history, r, TIME) > before)) {
            return fail(error, "%s:%u: t does not rise: %g follows %g", table->path,
                        table->lines[r], history_at(history, r, TIME), before);
        }
    }
    /* A solver may write its first row after its first step, but not after most of the run. */
    const double first = history_at(history, 0, TIME);
    if (first < 0.0 || first > 2.0 * longest) {
        return fail(error,
                    "%s: the history starts at t = %g, and must start at 0 or with the first step",
                    table->path, first);
    }
    const double last = history_at(history, history->rows - 1, TIME);
    return fabs(last - end) <= PRINTED_TIME * end ||
           fail(error, "%s: the history ends at t = %.9g, and time.end is %.9g", table->path, last,
                end);
}

bool history_from_table(const char *path, const cJSON *columns, double end, History *history,
                        Error *error) {
    Words names = {0};
    for (size_t q = 0; q < NAMED_QUANTITIES; q++) {
        words_add(&names,
                  columns != NULL ? json_text(columns, QUANTITY_NAMES[q]) : QUANTITY_NAMES[q]);
    }
    Table table;
    *history = (History){.reported = true};
    bool good = table_read(path, &names, &table, error);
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
    good = good && check_times(&table, history, end, error);
    table_free(&table);
    words_free(&names);
    return good;
}

void history_free(History *history) {
    free(history->path);
    free(history->block);
    *history = (History){0};
}

void history_write_line(FILE *csv, const Row *row, const bool *has) {
    const char *separator = "";
    for (size_t q = 0; q < CSV_QUANTITIES; q++) {
        if (has == NULL || has[q]) {
            fprintf(csv, "%s%s", separator,
                    row != NULL ? exact_numeral(row->value[q]).text : QUANTITY_NAMES[q]);
            separator = ",";
        }
    }
    fputc('\n', csv);
}

bool history_write(History *history, const char *path, Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    history_write_line(output.stream, NULL, history->has);
    for (size_t r = 0; r < history->rows; r++) {
        Row row;
        for (Quantity q = 0; q < QUANTITIES; q++) {
            row.value[q] = history_at(history, r, q);
        }
        history_write_line(output.stream, &row, history->has);
    }
    return output_commit(&output, error);
}
