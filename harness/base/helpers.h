/* Threads that help with one long task and then end. Unlike parallel.h's, they may be asked for at
 * any depth, and leave no thread behind that a signal could go to. */
#ifndef HARNESS_BASE_HELPERS_H
#define HARNESS_BASE_HELPERS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* Sets how many cores the whole process may keep busy. Until it is called, that is one. */
void helpers_allow(size_t cores);

/* Whether a helper would start now. It is for work that costs more when it is split. */
bool a_core_is_spare(void);

/* Works on the items from `first` up to `end`. No call may write what another reads or writes. */
typedef void (*PortionTask)(void *context, size_t first, size_t end);

/* Calls the task on all items from 0 up to `count`, at most `portion` at a time. A helper thread
 * joins in whenever a core is spare. */
void with_helpers(size_t count, size_t portion, PortionTask task, void *context);

/* Locks a mutex. While this thread waits for it, a helper may use its core. */
void lock_and_lend_core(pthread_mutex_t *lock);

#endif
