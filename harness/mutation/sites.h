/* The places in a bench's copy where the solver is built: the copy itself, for --build, and a
 * folder within it for each build that the cases state. Each has programs of its own, and a mutant
 * must reach them all. Every file is named from the top of the bench's copy. */
#ifndef HARNESS_MUTATION_SITES_H
#define HARNESS_MUTATION_SITES_H

#include "harness/mutation/bench.h"

typedef struct {
    char *prefix;   /* of its files' names: "" for the copy itself */
    Phase phase;    /* that builds there */
    Words programs; /* that the cases run, with their shared libraries */
    Words other_programs;
    Words in_other_programs; /* sources that were seen to make no difference to `programs` */

    /* Of the build that is under way. */
    Words to_link;    /* changed sources, for which one of `programs` must be made anew */
    uint64_t written; /* the state of `programs` before it */
    uint64_t others_written;
    uint64_t content; /* of `programs`, if none was made anew */
    bool linked_others;
} Site;

typedef struct {
    Site *items; /* the copy itself comes first */
    size_t count;
    Words duplicates; /* the cases' builds' own copies of affected files, where they read them */
} Sites;

/* Once the unchanged copy is built. */
Sites sites_find(const Bench *bench);
void sites_free(Sites *sites);

/* Those of the `duplicates` that may be of this file. A link can give it another folder there, so
 * they are found by its name alone. */
Words duplicates_of(const Sites *sites, const char *file);

void sites_add_program(Sites *sites, const char *file, bool is_run);

/* A number that changes when one of the copy's `files` is written, or if they are other files. The
 * cases' builds are left out, since `run` keeps those up to date. */
uint64_t state_of_copy(const Bench *bench, const Words *files);

/* Before an incremental build. `outdated` has the changed sources of each phase. */
void sites_expect_links(Sites *sites, const Bench *bench, const Words *outdated);

/* After it: whether every site with a changed source made one of the cases' programs anew. */
bool sites_have_linked(Sites *sites, const Bench *bench);

/* After the build from scratch that follows if not. A site may have linked only programs that no
 * case runs. If the cases' own are still the same to the byte, that was right, and its sources are
 * not doubted again. Returns whether that holds for every site in doubt. */
bool sites_were_right(Sites *sites, const Bench *bench);

#endif
