/* One copy of the source, and the commands that are run in it. */
#ifndef HARNESS_MUTATION_BENCH_H
#define HARNESS_MUTATION_BENCH_H

#include "harness/mutation/campaign.h"
#include "harness/mutation/copy.h"
#include "harness/mutation/dependents.h"

typedef enum { BUILD, CASES, THEN, PHASES } Phase;

typedef struct {
    const Campaign *campaign;
    const TreeSnapshot *snapshot;
    const Dependents *dependents;
    char *copy;
    char *log;
    char *results; /* of the last run of the cases on a mutant */
    char *unchanged_results;
    const Mutant *mutant; /* that is planted, or NULL */
    bool with_compiled;   /* the copy starts with the compiled files of the user's tree */
    double timeouts[PHASES];
    double seconds[PHASES]; /* that each command last took */
    int watcher;            /* an inotify instance */

    /* Of the last command. */
    int status;
    bool timed_out;
    bool interrupted;
} Bench;

/* Fills in a bench that has its first three members, but makes no copy yet. Close it either way. */
bool bench_open(Bench *bench, const char *folder, Error *error);
void bench_close(Bench *bench);

/* Runs a phase's command to its end. False only if it cannot start, or if we are told to stop. */
bool bench_run(Bench *bench, Phase phase, Error *error);

/* The same, and adds to `opened` those of the copy's `files` that the command opened. */
bool bench_run_watching(Bench *bench, Phase phase, const Words *files, Words *opened, Error *error);

/* Fails with a reason, and the end of the last command's output. */
bool bench_fail(const Bench *bench, const char *reason, Error *error);

#endif
