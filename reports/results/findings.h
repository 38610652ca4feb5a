/* One bug fails many checks. A finding stands for those that belong together, and says what they
 * show. Findings follow from the cases alone, so merged and older results get them too. */
#ifndef REPORTS_FINDINGS_H
#define REPORTS_FINDINGS_H

#include "reports/results/results.h"

/* Sets "findings". Every failed check is in exactly one. */
void results_find(cJSON *results);

/* An item of a finding's "checks". Both members are NULL if the results lack it. */
Located finding_check(const CaseIndex *index, const cJSON *item);

#endif
