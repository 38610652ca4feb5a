/* The files beside a case that a check compares with. Each run may have its own. */
#ifndef HARNESS_JUDGING_REFERENCE_FILES_H
#define HARNESS_JUDGING_REFERENCE_FILES_H

#include "harness/judging/check_list.h"

/* For a baseline: adds the digests of a path, or a list of them, in every run that is selected. */
void reference_files_add_digests(const Check *check, const cJSON *files, cJSON *digests);

#endif
