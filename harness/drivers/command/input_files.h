/* The files that a case hands to another solver. */
#ifndef HARNESS_DRIVERS_COMMAND_INPUT_FILES_H
#define HARNESS_DRIVERS_COMMAND_INPUT_FILES_H

#include "harness/case/case.h"

/* Adds the digests of what the case's first runs copy, and of what their commands, environment and
 * filled files name. The solver's own program or script is left out: it is what the case tests, and
 * differs with every change under review. */
void command_digest_inputs(const Case *c, size_t run_count, cJSON *digests);

#endif
