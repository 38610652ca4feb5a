/* Format 2 of results.json, which exists only in the file. In memory, results are always of
 * format 1.
 *
 * Most of a large file is the figures of cases that passed, and the passes that a drawn case
 * repeats for each draw. So such a case keeps these lists in its member "packed", as JSON that is
 * gzipped and then in base64. Laying that JSON over the case gives the case back. */
#ifndef REPORTS_RESULTS_PACKING_H
#define REPORTS_RESULTS_PACKING_H

#include "harness/base/json.h"

/* The results as they are to be written: packed if that saves much, and else as they are. What it
 * returns refers to parts of them, so the caller deletes it first. */
cJSON *results_packed(const cJSON *results);

/* Takes results of either format to format 1. */
bool results_unpack(cJSON *results, const char *path, Error *error);

#endif
