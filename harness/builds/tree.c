#include "harness/builds/tree.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/builds/build_folder.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void add_origin(Tree *tree, const char *origin, const char *place) {
    words_add(&tree->origins, origin);
    words_add(&tree->places, place);
}

static void add_file(Tree *tree, const char *name, const char *target) {
    words_add(&tree->files, name);
    words_add(&tree->targets, target);
}

/* A device, or a tool or library that no build writes and that may not work from another place. */
static bool is_installed(const char *link, const char *target) {
    static const char *const FOLDERS[] = {"/dev",     "/proc",      "/sys",         "/usr/bin",
                                          "/usr/lib", "/usr/lib64", "/usr/include", "/usr/share"};
    for (size_t i = 0; i < COUNT(FOLDERS); i++) {
        if (path_within(FOLDERS[i], target) != NULL) {
            return true;
        }
    }
    AUTO_FREE char *folder = path_folder(link);
    struct stat status;
    const bool is_anothers =
        stat(target, &status) == 0 && status.st_uid != geteuid() && access(target, W_OK) != 0;
    return is_anothers || folder_has(folder, "../pyvenv.cfg");
}

/* True if the tree takes in what the link leads to. A link to a folder above the root is left out,
 * because that folder holds the user's tree itself. */
static bool add_link(Tree *tree, const Walk *link) {
    AUTO_FREE char *inside = tree_relative(tree, link->path);
    AUTO_FREE char *target = path_resolved(link->path);
    if (inside != NULL || is_installed(link->path, target)) {
        add_file(tree, link->relative, inside != NULL ? inside : target);
        return false;
    }
    if (path_within(target, tree->root) != NULL) {
        return false;
    }
    add_origin(tree, target, link->relative);
    return true;
}

/* A shell's $PWD keeps the links by which the user came to the folder. */
static void add_root_as_typed(Tree *tree, const char *source) {
    const char *here = getenv("PWD");
    if (here == NULL || here[0] != '/') {
        return;
    }
    AUTO_FREE char *typed = same_text(source, ".") ? copy_of(here) : path_join(here, source);
    AUTO_FREE char *real = path_absolute(typed);
    if (same_text(real, tree->root) && !same_text(typed, real) && !ends_with(typed, "/")) {
        add_origin(tree, typed, ".");
    }
}

bool tree_scan(const char *source, const Exclusion *exclusion, Tree *tree, Error *error) {
    *tree = (Tree){.root = path_absolute(source)};
    add_origin(tree, tree->root, ".");
    add_root_as_typed(tree, source);
    AUTO(walk_free) Walk walk = {tree->root};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        struct stat status;
        if (same_text(path_name(walk.path), ".git") ||
            (exclusion != NULL &&
             exclusion->applies(exclusion->context, walk.path, walk.relative)) ||
            lstat(walk.path, &status) != 0) {
            continue;
        }
        if (S_ISLNK(status.st_mode) && (!add_link(tree, &walk) || stat(walk.path, &status) != 0)) {
            continue;
        }
        if (S_ISREG(status.st_mode)) {
            add_file(tree, walk.relative, "");
        } else if (S_ISDIR(status.st_mode) && !folder_has(walk.path, "CMakeCache.txt") &&
                   !is_output_folder(walk.path)) {
            words_add(&tree->folders, walk.relative);
            good = walk_enter(&walk, error);
        }
    }
    return good;
}

void tree_free(Tree *tree) {
    free(tree->root);
    words_free(&tree->folders);
    words_free(&tree->files);
    words_free(&tree->targets);
    words_free(&tree->origins);
    words_free(&tree->places);
}

char *tree_relative(const Tree *tree, const char *path) {
    AUTO_FREE char *real = path_resolved(path);
    for (size_t i = 0; i < tree->origins.count; i++) {
        const char *rest = path_within(tree->origins.items[i], real);
        if (rest != NULL) {
            const char *place = tree->places.items[i];
            return same_text(rest, ".") ? copy_of(place) : path_join(place, rest);
        }
    }
    return NULL;
}

Hash tree_digest(const Tree *tree, const char *except) {
    AUTO(text_free) Text all = {0};
    for (size_t i = 0; i < tree->files.count; i++) {
        const char *name = tree->files.items[i];
        AUTO_FREE char *path = path_join(tree->root, name);
        AUTO(text_free) Text content = {0};
        if (!ends_with(name, ".md") && !same_text(name, except) &&
            read_file(path, MAX_DATA_BYTES, &content, IGNORED_ERROR)) {
            text_printf(&all, "%s %s\n", hash_bytes(content.data, content.length).text, name);
        }
    }
    return hash_text(text_string(&all));
}

static bool is_in_a_name(char c) {
    return isalnum((unsigned char)c) || (unsigned char)c > 127 ||
           (c != '\0' && strchr("._-+~", c) != NULL);
}

/* Whether a path can start here. It does after `-I` or an opening quote, and does not in
 * `$(TOP)/src` or `"$top"/src`, where a tree called /src would otherwise be found. */
static bool starts_a_path(const char *text, const char *at) {
    at -= at > text && strchr("\"'", at[-1]) != NULL;
    at -= at > text && at[-1] == '\\';
    at -= at - text >= 2 && at[-2] == '-' && isalpha((unsigned char)at[-1]) ? 2 : 0;
    return at == text || isspace((unsigned char)at[-1]) || strchr("=:,;([<>@\"'`", at[-1]) != NULL;
}

char *tree_redirect(const Tree *tree, const char *text, const char *copy) {
    Text result = {0};
    const char *done = text;
    for (const char *at = strchr(text, '/'); at != NULL; at = strchr(at + 1, '/')) {
        for (size_t i = 0; at >= done && i < tree->origins.count && starts_a_path(text, at); i++) {
            const char *origin = tree->origins.items[i];
            const char *place = tree->places.items[i];
            if (starts_with(at, origin) && !is_in_a_name(at[strlen(origin)])) {
                text_add_bytes(&result, done, (size_t)(at - done));
                text_add(&result, copy);
                if (!same_text(place, ".")) {
                    text_printf(&result, "/%s", place);
                }
                done = at + strlen(origin);
            }
        }
    }
    text_add(&result, done);
    return text_take(&result);
}
