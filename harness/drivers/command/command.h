/* The driver of another solver, which the section "solver" describes. This header is for the files
 * that run its commands and read what they leave. */
#ifndef HARNESS_DRIVERS_COMMAND_COMMAND_H
#define HARNESS_DRIVERS_COMMAND_COMMAND_H

#include "harness/base/descendants.h"
#include "harness/drivers/command/supplied.h"
#include "harness/drivers/command/templates.h"
#include "harness/drivers/driver.h"
#include "harness/formats/patterns.h"

/* One execution of the solver's commands, from writing their input to reading their output. */
typedef struct {
    const Solve *solve;
    const SolverSection *solver;
    Expansion how;
    Dataset *dataset;
    Snapshot start; /* the state in input/, which may be empty, on the grid if there is one */
    SuppliedFiles supplied;
    const Words *withheld; /* the paths of files that are not to be supplied this time */
    time_t began;
    Scanner *scalars; /* these two look for patterns in the log, and may be NULL */
    Scanner *history;
    Pipes inherited_pipes; /* which every command gets from the worker */
    cJSON *known_times;    /* as in a ResultSource */
    Arena arena;
    bool found_output;
} Execution;

/* run.c */
SolveStatus command_run(const Solve *solve, Dataset *dataset, Error *error);

/* copying.c: copies solver.copy and writes the filled files, into a folder that has its input/
 * already. */
SolveStatus supply_files(Execution *e, Error *error);

/* log.c: copies a command's `output` until it and all that it started have ended. False unless it
 * exited with 0 and its output is whole. The error is to follow the command's name. */
bool follow_command(const Execution *e, pid_t command, int output, int log, Error *error);

/* outputs.c: reads all that the solver left, so that a NaN or a broken file anywhere fails every
 * check. */
SolveStatus collect_outputs(Execution *e, Error *error);
/* A "file" of the case with its names filled in, in the execution's arena. */
const char *file_named(Execution *e, const cJSON *file);
/* Records why a part is missing, which is an error only if a check asks for that part. The reason
 * is in `error`. */
SolveStatus note_absence(const Execution *e, size_t part, Error *error);

/* How reading the fields for one time went. Those for an earlier time may be missing, but they may
 * not be broken. */
typedef enum { FIELDS_READ, FIELDS_MISSING, FIELDS_BROKEN } FieldsStatus;

/* result.c: the fields that solver.result describes. */
FieldsStatus read_result(Execution *e, size_t time_index, Snapshot *snapshot, Error *error);

/* derive.c: solver.result.derive. */
void derive_check(Case *c);
bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error);

/* numbers.c. The scanners are made before the commands start. */
void begin_scanning(Execution *e);
SolveStatus collect_scalars(Execution *e, Error *error);
SolveStatus collect_history(Execution *e, Error *error);

#endif
