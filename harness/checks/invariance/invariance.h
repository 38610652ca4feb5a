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
    bool raw;              /* even the pressure keeps its mean */
    bool uses_vector_peak; /* peak_rtol is of the whole vector, for a field that is a component */
    double more_peak_rtol; /* which fields_agree allows beyond the check's tolerances */
} ResultPair;

/* fields.c */

/* These two record nothing, and give NULL or false if there is no such thing. */
const Snapshot *output_of(Judging *j, RunSolve solve, size_t time_index);
bool view_quietly(Judging *j, const Run *run, const Snapshot *snapshot, const char *name, bool raw,
                  Field *field);

/* The largest size of any component of the vector that this field is one of, or 0. */
double vector_peak(const Case *c, const Snapshot *snapshot, const char *name);

/* The check's fields. By default those that either result has, and the patches' that both have. */
Words fields_of_both(const Check *check, const Snapshot *changed, const Snapshot *base);
void judge_fields(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base);
/* The same verdict, with nothing recorded. A field that cannot be compared does not agree. */
bool fields_agree(Judging *j, const ResultPair *pair, const Words *names, const Snapshot *changed,
                  const Snapshot *base);
/* Holds the fields at the check's time, and its histories. A failure names the first output that
 * differs. False if a solve gave no result. */
bool judge_results(Judging *j, const ResultPair *pair);
/* Whether those of two runs' main solves agree, with nothing recorded. */
bool runs_agree(Judging *j, const Run *a, const Run *b);

/* explaining.c */

/* The last measurement so far, or NULL. add_to_failures takes it. */
const cJSON *last_measurement(const Judging *j);
/* Adds a remark to each measurement after `last` that did not pass. The remark may be NULL. */
void add_to_failures(Judging *j, const cJSON *last, const char *remark);
/* Says at which output the fields first differ. NULL if there is none before the judged one. */
const char *first_differing_output(Judging *j, const ResultPair *pair);
/* If a field that does not agree is the negative of what it should be, or is another field, says
 * how to declare its direction. Otherwise NULL. */
const char *misdirected_field(Judging *j, const ResultPair *pair, const Words *names,
                              const Snapshot *changed, const Snapshot *base);
/* What the case does not declare may be why a transformed solve fails. These list the constants
 * that were taken for pure numbers, and the names that were taken to have no direction, or are
 * NULL. */
const char *unscaled_constants(Judging *j, const Run *run);
const char *undirected_names(Judging *j, const Run *run, const Snapshot *result);

/* held_rows.c: the columns that the check's "histories" lists. */
void judge_held_histories(Judging *j, const ResultPair *pair);
bool held_histories_agree(Judging *j, const Run *a, const Run *b);

/* sweep.c: invariance under a parameter. */
void judge_sweep_of_results(Judging *j);

/* by_norm.c: in such a sweep, a bound on a norm may take the place of the tolerances. */
extern const Key BY_NORM_KEYS[];
bool is_by_norm(const Check *check);
void by_norm_read(const Check *check);
const char *by_norm_words(Judging *j); /* as tolerance_words */
/* As judge_agreement. The second records nothing, and takes fields at the same points. */
void judge_by_norm(Judging *j, const Run *run, const char *name, Field own, Field other,
                   Counterpart counterpart);
bool agrees_by_norm(const Check *check, const Run *run, Field own, Field other);

/* built_in.c: what only the built-in solver is held to, beside its fields. */
void judge_counters(Judging *j, const ResultPair *pair);
void judge_whole_history(Judging *j, const ResultPair *pair);

/* axes.c */

extern const Key AXES_KEYS[];

typedef struct {
    List axes;
    Flag together;
} AxesKeys;

AxesKeys axes_keys(const Check *check, const Run *run);

/* The axes that are changed at once, as a bit for each. Every group is judged by itself. */
typedef struct {
    size_t count;
    unsigned axes[3];
} AxisGroups;

AxisGroups axis_groups(const Check *check, Symmetry symmetry, bool together_by_default);
const char *axes_words(Judging *j, unsigned axes, const char *separator);
/* Refuses axes that the case lacks, or too few of them. `under` is the key for that message. */
void require_axes(const Check *check, const Run *run, Symmetry symmetry, const cJSON *under);

/* transformed.c */

/* These two add the solves of an `invariance`. `scaled` lists the base units that change, or else
 * all do. */
void add_solves_on_other_axes(const Run *run, Symmetry symmetry, AxisGroups groups, Needs *needs);
void add_solves_in_other_units(const Check *check, const Run *run, List scaled, Needs *needs);
/* Without any, the check asks for the same bits, which only scales that are powers of two keep. */
bool has_tolerance(const Check *check, const Run *run);
/* Holds each of those solves, brought back, to the main one. */
void judge_transformed(Judging *j, const Needs *needs);

#endif
