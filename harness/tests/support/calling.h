/* Runs a command of machgate's in this process. Under the sanitizers, starting the program takes
 * many times as long as most commands of the tests do. Workers are still the real program. */
#ifndef HARNESS_TESTS_SUPPORT_CALLING_H
#define HARNESS_TESTS_SUPPORT_CALLING_H

#include "harness/base/words.h"

#include <stdio.h>

/* The first word is the program's name. Returns the exit code. What the command prints goes to the
 * two streams, which may be the same. */
int call_machgate(const Words *words, FILE *output, FILE *errors);

#endif
