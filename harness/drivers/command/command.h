/* The driver of another solver, which the section "solver" describes. */
#ifndef HARNESS_DRIVERS_COMMAND_COMMAND_H
#define HARNESS_DRIVERS_COMMAND_COMMAND_H

#include "harness/base/descendants.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/drivers/command/planted.h"
#include "harness/drivers/driver.h"
#include "harness/formats/patterns.h"

/* templates.c */
typedef struct {
    const Run *run;
    const Changes *changes; /* of the solve, which may give it another {eps}; or NULL */
    bool keeps_case_dir;
} Expansion;

/* Fills in {name}, {case_dir} and {{. The error has no file name. */
bool expand_template(Expansion how, const char *source, Text *expanded, Error *error);
/* Reads and expands one member of solver.templates. */
bool expand_template_file(Expansion how, const cJSON *member, Text *expanded, Error *error);
/* Reads one item of solver.fill, and fills in @name@ and @@. */
bool expand_filled_file(Expansion how, const cJSON *item, Text *expanded, Error *error);

/* rules.c */
void command_read(Case *c);
void command_resolve(Run *run);

/* copying.c: copies solver.copy, and writes the filled files and the templates, into a folder that
 * has its input/. It leaves out the paths in `withheld`. */
SolveStatus plant_files(Expansion how, const char *folder, const Words *withheld, Planted *planted,
                        Error *error);

/* A run of the commands, while what it left is read. */
typedef struct {
    const Solve *solve;
    Dataset *dataset;
    Snapshot start; /* the state in input/, which may be empty, on the grid if there is one */
    Planted planted;
    Scanner *scalars; /* of the log; these two may be NULL */
    Scanner *history;
    Pipes inherited_pipes; /* which every command gets from the worker */
    cJSON *known_times;
    Arena arena;
    bool anything; /* was there to read */
} Collector;

/* run.c */
SolveStatus command_run(const Solve *solve, Dataset *dataset, Error *error);

/* log.c: copies a command's `output` until it and all that it started have ended. False unless it
 * exited with 0 and its output is whole. The error goes on from the command's name. */
bool follow_command(const Collector *c, pid_t command, int output, int log, Error *error);

/* outputs.c: reads all that the solver left, so that a NaN or a broken file anywhere fails every
 * check. */
SolveStatus command_collect(Collector *c, Error *error);
bool leaves_numpy_files(const Case *c);
/* A "file" of the case with its names filled in, in the collector's arena. */
const char *file_named(Collector *c, const cJSON *file);
/* For a part that is an error only if a check asks for it. The reason is in `error`. */
SolveStatus note_absence(const Collector *c, size_t part, Error *error);

/* result.c: the output for one time, from solver.result. */
SolveStatus collect_result(Collector *c, size_t time_index, Error *error);
bool require_domain(const Run *run, const Snapshot *snapshot, Error *error);

/* derive.c: solver.result.derive. */
void derive_read(Case *c);
bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error);

/* numbers.c. The scanners are made before the commands start. */
void begin_scanning(Collector *c);
SolveStatus collect_scalars(Collector *c, Error *error);
SolveStatus collect_history(Collector *c, Error *error);

#endif
