/* How a solve differs from its run's main one. It is plain data, which goes to the worker in the
 * job's file. */
#ifndef HARNESS_DRIVERS_CHANGES_H
#define HARNESS_DRIVERS_CHANGES_H

#include "harness/drivers/transform/transform.h"

typedef struct {
    const char *name;
    double value;
} NamedNumber;

/* The items after the last one have no name. */
typedef struct {
    NamedNumber items[8];
} NamedNumbers;

/* NULL if it is not there. */
const NamedNumber *named_number(const NamedNumbers *numbers, const char *name);

typedef struct Changes {
    const char *name;        /* in results and in the name of its folder: "limit" */
    const char *phrase;      /* in messages: "the limit run" */
    const char *driver;      /* the name of one to use in place of the case's own, or NULL */
    NamedNumbers settings;   /* for that driver */
    NamedNumbers parameters; /* the solver gets these values, but the run's own make the problem */
    bool replays_steps;      /* it waits for the main solve, and stops wherever that one did */
    const char *linear_solver;
    double restart_time; /* it is saved then, and resumed by a new solver; 0 for never */
    size_t threads;      /* whatever the grid and the cores; 0 leaves it to the pool */
    bool transformed;    /* the result is brought back, so it should be the main solve's */
    Transform transform;
    /* In a case with "equations", these have the sources made anew. */
    NamedNumbers scaled; /* a factor for some terms or other parts, by their ids */
    NamedNumbers frozen; /* "exact" has these values in place of x, y, z or t */
    double pace;         /* "exact" has this times t in place of t; 0 stands for 1 */
    double amplitude;    /* every field of "exact" is multiplied by this; 0 stands for 1 */
    /* For single fields of "exact", by their names: a number to add, and then a factor. */
    NamedNumbers offsets;
    NamedNumbers amplitudes;
    /* For each axis, NULL or a formula of that coordinate, which "exact" has in its place. */
    const char *warp[3];
    bool keeps_divergence; /* with a warp, a velocity that has no divergence still has none */
    /* NULL, or a weight w as a formula. The solution is then frozen + w·(exact − frozen). */
    const char *blend;
    double end_time; /* it ends then, and has no earlier output; 0 for the run's own times */
} Changes;

extern const Changes MAIN_SOLVE;

/* Whether the solve starts only when its run's main one has ended, whose dataset it then gets. */
bool waits_for_main(const Run *run, const Changes *changes);

bool same_changes(const Changes *a, const Changes *b);
/* The value of a parameter that the solver gets. NaN if the case has no such parameter. */
double changed_parameter(const Run *run, const Changes *changes, const char *name);

cJSON *changes_to_json(const Changes *changes);
/* Its texts point into the JSON, which must outlive it. */
Changes changes_from_json(const cJSON *json);

#endif
