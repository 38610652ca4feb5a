#include "harness/drivers/command/supplied.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool supplied_add(SuppliedFiles *supplied, const char *path, const char *original, Error *error) {
    SuppliedFile *file = APPEND(supplied->files, supplied->count);
    file->path = arena_printf(&supplied->arena, "%s", path);
    file->original = original != NULL ? arena_printf(&supplied->arena, "%s", original) : NULL;
    supplied->copied += original != NULL;
    return stat(path, &file->status) == 0 ||
           fail(error, "%s: cannot read it: %s", path, strerror(errno));
}

void supplied_free(SuppliedFiles *supplied) {
    words_free(&supplied->suspects);
    arena_free(&supplied->arena);
    free(supplied->files);
}

static bool is_as_supplied(const SuppliedFile *file, const struct stat *now) {
    const struct stat *then = &file->status;
    return then->st_ino == now->st_ino && then->st_mtim.tv_sec == now->st_mtim.tv_sec &&
           then->st_mtim.tv_nsec == now->st_mtim.tv_nsec;
}

bool is_untouched(const SuppliedFile *file) {
    struct stat now;
    return stat(file->path, &now) == 0 && is_as_supplied(file, &now);
}

bool require_rewritten(const SuppliedFiles *supplied, const char *path, Error *error) {
    struct stat now;
    const bool there = stat(path, &now) == 0;
    for (size_t i = 0; there && i < supplied->count; i++) {
        if (is_as_supplied(&supplied->files[i], &now)) {
            return fail(error,
                        "%s: it was only copied in, and no command wrote it, so it is no result of "
                        "this run",
                        path);
        }
    }
    return true;
}

/* A solver may add its rows to a heading that it was given. */
static bool has_a_row(const char *path) {
    AUTO(text_free) Text head = read_head(path, 1 << 16);
    for (const char *line = head.data; *line != '\0'; line = strchrnul(line, '\n')) {
        line += strspn(line, "\r\n \t+-.");
        if (isdigit((unsigned char)*line)) {
            return true;
        }
    }
    return false;
}

bool require_written(SuppliedFiles *supplied, const char *path, Error *error) {
    struct stat now;
    if (!require_rewritten(supplied, path, error)) {
        return false;
    }
    const bool there = stat(path, &now) == 0;
    for (size_t i = 0; there && i < supplied->count; i++) {
        const SuppliedFile *file = &supplied->files[i];
        const bool same_size = file->status.st_size == now.st_size;
        const bool same_file = file->status.st_ino == now.st_ino || same_text(file->path, path);
        if (file->original != NULL && (same_size || same_file) &&
            starts_with_file(path, file->original) && (same_size || has_a_row(file->original))) {
            words_add_once(&supplied->suspects, file->path);
        }
    }
    return true;
}

bool may_be_source(const SuppliedFile *file, const char *path, const struct stat *now) {
    return file->original != NULL && file->status.st_size > 0 &&
           (file->status.st_ino == now->st_ino || same_text(file->path, path) ||
            (file->status.st_size <= now->st_size && starts_with_file(path, file->original)));
}

static bool may_be_a_log(const SuppliedFile *file) {
    const char *name = path_name(file->path);
    return !is_untouched(file) || same_text(name, "log") || starts_with(name, "log.") ||
           has_ending(name, ".log") || has_ending(name, ".out");
}

/* False unless the file was copied in, and may be a log. */
static bool read_old_log(const SuppliedFile *file, Text *content) {
    return file->original != NULL && may_be_a_log(file) &&
           read_file(file->original, MAX_DATA_BYTES, content, IGNORED_ERROR);
}

void suspect_copied_lines(SuppliedFiles *supplied, const Scanner *scanner) {
    for (size_t i = 0; i < supplied->count; i++) {
        AUTO(text_free) Text content = {0};
        if (read_old_log(&supplied->files[i], &content) &&
            scanner_ends_with_lines_of(scanner, &content)) {
            words_add_once(&supplied->suspects, supplied->files[i].path);
        }
    }
}

void suspect_copied_line(SuppliedFiles *supplied, const Text *line) {
    for (size_t i = 0; i < supplied->count; i++) {
        AUTO(text_free) Text content = {0};
        if (read_old_log(&supplied->files[i], &content) && text_has_line(&content, line)) {
            words_add_once(&supplied->suspects, supplied->files[i].path);
        }
    }
}
