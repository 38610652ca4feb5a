/* Whether a change touches code, and not only comments and layout. */
#ifndef HARNESS_MUTATION_CHANGED_CODE_H
#define HARNESS_MUTATION_CHANGED_CODE_H

#include "harness/base/words.h"

/* Adds "FILE:LINE" to `places` for the first line of code that has changed in each of `files`,
 * which are named from `source`. */
bool find_changed_code(const char *source, const char *since, const Words *files, Words *places,
                       Error *error);

#endif
