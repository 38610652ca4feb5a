#include "harness/base/access_times.h"

#include "harness/base/files.h"

#include <fcntl.h>
#include <sys/stat.h>

enum { LONG_AGO = 1000000000 };

void mark_unread(const char *path) {
    const struct timespec times[] = {{.tv_sec = LONG_AGO}, {.tv_nsec = UTIME_OMIT}};
    utimensat(AT_FDCWD, path, times, 0);
}

bool is_marked_unread(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_atim.tv_sec == LONG_AGO;
}

bool may_have_been_read(const char *path) {
    if (!is_marked_unread(path)) {
        return true;
    }
    AUTO(text_free) Text head = read_head(path, 1);
    return head.length == 0 || is_marked_unread(path);
}
