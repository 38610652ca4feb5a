/* `run --bisect`: the verdict on a commit, as `git bisect run` reads it. */
#ifndef HARNESS_COMMANDS_BISECT_H
#define HARNESS_COMMANDS_BISECT_H

#include "reports/results/results.h"

/* Git passes over such a commit. It takes 0 for good, and 1 and 2 for bad. */
enum { EXIT_CANNOT_TELL = 125 };

/* Whether the solver did something wrong: it missed a bound, broke down or gave unsound output.
 * A build that failed, an invalid case or a missing golden says nothing of that. */
bool shows_a_fault(const cJSON *results);

/* 1 if the results show a fault, else 0 if everything passed, and else EXIT_CANNOT_TELL. */
int bisect_exit_code(const cJSON *results);

#endif
