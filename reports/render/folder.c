#include "reports/render/folder.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "reports/render/render.h"
#include "reports/render/seal.h"
#include "reports/results/unsealed.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* results.json is written last, and removed first. */
static const struct {
    const char *name;
    char *(*render)(const cJSON *results); /* or NULL for the results themselves */
} REPORTS[] = {{"index.html", render_html},
               {"summary.md", render_markdown},
               {"junit.xml", render_junit},
               {"results.json", NULL}};

/* The lock is on a file because a network file system cannot lock a folder. The file stays:
 * removing it would let two commands lock two different files. */
bool out_open(OutFolder *out, const char *path, Error *error) {
    *out = (OutFolder){.path = copy_of(path), .lock = -1};
    if (!make_folders(path, error)) {
        return false;
    }
    AUTO_FREE char *lock = path_join(path, ".machgate-lock");
    out->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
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

static void number_earlier(const char *aside) {
    for (size_t n = 1;; n++) {
        AUTO_FREE char *numbered = formatted("%s.%zu", aside, n);
        if (!path_exists(numbered)) {
            rename(aside, numbered);
            return;
        }
    }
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
    if (occupant == UNSEALED_REPORT && path_exists(aside)) {
        number_earlier(aside);
    }
    return (occupant == UNSEALED_REPORT ? rename(path, aside) : unlink(path)) == 0 ||
           errno == ENOENT || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
}

bool out_remove(const OutFolder *out, const char *name, Error *error) {
    AUTO_FREE char *path = path_join(out->path, name);
    return out_remove_report(path, error);
}

static bool write_sealed(const char *path, const char *content, Error *error) {
    return out_remove_report(path, error) && write_file(path, content, strlen(content), error);
}

bool out_write_markup(const char *path, const char *content, Error *error) {
    AUTO_FREE char *sealed = sealed_markup(content);
    return write_sealed(path, sealed, error);
}

bool out_write_json(const char *path, const cJSON *object, Error *error) {
    AUTO_FREE char *sealed = sealed_json(object);
    return write_sealed(path, sealed, error);
}

/* One that must be kept does not save the others. */
bool out_retire(const OutFolder *out, Error *error) {
    bool good = true;
    for (size_t i = 0; i < COUNT(REPORTS); i++) {
        good =
            out_remove(out, REPORTS[(i + COUNT(REPORTS) - 1) % COUNT(REPORTS)].name, error) && good;
    }
    return good;
}

typedef struct {
    const cJSON *results;
    char *contents[COUNT(REPORTS)];
} Publication;

static void render_reports(void *context, size_t first, size_t end) {
    Publication *p = context;
    for (size_t i = first; i < end; i++) {
        AUTO_FREE char *markup = REPORTS[i].render != NULL ? REPORTS[i].render(p->results) : NULL;
        p->contents[i] = markup != NULL ? sealed_markup(markup) : sealed_json(p->results);
    }
}

bool out_publish(const OutFolder *out, const cJSON *results, Error *error) {
    Publication publication = {results};
    bool good = out_retire(out, error);
    with_helpers(good ? COUNT(REPORTS) : 0, 1, render_reports, &publication);
    for (size_t i = 0; i < COUNT(REPORTS); i++) {
        AUTO_FREE char *path = path_join(out->path, REPORTS[i].name);
        good = good && write_sealed(path, publication.contents[i], error);
        free(publication.contents[i]);
    }
    if (!good) {
        Error ignored;
        out_retire(out, &ignored);
    }
    return good;
}
