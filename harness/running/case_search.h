/* The search of folders for the files that may be cases. */
#ifndef HARNESS_RUNNING_CASE_SEARCH_H
#define HARNESS_RUNNING_CASE_SEARCH_H

#include "harness/base/words.h"

/* The folder of an output folder in which runs take place. No search enters it. */
extern const char RUNS_FOLDER[];

/* Adds the files that the paths name or hold, each once however many links lead to it. Finding none
 * is an error, and so is a path that does not exist, unless such paths are to be kept. */
bool find_case_files(const Words *paths, bool keeps_missing_paths, Words *files, Error *error);

#endif
