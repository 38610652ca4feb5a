/* One bug fails many checks. A finding stands for those that belong together, and says what they
 * show. docs/findings.md has the rules. */
#ifndef HARNESS_DIAGNOSIS_FINDINGS_H
#define HARNESS_DIAGNOSIS_FINDINGS_H

#include "harness/base/json.h"

/* Readies results for the reports: sets "summary", "findings" and each check's "gauge". These
 * follow from the cases and the tables of kinds and stages alone, so merged and stored results get
 * them too. Every failed check is in exactly one finding. */
void results_settle(cJSON *results);

#endif
