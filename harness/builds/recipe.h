/* What a build is made from. Builds with the same recipe are one build. */
#ifndef HARNESS_BUILDS_RECIPE_H
#define HARNESS_BUILDS_RECIPE_H

#include "harness/base/hash.h"
#include "harness/base/json.h"

/* Starts as {0}, and owns its strings. */
typedef struct {
    char *source;    /* absolute, with no links */
    Words excluded;  /* patterns for what is not copied, from the source's top */
    Words *commands; /* each is a program and its arguments */
    size_t command_count;
    Words environment; /* NAME=VALUE */
    /* The rest has no effect on what is made. */
    char *title;    /* for people: the commands on one line */
    size_t cores;   /* that it takes, or 0 for as many as it can get */
    double timeout; /* seconds */
} Recipe;

/* What a build's commands may say of the build itself, as {build} and {cores}. */
typedef struct {
    const char *copy;
    size_t cores;
} BuildPlace;

Hash recipe_digest(const Recipe *recipe);

/* These two carry what makes the digest to a worker. */
cJSON *recipe_to_json(const Recipe *recipe);
Recipe recipe_from_json(const cJSON *json);

void recipe_free(Recipe *recipe);

#endif
