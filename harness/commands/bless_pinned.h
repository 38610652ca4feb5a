/* The part of `machgate bless --pinned` that rewrites the values in case files. */
#ifndef HARNESS_COMMANDS_BLESS_PINNED_H
#define HARNESS_COMMANDS_BLESS_PINNED_H

#include "harness/checks/pins.h"
#include "harness/commands/request.h"

/* Starts as {0}. */
typedef struct {
    Readings readings; /* of every case so far */
    Words left;        /* a line for each failing check that is not touched */
    Pins pins;
    Rewriting rewriting;
} Repinning;

/* Takes a case's entry in the results. It is false if a failure there means that the results cannot
 * be trusted. Otherwise it adds to `still_failing` the names of the checks that will be left so. */
bool repinning_accept(Repinning *r, const Case *c, const cJSON *entry, Words *still_failing,
                      Error *why);

/* Once every case is accepted: chooses the new values, and fills in the pins' refusals. */
void repinning_choose(Repinning *r, const Request *request);

/* After the files are written: what moved, and what was left. */
void repinning_print(const Repinning *r, const char *reason);
void repinning_free(Repinning *r);

#endif
