/* How much a check judged in each run, and with which tolerances. A later run compares these with
 * its own, so it notices that a check has become weaker, whatever edit did that. */
#ifndef HARNESS_JUDGING_EXTENT_H
#define HARNESS_JUDGING_EXTENT_H

#include "harness/judging/judging.h"

/* Adds each of the runs that are about to be judged to the check's "judged". */
void extent_begin(Judging *j);

/* Notes the points that are left of `all` after a cut or a region. */
void extent_add_points(Judging *j, const Run *run, const Component *part, size_t all,
                       bool in_region);

/* Notes the rows of another solver's history that were seen, and the time that it spans. */
void extent_add_states(Judging *j, const Run *run, const History *history, size_t rows);

/* Notes a number that has no bound, and that a baseline compares. `what` is its key. */
void extent_add_value(Judging *j, const Run *run, const char *what, double value);

/* Notes a digest of the values that came from a reference file, which may itself only point to
 * other files, as a .pvtu or an .xdmf does. */
void extent_add_reference(Judging *j, const Run *run, Field reference);

/* The results of very many draws leave out what only repeats. */
static inline bool is_abridged(const Case *c) {
    return c->draws > MAX_FULL_DRAWS;
}

/* After some runs are judged: keeps of the check's passes only the closest of each subject, and
 * only its first "judged". */
void extent_abridge(Judging *j);
void extent_end(Judging *j); /* after the last of them */

#endif
