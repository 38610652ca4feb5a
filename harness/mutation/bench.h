/* One copy of the source, and the commands that are run in it. */
#ifndef HARNESS_MUTATION_BENCH_H
#define HARNESS_MUTATION_BENCH_H

#include "harness/mutation/campaign.h"

/* BUILD is that of --build. CASE_BUILDS are those that the cases state. */
typedef enum { BUILD, CASE_BUILDS, CASES, THEN, PHASES } Phase;

typedef struct {
    Campaign *campaign;
    char *copy;
    char *builds; /* the cases' builds, in a folder at the top of the copy */
    char *log;
    char *results;           /* of the last bench_run_some_cases */
    char *unchanged_results; /* of the last run of the phase CASES */
    char *pace;              /* the file with the unchanged copy's times, for `run --pace` */
    const Mutant *mutant;    /* that is planted, or NULL */
    bool with_compiled;      /* the copy starts with the compiled files of the user's tree */
    double timeouts[PHASES];
    double seconds[PHASES]; /* that each command last took */
    int watcher;            /* an inotify instance */
    bool fails_unchanged;   /* its cases or the second command fail with no mutant */

    /* Of the last command. */
    int status;
    bool timed_out;
} Bench;

/* Takes a numbered place in the scratch folder, but makes no copy yet. Close it either way. */
bool bench_open(Bench *bench, Campaign *campaign, size_t number, Error *error);
void bench_close(Bench *bench);

/* Runs a phase's command to its end. False only if it cannot start, or if we are told to stop. A
 * build that the campaign does not have succeeds at once. */
bool bench_run(Bench *bench, Phase phase, Error *error);

/* Runs `run` with these in place of the campaign's arguments, and with the timeouts of `pace`. */
bool bench_run_some_cases(Bench *bench, const Words *choice, Error *error);

/* As bench_run, and adds to `opened` those of the copy's `files` that the command opened. */
bool bench_run_watching(Bench *bench, Phase phase, const Words *files, Words *opened, Error *error);

/* Whether the last command said that it could not test the mutant. It says so as it would to `git
 * bisect run`. */
bool bench_declines(const Bench *bench);

/* Fails with a reason, and the end of the last command's output. */
bool bench_fail(const Bench *bench, const char *reason, Error *error);

#endif
