/* A kind of check is one file in kinds/, and one row of KINDS in kinds.c. */
#ifndef HARNESS_JUDGING_KIND_H
#define HARNESS_JUDGING_KIND_H

#include "harness/drivers/driver.h"
#include "harness/judging/check_list.h"

/* What must be solved for one run that a check selects. */
typedef struct {
    unsigned wants;   /* of the main solve */
    double tolerance; /* at which its audit is to diagnose a residual, or NaN */
    Changes *others;  /* solves beside the main one */
    size_t count;
} Needs;

void needs_add(Needs *needs, Changes solve);
void needs_add_all(Needs *needs, const Changes *solves, size_t count);
void needs_free(Needs *needs);

/* What a failed check shows. Findings list the failures in this order, because an earlier cause
 * often explains a later one. Each kind of check declares one of those from BROKEN_IDENTITY to
 * MOVED_GOLDEN. The others are for harness/diagnosis to give. */
typedef enum {
    INVALID_CASE = -6,
    WRONG_STAGE, /* the failure was traced to one part of the solver */
    BREAKDOWN,   /* a run did not finish */
    BROKEN_IDENTITY,
    BROKEN_INVARIANCE,
    WRONG_ORDER,
    MISSED_BOUND,
    MOVED_VALUE, /* a missed bound around a pinned value */
    MOVED_GOLDEN,
    NOT_JUDGED,
    WARNED
} Cause;

_Static_assert(MISSED_BOUND == 0, "it is the cause of a kind that declares none");

typedef struct Judging Judging;
typedef struct ExtraSolves ExtraSolves;

struct CheckKind {
    const char *name;
    const char *summary;
    const Key *keys;          /* including COMMON_CHECK_KEYS */
    unsigned wants;           /* of the main solve, beside its fields: WANTS_HISTORY and so on */
    bool judges_start;        /* "at" may be 0 */
    bool compares_with_exact; /* though it has no "against" */
    bool explains_itself;   /* its judge may ask for extra solves, and so is called in each round */
    bool is_golden;         /* `bless` records what it compares with */
    bool is_tied_to_scheme; /* it holds the solver to one very scheme, so it fails for any other */

    /* How its failures are ranked and shown. */
    Cause cause;
    bool has_gauge;        /* the report draws a failed or pinned value beside its bound */
    bool audits_equations; /* a pass shows that the main solves satisfy the scheme's equations */
    bool escapes_audit;    /* it also judges other solves, so such a pass does not vouch for it */
    /* What a failure suggests, given the check's "keys" in the results, or NULL. Optional. */
    const char *(*hint)(const cJSON *keys);

    /* The rules between its keys. A check that reads a sweep calls check_sweep here. Optional. */
    void (*read)(Check *check);
    /* The rules that depend on a run's numbers. Optional. */
    void (*resolve)(const Check *check, const Run *run);
    /* Adds what depends on its own keys, and any other solves. Optional. */
    void (*needs)(const Check *check, const Run *run, Needs *needs);
    /* Adds solves that only the results show to be needed. It is called for each run or sweep
     * before that is judged, and again once those solves are done. Optional. */
    void (*further_needs)(Judging *j, ExtraSolves *needed);
    /* For a baseline: adds digests of the files that it reads beside its reference. Optional. */
    void (*add_digests)(const Check *check, cJSON *digests);
    /* What it claims, as a sentence. */
    const char *(*claim)(Judging *j);
    /* Judges one run, or one sweep. If it records nothing, that is an error. */
    void (*judge)(Judging *j);
    /* After the last of them, to free `kept`. Optional. */
    void (*finish)(Judging *j);
};

/* Ends in NULL. */
extern const CheckKind *const CHECK_KINDS[];

/* Those of its kind, of its "quantity" and of its reference. */
Needs check_needs(const Check *check, const Run *run);

#endif
