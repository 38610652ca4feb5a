#include "harness/drivers/stall_alarm.h"

#include <math.h>
#include <sys/time.h>

static size_t (*volatile progress_of)(const void *context);
static const void *volatile progress_context;
static volatile size_t last_progress;

static void look_for_progress(int signal_number) {
    const size_t progress = progress_of(progress_context);
    if (progress == last_progress) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    last_progress = progress;
}

void stall_alarm_set(double seconds, size_t (*progress)(const void *context), const void *context) {
    const struct timeval stretch = {.tv_sec = (time_t)ceil(fmin(seconds, 1e9))};
    progress_of = progress;
    progress_context = context;
    last_progress = progress(context);
    sigaction(STALL_SIGNAL,
              &(struct sigaction){.sa_handler = look_for_progress, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_interval = stretch, .it_value = stretch},
              NULL);
}

void stall_alarm_clear(void) {
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
}
