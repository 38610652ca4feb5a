/* From a case's solutions to its entry in results.json. */
#ifndef HARNESS_CHECKS_VERDICT_H
#define HARNESS_CHECKS_VERDICT_H

#include "harness/judging/judging.h"

/* Asked between runs, so that a long sweep stops at once. With no function it never stops. */
typedef struct {
    const char *(*reason)(const void *context); /* NULL to go on */
    const void *context;
} Interruption;

static inline const char *interruption_reason(Interruption interruption) {
    return interruption.reason != NULL ? interruption.reason(interruption.context) : NULL;
}

typedef struct {
    size_t first; /* of its runs, as for choose_group */
    Outcome outcome;
} FailedGroup;

/* What judging a check gave, before anything was done to explain it. */
typedef struct {
    cJSON *entry; /* NULL unless it is kept for the next round of extra solves */
    FailedGroup *failed;
    size_t failed_count;
} Verdict;

/* One for each check of a case. Starts as {0}, and is that again when it has been freed. */
typedef struct {
    Verdict *items;
    size_t count;
} Verdicts;

void verdicts_free(Verdicts *verdicts);

typedef struct {
    const char *program;    /* how the user calls machgate */
    const char *arguments;  /* the options that change a verdict, quoted, each after a space */
    bool without_goldens;   /* leave golden checks out, as `bless` does */
    bool strict;            /* a warning is a failure */
    const char *unfinished; /* if not NULL, every check is an error with this message */
    Interruption interruption;
    /* NULL for no diagnosis. If solves are wanted afterwards, judge_case is to be called again. */
    ExtraSolves *extras;
    Verdicts *verdicts; /* NULL, or what saves that call from judging the same checks again */
    Readings *readings; /* NULL, or where to keep what pinned checks measure */
    /* NULL, or what looks for the cause when a run or a sweep misses its reference. In a case
     * with draws, it is called only for the first draw that does. Once it has a conclusive
     * diagnosis, it is not called for that case again. */
    void (*explain)(Judging *j);
    /* NULL, or a flag for each run. Then only flagged runs are judged, with their sweeps, which
     * must be finished. The entry is then no verdict: the call serves to set `blamed` in solutions.
     */
    const bool *only;
} VerdictOptions;

/* `solutions` has each run's first solution. It is not read for an invalid or unfinished case. */
cJSON *judge_case(Case *c, Solution *const *solutions, const VerdictOptions *options);

/* Adds the solves that the checks turn out to need, once all planned ones are finished. Unlike
 * extra solves, a verdict rests on them, so they have no budget and are made even without
 * diagnosis. */
void find_further_needs(Case *c, Solution *const *solutions, ExtraSolves *needed);

/* A command for a user to paste: the program, a subcommand and the case's path. */
char *command_for(const char *program, const char *subcommand, const Case *c);

/* explanation.c: how far the failures of a case are explained. Starts as {0}. */
typedef struct {
    size_t draw; /* the one that is examined, from 1; 0 for none yet */
    bool is_conclusive;
    size_t held; /* as for release_if_large */
} Explaining;

/* Calls options->explain for the check's failed groups, once j->result has its verdict. */
void explain_verdict(Judging *j, const Verdict *verdict, const VerdictOptions *options,
                     Explaining *so_far);

/* problem_record.c: adds "parameters" and "problems" to a case's entry, and "files" with digests of
 * its solver's inputs. Each of its checks gets "files" too, for its reference, published table or
 * golden. */
void record_problems(Case *c, cJSON *entry);

#endif
