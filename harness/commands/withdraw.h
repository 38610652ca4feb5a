/* A request that is refused must not leave an earlier report standing where its own would go. */
#ifndef HARNESS_COMMANDS_WITHDRAW_H
#define HARNESS_COMMANDS_WITHDRAW_H

#include "harness/commands/options.h"

/* Each removes what its command would have replaced, as far as the options could be read. */
void withdraw_run(const Options *options);
void withdraw_report(const Options *options);
void withdraw_compare(const Options *options);

#endif
