#include "reports/folder.h"

#include "reports/base/files.h"
#include "reports/base/memory.h"
#include "reports/render.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const struct {
    const char *name;
    char *(*render)(const cJSON *results);
} REPORTS[] = {{"index.html", render_html},
               {"summary.md", render_markdown},
               {"junit.xml", render_junit},
               {"results.json", json_page}};

/* One of these is near the start of everything that machgate writes under a fixed name. */
static const char *const SIGNATURES[] = {
    "\"generator\": \"machgate\"", "\"generator\":\"machgate\"", "<testsuites name=\"machgate\"",
    "name=\"generator\" content=\"machgate\"", "## machgate: "};

/* The lock is on a file because a network file system cannot lock a folder. The file stays:
 * removing it would let two commands lock two different files. */
bool out_open(OutFolder *out, const char *path, Error *error) {
    *out = (OutFolder){.path = copy_of(path), .lock = -1};
    if (!make_folders(path, error)) {
        return false;
    }
    char *lock = path_join(path, ".machgate-lock");
    out->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    bool good = out->lock >= 0 || fail(error, "%s: cannot write it: %s", lock, strerror(errno));
    if (good && flock(out->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        good = fail(
            error,
            "%s: another machgate is writing to this folder; wait for it, or give another --out",
            path);
    }
    free(lock);
    return good;
}

void out_close(OutFolder *out) {
    if (out->path != NULL && out->lock >= 0) {
        close(out->lock);
    }
    free(out->path);
    *out = (OutFolder){0};
}

bool out_may_replace(const char *path, Error *error) {
    if (!path_exists(path)) {
        return true;
    }
    char start[512] = "";
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    const bool readable = file >= 0 && read(file, start, sizeof start - 1) > 0;
    if (file >= 0) {
        close(file);
    }
    for (size_t i = 0; readable && i < COUNT(SIGNATURES); i++) {
        if (strstr(start, SIGNATURES[i]) != NULL) {
            return true;
        }
    }
    return fail(error,
                "%s: machgate did not write this, and will not replace it; move it, or write "
                "somewhere else",
                path);
}

bool out_remove(const OutFolder *out, const char *name, Error *error) {
    char *path = path_join(out->path, name);
    const bool gone = out_may_replace(path, error) &&
                      (unlink(path) == 0 || errno == ENOENT ||
                       fail(error, "%s: cannot replace it: %s", path, strerror(errno)));
    free(path);
    return gone;
}

bool out_retire(const OutFolder *out, Error *error) {
    bool good = true;
    for (size_t i = 0; i < COUNT(REPORTS); i++) {
        good = out_remove(out, REPORTS[i].name, error) && good;
    }
    return good;
}

bool out_publish(const OutFolder *out, const cJSON *results, Error *error) {
    bool good = out_retire(out, error);
    for (size_t i = 0; good && i < COUNT(REPORTS); i++) {
        char *content = REPORTS[i].render(results);
        good = write_file_in(out->path, REPORTS[i].name, content, error);
        free(content);
    }
    if (!good) {
        Error ignored;
        out_retire(out, &ignored);
    }
    return good;
}
