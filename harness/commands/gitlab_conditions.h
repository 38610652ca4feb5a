/* The `if` of a GitLab rule, worked out for a pipeline that comes before a merge. */
#ifndef HARNESS_COMMANDS_GITLAB_CONDITIONS_H
#define HARNESS_COMMANDS_GITLAB_CONDITIONS_H

#include "harness/base/json.h"

/* A merge request's pipeline, which merged results and merge trains also have, or the pipeline of a
 * push to that request's branch. */
typedef enum { REQUEST_PIPELINE, BRANCH_PIPELINE, PIPELINE_KINDS } PipelineKind;

typedef struct {
    PipelineKind kind;
    const char *default_branch;
    const cJSON *variables; /* the project's top-level ones */
    /* It is a change with a plain title and branch name, no labels, and no variable set by hand.
     * Otherwise it is any change, and what depends on those is SOMETIMES. */
    bool ordinary;
} Scenario;

/* In this order, so that && takes the lesser and || the greater. */
typedef enum { NEVER, SOMETIMES, ALWAYS } Truth;

/* Returns false for a condition that it cannot parse. */
bool gitlab_evaluate(const char *condition, const Scenario *scenario, Truth *truth);

#endif
