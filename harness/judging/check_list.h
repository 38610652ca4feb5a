/* A case's checks as they are read: their kinds, their names, and the runs that each selects. */
#ifndef HARNESS_JUDGING_CHECK_LIST_H
#define HARNESS_JUDGING_CHECK_LIST_H

#include "harness/case/case.h"

/* The keys that every check has. */
extern const Key COMMON_CHECK_KEYS[];

typedef struct {
    Word name, description, expect_failure;
    Written where, at;
} CommonKeys;

/* What a check measures: one of these, if its kind has keys of these names. An entry of the case
 * that has a list there is read as one check for each item. */
typedef struct {
    Word field, quantity;
} Subject;

typedef struct CheckKind CheckKind;
typedef struct Reference Reference;
typedef struct PublishedValue PublishedValue;

struct Check {
    Case *c;
    const CheckKind *kind;
    cJSON *node;
    KeyValues values; /* of all its keys; TYPED_KEYS gives those of one table */
    CommonKeys common;
    Subject subject;
    List norms;        /* its key "norm", if its kind has one */
    const List *where; /* for each parameter, the values that it selects; none stands for all */
    const char *name;
    const Parameter *over; /* the sweep that it reads, or NULL if it reads single runs */
    size_t least_runs;     /* in that sweep */
    bool above_zero;       /* it leaves out the other values of that sweep */
    bool pinned;  /* it compares with stored numbers, into which a bug could have been copied */
    bool skipped; /* --set or other draws took away the runs that it needs, or it is left out */
    const char *left_out; /* the word of --without that names it, or NULL */
    bool unselected;      /* --check does not name it */
    Constraints constraints;
    /* What is opened or compiled when it is read, so that judging need not. Each may be NULL. */
    void *kind_data;
    const cJSON *against; /* the key that chose its reference */
    const Reference *reference;
    void *reference_data;
    PublishedValue *published;
};

/* Defines `Type function(check, run)`, which gives a table's keys with a run's numbers. With no
 * run, as when the case is read or a claim is worded, every number is NaN. */
#define TYPED_KEYS(Type, function, table) static SHARED_TYPED_KEYS(Type, function, table)
#define SHARED_TYPED_KEYS(Type, function, table)                                                   \
    Type function(const Check *check, const Run *run) {                                            \
        Type keys = {0};                                                                           \
        keys_fill(check->values, run != NULL ? run->bindings : (Bindings){0}, table, &keys);       \
        return keys;                                                                               \
    }

void checks_read(Case *c);
/* Checks the numbers of every check that selects the run. */
void checks_resolve(const Run *run);

/* In a copy of the check's keys, puts its own item in the place of such a list. */
void subject_put_own(const Check *check, cJSON *keys);

/* selection.c: the runs that a check judges. */
void where_read(Check *check);
/* After the kind has read the check: refuses or skips one that has too few runs. */
void check_count_runs(Check *check);
/* Once the draws are settled: refuses each value in a "where" that selects no run. */
void checks_require_runs(Case *c);

bool check_selects(const Check *check, const Run *run);

/* Makes a check read the sweep over a parameter: the one that `over` names, or else the one that is
 * swept. */
void check_sweep(Check *check, Word over, size_t least_runs);
/* The same for the values of a parameter that are above 0. */
void check_sweep_above_zero(Check *check, const char *parameter, size_t least_runs);

/* The place of the check's time in run->times, or run->time_count if it is not there. */
size_t check_time_index(const Check *check, const Run *run);

static inline double check_time(const Check *check, const Run *run) {
    return run->times[check_time_index(check, run)];
}

#endif
