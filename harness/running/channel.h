/* The socket between the pool and a worker that may go on to further jobs. The worker says on it
 * that it has solved its job and waits. The pool then sends the folder of the next job, or closes
 * it. */
#ifndef HARNESS_RUNNING_CHANNEL_H
#define HARNESS_RUNNING_CHANNEL_H

#include "harness/base/process.h"

/* The pool's side. */

/* Starts a worker with a channel, whose near end goes into the child. */
bool channel_start(const Launch *launch, Child *worker, Error *error);
/* Whether the worker has said that it waits. It says so once for each job. */
bool channel_worker_waits(Child *worker);
/* False if the worker has gone. */
bool channel_send(const Child *worker, const char *folder);

/* The worker's side. */

/* Its end, or −1 if it was given none. A solver will not inherit it. */
int channel_inherited(void);
/* Says that the worker waits, and returns the next folder, or NULL if there is none. The caller
 * frees it. */
char *channel_next_folder(int channel);

#endif
