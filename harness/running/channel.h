/* The socket between the pool and a worker that may go on to further jobs. A worker that has solved
 * its job sends the outcome, and waits. The pool then sends the next job, or closes the socket.
 * Neither needs a file then, and making files is most of what a brief run costs. */
#ifndef HARNESS_RUNNING_CHANNEL_H
#define HARNESS_RUNNING_CHANNEL_H

#include "harness/base/json.h"
#include "harness/base/process.h"

/* Starts a worker with a channel, whose near end goes into the child. */
bool channel_start(const Launch *launch, Child *worker, Error *error);
/* In the worker: its end, or −1 if it was given none. A solver will not inherit it. */
int channel_inherited(void);

/* It never waits. False if the other side has gone, or the message is too long. */
bool channel_send(int channel, const cJSON *message);
/* NULL if there is no message. Once the other side has gone, the channel is closed and set to −1.
 */
cJSON *channel_receive(int *channel, bool wait);

#endif
