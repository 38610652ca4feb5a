/* A driver turns a solve into a dataset. It is one file or folder, here or in a plug-in, and one
 * row of DRIVERS in drivers.c. */
#ifndef HARNESS_DRIVERS_DRIVER_H
#define HARNESS_DRIVERS_DRIVER_H

#include "harness/builds/recipe.h"
#include "harness/data/model/dataset.h"
#include "harness/drivers/changes.h"

#include <stdatomic.h>

/* What is wanted of a solve, beside its fields at each time after 0. */
typedef enum {
    WANTS_START = 1 << 0,
    WANTS_HISTORY = 1 << 1,
    /* The harness is to examine each step, as only some drivers let it. */
    WANTS_EVERY_STATE = 1 << 2,
    WANTS_USERS_FILES = 1 << 3, /* those of `machgate solve`, in place of a dataset */
    WANTS_EXTRAS = 1 << 4,      /* a snapshot's `extras`, and its fields on faces */
    /* From this bit on, they are between a plug-in's checks and its driver. */
    FIRST_PLUG_IN_WANT = 1 << 8
} Wants;

/* One computation, with nothing left to work out. */
typedef struct {
    const Driver *driver;
    const Run *run;
    Changes changes;
    unsigned wants;
    /* A step that misses its equations by more than this is diagnosed. NaN for the default. */
    double tolerance;
    /* The rest is set only in a worker. */
    Dataset *after; /* those of the jobs that it waited for, in their order */
    size_t after_count;
    const atomic_size_t *cores; /* those that it may use, which can grow */
    const char *build;          /* the copy in which its solver was built, or NULL */
    const char *prerequisite;   /* the folder of the run that its case comes after, or NULL */
} Solve;

Solve solve_of(const Run *run, const Changes *changes, unsigned wants);

/* A solve, and what came of it. */
typedef struct Solution {
    Solve solve;
    Dataset dataset;
    char *failure;         /* why there is nothing to judge, or NULL */
    double seconds;        /* that it took */
    bool is_extra;         /* it only explains a failure, so nothing in it changes a verdict */
    bool spared;           /* that is only because it was not run after another's failure */
    bool blamed;           /* in a run's first solution: a check did not pass on that run */
    struct Solution *next; /* of the same run */
} Solution;

/* Searches the solutions of one run. NULL if it is not there. */
Solution *solution_find(Solution *first, const Changes *changes);

typedef enum { SOLVED, SOLVE_FAILED, SOLVE_INVALID, SOLVE_UNWRITABLE } SolveStatus;

typedef struct {
    size_t least; /* it does not start before so many are free, unless nothing else runs */
    size_t most;  /* it gains from no more than these */
} Cores;

/* Only `name` and `run` are required. */
struct Driver {
    const char *name;
    unsigned abilities;
    const char *const *environment; /* NAME=VALUE for its workers; the list ends in NULL */
    /* Before the case's keys are checked: it may read its section, and change c->abilities. */
    void (*declare)(Case *c);
    /* The rules between its keys, and those that depend on a run's numbers. */
    void (*read)(Case *c);
    void (*resolve)(Run *run);
    /* Adds its section to a resolved problem, so that a baseline sees it change. */
    void (*describe)(const Run *run, cJSON *problem);
    /* For the same reason, adds digests of the files that the case's first runs read. */
    void (*digest_inputs)(const Case *c, size_t run_count, cJSON *digests);
    /* Words that are the same for the cases of one solver, which the caller frees. By default they
     * are its name. */
    char *(*identify)(const Case *c);
    /* In cell updates, roughly. By default it is usual_cost, with one for each cell and step. */
    double (*cost)(const Solve *solve);
    /* By default one. */
    Cores (*cores)(const Solve *solve);
    /* What its solver is built from, or false if it needs no build. Without a place, {build} and
     * {cores} stay as they are, and the recipe then identifies the build. */
    bool (*recipe)(const Solve *solve, const BuildPlace *place, Recipe *recipe);
    /* It starts no process and keeps nothing, so that a worker can go on to another solve. */
    bool shares_worker;
    /* Its solver is another process, so that a worker can go on to a solve of any case. Such a
     * driver has no `environment`. */
    bool reuses_worker;
    /* In a worker, under the timeout: puts the results into the dataset, in its own folder. */
    SolveStatus (*run)(const Solve *solve, Dataset *dataset, Error *error);
};

/* The sections that choose a driver, and the driver that a case has chosen. */
extern const Key DRIVER_SECTIONS[];
const Driver *driver_of(Case *c);
/* The driver of a case that has none of those sections. */
extern const Driver *const DEFAULT_DRIVER;
/* NULL if there is none. */
const Driver *driver_named(const char *name);

/* A guess from the grid and the times, where a step costs so many updates of each cell. */
double usual_cost(const Run *run, double for_each_step);

/* One of the run's times, or a step's length, in the solve's own units. */
double solve_time(const Solve *solve, double time);

/* Puts a result for one of the run's times into the dataset. If it is of arrays on a
 * transformed grid, the transform is undone. */
bool solve_put(const Solve *solve, const Dataset *dataset, size_t time_index,
               const Snapshot *result, Error *error);
/* Where a solver's files for a time go: at_0, at_1 and so on, and the folder itself for the end. */
const char *output_folder(Arena *arena, const Dataset *dataset, const Run *run, size_t time_index);

/* Empties a solve's folder, but for the entries whose names are to stay. */
void remove_all_but(const char *folder, bool (*stays)(const char *name));

/* In a solve's folder: what its solver printed, and the fraction that is done. */
extern const char LOG_FILE[];
extern const char PROGRESS_FILE[];

/* How the message starts when a driver stops its solver for crawling or for hanging. */
extern const char NO_HEADWAY[];

#endif
