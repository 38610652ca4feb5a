/* Building a mutant so that the program holds that mutant and no other, whether or not the build
 * tracks its dependencies.
 *
 * The unchanged copy is built from scratch, and we note which sources that opens and which programs
 * the cases then run. A mutant's build is incremental. It is believed if it opens each of those
 * sources that the edit affects, and makes one of those programs anew. Otherwise the mutant is
 * built from scratch. The second command, which may build tests, must likewise open its own
 * sources.
 *
 * A build that the cases state keeps its own copy up to date. These rules are checked in that copy
 * too. */
#ifndef HARNESS_MUTATION_REBUILD_H
#define HARNESS_MUTATION_REBUILD_H

#include "harness/mutation/sites.h"

/* Starts with its bench. Every file is named from the top of the copy. */
typedef struct {
    Bench *bench;
    Words sources[PHASES];  /* the affected files that each command opened in the unchanged copy */
    Words outdated[PHASES]; /* those that have changed since it last opened them */
    Sites sites;
    bool cases_write_in_copy; /* so one of them may read what another left there */
    size_t from_scratch;      /* how often an incremental build was not believed */
} Rebuilder;

/* Each of these that runs a command leaves its status in the bench. */

/* Runs a phase for the first time. For BUILD it starts by making the copy. */
bool rebuilder_learn(Rebuilder *r, Phase phase, Error *error);

/* Plants a mutant, or none, in place of the last one, and builds it. */
bool rebuilder_build(Rebuilder *r, const Mutant *mutant, Error *error);

bool rebuilder_run_then(Rebuilder *r, Error *error);
void rebuilder_free(Rebuilder *r);

#endif
