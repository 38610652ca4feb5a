/* The driver of another solver, which the section "solver" describes. */
#ifndef HARNESS_DRIVERS_COMMAND_COMMAND_H
#define HARNESS_DRIVERS_COMMAND_COMMAND_H

#include "harness/drivers/driver.h"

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

/* run.c */
SolveStatus command_run(const Solve *solve, Dataset *dataset, Error *error);

/* outputs.c: reads all that the solver left, so that a NaN or a broken file anywhere fails every
 * check. `start` is the state in input/, which may be empty, on the grid if there is one. */
SolveStatus command_collect(const Solve *solve, Dataset *dataset, const Snapshot *start,
                            Error *error);

#endif
