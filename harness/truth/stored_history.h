/* "against": {"file": …} for a column of the history. These are hooks of that reference. */
#ifndef HARNESS_TRUTH_STORED_HISTORY_H
#define HARNESS_TRUTH_STORED_HISTORY_H

#include "harness/truth/reference.h"

void stored_history_read(Check *check);

/* The file's value at the time of the last row that is judged. */
bool stored_history_last_value(Judging *j, const Run *run, Field *number);

/* The result is brought to the file's times, as a field is to a file's points. */
bool stored_history_rows(Judging *j, const Run *run, const Trace *own, Component *result,
                         Component *reference);

#endif
