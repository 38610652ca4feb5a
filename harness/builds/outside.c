#include "harness/builds/outside.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/builds/path_scan.h"
#include "harness/builds/surroundings.h"
#include "harness/builds/tree_files.h"

#include <stdint.h>
#include <stdlib.h>

/* Every invocation looks at each file in a folder that is watched. A folder that no compiler is
 * told to search may be as wide as a user's whole scratch space, so there is a limit for those. */
enum { MOST_ENTRIES = 10000 };

static const char NAMED[] = "named";
static const char FOUND[] = "found";
static const char OUTPUTS[] = "outputs";

/* What a compiler, a linker or make takes from a folder. */
static bool is_input(const char *name) {
    return is_code(name) || is_library(name) || is_makefile(name) ||
           has_one_ending_of(name, WORD_LIST(".inc", ".mod", ".o", ".cmake"));
}

static bool changed_during_commands(const Update *u, const struct stat *status) {
    return u->started.tv_sec != 0 && !is_later(u->started, status->st_ctim);
}

/* The commands may have read a file before it was edited. Its line then matches no later one. */
static void add_line(const Update *u, const char *name, const struct stat *status, Text *lines) {
    text_printf(lines, "%s %s%s\n", name, mark_of(status).text,
                changed_during_commands(u, status) ? " in doubt" : "");
}

/* Of the names, sizes and times of the inputs in a folder. Empty if it has over `most` files. */
static Hash digest_of_folder(const Update *u, const char *folder, size_t most) {
    AUTO(text_free) Text inputs = {0};
    AUTO_FREE char *root = path_resolved(folder);
    AUTO(walk_free) Walk walk = {root};
    walk_enter(&walk, IGNORED_ERROR);
    for (size_t count = 0; walk_next(&walk); count++) {
        struct stat status;
        if (count == most) {
            return (Hash){""};
        }
        if (path_name(walk.path)[0] == '.' || same_text(walk.path, u->tree.root)) {
            continue;
        }
        if (is_real_folder(walk.path) && !folder_has(walk.path, ".machgate-lock")) {
            walk_enter(&walk, IGNORED_ERROR);
        } else if (is_input(walk.path) && stat(walk.path, &status) == 0) {
            add_line(u, walk.relative, &status, &inputs);
        }
    }
    return hash_text(text_string(&inputs));
}

static Hash digest_of_path(const Update *u, const char *path, size_t most) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return hash_text("");
    }
    AUTO(text_free) Text line = {0};
    add_line(u, "", &status, &line);
    return S_ISDIR(status.st_mode) ? digest_of_folder(u, path, most) : hash_text(line.data);
}

/* The system's folders are large. The list of installed packages is watched in their place. */
static bool is_watched(const Update *u, const char *path) {
    static const char *const OF_THE_SYSTEM[] = {"/",    "/dev",         "/tmp",       "/var/tmp",
                                                "/usr", "/usr/include", "/usr/lib64", NULL};
    AUTO_FREE char *real = path_resolved(path);
    const bool is_systems =
        position_in(OF_THE_SYSTEM, real) >= 0 || path_within("/usr/lib", real) != NULL;
    const bool is_kernels = path_within("/proc", path) != NULL ||
                            path_within("/sys", path) != NULL || starts_with(path, "/dev/std") ||
                            starts_with(path, "/dev/fd/");
    return path_within(u->folder, real) == NULL && !is_kernels && !(is_systems && is_folder(real));
}

/* A file's size and digest, or "" if nothing is there. */
static void add_named(const Update *u, const char *path, bool is_output) {
    cJSON *files = json_get(u->now.outside, is_output ? OUTPUTS : NAMED);
    struct stat status;
    if (!is_watched(u, path) || json_get(files, path) != NULL) {
        return;
    }
    if (is_output || stat(path, &status) != 0) {
        json_put_text(files, path, "");
    } else if (S_ISREG(status.st_mode)) {
        json_printf(files, path, "%lld %s", (long long)status.st_size, hash_file(path).text);
    }
}

static bool follows_redirection(const char *text, const char *at) {
    while (at > text && is_one_of(at[-1], " \"'")) {
        at--;
    }
    return at > text && at[-1] == '>';
}

void outside_begin(Update *u) {
    u->now.outside = cJSON_CreateObject();
    json_put_object(u->now.outside, NAMED);
    json_put_object(u->now.outside, FOUND);
    json_put_object(u->now.outside, OUTPUTS);
    const char *dpkg = getenv("DPKG_ADMINDIR");
    AUTO_FREE char *debian_packages = path_join(dpkg != NULL ? dpkg : "/var/lib/dpkg", "status");
    add_named(u, debian_packages, false);
    AUTO_FREE char *text = recipe_text(u->recipe);
    for (const char *at = text; *at != '\0'; at++) {
        if (starts_absolute_path(text, at)) {
            AUTO(words_free) Words paths = existing_paths_at(at, "/");
            words_adopt(&paths, shortest_path_at(at));
            for (size_t i = 0; i < paths.count; i++) {
                add_named(u, paths.items[i], follows_redirection(text, at));
            }
        }
    }
}

/* Any other change of a named file may be the user's edit, which the next invocation must see. */
static bool was_made_or_added_to(const char *path, const char *before) {
    char *digest = NULL;
    const size_t size = strtoull(before, &digest, 10);
    struct stat status;
    if (stat(path, &status) != 0 || (before[0] != '\0' && (size_t)status.st_size <= size)) {
        return false;
    }
    AUTO(text_free) Text start = read_head(path, size);
    return before[0] == '\0' || same_text(hash_bytes(start.data, start.length).text, digest + 1);
}

typedef struct {
    const Update *u;
    Entries seen;
} Search;

/* Data that changed while the commands ran is taken for a log of theirs. */
static void add_found(Search *s, const char *path, size_t most) {
    const Update *u = s->u;
    struct stat status;
    AUTO_FREE char *search = formatted("%zu %s", most, path);
    if (entries_find(&s->seen, search) != NULL) {
        return;
    }
    entries_add(&s->seen, search, A_FILE);
    if (!is_watched(u, path) || stat(path, &status) != 0 ||
        !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)) ||
        json_get(json_get(u->now.outside, NAMED), path) != NULL) {
        return;
    }
    if (S_ISREG(status.st_mode) && !is_input(path) && changed_during_commands(u, &status)) {
        json_put_text(json_get(u->now.outside, OUTPUTS), path, "");
        return;
    }
    const Hash digest = digest_of_path(u, path, most);
    if (digest.text[0] != '\0') {
        json_put_text(json_get(u->now.outside, FOUND), path, digest.text);
        return;
    }
    print_line(stdout, "[machgate: %s has over %zu files, so only its include and lib are watched]",
               path, most);
    static const char *const PARTS[] = {"include", "lib", "lib64", NULL};
    for (const char *const *part = PARTS; *part != NULL; part++) {
        AUTO_FREE char *folder = path_join(path, *part);
        add_found(s, folder, SIZE_MAX);
    }
}

/* A script or a log names many a folder in passing, so there a folder counts only if a compiler is
 * told to search it. */
typedef enum { SEARCHED_FOLDERS, ALL_FOLDERS } Folders;

static void add_paths_in(Search *s, const char *text, Folders folders) {
    for (const char *at = strchr(text, '/'); at != NULL; at = strchr(at + 1, '/')) {
        if (!starts_absolute_path(text, at)) {
            continue;
        }
        AUTO(words_free) Words paths = existing_paths_at(at, "/");
        for (size_t i = 0; i < paths.count; i++) {
            if (follows_search_option(text, at) || !is_folder(paths.items[i])) {
                add_found(s, paths.items[i], SIZE_MAX);
            } else if (folders == ALL_FOLDERS) {
                add_found(s, paths.items[i], MOST_ENTRIES);
            }
        }
    }
}

/* Among these are the lists of each object's headers, and the makefiles that were generated. */
static void add_paths_in_products(Search *s) {
    const Entries *products = &s->u->now.products;
    for (size_t i = 0; i < products->count; i++) {
        AUTO_FREE char *path = path_join(s->u->copy, products->items[i].name);
        if (products->items[i].kind == A_FILE && compiled_kind(path) == NOT_COMPILED) {
            AUTO(text_free) Text content = read_head(path, MAX_LOG_BYTES);
            add_paths_in(s, content.data, SEARCHED_FOLDERS);
        }
    }
}

void outside_finish(const Update *u, const char *scripts) {
    Search s = {.u = u};
    cJSON *outputs = json_get(u->now.outside, OUTPUTS);
    JSON_EACH(file, json_get(u->now.outside, NAMED)) {
        if (was_made_or_added_to(file->string, json_string(file))) {
            json_put_text(outputs, file->string, "");
        }
    }
    if (u->why_afresh == NULL) { /* the commands did only a part of their work this time */
        JSON_EACH(file, json_get(u->old.outside, OUTPUTS)) {
            json_put_text(outputs, file->string, "");
        }
        JSON_EACH(file, json_get(u->old.outside, FOUND)) {
            add_found(&s, file->string, SIZE_MAX);
        }
    }
    /* A compiler searches the first unasked. The others are RPM's list of packages. */
    static const char *const UNNAMED[] = {"/usr/local/include", "/var/lib/rpm/rpmdb.sqlite",
                                          "/var/lib/rpm/Packages", "/var/lib/rpm/Packages.db",
                                          NULL};
    for (const char *const *path = UNNAMED; *path != NULL; path++) {
        add_found(&s, *path, SIZE_MAX);
    }
    AUTO(words_free) Words given = surroundings_values(u);
    words_adopt(&given, recipe_text(u->recipe));
    for (size_t i = 0; i < given.count; i++) {
        add_paths_in(&s, given.items[i], ALL_FOLDERS);
    }
    add_paths_in(&s, scripts, SEARCHED_FOLDERS);
    add_paths_in(&s, text_string(&u->log), SEARCHED_FOLDERS);
    add_paths_in_products(&s);
    entries_free(&s.seen);
}

char *outside_change(const Update *u) {
    const cJSON *outputs = json_get(u->old.outside, OUTPUTS);
    JSON_EACH(file, json_get(u->old.outside, NAMED)) {
        if (json_get(outputs, file->string) == NULL &&
            !json_equal(file, json_get(json_get(u->now.outside, NAMED), file->string))) {
            return formatted("%s has changed", file->string);
        }
    }
    JSON_EACH(file, json_get(u->old.outside, FOUND)) {
        if (json_get(outputs, file->string) == NULL &&
            !same_text(json_string(file), digest_of_path(u, file->string, SIZE_MAX).text)) {
            return formatted("%s has changed", file->string);
        }
    }
    return NULL;
}
