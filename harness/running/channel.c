#include "harness/running/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* The descriptor has no fixed number, since that could replace one that the user gave to a solver.
 */
static const char VARIABLE[] = "MACHGATE_WORKER_CHANNEL";

bool channel_start(const Launch *launch, Child *worker, Error *error) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return fail(error, "cannot start %s: %s", launch->arguments->items[0], strerror(errno));
    }
    AUTO(words_free) Words environment = {0};
    words_extend(&environment, launch->environment);
    words_adopt(&environment, formatted("%s=%d", VARIABLE, ends[1]));
    Launch joined = *launch;
    joined.environment = &environment;
    joined.passed_on = ends[1];
    const bool started = child_start(&joined, worker, error);
    close(ends[1]);
    if (started) {
        worker->channel = ends[0];
    } else {
        close(ends[0]);
    }
    return started;
}

/* The channel of a worker that has ended is closed, or it would wake the pool again and again. */
bool channel_worker_waits(Child *worker) {
    char byte = 0;
    const ssize_t got = worker->channel >= 0 ? recv(worker->channel, &byte, 1, MSG_DONTWAIT) : 0;
    if (worker->channel >= 0 && (got == 0 || (got < 0 && errno != EAGAIN))) {
        close(worker->channel);
        worker->channel = -1;
    }
    return got == 1;
}

bool channel_send(const Child *worker, const char *folder) {
    return send(worker->channel, folder, strlen(folder), MSG_NOSIGNAL) > 0;
}

int channel_inherited(void) {
    const char *number = getenv(VARIABLE);
    const int channel = number != NULL ? (int)strtol(number, NULL, 10) : -1;
    unsetenv(VARIABLE);
    return channel >= 0 && fcntl(channel, F_SETFD, FD_CLOEXEC) == 0 ? channel : -1;
}

char *channel_next_folder(int channel) {
    char folder[PATH_MAX];
    const ssize_t length =
        send(channel, "\n", 1, MSG_NOSIGNAL) == 1 ? recv(channel, folder, sizeof folder, 0) : 0;
    return length > 0 ? formatted("%.*s", (int)length, folder) : NULL;
}
