/* --rerun-failed: what an output folder remembers of its last run. */
#ifndef HARNESS_COMMANDS_RERUN_H
#define HARNESS_COMMANDS_RERUN_H

#include "harness/base/hash.h"
#include "harness/commands/request.h"
#include "reports/results/results.h"

/* Of a case's text and of the options that change its runs. */
Hash case_digest(const Case *c, const Options *options);

/* Notes in the results what a later run needs to repeat this request. */
void request_record(const Options *options, const Request *request, cJSON *results);

/* Fills in whatever the command line leaves unsaid from the earlier request. */
void request_inherit(Options *options, const cJSON *previous);

/* A marked copy of a case's earlier entry if that passed and the case is unchanged, else NULL. */
cJSON *carried_entry(const CaseIndex *previous, const Case *c, const Options *options);

/* Adds the earlier cases that the results lack, failures too: a narrower run does not mend them.
 * Every case that was carried over then gets its earlier warnings. */
void carry_over(const cJSON *previous, cJSON *results);

#endif
