/* What a check works with while it judges one run or one sweep, and how it records that. */
#ifndef HARNESS_JUDGING_JUDGING_H
#define HARNESS_JUDGING_JUDGING_H

#include "harness/base/name_index.h"
#include "harness/case/doubts.h"
#include "harness/judging/kind.h"

#include <math.h>

/* From best to worst. Only a miss can be an expected failure. */
typedef enum {
    NOTHING_RECORDED,
    MET,
    MISSED,   /* a bound was missed with finite numbers */
    UNSOUND,  /* NaN, or an order that cannot be told */
    UNJUDGED, /* the data is not there */
} Outcome;

typedef struct Readings Readings;

struct Judging {
    Case *c;
    const Check *check;
    Solution *const *solutions; /* for each run of the case, its first */
    ExtraSolves *extras;        /* NULL if none may be asked for */
    Readings *readings;         /* NULL, or where to keep what pinned checks measure */
    const char *program;        /* how the user calls machgate */
    const Run **runs;           /* one, or a sweep in the order of its values */
    size_t run_count;
    const char *label; /* the parameters that these runs share */
    Arena arena;       /* for fields and words; what these runs add is freed after them */
    Outcome outcome;
    size_t errors;     /* recorded for these runs */
    cJSON **extents;   /* each run's entry under "judged" */
    NameIndex *viewed; /* for each run, the fields whose points that entry has */
    bool states_noted; /* the claim says already that a history lacks some states */
    cJSON *closest;    /* these two are for extent_abridge */
    cJSON *last_failure;
    void *kept;    /* for the kind, from one run to the next; its `finish` frees it */
    cJSON *result; /* the check's entry in results.json */
};

/* An infinite end is no end. With an end of NaN, nothing passes. */
typedef struct {
    double min;
    double max;
    bool strict;   /* the ends themselves are outside */
    double centre; /* for "value": the number, and the distance allowed from it */
    double allowed;
    bool centred;
} Bound;

static inline Bound between(double min, double max) {
    return (Bound){.min = min, .max = max};
}

static inline Bound at_most(double max) {
    return between(-INFINITY, max);
}

typedef struct {
    const Run *run; /* NULL for a sweep as a whole */
    const char *id; /* tells it from the check's others of that run; never changed once released */
    const char *what; /* the subject of its sentence */
    double value;
    Bound bound;
    History *history; /* with `row`, when it happened */
    size_t row;
    const char *place;
    const char *remark;
    bool floating;     /* the bound follows the data, so a change in it is no change in the check */
    bool first_miss;   /* `row` has the first miss, which need not be the largest */
    Rounding rounding; /* of the value, from the digits that its data lack */
    bool of_data;      /* it is a value or a norm of the data, and no error or drift */
    /* Of a value that is an estimate. It passes only if all of that range does, and is inconclusive
     * if only a part does. The advice then says what would help. */
    double uncertainty;
    const char *advice;
} Measurement;

/* What pinned checks measured, without the words, for `bless --pinned`. Starts as {0}. */
typedef struct {
    const Check *check;
    Measurement measurement;
} Reading;

struct Readings {
    Reading *items;
    size_t count;
};

/* Whether judge_measure would pass it. */
bool measurement_passes(const Measurement *m);

/* Judges a measurement by its bound, and records it. NaN and infinity never pass. If the bound is
 * finer than the value's rounding, and that reaches across it, the verdict is inconclusive, which
 * is a failure. */
bool judge_measure(Judging *j, Measurement m);

/* The same for a claim that is true or false, and has no number. `id` is as in a Measurement. */
bool judge_statement(Judging *j, const Run *run, const char *id, bool holds, const char *sentence);

/* The end of a message for a verdict that the data are too coarse for. */
const char *digits_advice(Judging *j, Rounding rounding);

/* Records why there is no number to judge. `run` may be NULL. It returns false. */
bool judge_without_number(Judging *j, Outcome outcome, const Run *run, const char *format, ...)
    PRINTF_LIKE(4);
#define judge_error(j, ...) judge_without_number((j), UNJUDGED, __VA_ARGS__)
/* The same for a failure that does not show the solver to be wrong. */
bool judge_inconclusive(Judging *j, const Run *run, const char *format, ...) PRINTF_LIKE(3);
/* The same if the cause is a stored reference or a golden, and so no fault of the solver. */
#define judge_lack_of_reference(j, ...)                                                            \
    (json_put_flag((j)->result, "lacks_reference", true), judge_error((j), __VA_ARGS__))

/* Records that the claim was not tested, unless the case accepts that doubt. */
void judge_doubt(Judging *j, Doubt doubt, const char *reason);

/* Tells the user something about a verdict that is sound. Leave the run out of the text, so that a
 * sweep gives one warning. */
#define judge_warning(j, ...) case_warning((j)->c, (j)->check->node, __VA_ARGS__)

/* Text that lasts while these runs are judged. */
#define worded(j, ...) arena_printf(&(j)->arena, __VA_ARGS__)
/* A key as the case has it, for a claim. "" for NULL. */
const char *as_written(Judging *j, const cJSON *node);

/* These record an error and return NULL if the solver did not give what is asked for. `changes` is
 * &MAIN_SOLVE, or one that the kind needs. */
Dataset *judge_dataset(Judging *j, const Run *run, const Changes *changes);
const Snapshot *judge_snapshot(Judging *j, const Run *run, const Changes *changes,
                               size_t time_index);
/* That of the main solve, at the check's time. */
const Snapshot *judged_snapshot(Judging *j, const Run *run);

/* The check's time or, in a case with none, that which the result holds. NaN if it holds none. */
double judged_time(Judging *j, const Run *run);

/* Whether two such times are both known, and are not the same. */
bool times_differ(double a, double b);

/* Some rows of a column of a history. A plot shows (value − offset)/unit. */
typedef struct {
    Series series;
    size_t first_row;
    size_t rows;
    double offset;
    double unit;
} Trace;

/* A column of the main solve's history, up to the check's time and inside any window (trace.h).
 * False if an error was recorded. */
bool judge_trace(Judging *j, const Run *run, const char *column, Trace *trace);
/* The cell of the grid whose number a series has in a row, or "" if it has none. */
Place cell_in_history(Judging *j, const Run *run, Series cells, size_t row);
/* The remark for a verdict that rests on a solver's own history, or NULL. */
const char *history_remark(const Case *c);

/* quantity.c. A check's "quantity" is one of the solver's scalars, or a column of its history. */
bool is_scalar(const Case *c, const char *name);
/* WANTS_HISTORY, or nothing for a scalar. */
unsigned quantity_wants(const Case *c, const char *name);

/* Its value at one of a run's times, as a field of one point. */
bool quantity_at(Arena *arena, Dataset *dataset, const Run *run, size_t time_index,
                 const char *name, Field *number, Error *error);
/* The same at the check's time. False if an error was recorded. */
bool judge_quantity(Judging *j, const Run *run, const char *name, Field *number);

/* As judge_trace, but a column that describes a step, such as dt, starts at the second row, since
 * the first holds only a placeholder for it. */
bool judge_column(Judging *j, const Run *run, const char *name, Trace *trace);

#endif
