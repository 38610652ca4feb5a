/* Does some work in a child process, and traces the programs that the work starts, to see each file
 * that they use. They run without the privileges that a setuid program would get. */
#ifndef HARNESS_BUILDS_TRACER_H
#define HARNESS_BUILDS_TRACER_H

#include "harness/builds/file_calls.h"

#include <stddef.h>

typedef struct {
    /* It must end all that it starts. Of what it changes in memory, only `result` comes back. */
    void (*work)(const void *input, void *result);
    const void *input;
    void *result;
    size_t result_size;
} TracedWork;

/* The work is done even where it cannot be traced. Returns why the observer may have missed a use,
 * or NULL if it saw them all. The caller must have no other child. */
const char *trace_work(const TracedWork *work, const Observer *observer);

/* These are for a process that is shown to the observer, or for one above it. */
char *program_of(pid_t process); /* the caller frees it */
bool runs_program(pid_t process, const char *name);

#endif
