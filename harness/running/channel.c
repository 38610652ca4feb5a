#include "harness/running/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

/* The descriptor has no fixed number, since that could replace one that the user gave to a solver.
 */
static const char VARIABLE[] = "MACHGATE_WORKER_CHANNEL";

/* A longer job goes to a new worker, and a longer outcome into its file. */
enum { MOST_BYTES = 128 << 10 };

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

int channel_inherited(void) {
    const char *number = getenv(VARIABLE);
    const int channel = number != NULL ? (int)strtol(number, NULL, 10) : -1;
    unsetenv(VARIABLE);
    return channel >= 0 && fcntl(channel, F_SETFD, FD_CLOEXEC) == 0 ? channel : -1;
}

bool channel_send(int channel, const cJSON *message) {
    AUTO_FREE char *text = json_dense_page(message, 0);
    return strlen(text) <= MOST_BYTES &&
           send(channel, text, strlen(text), MSG_NOSIGNAL | MSG_DONTWAIT) > 0;
}

cJSON *channel_receive(int *channel, bool wait) {
    if (*channel < 0) {
        return NULL;
    }
    AUTO_FREE char *text = resize(NULL, MOST_BYTES, 1);
    const ssize_t length = recv(*channel, text, MOST_BYTES, wait ? 0 : MSG_DONTWAIT);
    if (length == 0 || (length < 0 && errno != EAGAIN)) {
        close(*channel);
        *channel = -1;
    }
    return length > 0 ? cJSON_ParseWithLength(text, (size_t)length) : NULL;
}
