/* solver.after in a run. Each run gets a copy of its prerequisite's folder, so that a solver which
 * writes beside its checkpoint spoils it for no other run. The copies are supplied files, so none
 * of them can count as this run's result. */
#include "harness/base/access_times.h"
#include "harness/base/paths.h"
#include "harness/builds/tree_files.h"
#include "harness/drivers/command/command.h"

#include <errno.h>
#include <unistd.h>

const char AFTER_FOLDER[] = ".machgate-after";

/* A link that led within the original leads within the copy. A hidden folder is not copied. */
static bool copy_link(const Execution *e, const Walk *walk, const char *to, Error *error) {
    AUTO_FREE char *target = path_resolved(walk->path);
    const char *inside = path_within(walk->root, target);
    const bool is_copied = inside != NULL && !starts_with(inside, ".machgate-");
    AUTO_FREE char *new_target = is_copied ? path_join(e->how.after, inside) : copy_of(target);
    return symlink(new_target, to) == 0 ||
           fail(error, "%s: cannot write it: %s", to, strerror(errno));
}

/* The copy keeps the original's time, which is before any command of this run can write. */
static bool copy_file(Execution *e, const Walk *walk, const struct stat *status, const char *to,
                      Error *error) {
    if (!copy_bytes(walk->path, to, error) ||
        !set_mode_and_time(to, status->st_mode, status->st_mtim, error)) {
        return false;
    }
    mark_unread(to);
    return supplied_add(&e->supplied, to, walk->path, error);
}

bool supply_prerequisite(Execution *e, Error *error) {
    AUTO_FREE char *original = path_absolute(e->solve->prerequisite);
    AUTO(walk_free) Walk walk = {original};
    bool good = make_folders(e->how.after, error) && walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        AUTO_FREE char *to = path_join(e->how.after, walk.relative);
        struct stat status;
        if (starts_with(walk.relative, ".machgate-") || is_dataset_file(walk.relative) ||
            words_have(e->withheld, to) || lstat(walk.path, &status) != 0) {
            continue;
        }
        if (S_ISDIR(status.st_mode)) {
            good = make_folders(to, error) && walk_enter(&walk, error);
        } else if (S_ISLNK(status.st_mode)) {
            good = copy_link(e, &walk, to, error);
        } else if (S_ISREG(status.st_mode)) {
            good = copy_file(e, &walk, &status, to, error);
        }
    }
    return good;
}

/* A restart often ends as its prerequisite did, to the byte. That is no reason to repeat it without
 * a file that it never read. */
void review_prerequisite_files(Execution *e) {
    for (size_t i = 0; i < e->supplied.count; i++) {
        SuppliedFile *file = &e->supplied.files[i];
        if (file->original == NULL) {
            continue;
        }
        const bool is_in_after = path_within(e->how.after, file->path) != NULL;
        file->may_be_continued = is_in_after || path_within(e->how.after, file->original) != NULL;
        if (is_in_after && is_untouched(file) && !may_have_been_read(file->path)) {
            file->original = NULL;
        }
    }
}
