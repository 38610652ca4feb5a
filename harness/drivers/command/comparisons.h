/* A file of a run that is held to a stored one, by the comparator of `machgate compare`.
 *
 * A check asks for that when the case is read. The worker compares, since only a worker reads a
 * solver's files, and knows which were copied in. */
#ifndef HARNESS_DRIVERS_COMMAND_COMPARISONS_H
#define HARNESS_DRIVERS_COMMAND_COMPARISONS_H

#include "harness/case/case.h"
#include "harness/comparing/choice.h"

typedef struct FileComparison {
    const Check *check;
    bool (*selects)(const Check *check, const Run *run);
    void (*choose)(const Check *check, const Run *run, Choice *choice);
    const char *key;   /* of its entry in the record */
    const cJSON *file; /* these two are values of the case file */
    const cJSON *reference;
    const struct FileComparison *next;
} FileComparison;

/* For a case with a "solver". */
void comparison_ask(Case *c, FileComparison comparison);

/* Its entry under "comparisons", in the record from dataset_ending, has these keys:
 *
 *     cases, warnings   as in the results of `machgate compare`
 *     reference         a digest of all the files of the reference that were read
 *     error             why there is nothing to judge, if that is so */

#endif
