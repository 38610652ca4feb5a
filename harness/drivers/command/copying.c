/* What is put into a run's folder before its commands start. */
#include "harness/builds/build_folder.h"
#include "harness/builds/tree_files.h"
#include "harness/drivers/command/command.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A supplied file's time is at least so many seconds back, so that a command that writes it changes
 * that time, even by a coarse clock. */
enum { COARSEST_TICK = 4 };

/* That of any new file, and as executable as the file that it stands for. */
static mode_t mode_like(const Execution *e, const struct stat *like) {
    return e->new_file_mode | (like != NULL ? like->st_mode & 0111 : 0);
}

/* A file that was filled in for this run is newer than every copy, so that make builds again from
 * it. Its content is also kept in a hidden file. `like` is the file that it stands for, or NULL. */
static bool supply_filled(Execution *e, const char *name, const Text *content,
                          const struct stat *like, Error *error) {
    AUTO_FREE char *path = path_join(e->dataset->folder, name);
    AUTO_FREE char *parent = path_folder(path);
    AUTO_FREE char *hidden =
        formatted("%s/.machgate-filled-%zu", e->dataset->folder, e->supplied.count);
    const struct timespec time = {.tv_sec = e->began - COARSEST_TICK};
    return make_folders(parent, error) &&
           (words_have(e->withheld, path) ||
            (write_file(path, text_string(content), content->length, error) &&
             write_file(hidden, text_string(content), content->length, error) &&
             set_mode_and_time(path, mode_like(e, like), time, error) &&
             supplied_add(&e->supplied, path, hidden, error)));
}

/* A copy keeps its source's time, as make needs. Its folder has been made. */
static bool supply_copy(Execution *e, const Walk *walk, const struct stat *like, Error *error) {
    AUTO_FREE char *path = path_join(e->dataset->folder, walk->relative);
    const struct timespec newest = {.tv_sec = e->began - COARSEST_TICK - 1};
    if (words_have(e->withheld, path)) {
        return true;
    }
    unlink(path); /* input/ may have the same file */
    return copy_bytes(walk->path, path, error) &&
           set_mode_and_time(path, mode_like(e, like),
                             like->st_mtim.tv_sec < newest.tv_sec ? like->st_mtim : newest,
                             error) &&
           supplied_add(&e->supplied, path, walk->path, error);
}

/* Reports and builds are not copied, or "copy": "." would never end. */
static bool is_passed_over(const char *path, const char *destination) {
    AUTO_FREE char *real = path_absolute(path);
    AUTO_FREE char *inside = formatted("%s/", real);
    AUTO_FREE char *list = path_join(path, ".machgate-files");
    return same_text(path_name(path), ".git") || starts_with(destination, inside) ||
           path_exists(list) || is_build_folder(path);
}

/* The item of "fill" that names a copied file, or NULL. */
static const FilledFile *filling_of(const SolverSection *solver, const Walk *walk) {
    AUTO_FREE char *real = solver->filled_count > 0 ? path_absolute(walk->path) : NULL;
    for (size_t i = 0; i < solver->filled_count; i++) {
        AUTO_FREE char *named = path_join(walk->root, solver->filled[i].file);
        AUTO_FREE char *listed = path_absolute(named);
        if (solver->filled[i].from == NULL && same_text(listed, real)) {
            return &solver->filled[i];
        }
    }
    return NULL;
}

/* A copy may not replace a file of input/, since we cannot tell which the solver should get. */
static bool leaves_input_alone(const Execution *e, const Walk *walk, Error *error) {
    AUTO_FREE char *copy = path_join(e->dataset->folder, walk->relative);
    return !starts_with(walk->relative, "input/") || !path_exists(copy) ||
           same_bytes(copy, walk->path) ||
           fail(error,
                "%s: machgate writes %s for each run, and this copy would replace it; if an "
                "earlier run left it, remove it, and else give it another name",
                walk->path, walk->relative);
}

static bool can_be_copied(const char *path, const struct stat *status, Error *error) {
    return (S_ISREG(status->st_mode) || fail(error, "%s: not a regular file", path)) &&
           (access(path, R_OK) == 0 ||
            fail(error, "%s: cannot read it: %s", path, strerror(errno)));
}

/* `room` is how many bytes may still be copied. */
static bool copy_file(Execution *e, const Walk *walk, const struct stat *status, size_t *room,
                      Error *error) {
    const FilledFile *item = filling_of(e->solver, walk);
    AUTO(text_free) Text content = {0};
    if (!leaves_input_alone(e, walk, error) ||
        !(item != NULL ? expand_file(e->how, item, &content, error)
                       : can_be_copied(walk->path, status, error))) {
        return false;
    }
    const size_t size = item != NULL ? content.length : (size_t)status->st_size;
    if (size > *room) {
        return fail(error, "%s: it is over the limit of %d MiB", walk->root, MAX_DATA_BYTES >> 20);
    }
    *room -= size;
    return wrote(e, item != NULL ? supply_filled(e, walk->relative, &content, status, error)
                                 : supply_copy(e, walk, status, error));
}

/* Links are followed, so that no command can write through one into the user's own files. The
 * folder may once have been a run's, whose log and hidden files must not replace this run's. */
static bool copy_folder(Execution *e, Error *error) {
    AUTO_FREE char *source = copied_folder(e->how);
    AUTO(walk_free) Walk walk = {source};
    AUTO_FREE char *destination = path_absolute(e->dataset->folder);
    size_t room = MAX_DATA_BYTES;
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        AUTO_FREE char *copy = path_join(e->dataset->folder, walk.relative);
        struct stat status;
        const bool is_earlier_input = starts_with(walk.relative, "input/") && path_exists(copy) &&
                                      same_text(source, e->how.after);
        if (same_text(walk.relative, LOG_FILE) || starts_with(walk.relative, ".machgate-") ||
            is_earlier_input) {
            continue;
        }
        if (stat(walk.path, &status) != 0) {
            good = fail(error, "%s: cannot read it: %s", walk.path, strerror(errno));
        } else if (!S_ISDIR(status.st_mode)) {
            good = copy_file(e, &walk, &status, &room, error);
        } else if (!is_passed_over(walk.path, destination)) {
            good = walk_enter(&walk, error) && wrote(e, make_folders(copy, error));
        }
    }
    return good;
}

static bool note_input(Execution *e, Error *error) {
    AUTO_FREE char *input = path_join(e->dataset->folder, "input");
    AUTO(walk_free) Walk walk = {input};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        good = supplied_add(&e->supplied, walk.path, NULL, error);
    }
    return good;
}

bool supply_files(Execution *e, Error *error) {
    e->new_file_mode = permitted_mode(0666);
    bool good = wrote(e, note_input(e, error)) &&
                (e->how.after == NULL || wrote(e, supply_prerequisite(e, error))) &&
                (e->solver->copy == NULL || copy_folder(e, error));
    for (size_t i = 0; good && i < e->solver->filled_count; i++) {
        const FilledFile *file = &e->solver->filled[i];
        AUTO(text_free) Text text = {0};
        if (file->from != NULL) { /* the others were filled in as they were copied */
            good = expand_file(e->how, file, &text, error) &&
                   wrote(e, supply_filled(e, file->file, &text, NULL, error));
        }
    }
    return good;
}
