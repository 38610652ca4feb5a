/* An entry of the catalogue solves its problem with no sources. In a case that has some, a solver
 * that ignored them would therefore match the entry, and pass. */
#ifndef HARNESS_TRUTH_KNOWN_FORCING_H
#define HARNESS_TRUTH_KNOWN_FORCING_H

#include "harness/judging/judging.h"

/* Fails the check and returns false, unless the run's sources vanish or the case accepts them.
 * `on` has the result's points, or is NULL for a number. */
bool require_no_sources(Judging *j, const Run *run, const char *entry, const Support *on);

#endif
