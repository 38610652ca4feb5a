/* A reference is what a check compares a result with, as its key "against" chooses. A kind of
 * reference is one file, here or in a plug-in, and one row of REFERENCES in references.c. */
#ifndef HARNESS_TRUTH_REFERENCE_H
#define HARNESS_TRUTH_REFERENCE_H

#include "harness/judging/view.h"

/* How far a reference may itself be from the truth, in the units of the check's error. */
typedef struct {
    const char *of; /* its name in messages */
    double size;    /* NaN if that is not known */
} OwnError;

/* A kind needs a `name`, a `word` or `keys`, and `sample` or `load`. The rest is optional. A hook
 * that returns false has recorded why, with judge_error. */
struct Reference {
    const char *name; /* as in "Against the exact solution" */

    /* "against" chooses it by being this word, or by being an object with the first of these keys.
     * All kinds share that object, so its keys need names of their own, and none can be required or
     * have a default. Keys inside an object of the kind's own are free of those limits. */
    const char *word;
    const Key *keys;

    /* For a reference that is known everywhere: one component of the check's field, as a function
     * of position. `part` is the result's own component. */
    bool (*sample)(Judging *j, const Run *run, const Component *part, Function *function);
    /* For a reference with its own points: the whole field, or a quantity's one number. The result
     * is then interpolated to those points. */
    bool (*load)(Judging *j, const Run *run, Field *field);

    /* For a reference with a history of its own: the check's column and the reference's, both at
     * the reference's times. `own` has the rows that the check judges. */
    bool (*load_rows)(Judging *j, const Run *run, const Trace *own, Component *result,
                      Component *reference);

    /* The rules between its keys. It also opens and compiles what judging will need, and may keep
     * that in check->reference_data. */
    void (*read)(Check *check);
    /* The rules that depend on a run's numbers. */
    void (*resolve)(const Check *check, const Run *run);
    /* Adds any solve that it takes. */
    void (*needs)(const Check *check, const Run *run, Needs *needs);
    /* Before `sample`: refuses a result that lacks a component or an axis of the reference. */
    bool (*fits)(Judging *j, const Run *run, Field result);

    bool has_quantities;   /* a check's "quantity" may be compared with it, as a field may */
    bool is_next_run;      /* it is the next run of a sweep, so it has no `sample` or `load` */
    bool is_stored_output; /* so a result can have its very numbers, whatever their digits */
    bool solves_sources;   /* it is the solution that the case's sources are made for */
    size_t gauss_points;   /* along each axis, for its mean over a lattice's cell; by default 5 */
    /* If the reference is one number that the case states: that number's expression. */
    const Expression *(*number)(const Check *check);
    OwnError (*own_error)(const Check *check, const Run *run, Norm norm, bool relative);

    /* For the claim: the words that follow its name, and where its values were published. */
    const char *(*details)(Judging *j);
    const char *(*citation)(const Check *check);
    /* So that a baseline sees it change: adds the settings that its keys do not show to a run's
     * "numbers", and digests of the files that it reads to the check's "files". */
    void (*add_settings)(const Check *check, const Run *run, cJSON *numbers);
    void (*add_digests)(const Check *check, cJSON *digests);
};

/* Ends in NULL. */
extern const Reference *const REFERENCE_KINDS[];

/* "against" and "sampling". */
extern const Key AGAINST_KEYS[];

bool samples_means(const Check *check);

/* The kind that "against" chooses. If it chooses none, that is reported, and the kind that is
 * returned does nothing. */
const Reference *reference_choose(const Check *check);

/* For `sample`: an expression of the case, at the time that is judged. */
bool sample_expression(Judging *j, const Run *run, const cJSON *expression, Function *function);

#endif
