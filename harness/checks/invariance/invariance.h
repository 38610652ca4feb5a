/* What the checks `invariance` and `symmetry` are made of. Each holds one result to another. */
#ifndef HARNESS_CHECKS_INVARIANCE_INVARIANCE_H
#define HARNESS_CHECKS_INVARIANCE_INVARIANCE_H

#include "harness/checks/agreement.h"

/* One of a run's solves. */
typedef struct {
    const Run *run;
    const Changes *changes;
} RunSolve;

/* What is held to what. */
typedef struct {
    RunSolve changed;
    RunSolve base;
    Counterpart counterpart;
    bool raw;     /* even the pressure keeps its mean */
    bool is_turn; /* components trade places, so those of one vector share a peak */
} ResultPair;

/* fields.c */

/* These three record nothing, and give NULL or false if there is no such thing. */
Dataset *dataset_of(Judging *j, RunSolve solve);
const Snapshot *output_of(Judging *j, RunSolve solve, size_t time_index);
bool view_quietly(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                  Field *field);

/* The largest size of any component of the vector that this field is one of, or 0. */
double vector_peak(const Case *c, const Snapshot *snapshot, const char *name);

void judge_fields(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base);
/* The same verdict, with nothing recorded. A field that cannot be compared does not agree. */
bool fields_agree(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base);
/* Holds the fields at the check's time, and its histories. False if a solve gave no result. */
bool judge_results(Judging *j, const ResultPair *pair);
/* Whether those of two runs' main solves agree, with nothing recorded. */
bool runs_agree(Judging *j, const Run *a, const Run *b);

/* explaining.c */

/* The last measurement so far, or NULL. add_to_failures takes it. */
const cJSON *last_measurement(const Judging *j);
/* Adds a remark to each measurement after `last` that did not pass. The remark may be NULL. */
void add_to_failures(Judging *j, const cJSON *last, const char *remark);
/* "the fields first differ at t = 0.2, and agree at t = 0.1", or NULL with no earlier output. */
const char *first_differing_output(Judging *j, const ResultPair *pair);
/* If a field that does not agree is the negative of what it should be, or is another field, says
 * how to declare its direction. Otherwise NULL. */
const char *misdirected_field(Judging *j, const ResultPair *pair, const Words *names,
                              const Snapshot *changed, const Snapshot *base);

/* held_rows.c: the columns that the check's "histories" lists. */
void judge_held_histories(Judging *j, const ResultPair *pair);
bool held_histories_agree(Judging *j, const Run *a, const Run *b);

/* sweep.c: invariance under a parameter. */
void judge_sweep_of_results(Judging *j);

/* built_in.c: what only the built-in solver is held to, beside its fields. */
void judge_counters(Judging *j, const ResultPair *pair);
void judge_whole_history(Judging *j, const ResultPair *pair);

/* transformed.c */

/* A bit for each axis that is listed. With no list, for each that the case has. */
unsigned chosen_axes(const Case *c, List listed);
/* Refuses axes that the case lacks, or too few of them. `under` is the key for that message. */
void require_axes(const Run *run, Symmetry symmetry, List listed, const cJSON *under);

/* The two sets of other units. `scaled` lists the base units that change, or else all do. */
Changes in_other_units(const Run *run, List scaled, bool slow);
/* Holds a transformed solve, brought back, to the main one. */
void judge_transformed(Judging *j, const Changes *changes, Counterpart counterpart);

#endif
