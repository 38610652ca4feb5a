/* A keeper is a process that only waits for one child. When that child ends, or the keeper is asked
 * to stop, it kills all that the child started, also what has left its group or session. It then
 * ends as the child did, so whoever waits for the keeper gets the child's status. */
#ifndef HARNESS_BASE_KEEPER_H
#define HARNESS_BASE_KEEPER_H

#include <sys/types.h>

/* A child that is asked to stop has this long before it is killed. */
static const double KEEPER_GRACE_SECONDS = 2.0;

/* Makes this process a keeper. Start the child next, and then call keeper_wait. */
void keeper_begin(void);
__attribute__((noreturn)) void keeper_wait(pid_t child);

/* Forks, and returns in the child, while this process stays as its keeper. Call it before any
 * thread is started. */
void continue_under_keeper(void);

#endif
