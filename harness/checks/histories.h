/* Row-by-row agreement of two histories, for `golden` and `invariance`. The tolerances are those of
 * AGREEMENT_KEYS, which such a check has too. */
#ifndef HARNESS_CHECKS_HISTORIES_H
#define HARNESS_CHECKS_HISTORIES_H

#include "harness/checks/agreement.h"
#include "harness/judging/trace.h"

/* "histories", "from" and "to". */
extern const Key HISTORIES_KEYS[];

/* The names of the columns. */
List held_histories(const Check *check);

/* For the kind's hooks `read`, `needs` and `claim`. The words are ", and drag in every row of the
 * history," or "". */
void histories_read(const Check *check);
unsigned histories_wants(const Check *check);
const char *histories_words(Judging *j);

/* Two columns at the same points, which are times in rising order. */
typedef struct {
    Component own;
    Component other;
    /* If they cannot be paired: the first time that only one has, and which one that is. */
    double lone_time;
    bool own_is_lone;
} RowPairs;

/* Pairs the rows by their times, which may differ by the fraction `slack`. A time may repeat, as at
 * a restart. Those rows are paired in their order, and any that one side has more of with the
 * other's last. So every row is in a pair. */
bool pair_rows(Arena *arena, const Trace *own, const Trace *other, double slack, RowPairs *pairs);

/* Compares one column of two histories, which must have the same times. It records the worst row,
 * and after a failure the first that differs. Get the traces from judge_trace_of. */
void judge_same_rows(Judging *j, const Run *run, const char *name, const Trace *own,
                     const Trace *other, Counterpart counterpart);

#endif
