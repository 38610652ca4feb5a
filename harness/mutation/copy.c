#include "harness/mutation/copy.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* With its times, so that a build system sees the copy as it would the original. */
static void copy_status(const struct stat *status, const char *to) {
    chmod(to, (status->st_mode & 0777) | S_IWUSR);
    utimensat(AT_FDCWD, to, (const struct timespec[]){status->st_atim, status->st_mtim}, 0);
}

static bool make_tree_folders(const Tree *tree, const char *top, Error *error) {
    bool good = make_folders(top, error);
    for (size_t i = 0; good && i < tree->folders.count; i++) {
        AUTO_FREE char *folder = path_join(top, tree->folders.items[i]);
        good = make_folders(folder, error);
    }
    return good;
}

bool tree_take_snapshot(Tree *tree, const char *folder, Error *error) {
    tree->snapshot = folder;
    bool good = make_tree_folders(tree, tree->snapshot, error);
    for (size_t i = 0; good && i < tree->files.count; i++) {
        AUTO_FREE char *from = path_join(tree->root, tree->files.items[i]);
        AUTO_FREE char *to = path_join(tree->snapshot, tree->files.items[i]);
        struct stat status;
        if (tree->targets.items[i][0] == '\0' && stat(from, &status) == 0) {
            good = copy_bytes(from, to, error);
            copy_status(&status, to);
            tree->has_compiled_files |= compiled_kind(to) != NOT_COMPILED;
        }
    }
    return good;
}

bool copy_make(const Tree *tree, const char *copy, bool with_compiled, Error *error) {
    remove_tree(copy);
    bool good = make_tree_folders(tree, copy, error);
    for (size_t i = 0; good && i < tree->files.count; i++) {
        AUTO_FREE char *from = path_join(tree->snapshot, tree->files.items[i]);
        AUTO_FREE char *to = path_join(copy, tree->files.items[i]);
        const bool compiled = tree->has_compiled_files && compiled_kind(from) != NOT_COMPILED;
        struct stat status;
        if (tree->targets.items[i][0] != '\0') {
            AUTO_FREE char *target = path_join(copy, tree->targets.items[i]);
            good = symlink(target, to) == 0 ||
                   fail(error, "%s: cannot write it: %s", to, strerror(errno));
        } else if (stat(from, &status) == 0 && (with_compiled || !compiled)) {
            good = compiled ? copy_bytes(from, to, error)
                            : copy_redirected(tree, from, copy, to, error);
            status.st_mtim = compiled ? BEFORE_EVERY_SOURCE : status.st_mtim;
            copy_status(&status, to);
        }
    }
    return good;
}

bool copy_replace(const char *copy, const char *file, const char *content, Error *error) {
    AUTO_FREE char *path = path_join(copy, file);
    AUTO_FREE char *real = path_resolved(path);
    struct stat status;
    if (path_within(copy, real) == NULL || stat(real, &status) != 0) {
        return fail(error, "%s is not a file inside the source tree", file);
    }
    const bool replaced = write_file(real, content, strlen(content), error);
    chmod(real, status.st_mode & 0777);
    return replaced;
}

static bool plant_file(const Tree *tree, const char *copy, const Mutant *mutant, const char *file,
                       bool edited, Error *error) {
    AUTO_FREE char *original = path_join(tree->root, file);
    AUTO_FREE char *name = tree_relative(tree, original);
    AUTO_FREE char *path = path_join(tree->snapshot, name != NULL ? name : file);
    AUTO(text_free) Text content = {0};
    if (!read_file(path, MAX_DATA_BYTES, &content, error)) {
        return false;
    }
    if (edit_within(mutant, file, content.length, SIZE_MAX) != NULL) {
        return fail(error, "%s changed while it was being copied", file);
    }
    AUTO_FREE char *changed = edited ? mutated_content(mutant, file, content.data) : NULL;
    AUTO_FREE char *redirected = tree_redirect(tree, edited ? changed : content.data, copy);
    return copy_replace(copy, file, redirected, error);
}

bool copy_plant(const Tree *tree, const char *copy, const Mutant *mutant, bool edited,
                Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < mutant->edit_count; i++) {
        good = plant_file(tree, copy, mutant, mutant->edits[i].file, edited, error);
    }
    return good;
}
