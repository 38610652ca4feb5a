/* From a command line to the cases that it asks for, and to the pool that runs them. */
#ifndef HARNESS_COMMANDS_REQUEST_H
#define HARNESS_COMMANDS_REQUEST_H

#include "harness/commands/commands.h"
#include "harness/running/collection.h"
#include "harness/running/pool.h"

extern const char DEFAULT_OUT[];

/* For a run with no other limit, so that a hang cannot hold a pipeline for ever. */
enum { DEFAULT_TIMEOUT_SECONDS = 3600 };

typedef struct {
    Words paths;
    Settings settings;
    Collection collection;
} Request;

typedef enum { TO_LIST, TO_VALIDATE, TO_PRINT, TO_SOLVE, TO_JUDGE, TO_BLESS } Purpose;

/* The request borrows from the options, and must not move. Free it either way. */
bool request_gather(const Options *options, Purpose purpose, Request *request, Error *error);
void request_free(Request *request);

/* Prints the problems of each invalid case, and returns how many cases that is. */
size_t print_problems(const Collection *collection);

/* The caller sets `finished` and `context`, and frees the pool. */
bool pool_configure(const Options *options, Pool *pool, Error *error);

/* Options, quoted, each after a space: those that change runs, and those with which one case
 * repeats its verdict on its own. */
char *changing_arguments(const Options *options);
char *repeating_arguments(const Options *options, const Case *c);

#endif
