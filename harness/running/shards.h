/* The split of cases among shards. */
#ifndef HARNESS_RUNNING_SHARDS_H
#define HARNESS_RUNNING_SHARDS_H

#include "harness/case/case.h"

/* Shares cases out by cost, each to the lightest shard, the costliest first. Cases that
 * solver.after ties together go as one. Sets each case's shard, from 0. */
void assign_shards(Case *const *cases, size_t count, size_t shards, size_t *shard_of);

#endif
