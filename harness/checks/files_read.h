/* What results.json records of the files that a case reads, for a comparison with a baseline. */
#ifndef HARNESS_CHECKS_FILES_READ_H
#define HARNESS_CHECKS_FILES_READ_H

#include "harness/case/case.h"

/* Adds "files" to a case's entry, with its solver's inputs, and to each of its checks, with the
 * reference, table, catalogue entry or golden that the check reads. */
void files_read_record(const Case *c, cJSON *entry);

#endif
