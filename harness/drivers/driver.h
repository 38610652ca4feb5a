/* A driver turns a solve into a dataset. It is one file or folder here, and one row of DRIVERS in
 * drivers.c. */
#ifndef HARNESS_DRIVERS_DRIVER_H
#define HARNESS_DRIVERS_DRIVER_H

#include "harness/data/model/dataset.h"
#include "harness/euler/transform.h"

#include <stdatomic.h>

/* How a solve differs from its run's main one. */
typedef struct {
    const char *name;      /* in results and in the name of its folder: "limit" */
    const char *phrase;    /* in messages: "the limit run" */
    const Driver *driver;  /* in place of the case's own */
    const cJSON *settings; /* for that driver */
    bool at_limit;         /* ε = 0, from the main solve's initial velocity and with its steps */
    const char *linear_solver;
    double restart_time; /* saved then, and resumed by a new solver; 0 for never */
    bool transformed;    /* the result is brought back, so it should be the main solve's */
    Transform transform;
    size_t threads; /* whatever the grid and the cores; 0 leaves it to the pool */
} Changes;

extern const Changes MAIN_SOLVE;
bool same_changes(const Changes *a, const Changes *b);
/* Whether a solve has another ε than its run, and the one that it has. */
bool changes_eps(const Changes *changes);
double changed_eps(const Run *run, const Changes *changes);

/* What is wanted of a solve, beside its fields at each time after 0. */
typedef enum {
    WANTS_START = 1 << 0,
    WANTS_HISTORY = 1 << 1,
    WANTS_BUDGET = 1 << 2,      /* the audit's terms of the energy identity, in the history */
    WANTS_RESIDUALS = 1 << 3,   /* the audit's residuals */
    WANTS_USERS_FILES = 1 << 4, /* those of `machgate solve`, in place of a dataset */
    WANTS_EXTRAS = 1 << 5       /* a snapshot's `extras`, and its fields on faces */
} Wants;

enum { WANTS_AUDIT = WANTS_BUDGET | WANTS_RESIDUALS };

/* One computation, with nothing left to work out. */
typedef struct {
    const Driver *driver;
    const Run *run;
    Changes changes;
    unsigned wants;
    double tolerance;           /* of the strictest check of the residuals, or NaN */
    Dataset *after;             /* in the worker of a solve at the limit, the main solve's */
    const atomic_size_t *cores; /* in a worker: those that it may use, which can grow */
} Solve;

Solve solve_of(const Run *run, const Changes *changes, unsigned wants);

/* A solve, and what came of it. */
typedef struct Solution {
    Solve solve;
    Dataset dataset;
    char *failure;         /* why there is nothing to judge, or NULL */
    bool spared;           /* that is only because it was not run after another's failure */
    bool blamed;           /* of a run's first: a check did not pass on that run */
    struct Solution *next; /* of the same run */
} Solution;

/* Searches the solutions of one run. NULL if it is not there. */
Solution *solution_find(Solution *first, const Changes *changes);
/* For a folder that stays: what it reached is left in files that a person can open. */
void solution_keep(Solution *solution);

typedef enum { SOLVED, SOLVE_FAILED, SOLVE_INVALID, SOLVE_UNWRITABLE } SolveStatus;

/* Only `run` is required. */
struct Driver {
    unsigned abilities;
    const char *const *environment; /* NAME=VALUE for its workers; the list ends in NULL */
    /* Before the case's keys are checked: it may set c->columns and change c->abilities. */
    void (*declare)(Case *c);
    /* The rules between its keys, and those that depend on a run's numbers. */
    void (*read)(Case *c);
    void (*resolve)(Run *run);
    /* Adds its section to a resolved problem, so that a baseline sees it change. */
    void (*describe)(const Run *run, cJSON *problem);
    /* Words that are the same for the cases of one solver. The caller frees them. */
    char *(*identify)(const Case *c);
    /* In cell updates, roughly. By default it follows from the grid and the times. */
    double (*cost)(const Solve *solve);
    /* The most cores that a solve gains from. By default one. */
    size_t (*width)(const Solve *solve);
    /* It starts no process and keeps nothing, so that a worker can go on to another solve. */
    bool shares_worker;
    /* In a worker, under the timeout: puts the results into the dataset, in its own folder. */
    SolveStatus (*run)(const Solve *solve, Dataset *dataset, Error *error);
};

extern const Driver BUILT_IN_DRIVER;
extern const Driver REFERENCE_DRIVER; /* its settings are a check's "against" */

/* The sections that choose a driver, and the one that a case has chosen. */
extern const Key DRIVER_SECTIONS[];
const Driver *driver_of(Case *c);

double solve_cost(const Solve *solve);
size_t solve_width(const Solve *solve);

/* One of the run's times, or a step's length, in the solve's own units. */
double solve_time(const Solve *solve, double time);

/* For drivers. The problem has the solve's changes; free it either way. */
bool solve_problem(const Solve *solve, Problem *problem);
/* The second half of that, after problem_build. */
void solve_apply_changes(const Solve *solve, Problem *problem);
/* Puts a result for one of the run's times into the dataset, with any transform undone. */
bool solve_put(const Solve *solve, const Dataset *dataset, size_t time_index,
               const Snapshot *result, Error *error);
/* Where a solver's files for a time go: at_0, at_1 and so on, and the folder itself for the end. */
const char *output_folder(Arena *arena, const Dataset *dataset, const Run *run, size_t time_index);

/* In a solve's folder: what its solver printed, and the fraction that is done. */
extern const char LOG_FILE[];
extern const char PROGRESS_FILE[];

/* How the message starts when the built-in solver is stopped for crawling or for hanging. */
extern const char NO_HEADWAY[];

#endif
