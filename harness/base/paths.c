#include "harness/base/paths.h"

#include "harness/base/files.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* As many as Linux follows in one path. */
enum { MOST_LINKS = 40 };

static char *resolved(const char *path, int *links_left) {
    char *real = realpath(path, NULL);
    AUTO_FREE char *above = path_folder(path);
    if (real != NULL || same_text(above, path)) {
        return real != NULL ? real : copy_of(path);
    }
    AUTO_FREE char *folder = resolved(above, links_left);
    const char *name = path_name(path);
    if (name[0] == '\0' || same_text(name, ".")) {
        return copy_of(folder);
    }
    if (same_text(name, "..")) {
        return path_folder(folder);
    }
    AUTO_FREE char *joined = path_join(folder, name);
    char target[PATH_MAX] = "";
    if (readlink(joined, target, sizeof target - 1) < 0 || (*links_left)-- <= 0) {
        return copy_of(joined);
    }
    AUTO_FREE char *next = path_join(folder, target);
    return resolved(next, links_left);
}

char *path_resolved(const char *path) {
    return resolved(path, &(int){MOST_LINKS});
}

const char *path_within(const char *folder, const char *path) {
    if (same_text(folder, path)) {
        return ".";
    }
    const size_t length = same_text(folder, "/") ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/' ? path + length + 1 : NULL;
}

static bool matches(const char *pattern, const char *path) {
    const char *stars = strstr(pattern, "**");
    if (stars == NULL) {
        return fnmatch(pattern, path, FNM_PATHNAME) == 0;
    }
    const bool whole_folders = stars[2] == '/' && (stars == pattern || stars[-1] == '/');
    const char *after = stars + 2 + whole_folders;
    AUTO_FREE char *before = formatted("%.*s", (int)(stars - pattern), pattern);
    const size_t length = strlen(path);
    /* The two stars stand for the characters from `start` up to `end`. */
    for (size_t start = 0; start <= length; start++) {
        AUTO_FREE char *head = formatted("%.*s", (int)start, path);
        if (fnmatch(before, head, FNM_PATHNAME) != 0) {
            continue;
        }
        for (size_t end = start; end <= length; end++) {
            const bool may_end_here = !whole_folders || end == start || path[end - 1] == '/';
            if (may_end_here && matches(after, path + end)) {
                return true;
            }
        }
    }
    return false;
}

bool path_matches(const char *pattern, const char *path) {
    return matches(pattern + (starts_with(pattern, "./") ? 2 : 0), path);
}

bool is_link(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

Words files_under(const char *root) {
    Words files = {0};
    AUTO(walk_free) Walk walk = {root};
    walk_enter(&walk, IGNORED_ERROR);
    while (walk_next(&walk)) {
        if (!is_real_folder(walk.path)) {
            words_add(&files, walk.relative);
        } else if (!same_text(path_name(walk.path), ".git")) {
            walk_enter(&walk, IGNORED_ERROR);
        }
    }
    return files;
}
