/* What is put into a run's folder before its commands start. */
#include "harness/drivers/command/command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

typedef struct Mark {
    ino_t inode;
    struct timespec written;
} Mark;

/* A file keeps its source's time, as make needs. That is moved back if it is so recent that a
 * command could write the file within the same tick of a coarse clock. */
static bool plant(const char *path, const Text *content, const struct stat *like, Planted *planted,
                  Error *error) {
    enum { COARSEST_TICK = 4 };
    AUTO_FREE char *parent = path_folder(path);
    struct timespec times[2] = {{.tv_nsec = UTIME_OMIT}, {.tv_sec = time(NULL) - COARSEST_TICK}};
    times[1] = like != NULL && like->st_mtim.tv_sec < times[1].tv_sec ? like->st_mtim : times[1];
    struct stat status;
    if (!make_folders(parent, error) ||
        !write_file(path, text_string(content), content->length, error)) {
        return false;
    }
    if (stat(path, &status) != 0 ||
        (like != NULL && chmod(path, (status.st_mode | (like->st_mode & 0111)) & 0777) != 0) ||
        utimensat(AT_FDCWD, path, times, 0) != 0 || stat(path, &status) != 0) {
        return fail(error, "%s: cannot write it: %s", path, strerror(errno));
    }
    *APPEND(planted->marks, planted->count) = (Mark){status.st_ino, status.st_mtim};
    return true;
}

/* Reports are not copied, or "copy": "." would never end. */
static bool is_passed_over(const char *path, const char *destination) {
    AUTO_FREE char *real = path_absolute(path);
    AUTO_FREE char *inside = formatted("%s/", real);
    AUTO_FREE char *list = path_join(path, ".machgate-files");
    return same_text(path_name(path), ".git") || starts_with(destination, inside) ||
           path_exists(list);
}

static const cJSON *fill_item(const Case *c, const char *source, const char *path) {
    AUTO_FREE char *real = path_absolute(path);
    JSON_EACH(item, case_get(c, "solver", "fill")) {
        AUTO_FREE char *named = path_join(source, json_string(item));
        AUTO_FREE char *listed = path_absolute(named);
        if (same_text(listed, real)) {
            return item;
        }
    }
    return NULL;
}

/* Links are followed, so that no command can write through one into the user's own files. */
static SolveStatus copy_folder(Expansion how, const char *source, const char *folder,
                               Planted *planted, Error *error) {
    AUTO(walk_free) Walk walk = {source};
    AUTO_FREE char *destination = path_absolute(folder);
    size_t room = MAX_DATA_BYTES;
    bool readable = walk_enter(&walk, error);
    while (readable && walk_next(&walk)) {
        AUTO_FREE char *copy = path_join(folder, walk.relative);
        AUTO(text_free) Text content = {0};
        struct stat status;
        bool written = true;
        if (stat(walk.path, &status) != 0) {
            readable = fail(error, "%s: cannot read it: %s", walk.path, strerror(errno));
        } else if (!S_ISDIR(status.st_mode)) {
            const cJSON *item = fill_item(how.run->c, source, walk.path);
            readable = item != NULL ? expand_filled_file(how, item, &content, error)
                                    : read_file(walk.path, MAX_DATA_BYTES, &content, error);
            readable = readable &&
                       (content.length <= room || fail(error, "%s: it is over the limit of %d MiB",
                                                       source, MAX_DATA_BYTES >> 20));
            room -= readable ? content.length : 0;
            written = !readable || plant(copy, &content, &status, planted, error);
        } else if (!is_passed_over(walk.path, destination)) {
            readable = walk_enter(&walk, error);
            written = !readable || make_folders(copy, error);
        }
        if (!written) {
            return SOLVE_UNWRITABLE;
        }
    }
    return readable ? SOLVED : SOLVE_INVALID;
}

SolveStatus plant_files(Expansion how, const char *folder, Planted *planted, Error *error) {
    const Case *c = how.run->c;
    const cJSON *copy = case_get(c, "solver", "copy");
    AUTO(text_free) Text name = {0};
    if (!expand_template(how, json_string(copy), &name, error)) {
        return SOLVE_INVALID;
    }
    AUTO_FREE char *source = path_join(c->folder, name.data);
    const SolveStatus status =
        copy != NULL ? copy_folder(how, source, folder, planted, error) : SOLVED;
    JSON_EACH(member, status == SOLVED ? case_get(c, "solver", "templates") : NULL) {
        AUTO(text_free) Text text = {0};
        AUTO_FREE char *path = path_join(folder, member->string);
        const size_t before = planted->count;
        if (!expand_template_file(how, member, &text, error)) {
            return SOLVE_INVALID;
        }
        if (!plant(path, &text, NULL, planted, error)) {
            return SOLVE_UNWRITABLE;
        }
        /* A table that is its own template gets a warning, which is all that it ever got. */
        planted->count =
            case_get(c, "solver", "result") != NULL || c->scalars != NULL ? planted->count : before;
    }
    return status;
}

bool require_written(const Planted *planted, const char *path, Error *error) {
    struct stat status;
    const bool there = stat(path, &status) == 0;
    for (size_t i = 0; there && i < planted->count; i++) {
        const Mark *mark = &planted->marks[i];
        if (mark->inode == status.st_ino && mark->written.tv_sec == status.st_mtim.tv_sec &&
            mark->written.tv_nsec == status.st_mtim.tv_nsec) {
            return fail(error,
                        "%s: it was only copied in, and no command wrote it, so it is no result of "
                        "this run",
                        path);
        }
    }
    return true;
}

void planted_free(Planted *planted) {
    free(planted->marks);
}
