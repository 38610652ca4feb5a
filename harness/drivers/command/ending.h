/* How another solver's run is expected to end: its exit code, the lines of its log, and its files.
 *
 * A check states that when the case is read. The worker watches for it, since only the worker sees
 * the commands' whole output, apart from what machgate adds to the log, and knows which files were
 * copied in. It leaves a record in the dataset, which the check then judges. */
#ifndef HARNESS_DRIVERS_COMMAND_ENDING_H
#define HARNESS_DRIVERS_COMMAND_ENDING_H

#include "harness/case/case.h"

/* The cJSON members are values of the case file, and the lists may be NULL. */
typedef struct ExpectedEnding {
    const Check *check;
    bool (*selects)(const Check *check, const Run *run);
    const cJSON *exit; /* of the last command */
    const cJSON *log, *not_log;
    const cJSON *files, *not_files;
    const cJSON *text, *not_text; /* of each of `files` */
    const struct ExpectedEnding *next;
} ExpectedEnding;

/* For a case with a "solver". These two report what is wrong with the patterns and the names. */
void ending_expect(Case *c, ExpectedEnding expected);
void ending_check_run(const ExpectedEnding *expected, const Run *run);

/* rules.c: the name of a file that the solver leaves must come to a path inside the run's folder.
 */
void output_name_check(const Run *run, const cJSON *name);

/* What a shell or a launcher means by this exit code, if that is not the solver's own end: a
 * signal, a timeout, or a program that could not be started. Otherwise NULL. */
const char *meaning_of_exit_code(int code);

/* The record, from dataset_ending, has these keys:
 *
 *     exit    the last command's code. There is no record unless that is the solver's own.
 *     lines   for each pattern: `count`, and the `line` and `text` of its first match
 *     files   for each name as the case writes it: `written` or else `reason`, and any `present`.
 *             `texts` has, for each written file that was searched, what `lines` has for the log.
 *     comparisons   as in comparisons.h
 *
 * After a failure it has at most the first. */

#endif
