#include "reports/render/folder.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "reports/render/render.h"
#include "reports/render/seal.h"
#include "reports/render/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *name;
    char *(*render)(const cJSON *results); /* or NULL for the results themselves */
} REPORTS[] = {{"index.html", render_html},
               {"summary.md", render_markdown},
               {"junit.xml", render_junit},
               {"results.json", NULL}};

/* The place of results.json. It is written last and removed first, so a folder that has it has the
 * other reports too. */
enum { RESULTS = COUNT(REPORTS) - 1 };

/* The lock is on a file because a network file system cannot lock a folder. The file stays:
 * removing it would let two commands lock two different files. */
bool out_open(OutFolder *out, const char *path, Error *error) {
    *out = (OutFolder){.path = copy_of(path), .lock = -1};
    if (!make_folders(path, error)) {
        return false;
    }
    AUTO_FREE char *lock = path_join(path, ".machgate-lock");
    out->lock = open(lock, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (out->lock < 0) {
        return fail(error, "%s: cannot write it: %s", lock, strerror(errno));
    }
    return flock(out->lock, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           fail(
               error,
               "%s: another machgate is writing to this folder; wait for it, or give another --out",
               path);
}

void out_close(OutFolder *out) {
    if (out->path != NULL && out->lock >= 0) {
        close(out->lock);
    }
    free(out->path);
    *out = (OutFolder){0};
}

bool out_move_aside(const char *path, Error *error) {
    for (size_t n = 1;; n++) {
        AUTO_FREE char *aside = formatted("%s.kept-%zu", path, n);
        if (path_exists(aside)) {
            continue;
        }
        if (rename(path, aside) != 0) {
            return fail(error, "%s: it is in the way, and cannot be moved aside: %s", path,
                        strerror(errno));
        }
        print_line(stderr, "machgate: %s was in the way and may be yours, so it is kept as %s",
                   path, aside);
        return true;
    }
}

/* The user may name the path, so it could be a folder or /dev/stdout. Those must not be moved. */
bool out_remove_report(const char *path, Error *error) {
    struct stat status;
    if (lstat(path, &status) != 0) {
        return errno == ENOENT || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
    }
    if (is_sealed(path)) {
        return unlink(path) == 0 || fail(error, "%s: cannot replace it: %s", path, strerror(errno));
    }
    return S_ISREG(status.st_mode)
               ? out_move_aside(path, error)
               : fail(error, "%s: not a regular file; move it, or write somewhere else", path);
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

/* If one report cannot be removed, the others still are. */
bool out_retire_views(const OutFolder *out, Error *error) {
    bool good = true;
    for (size_t i = 0; i < RESULTS; i++) {
        good = out_remove(out, REPORTS[i].name, error) && good;
    }
    return good;
}

bool out_retire(const OutFolder *out, Error *error) {
    const bool good = out_remove(out, REPORTS[RESULTS].name, error);
    return out_retire_views(out, error) && good;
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
