/* Running gcov on files of counters. lcov's capture starts it for each file and parses its JSON in
 * Perl, which is too slow to repeat for every case. Threads may call these at the same time, each
 * with a folder of its own for gcov to write in. */
#ifndef HARNESS_COVERAGE_GCOV_H
#define HARNESS_COVERAGE_GCOV_H

#include "harness/base/json.h"

typedef struct {
    cJSON **objects; /* one for each file of counters, or none if this gcov writes no JSON */
    size_t count;
} GcovOutput;

bool gcov_as_json(const Words *gcov, const char *folder, const Words *counters, GcovOutput *output,
                  Error *error);
void gcov_output_free(GcovOutput *output);

/* The older form, which llvm-cov has. It goes to files named after the object, whose names may
 * clash, so each file of counters has its own call. */
bool gcov_as_text(const Words *gcov, const char *folder, const char *counters, Text *text,
                  Error *error);

#endif
