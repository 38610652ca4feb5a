/* One `machgate coverage`. This header is for its two files. */
#ifndef HARNESS_COMMANDS_COVERAGE_COMMAND_H
#define HARNESS_COMMANDS_COVERAGE_COMMAND_H

#include "harness/commands/request.h"
#include "harness/coverage/coverage.h"
#include "reports/render/folder.h"

typedef struct {
    const Options *options;
    Request request;
    OutFolder out;
    Coverage coverage;
    Words gcov;
    const char *commit;
    const char *scratch;
    const char *builds; /* where the instrumented builds are kept, or NULL if no case has a build */
    Words measured;     /* the files of the cases whose counts are taken, or will be */
} CoverageCommand;

/* coverage_runs.c: makes the cases' builds, and runs the cases. Then runs the second command. */
bool measure_cases(CoverageCommand *s, Error *error);
bool measure_second_command(CoverageCommand *s, Error *error);

#endif
