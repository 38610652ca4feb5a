/* The problem of a solve that is not its run's main one: mirrored, say, or in other units. */
#ifndef HARNESS_EULER_CHANGED_PROBLEM_H
#define HARNESS_EULER_CHANGED_PROBLEM_H

#include "harness/drivers/changes.h"
#include "harness/euler/problem.h"

/* For a problem as problem_build made it. */
void problem_change(const Run *run, const Changes *changes, Problem *problem);
void transform_sources(const Transform *transform, const Grid *original, Sources *sources);

/* The plug-in's hook of this name. */
void change_units(const Run *run, bool slow, Changes *changes);

#endif
