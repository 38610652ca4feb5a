#include "harness/drivers/stall_alarm.h"

#include <math.h>
#include <sys/time.h>

/* How often the count is looked at within the time allowed. */
enum { LOOKS = 4 };

static size_t (*volatile progress_of)(const void *context);
static const void *volatile progress_context;
static volatile size_t last_progress;
static volatile sig_atomic_t idle_looks;

static void look_for_progress(int signal_number) {
    const size_t progress = progress_of(progress_context);
    idle_looks = progress == last_progress ? idle_looks + 1 : 0;
    if (idle_looks == LOOKS) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
    last_progress = progress;
}

void stall_alarm_set(double seconds, size_t (*progress)(const void *context), const void *context) {
    const double pause = fmin(seconds, 1e9) / (double)LOOKS;
    const struct timeval stretch = {.tv_sec = (time_t)pause,
                                    .tv_usec = (suseconds_t)(1e6 * (pause - floor(pause)))};
    progress_of = progress;
    progress_context = context;
    last_progress = progress(context);
    idle_looks = 0;
    sigaction(STALL_SIGNAL,
              &(struct sigaction){.sa_handler = look_for_progress, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_interval = stretch, .it_value = stretch},
              NULL);
}

void stall_alarm_clear(void) {
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){0}, NULL);
}
