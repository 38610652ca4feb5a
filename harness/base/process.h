/* Starting, watching and ending other processes. */
#ifndef HARNESS_BASE_PROCESS_H
#define HARNESS_BASE_PROCESS_H

#include "harness/base/words.h"

#include <sys/types.h>

/* 0 is success. */
enum { EXIT_CHECK_FAILED = 1, EXIT_WRONG_REQUEST = 2 };

typedef struct {
    const Words *arguments;   /* the program is looked for on PATH */
    const Words *environment; /* NAME=VALUE, added to ours; may be NULL */
    const char *folder;       /* NULL for ours */
    const char *log;          /* a file to append its output to, or NULL to use `output` */
    int output;
    bool quiet; /* drop its standard error */
    /* It runs under a keeper (keeper.h), in a group of their own. All that it starts is killed when
     * it ends, when it is stopped, and when we end, even by SIGKILL. */
    bool own_group;
    bool has_keeper; /* with own_group: it calls continue_under_keeper, which costs us no fork */
    bool lifeline;   /* its input is a pipe that gives one byte, and ends when we do */
    int passed_on;   /* a descriptor of ours that it gets under the same number, or 0 */
} Launch;

typedef struct {
    pid_t pid;
    int lifeline;
    int channel; /* our end of a socket to it, or −1. It is closed with the lifeline. */
    double started;
} Child;

bool child_start(const Launch *launch, Child *child, Error *error);

/* For a child with its own group. True once it has ended; all that it started has then ended too.
 */
bool child_ended(Child *child, int *status);

/* Sends one more byte down its lifeline, unless it has ended. */
void child_tell(const Child *child, char byte);

/* Asks it to end. child_stop then waits until it has ended or was killed. */
void child_warn(Child *child);
void child_stop(Child *child);

/* Starts it in its own group with a new log, and waits. False only if it cannot start. */
bool child_run(const Launch *launch, int *status, Error *error);

/* Runs a command to its end. NULL unless it exits with 0; the caller frees its output. */
char *command_output(const Words *arguments);

/* "exited with code 3" or "died of signal 11 (Segmentation fault)". The caller frees it. */
char *describe_status(int status);

/* From here on, the signals that would end us wait to be collected by await_event. */
void hold_signals(void);

/* Sleeps until a child ends or the time is up. Returns the signal that asks us to stop, or 0. */
int await_event(double seconds);
/* The same, and also until one of these descriptors has something to read. Any may be −1. */
int await_event_or_input(double seconds, const int *inputs, size_t count);

double clock_seconds(void);
char *own_executable(void);
size_t usable_cores(void);
double usable_memory(void);

#endif
