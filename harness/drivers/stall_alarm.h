/* Ends a worker whose solver is stuck in a loop, which no count of its work can show. The alarm
 * goes by processor time, so a busy or a suspended machine does not set it off. */
#ifndef HARNESS_DRIVERS_STALL_ALARM_H
#define HARNESS_DRIVERS_STALL_ALARM_H

#include <signal.h>
#include <stddef.h>

enum { STALL_SIGNAL = SIGVTALRM };

/* The process dies of STALL_SIGNAL once `progress` has given the same count for so many seconds. It
 * is called from a signal handler. Setting the alarm again starts the time anew. */
void stall_alarm_set(double seconds, size_t (*progress)(const void *context), const void *context);
void stall_alarm_clear(void);

#endif
