/* A kind of check is one file in kinds/, and one row of KINDS in kinds.c. */
#ifndef HARNESS_CHECKS_KIND_H
#define HARNESS_CHECKS_KIND_H

#include "harness/checks/check_list.h"
#include "harness/drivers/driver.h"

enum { MAX_OTHER_SOLVES = 2 };

/* What must be solved for one run that a check selects. */
typedef struct {
    unsigned wants;   /* of the main solve */
    double tolerance; /* at which its audit is to diagnose a residual, or NaN */
    size_t count;     /* of other solves */
    Changes others[MAX_OTHER_SOLVES];
} Needs;

typedef struct Judging Judging;

struct CheckKind {
    const char *name;
    const char *summary;
    const Key *keys;   /* including COMMON_CHECK_KEYS */
    unsigned wants;    /* of the main solve, beside its fields: WANTS_HISTORY and so on */
    bool judges_start; /* "at" may be 0 */
    bool is_golden;    /* `bless` records what it compares with */

    /* The rules between its keys. A check that reads a sweep calls check_sweep here. Optional. */
    void (*read)(Check *check);
    /* The rules that depend on a run's numbers. Optional. */
    void (*resolve)(const Check *check, const Run *run);
    /* Adds what depends on its keys, and any other solves. Optional. */
    void (*needs)(const Check *check, const Run *run, Needs *needs);
    /* What it claims, as a sentence. */
    const char *(*claim)(Judging *j);
    /* Judges one run, or one sweep. If it records nothing, that is an error. */
    void (*judge)(Judging *j);
    /* After the last of them, to free `kept`. Optional. */
    void (*finish)(Judging *j);
};

/* Ends in NULL. */
extern const CheckKind *const CHECK_KINDS[];

Needs check_needs(const Check *check, const Run *run);

#endif
