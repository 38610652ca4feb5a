/* What a reviewer must know before opening anything. The page, the summary and the terminal all
 * take it from here, so that they say the same. */
#ifndef REPORTS_RENDER_REVIEW_H
#define REPORTS_RENDER_REVIEW_H

#include "reports/results/results.h"

/* The sentences on accuracy, the baseline, the trend and coverage. Each has a "label", a "text" and
 * a "link" from index.html, which may be "". The caller frees the list. */
cJSON *review_sentences(const cJSON *results);

/* The reasons not to take a pass at its word, each with a "text" such as "1 bound loosened" and a
 * "link". The caller frees the list. */
cJSON *review_marks(const cJSON *results);

/* The verdict with the marks of a pass: "PASSED, but coverage failed". The caller frees it. */
char *marked_verdict(const cJSON *results, Counts counts);

/* All of that for a terminal, with the first few of the changes that matter most. */
Words review_lines(const cJSON *results, Counts counts);

/* Whether a case's or a finding's command runs a shrunk problem, and not the draw that failed. */
bool runs_shrunk_problem(const cJSON *entry, const char *command);
bool finding_is_shrunk(const CaseIndex *index, const cJSON *finding);

/* What stands before such a command in plain text, where others have "repeat". */
#define SHRUNK_REPEAT "shrunk problem, to repeat"

#endif
