#include "reports/folder.h"

#include "harness/base/files.h"
#include "reports/render.h"
#include "reports/seal.h"
#include "reports/unsealed.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const struct {
    const char *name;
    char *(*render)(const cJSON *results);
} RENDERINGS[] = {
    {"index.html", render_html}, {"summary.md", render_markdown}, {"junit.xml", render_junit}};

static const char RESULTS_FILE[] = "results.json";

/* The lock is on a file because a network file system cannot lock a folder. The file stays:
 * removing it would let two commands lock two different files. */
bool out_open(OutFolder *out, const char *path, Error *error) {
    *out = (OutFolder){.path = copy_of(path), .lock = -1};
    if (!make_folders(path, error)) {
        return false;
    }
    AUTO_FREE char *lock = path_join(path, ".machgate-lock");
    out->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    bool good = out->lock >= 0 || fail(error, "%s: cannot write it: %s", lock, strerror(errno));
    if (good && flock(out->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        good = fail(
            error,
            "%s: another machgate is writing to this folder; wait for it, or give another --out",
            path);
    }
    return good;
}

void out_close(OutFolder *out) {
    if (out->path != NULL && out->lock >= 0) {
        close(out->lock);
    }
    free(out->path);
    *out = (OutFolder){0};
}

typedef enum { NO_FILE, SEALED_REPORT, UNSEALED_REPORT, USERS_FILE } Occupant;

/* Gives the reason for a file of the user's. */
static Occupant occupant_of(const char *path, Error *error) {
    if (!path_exists(path)) {
        return NO_FILE;
    }
    Text content;
    const bool readable = read_file(path, (size_t)1 << 30, &content, error);
    const Seal seal = readable ? seal_of(&content) : SEAL_ABSENT;
    const bool unsealed = readable && seal == SEAL_ABSENT && is_unsealed_report(&content);
    text_free(&content);
    if (seal == SEAL_INTACT || unsealed) {
        return unsealed ? UNSEALED_REPORT : SEALED_REPORT;
    }
    describe(error,
             "%s: machgate did not write this%s, and will not replace it; move it, or write "
             "somewhere else",
             path, seal == SEAL_BROKEN ? " as it now is" : "");
    return USERS_FILE;
}

/* A report with no seal could hold an edit that cannot be seen, so it is only put out of sight. */
bool out_remove_report(const char *path, Error *error) {
    Error reason;
    const Occupant occupant = occupant_of(path, &reason);
    if (occupant == USERS_FILE) {
        return fail(error, "%s", reason.text);
    }
    AUTO_FREE char *folder = path_folder(path);
    AUTO_FREE char *aside = formatted("%s/.%.200s.unsealed", folder, path_name(path));
    return (occupant == UNSEALED_REPORT ? rename(path, aside) : unlink(path)) == 0 ||
           errno == ENOENT || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
}

bool out_remove(const OutFolder *out, const char *name, Error *error) {
    AUTO_FREE char *path = path_join(out->path, name);
    return out_remove_report(path, error);
}

/* Frees the content. */
static bool write_sealed(const char *path, char *content, Error *error) {
    const bool written =
        out_remove_report(path, error) && write_file(path, content, strlen(content), error);
    free(content);
    return written;
}

bool out_write_markup(const char *path, const char *content, Error *error) {
    return write_sealed(path, sealed_markup(content), error);
}

bool out_write_json(const char *path, const cJSON *object, Error *error) {
    return write_sealed(path, sealed_json(object), error);
}

/* One that must be kept does not save the others. */
bool out_retire(const OutFolder *out, Error *error) {
    bool good = out_remove(out, RESULTS_FILE, error);
    for (size_t i = 0; i < COUNT(RENDERINGS); i++) {
        good = out_remove(out, RENDERINGS[i].name, error) && good;
    }
    return good;
}

bool out_publish(const OutFolder *out, const cJSON *results, Error *error) {
    bool good = out_retire(out, error);
    for (size_t i = 0; good && i < COUNT(RENDERINGS); i++) {
        AUTO_FREE char *path = path_join(out->path, RENDERINGS[i].name);
        AUTO_FREE char *content = RENDERINGS[i].render(results);
        good = out_write_markup(path, content, error);
    }
    AUTO_FREE char *path = path_join(out->path, RESULTS_FILE);
    good = good && out_write_json(path, results, error);
    if (!good) {
        Error ignored;
        out_retire(out, &ignored);
    }
    return good;
}
