/* A group is what a check judges at one time: a sweep, or a single run. */
#ifndef HARNESS_JUDGING_GROUPS_H
#define HARNESS_JUDGING_GROUPS_H

#include "harness/judging/judging.h"

/* The most runs that a group of the check can have. */
size_t sweep_length(const Check *check);

/* Puts a group into j->runs: the runs that the check selects, of those that differ from `first`
 * only in the swept parameter. Returns whether `only`, which may be NULL, asks for any of them. */
bool choose_group(Judging *j, size_t first, const bool *only);

/* Adds the bytes of the group's datasets to `held`, and unloads them once that is large. */
void release_if_large(const Judging *j, size_t *held);

#endif
