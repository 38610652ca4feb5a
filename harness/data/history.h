/* A run's history: one row for the start and one for each step. */
#ifndef HARNESS_DATA_HISTORY_H
#define HARNESS_DATA_HISTORY_H

#include "harness/formats/solver_table.h"

#include <stdio.h>

typedef enum {
    /* The columns of history.csv. */
    STEPS,
    TIME,
    DT,
    MASS,
    ENERGY,
    KINETIC_ENERGY,
    RHO_MIN,
    RHO_MAX,
    ETA_MIN,
    ETA_MAX,
    ACOUSTIC_COURANT,
    ITERATIONS,
    REJECTED_STEPS,
    /* Not in history.csv. */
    MOMENTUM_X,
    MOMENTUM_Y,
    MOMENTUM_Z,
    /* Not for case files: what an audit measures, if a check needs one, and where things happened.
     */
    LOSS_COMPRESSION,
    LOSS_MASS_UPWINDING,
    LOSS_MOMENTUM_UPWINDING,
    LOSS_VELOCITY_SHIFT,
    MASS_RESIDUAL,
    MOMENTUM_RESIDUAL,
    STEP_RESIDUAL,
    CONDITION_EXCESS,
    MASS_RESIDUAL_CELL,
    MOMENTUM_RESIDUAL_CELL,
    RHO_MIN_CELL,
    QUANTITIES
} Quantity;

enum { CSV_QUANTITIES = MOMENTUM_X, NAMED_QUANTITIES = LOSS_COMPRESSION };

/* Those that a case file can name. */
extern const char *const QUANTITY_NAMES[NAMED_QUANTITIES + 1];

typedef struct {
    double value[QUANTITIES];
} Row;

/* The built-in solver's history is read from its file a block at a time, so that memory does not
 * grow with the steps. */
typedef struct {
    size_t rows;
    bool has[QUANTITIES];
    bool reported; /* by another solver, not measured by the harness */
    char *path;
    Row *block;
    size_t block_start;
    size_t block_rows;
} History;

/* Six significant digits are what %g and many solvers print. */
extern const double PRINTED_TIME;

/* Opens a file of Rows. */
bool history_open(const char *path, History *history, Error *error);

/* reported_history.c: reads another solver's table. With no `columns`, its names are ours. Its time
 * may repeat, or go back to an earlier row's at a restart. */
bool history_from_table(const TableSource *source, double end, History *history, Error *error);
void history_free(History *history);

/* NaN if the file can no longer be read. */
double history_at(History *history, size_t row, Quantity quantity);

/* The row at a time, to the six digits that a text file may keep, or history->rows. */
size_t history_row_at(History *history, double time);

/* `has` chooses the columns; NULL is all those of history.csv. With no row, writes the header. */
void history_write_line(FILE *csv, const Row *row, const bool *has);

/* With one row for each time: after a restart, the later one. */
bool history_write(History *history, const char *path, Error *error);

#endif
