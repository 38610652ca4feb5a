/* The reports, as text. Each is made from results.json alone, and the caller frees it. */
#ifndef REPORTS_RENDER_H
#define REPORTS_RENDER_H

#include "reports/results/results.h"

char *render_junit(const cJSON *results);
char *render_html(const cJSON *results);
char *render_markdown(const cJSON *results);

/* A failed check's failing measurements, its claim and, unless `entry` is NULL, its command, as
 * plain lines. */
char *failure_details(const cJSON *entry, const cJSON *check, size_t most);

/* A margin as results.json has it, or a dash. */
Numeral margin_text(double margin);

#endif
