/* Threads that help with one long task and then end. Unlike parallel.h's, they may be asked for at
 * any depth, and leave no thread behind that a signal could go to. */
#ifndef HARNESS_BASE_HELPERS_H
#define HARNESS_BASE_HELPERS_H

#include <pthread.h>
#include <stddef.h>

/* For the whole process, which starts with one. */
void helpers_allow(size_t cores);

/* No call may write what another reads or writes. */
typedef void (*Chore)(void *context, size_t first, size_t end);

/* Does the chore on all of 0 to `count`, in portions of at most `portion`, with the cores that are
 * spare, or become so. */
void with_helpers(size_t count, size_t portion, Chore chore, void *context);

/* The core is spare while this waits. */
void lock_idly(pthread_mutex_t *lock);

#endif
