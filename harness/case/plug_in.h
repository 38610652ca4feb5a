/* A plug-in teaches the harness one set of equations: the names of its fields, the sections that
 * it adds to a case, and the state that a solver starts from. Its checks, references and drivers
 * are rows of their own tables. It is one folder, which plug_in.c names. */
#ifndef HARNESS_CASE_PLUG_IN_H
#define HARNESS_CASE_PLUG_IN_H

#include "harness/case/fields.h"
#include "harness/data/model/history.h"

typedef struct Changes Changes;

/* What a solve starts from. */
typedef struct {
    Arena arena;
    Grid *grid;        /* it has no cells if the case has no grid */
    Snapshot snapshot; /* it has no parts if the case has no initial state */
} InitialState;

void initial_state_free(InitialState *start);

/* Every member is required, and every list ends in NULL or {0}. */
typedef struct {
    const NamedField *fields;
    const char *const *quantities; /* the columns of a history that any case may name */
    const char *const *of_steps;   /* those of them that describe a step, and not a state */
    const char *const *parameters; /* those that its equations take by their names */

    /* Before the case's keys are checked, it may fill in its sections from other ones. */
    void (*declare)(Case *c);
    /* The rules between its keys, and those that depend on a run's numbers. */
    void (*read)(Case *c);
    void (*resolve)(const Run *run);

    /* Builds the run's grid and initial state, and adds what is wrong to the case's problems. */
    void (*check_start)(const Run *run);
    /* How many values of expressions that takes in each cell. */
    double (*start_cost)(const Run *run);

    /* For another solver. On failure it adds to the case's problems. Free `start` either way. */
    bool (*build_start)(const Run *run, const Changes *changes, InitialState *start);
    /* Puts a run's values into its sections of input/problem.json. */
    void (*describe)(const Run *run, cJSON *problem);
    /* Writes the steps of a finished solve as a CSV file, for a solver that is to replay them. */
    bool (*write_steps)(History *history, const char *path, Error *error);

    /* Sets the parameters that give a run's flow in the transform's units. In a case with no
     * "units", it first multiplies the scales by powers of two, so that lengths, densities and
     * times become tiny, or with `slow`, speeds. */
    void (*change_units)(const Run *run, bool slow, Changes *changes);
} PlugIn;

/* The one whose equations the cases are written in. */
extern const PlugIn *const PLUG_IN;
extern const Key PLUG_IN_SECTIONS[];

#endif
