/* From a command line to the cases that it asks for, and to the pool that runs them. */
#ifndef HARNESS_COMMANDS_REQUEST_H
#define HARNESS_COMMANDS_REQUEST_H

#include "harness/base/hash.h"
#include "harness/commands/commands.h"
#include "harness/running/collection.h"
#include "harness/running/pool.h"
#include "reports/results/results.h"

extern const char DEFAULT_OUT[];

typedef struct {
    Words paths;
    Settings settings;
    Collection collection;
    Pool pool; /* the command sets its `finished` and `context` */
    Plan **plans;
    size_t plan_count;
} Request;

typedef enum { TO_LIST, TO_VALIDATE, TO_PRINT, TO_SOLVE, TO_JUDGE, TO_BLESS } Purpose;

/* The request borrows from the options, and must not move. Free it either way. */
bool request_gather(const Options *options, Purpose purpose, Request *request, Error *error);
void request_free(Request *request);

/* Gathers the case of a command that takes only one. Returns 0 if it is valid, and else what the
 * command must return. */
int request_one_case(const Options *options, Purpose purpose, Request *request, Error *error);

/* Adds a plan for a case's checks, in which every run has the default time limit. */
Plan *request_plan(Request *request, Case *c);
/* Replaces one of the request's plans by a fresh one for the same case, with the same entry. */
Plan *request_plan_again(Plan **place);

/* Prints the problems of each invalid case, and returns how many cases that is. */
size_t print_problems(const Collection *collection);
void print_warnings(FILE *stream, const Case *c);

/* Options, quoted, each after a space: those that change runs, and those with which one case
 * repeats its verdict on its own. */
char *changing_arguments(const Options *options);
char *repeating_arguments(const Options *options, const Case *c);

/* shrink_failures.c: shrinks each drawn case that failed, and returns whether there was any. */
bool shrink_failures(Request *request, const Options *options);

/* The rest is in rerun.c: what an output folder remembers of its last run, for --rerun-failed. */

/* Of a case's text and of the options that change its runs. */
Hash case_digest(const Case *c, const Options *options);

/* Notes in the results what a later run needs to repeat this request. */
void request_record(const Options *options, const Request *request, cJSON *results);

/* Fills in whatever the command line leaves unsaid from the earlier request. */
void request_inherit(Options *options, const cJSON *previous);

/* False if --check leaves out a failed check of a case that runs again. Its failure would vanish.
 */
bool keeps_earlier_failures(const cJSON *previous, const Collection *chosen, Error *error);

/* A marked copy of a case's earlier entry if that passed and the case is unchanged, else NULL. */
cJSON *carried_entry(const CaseIndex *previous, const Case *c, const Options *options);

/* Adds the earlier cases that the results lack, failures too: a narrower run does not mend them.
 * Every case that was carried over then gets its earlier warnings. */
void carry_over(const cJSON *previous, cJSON *results);

#endif
