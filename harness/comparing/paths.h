/* `machgate compare` on two files, or on two folders and all that is in them. */
#ifndef HARNESS_COMPARING_PATHS_H
#define HARNESS_COMPARING_PATHS_H

#include "harness/comparing/choice.h"

/* Adds the cases and the warnings to `results`, and prints each as it is judged. */
bool compare_paths(Choice *choice, const char *result, const char *reference, cJSON *results,
                   Error *error);

#endif
