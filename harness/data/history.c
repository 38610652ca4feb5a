#include "harness/data/history.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"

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

const double PRINTED_TIME = 5e-6;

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
    size_t *kept = NEW(size_t, history->rows);
    size_t count = 0;
    for (size_t r = 0; r < history->rows; r++) {
        while (count > 0 &&
               history_at(history, kept[count - 1], TIME) >= history_at(history, r, TIME)) {
            count--;
        }
        kept[count++] = r;
    }
    for (size_t i = 0; i < count; i++) {
        Row row;
        for (Quantity q = 0; q < QUANTITIES; q++) {
            row.value[q] = history_at(history, kept[i], q);
        }
        history_write_line(output.stream, &row, history->has);
    }
    free(kept);
    return output_commit(&output, error);
}
