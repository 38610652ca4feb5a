/* The reports, as text. Each is made from results.json alone, and the caller frees it. */
#ifndef REPORTS_RENDER_RENDER_H
#define REPORTS_RENDER_RENDER_H

#include "reports/results/results.h"

char *render_junit(const cJSON *results);
char *render_html(const cJSON *results);
char *render_markdown(const cJSON *results);
char *render_trend(const cJSON *trend); /* trend.html, from trend.json */

/* The rest is in phrases.c. */

/* "PASSED", "FAILED" or, when no check ran, "NOTHING RAN". */
const char *verdict_word(Counts counts);

/* "3 passed, 1 failed", with the skipped if there are any. Errors count as failed. */
Phrase counts_line(Counts counts);
/* The same, and how many of the passes are expected failures. The caller frees it. */
char *counts_in_full(Counts counts);

/* What a report with no baseline says of that. It is "" for a comparison of two files. */
const char *no_baseline_line(const cJSON *results);

/* What --check and --without left out, or "". The caller frees it. */
char *left_out_line(const cJSON *results);

/* Fills in up to `most` passes with the least margin, the closest first, and returns how many. */
size_t closest_passes(const cJSON *results, Located *closest, size_t most);

/* An item of a finding's "checks". Its `check` is NULL if the results lack it. */
Located finding_check(const CaseIndex *index, const cJSON *item);

/* A margin as results.json has it, or a dash. */
Numeral margin_text(double margin);

/* Up to `most` failing measurements of a check, its claim and, unless `entry` is NULL, its command,
 * as plain lines. The caller frees it. */
char *failure_details(const cJSON *entry, const cJSON *check, size_t most);

#endif
