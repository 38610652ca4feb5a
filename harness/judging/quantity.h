/* A check's "quantity": one of the solver's scalars, or a column of its history. */
#ifndef HARNESS_JUDGING_QUANTITY_H
#define HARNESS_JUDGING_QUANTITY_H

#include "harness/judging/judging.h"

bool is_scalar(const Case *c, const char *name);
/* WANTS_HISTORY, or nothing for a scalar. */
unsigned quantity_wants(const Case *c, const char *name);
/* A kind's hook `needs`, for the check's "quantity" if it gives one. */
void subject_needs(const Check *check, const Run *run, Needs *needs);

/* Its value at one of a run's times, as a field of one point. */
bool quantity_at(Arena *arena, Dataset *dataset, const Run *run, size_t time_index,
                 const char *name, Field *number, Error *error);
/* The same at the check's time. False if an error was recorded. */
bool judge_quantity(Judging *j, const Run *run, const char *name, Field *number);

/* As judge_trace, but a column that describes a step, such as dt, starts at the second row, since
 * the first holds only a placeholder for it. */
bool judge_column(Judging *j, const Run *run, const char *name, Trace *trace);

#endif
