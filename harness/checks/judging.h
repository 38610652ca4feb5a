/* What a check works with while it judges one run or one sweep, and how it records what it finds.
 */
#ifndef HARNESS_CHECKS_JUDGING_H
#define HARNESS_CHECKS_JUDGING_H

#include "harness/checks/kind.h"

#include <math.h>

/* From best to worst. Only a miss can be an expected failure. */
typedef enum {
    NOTHING_RECORDED,
    MET,
    MISSED,   /* a bound was missed with finite numbers */
    UNSOUND,  /* NaN, or an order that cannot be told */
    UNJUDGED, /* the data is not there */
} Outcome;

struct Judging {
    Case *c;
    const Check *check;
    Solution *const *solutions; /* for each run of the case, its first */
    const char *program;        /* how the user calls machgate */
    const Run **runs;           /* one, or a sweep in the order of its values */
    size_t run_count;
    const char *label; /* the parameters that these runs share */
    Outcome outcome;
    cJSON **extents;   /* each run's entry under "judged" */
    char *states_seen; /* a sentence for the claim, if a history lacks some states */
    void *kept;        /* for the kind, from one run to the next; its `finish` frees it */
    cJSON *result;     /* the check's entry in results.json */
};

/* Either end may be NaN, for none. */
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
    return between(NAN, max);
}

typedef struct {
    const Run *run;   /* NULL for a sweep as a whole */
    const char *what; /* with the run, this tells a measurement from the check's others */
    double value;
    Bound bound;
    History *history; /* with `row`, the step at which it happened */
    size_t row;
    const char *place;
    const char *remark;
    bool floating; /* the bound follows the data, so a change in it is no change in the check */
    bool
        first_miss; /* `row` is where the bound was first missed, which need not be where by most */
} Measurement;

/* Judges a measurement by its bound, and records it. NaN and infinity never pass. */
bool judge_measure(Judging *j, const Measurement *measurement);

/* Records why there is no number to judge. `run` may be NULL. */
void judge_without_number(Judging *j, Outcome outcome, const Run *run, const char *format, ...)
    PRINTF_LIKE(4);
#define judge_error(j, ...) judge_without_number((j), UNJUDGED, __VA_ARGS__)

/* Warns that the verdict may mean less than it seems. Leave the run out of the text, so that a
 * sweep gives one warning. */
#define judge_warning(j, ...) case_warning((j)->c, (j)->check->node, __VA_ARGS__)

/* A key of the check, for the run that is bound. NaN or "" if it is not there. */
double check_number(const Judging *j, const char *key);
const char *check_text(const Judging *j, const char *key);
bool check_has(const Check *check, const char *key);

/* Binds a run, and gives the place of the check's time among its times. */
size_t judge_time_index(const Judging *j, const Run *run);

/* These record an error and return NULL if the solver did not give what is asked for. */
Solution *judge_solution(Judging *j, const Run *run, Variant variant);
const Snapshot *judge_snapshot(Judging *j, const Run *run, Variant variant, size_t time_index);

/* The main solve's history, which must have `needed`. *rows counts those up to the check's time. */
History *judge_history(Judging *j, const Run *run, Quantity needed, size_t *rows);

/* The remark for a verdict that rests on another solver's own history, or NULL. */
const char *history_remark(const History *history);

/* Writes a key as the case has it, or `otherwise`. */
void claim_key(const Judging *j, Text *claim, const char *key, const char *otherwise);

#endif
