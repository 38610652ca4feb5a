/* The system calls by which a process uses a file, and how to stop a process at each of them. */
#ifndef HARNESS_BUILDS_FILE_CALLS_H
#define HARNESS_BUILDS_FILE_CALLS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef enum {
    LOOKS, /* asks whether it is there, for its size or time, or where it leads */
    LISTS, /* reads the names in a folder */
    READS,
    RUNS,
    /* The rest are changes. */
    WRITES,
    TOUCHES,  /* sets its time */
    REPLACES, /* makes or removes the name itself, and so does not follow a link of that name */
    MOVES_IN  /* the same, for what had another name, which may be a whole folder */
} Use;

static inline bool is_a_change(Use use) {
    return use >= WRITES;
}

/* A use that a process is about to try, and that may yet fail. */
typedef struct {
    pid_t process;
    Use use;
    const char *path; /* absolute, but with the links and dots that the process wrote */
} FileUse;

typedef struct {
    void (*see)(void *context, const FileUse *use);
    void *context;
} Observer;

/* From now on, this process and all that it starts stop for their tracer at each of these calls. */
bool stop_at_file_calls(void);

/* Shows the observer what a stopped process asks for. False if its memory is closed to us. */
bool show_file_call(pid_t process, uint64_t number, const uint64_t *arguments,
                    const Observer *observer);

#endif
