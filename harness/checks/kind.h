/* A kind of check is one file, and one row of CHECK_KINDS in kinds.c. */
#ifndef HARNESS_CHECKS_KIND_H
#define HARNESS_CHECKS_KIND_H

#include "harness/checks/check_list.h"
#include "harness/drivers/solution.h"
#include "harness/euler/audit.h"

/* What must be solved and measured for each run that a check selects, beyond the main solve. */
typedef struct {
    unsigned variants; /* a bit for each Variant */
    AuditScope audit;
} Needs;

typedef struct Judging Judging;

struct CheckKind {
    const char *name;
    const char *summary;
    const Key *keys;   /* including COMMON_CHECK_KEYS */
    bool judges_start; /* "at" may be 0 */

    /* The rules between its keys. A check that reads a sweep calls check_sweep here. Optional. */
    void (*read)(Case *c, Check *check);
    /* The rules that depend on a run's numbers. Optional. */
    void (*resolve)(Case *c, const Check *check, const Run *run);
    /* Optional. */
    Needs (*needs)(const Check *check);
    /* What it claims, as a sentence. */
    void (*claim)(const Judging *j, Text *claim);
    /* Judges one run, or one sweep. If it records nothing, that is an error. */
    void (*judge)(Judging *j);

    /* After the last of them, to free `kept`. Optional. */
    void (*finish)(Judging *j);
};

extern const CheckKind *const CHECK_KINDS[];

extern const CheckKind ENERGY_DECAY_CHECK, POSITIVITY_CHECK, DENSITY_DEVIATION_CHECK,
    CONVERGENCE_CHECK, LIMIT_AGREEMENT_CHECK, EXPECT_CHECK, ERROR_CHECK, CONSERVATION_CHECK,
    ENERGY_BUDGET_CHECK, SCHEME_RESIDUAL_CHECK, SPREAD_CHECK, INVARIANCE_CHECK, GOLDEN_CHECK;

Needs check_needs(const Check *check);

/* Whether a check compares with stored numbers, into which a bug could have been copied. */
bool check_is_pinned(const Check *check);

#endif
