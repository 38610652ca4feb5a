/* The rows of a history that a check judges: those up to its time, and inside its window. */
#ifndef HARNESS_JUDGING_TRACE_H
#define HARNESS_JUDGING_TRACE_H

#include "harness/judging/judging.h"

/* "from" and "to". A kind that has these keys needs nothing more: judge_trace then gives a history
 * that has only the rows of the window, so its first row is the window's first. */
extern const Key WINDOW_KEYS[];

bool has_window(const Check *check);
/* For a check that, with the keys that it has, reads no rows. `remedy` ends the message. */
void window_refuse(const Check *check, const char *remedy);
bool window_has_time(const Check *check, const Run *run, double time);

/* " from t = 2 to t = 5", or "". */
const char *window_words(Judging *j);
/* Adds a sentence about the window, if there is one, to the check's claim. */
void window_add_to_claim(Judging *j);

/* As judge_trace, for any of a run's solves. */
bool judge_trace_of(Judging *j, const Run *run, const Changes *changes, const char *column,
                    Trace *trace);
/* The same for a column of any history. `whose` names that in errors, as "the golden's history". */
bool trace_of_series(Judging *j, const Run *run, Series series, const char *whose, Trace *trace);

/* The values of a trace, at points whose one coordinate is the time. Each of N rows weighs 1/N. */
Component trace_component(Arena *arena, const Trace *trace, const char *name);

#endif
