/* Trying mutants: each is planted in a copy of the source, built, and run against the cases. */
#ifndef HARNESS_MUTATION_CAMPAIGN_H
#define HARNESS_MUTATION_CAMPAIGN_H

#include "harness/mutation/copy.h"
#include "harness/mutation/dependents.h"
#include "harness/running/collection.h"

typedef struct {
    Tree *tree;
    const Mutants *mutants;  /* those that have an outcome are not tried again */
    const char *build;       /* a shell command, run in the copy, or NULL */
    const char *case_builds; /* the commands of the cases' own builds, or NULL if they have none */
    const char *program;     /* machgate: absolute, or within the copy */
    Words arguments; /* of its `run`: options with values, "--", and paths from the copy's top */
    const Collection *cases; /* that those choose, as they are in the user's tree */
    bool thorough;
    const char *then; /* a shell command for what no unpinned check caught, or NULL */
    size_t copies;
    const char *journal; /* gets a line for each outcome */

    /* These exist only while it runs. */
    const char *scratch;
    Dependents dependents;
    bool interrupted; /* this process was told to stop */
} Campaign;

static inline bool runs_every_case(const Campaign *campaign, const Mutant *mutant) {
    return campaign->thorough && mutant->name != NULL;
}

/* Adds each mutant's outcome to the journal. Returns an exit code, with the reason in `error`
 * unless it is 0. */
int campaign_run(Campaign *campaign, Error *error);

/* outcome.c: adds to an outcome what a run's results say of the mutant, and if asked their first
 * finding, the likeliest cause. False if there are no results or they say nothing, because the run
 * itself could not be done. */
bool outcome_add_results(cJSON **outcome, const cJSON *results, bool with_finding);
cJSON *outcome_survived(void);
cJSON *outcome_not_built(void);

/* Gives the mutants the outcomes that the journals in a folder hold for this digest. */
size_t journal_recall(const char *folder, const char *digest, const Mutants *mutants);
bool journal_append(const char *path, const Mutant *mutant, Error *error);

#endif
