/* A stage is a part of a solver that a failure can be traced to. A few can be told in any solver,
 * such as its time stepping. The plug-in's audit tells the built-in solver's own, such as its mass
 * balance, so the plug-in defines SOLVER_STAGES and stage_without_diagnosis. */
#ifndef HARNESS_CHECKS_STAGES_H
#define HARNESS_CHECKS_STAGES_H

#include "harness/base/json.h"

/* Which failures of the same solver a bug in a stage accounts for, beside those in that stage. */
typedef enum {
    EXPLAINS_ALL,       /* all that rank after it, unless they are in an equation */
    EXPLAINS_UNAUDITED, /* it is an equation: the same, unless their own case passed its audit */
    EXPLAINS_OWN_CASE,  /* those of the same case, and any value or golden that moved */
    EXPLAINS_UNTRACED   /* all that were not traced to another bug; GENERAL_STAGES have this */
} StageReach;

typedef struct {
    const char *name; /* as "stage" and "seen_in" have it in results.json; NULL for neither */
    int rank;         /* a bug in a stage of lower rank can spoil those of higher rank */
    StageReach reach;
    const char *words; /* what the finding says, if the check has no diagnosis to say it */
    const char *file;  /* the source that those words point to, or NULL */
} SolverStage;

/* The most specific comes first. */
typedef enum {
    IN_A_TERM,
    IN_PRECISION,
    IN_INITIAL_STATE,
    IN_BOUNDARY,
    IN_TIME_STEPPING,
    IN_A_SETTING, /* a parameter that should not matter, such as the number of ranks, does */
    IN_SPACE,
    GENERAL_STAGE_COUNT
} GeneralStage;

extern const SolverStage GENERAL_STAGES[GENERAL_STAGE_COUNT];

extern const SolverStage SOLVER_STAGES[]; /* ends in {0} */
/* The name of the stage that a failed check points to without a diagnosis, or NULL. It is given the
 * entries of the case and the check in the results. */
const char *stage_without_diagnosis(const cJSON *entry, const cJSON *check);

/* Of every stage, and then NULL. The caller frees the list. */
const char **stage_names(void);

/* These return NULL if there is none. An audit's diagnosis ranks by the stage in which the error
 * was seen, which is not always the stage that it blames. */
const SolverStage *stage_of_diagnosis(const cJSON *diagnosis);
const SolverStage *stage_shown_by(const cJSON *entry, const cJSON *check);

/* Whether its evidence falls short of showing what it says. */
bool is_a_guess(const cJSON *diagnosis);
/* Whether it is sure, and so specific that no other check of its case could say more. */
bool is_conclusive(const cJSON *diagnosis);
int rank_of_guess(const SolverStage *stage);
/* That of its stage, but a guess comes after all that are sure. The guess of a term says more than
 * that the spatial terms limit the order, so it comes just before that. */
int diagnosis_rank(const cJSON *diagnosis);

/* Whether a diagnosis ranks before another, or with it and says more. Either may be NULL. */
bool diagnosis_outranks(const cJSON *diagnosis, const cJSON *other);

#endif
