#include "harness/base/descendants.h"

#include "harness/base/files.h"
#include "harness/base/process.h"

#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* /proc/PID/stat is "PID (NAME) STATE" and then numbers, which proc(5) counts from 4. */
static bool read_process(const char *pid, Descendant *process) {
    enum { PARENT = 4, USER_TIME = 14, SYSTEM_TIME = 15 };
    AUTO_FREE char *path = formatted("/proc/%s/stat", pid);
    AUTO(text_free) Text line = read_head(path, 512);
    const char *name = strchr(line.data, '(');
    char *at = strrchr(line.data, ')');
    if (name == NULL || at == NULL || strlen(at) < 4) {
        return false;
    }
    *process =
        (Descendant){.pid = (pid_t)strtol(pid, NULL, 10), .busy = at[2] == 'R' || at[2] == 'D'};
    snprintf(process->name, sizeof process->name, "%.*s", (int)(at - name - 1), name + 1);
    at += 3;
    for (int field = PARENT; field <= SYSTEM_TIME; field++) {
        const long number = strtol(at, &at, 10);
        process->parent = field == PARENT ? (pid_t)number : process->parent;
        process->ticks += field >= USER_TIME ? (unsigned long)number : 0;
    }
    return true;
}

pid_t parent_of(pid_t pid) {
    Descendant process;
    return read_process(phrase("%d", pid).text, &process) ? process.parent : 0;
}

Descendant *list_descendants(size_t *count) {
    AUTO(words_free) Words names = {0};
    list_folder("/proc", &names, IGNORED_ERROR);
    AUTO_FREE Descendant *all = NEW(Descendant, names.count);
    size_t total = 0;
    for (size_t i = 0; i < names.count; i++) {
        total += strtol(names.items[i], NULL, 10) > 0 && read_process(names.items[i], &all[total]);
    }
    Descendant *found = NEW(Descendant, total);
    *count = 0;
    for (size_t visited = 0; visited <= *count; visited++) {
        const pid_t parent = visited == 0 ? getpid() : found[visited - 1].pid;
        for (size_t i = 0; i < total && *count < total; i++) {
            if (all[i].parent == parent) {
                found[(*count)++] = all[i];
            }
        }
    }
    return found;
}

bool has_descendants(void) {
    pid_t reaped = 1;
    while (reaped > 0) {
        reaped = waitpid(-1, NULL, WNOHANG);
    }
    return reaped == 0;
}

void end_descendants(void) {
    const double deadline = clock_seconds() + 5.0; /* one that waits for a dead disk never ends */
    while (has_descendants() && clock_seconds() < deadline) {
        size_t count = 0;
        AUTO_FREE Descendant *all = list_descendants(&count);
        for (size_t i = 0; i < count; i++) {
            kill(all[i].pid, SIGKILL);
        }
        poll(NULL, 0, 1);
    }
}

/* The permissions of a link in /proc/PID/fd say how the file was opened. ksh and Node.js join
 * standard streams with sockets in place of pipes. */
static bool list_pipes(pid_t pid, Words *read_ends, Words *write_ends) {
    AUTO_FREE char *folder = formatted("/proc/%ld/fd", (long)pid);
    AUTO(words_free) Words names = {0};
    const bool listed = list_folder(folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        const long number = strtol(names.items[i], NULL, 10);
        struct stat file;
        struct stat link;
        if (stat(path, &file) != 0 || lstat(path, &link) != 0) {
            continue;
        }
        const bool socket = S_ISSOCK(file.st_mode) && number <= STDERR_FILENO;
        if (socket || S_ISFIFO(file.st_mode)) {
            const bool writes = socket ? number != STDIN_FILENO : (link.st_mode & S_IWUSR) != 0;
            words_adopt(writes ? write_ends : read_ends, formatted("%ju", (uintmax_t)file.st_ino));
        }
    }
    return listed;
}

PipeUse pipe_use(pid_t pid, const Words *inherited) {
    AUTO(words_free) Words read_ends = {0};
    AUTO(words_free) Words write_ends = {0};
    /* Another user's process, as under sudo, does not show its files. */
    PipeUse use = list_pipes(pid, &read_ends, &write_ends) ? HAS_NO_PIPE : HAS_A_PIPE;
    for (size_t i = 0; i < write_ends.count; i++) {
        use = words_have(inherited, write_ends.items[i]) ? use : HAS_A_PIPE;
    }
    for (size_t i = 0; i < read_ends.count; i++) {
        const char *inode = read_ends.items[i];
        use = words_have(inherited, inode) || words_have(&write_ends, inode) ? use : READS_A_PIPE;
    }
    return use;
}

Words own_pipes(void) {
    Words pipes = {0};
    list_pipes(getpid(), &pipes, &pipes);
    return pipes;
}
