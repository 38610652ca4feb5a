/* What every report says of a run with --check. */
#ifndef REPORTS_RENDER_UNSELECTED_H
#define REPORTS_RENDER_UNSELECTED_H

#include "reports/results/results.h"

/* "Only the checks with "x" in their name were run (--check)." or "". The caller frees it. */
char *unselected_line(const cJSON *results);

#endif
