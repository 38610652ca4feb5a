#include "harness/mutation/tree.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool has_file(const char *folder, const char *name) {
    AUTO_FREE char *path = path_join(folder, name);
    return path_exists(path);
}

bool tree_scan(const char *source, Tree *tree, Error *error) {
    *tree = (Tree){.root = path_absolute(source)};
    AUTO(walk_free) Walk walk = {tree->root};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        struct stat status;
        const bool known =
            !same_text(path_name(walk.path), ".git") && lstat(walk.path, &status) == 0;
        if (known && S_ISDIR(status.st_mode) && !has_file(walk.path, "CMakeCache.txt") &&
            !has_file(walk.path, ".machgate-lock")) {
            words_add(&tree->folders, walk.relative);
            good = walk_enter(&walk, error);
        } else if (known && (S_ISREG(status.st_mode) || S_ISLNK(status.st_mode))) {
            words_add(&tree->files, walk.relative);
        }
    }
    return good;
}

void tree_free(Tree *tree) {
    free(tree->root);
    words_free(&tree->folders);
    words_free(&tree->files);
}

static char *relative_to_root(const char *root, const char *path) {
    AUTO_FREE char *real = path_absolute(path);
    const size_t length = strlen(root);
    const bool inside = starts_with(real, root) && (real[length] == '/' || real[length] == '\0');
    return inside ? copy_of(real[length] == '/' ? real + length + 1 : ".") : NULL;
}

char *tree_relative(const Tree *tree, const char *path) {
    return relative_to_root(tree->root, path);
}

Hash tree_digest(const Tree *tree, const char *except) {
    AUTO(text_free) Text all = {0};
    for (size_t i = 0; i < tree->files.count; i++) {
        const char *name = tree->files.items[i];
        AUTO_FREE char *path = path_join(tree->root, name);
        AUTO(text_free) Text content = {0};
        Error ignored;
        if (!ends_with(name, ".md") && !same_text(name, except) &&
            read_file(path, MAX_DATA_BYTES, &content, &ignored)) {
            text_printf(&all, "%s %s\n", hash_bytes(content.data, content.length).text, name);
        }
    }
    return hash_text(text_string(&all));
}

static bool copy_link(const Tree *tree, const char *from, const char *copy, const char *to,
                      Error *error) {
    AUTO_FREE char *inside = tree_relative(tree, from);
    AUTO_FREE char *target = inside != NULL ? path_join(copy, inside) : path_absolute(from);
    return symlink(target, to) == 0 || fail(error, "%s: cannot write it: %s", to, strerror(errno));
}

/* With its times, so that a build system sees the copy as it would the original. */
static bool copy_file(const char *from, const struct stat *status, const char *to, Error *error) {
    Text content;
    const bool copied = read_file(from, MAX_DATA_BYTES, &content, error) &&
                        write_file(to, content.data, content.length, error);
    text_free(&content);
    chmod(to, (status->st_mode & 0777) | S_IWUSR);
    utimensat(AT_FDCWD, to, (const struct timespec[]){status->st_atim, status->st_mtim}, 0);
    return copied;
}

bool tree_copy(const Tree *tree, const char *copy, Error *error) {
    bool good = make_folders(copy, error);
    for (size_t i = 0; good && i < tree->folders.count + tree->files.count; i++) {
        const bool folder = i < tree->folders.count;
        const char *name =
            folder ? tree->folders.items[i] : tree->files.items[i - tree->folders.count];
        AUTO_FREE char *from = path_join(tree->root, name);
        AUTO_FREE char *to = path_join(copy, name);
        struct stat status;
        if (folder) {
            good = make_folders(to, error);
        } else if (lstat(from, &status) == 0) {
            good = S_ISLNK(status.st_mode) ? copy_link(tree, from, copy, to, error)
                                           : copy_file(from, &status, to, error);
        }
    }
    return good;
}

/* Never through a link that leads out of the copy. */
static bool replace_in_copy(const char *copy, const char *file, const char *content, Error *error) {
    AUTO_FREE char *path = path_join(copy, file);
    AUTO_FREE char *inside = relative_to_root(copy, path);
    AUTO_FREE char *real = path_absolute(path);
    struct stat status;
    const bool replaced = ((inside != NULL && stat(real, &status) == 0) ||
                           fail(error, "%s is not a file inside the source tree", file)) &&
                          write_file(real, content, strlen(content), error);
    if (replaced) {
        chmod(real, status.st_mode & 0777);
    }
    return replaced;
}

bool tree_plant(const char *copy, const Mutant *mutant, Words *saved, Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < mutant->edit_count; i++) {
        const Edit *edit = &mutant->edits[i];
        if (words_have(saved, edit->file)) {
            continue;
        }
        AUTO_FREE char *path = path_join(copy, edit->file);
        AUTO(text_free) Text content = {0};
        good = read_file(path, MAX_DATA_BYTES, &content, error) &&
               (edit->offset + edit->length <= content.length ||
                fail(error, "%s changed while it was being copied", edit->file));
        if (good) {
            AUTO_FREE char *changed = mutated_content(mutant, edit->file, content.data);
            good = replace_in_copy(copy, edit->file, changed, error);
            words_add(saved, edit->file);
            words_add(saved, content.data);
        }
    }
    return good;
}

bool tree_restore(const char *copy, Words *saved, Error *error) {
    bool good = true;
    for (size_t i = 0; good && i + 1 < saved->count; i += 2) {
        good = replace_in_copy(copy, saved->items[i], saved->items[i + 1], error);
    }
    words_free(saved);
    return good;
}
