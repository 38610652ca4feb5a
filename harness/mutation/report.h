/* mutation.json, and the reports that are made from it. docs/mutation.md describes it. */
#ifndef HARNESS_MUTATION_REPORT_H
#define HARNESS_MUTATION_REPORT_H

#include "harness/mutation/campaign.h"

/* Of a campaign in which every mutant has its outcome. */
cJSON *mutation_report(const Campaign *campaign, const char *shard, const Words *without);

/* "caught by gate/vortex › energy_budget", "survived" and so on. The caller frees it. */
char *mutation_verdict(const cJSON *outcome);

void mutation_print(const cJSON *report, const char *folder);
char *render_mutation_html(const cJSON *report); /* in page.c */

/* Each takes one of "mutants". A survivor got past the cases and the second command. */
bool mutant_caught_by_then(const cJSON *mutant);
bool mutant_survived(const cJSON *mutant);
bool mutant_is_labelled(const cJSON *mutant);  /* with a stage, and built */
bool mutant_is_diagnosed(const cJSON *mutant); /* its first finding has one of its stages */

/* For page.c: one line of the table of scores, as "97.5% (78 of 80)". */
Phrase score_text(const cJSON *score, const char *caught, bool less_harmless);

#endif
