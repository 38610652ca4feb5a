/* The builds that some solves need, each once, and where their copies are. */
#ifndef HARNESS_RUNNING_BUILDS_H
#define HARNESS_RUNNING_BUILDS_H

#include "harness/running/plan.h"

typedef enum {
    BUILD_WANTED,
    BUILD_RUNNING,
    BUILD_READY,    /* we hold its use, so no other invocation changes it */
    BUILD_GIVEN_UP, /* we have let go of that, and must look at it again before another run */
    BUILD_BROKEN
} BuildState;

struct Build {
    Recipe recipe; /* with {build} and {cores} not filled in, and any source replaced */
    Solve solve;   /* the first that needs it */
    char *name;    /* of its folder */
    char *folder;  /* absolute; see builds/build_folder.h */
    char *copy;    /* in that folder: what {build} stands for */

    /* The pool sets the rest. */
    BuildState state;
    Job job;      /* its worker. It is in no plan and in no queue. */
    size_t users; /* the jobs that need it, until their cases are judged */
    int turn;     /* these two are descriptors that hold its locks, or NO_LOCK */
    int use;
    bool was_in_use;    /* when its worker last found that it must change */
    Phrase record_then; /* the mark that its record had then */
    bool has_waited;    /* the user was told that it is in use */
    char *failure;
};

/* Starts as {0}. */
typedef struct {
    Build **items;
    size_t count;
} Builds;

/* The build that a solve needs, which is added if it is new. NULL if it needs none. */
Build *builds_add(Builds *builds, const Solve *solve);
/* Adds those of a valid case's checks, and of its prerequisites. */
void builds_add_case(Builds *builds, Case *c);
void builds_free(Builds *builds);

/* The recipe as it is run, with so many cores. The caller frees it. */
Recipe build_filled_recipe(const Build *build, size_t cores);

#endif
