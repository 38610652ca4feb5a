#include "harness/builds/outside.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/builds/surroundings.h"
#include "harness/builds/tree_files.h"

#include <stdlib.h>

/* Every invocation looks at each file in a folder that is watched. */
enum { MOST_ENTRIES = 10000 };

enum { MOST_SPACES_IN_A_PATH = 3 };

static const char AROUND_PATHS[] = " \t\r\n;,:=|&<>()'\"";

static bool is_input(const char *name) {
    return is_code(name) || is_library(name) || is_makefile(name) ||
           has_one_ending_of(name, WORD_LIST(".inc", ".mod", ".o", ".cmake"));
}

/* Of the names, sizes and times of the inputs in a folder. Empty if it has too many files. */
static Hash digest_of_folder(const Update *u, const char *folder) {
    AUTO(text_free) Text inputs = {0};
    AUTO_FREE char *root = path_resolved(folder);
    AUTO(walk_free) Walk walk = {root};
    walk_enter(&walk, IGNORED_ERROR);
    for (size_t count = 0; walk_next(&walk); count++) {
        struct stat status;
        if (count == MOST_ENTRIES) {
            return (Hash){""};
        }
        if (path_name(walk.path)[0] == '.' || same_text(walk.path, u->tree.root)) {
            continue;
        }
        if (is_real_folder(walk.path) && !folder_has(walk.path, ".machgate-lock")) {
            walk_enter(&walk, IGNORED_ERROR);
        } else if (is_input(walk.path) && stat(walk.path, &status) == 0) {
            text_printf(&inputs, "%s %s\n", walk.relative, mark_of(&status).text);
        }
    }
    return hash_text(text_string(&inputs));
}

static Hash digest_of_path(const Update *u, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0) {
        return hash_text("");
    }
    return S_ISDIR(status.st_mode) ? digest_of_folder(u, path) : hash_text(mark_of(&status).text);
}

typedef struct {
    const Update *u;
    Words paths;
    NameIndex seen;
} Search;

static void add_path(Search *s, const char *path) {
    if (name_index_find(&s->seen, path) == NOT_INDEXED) {
        words_add(&s->paths, path);
        name_index_add(&s->seen, s->paths.items[s->paths.count - 1], 0);
    }
}

/* The path that starts a text, or NULL if nothing is there. It may have spaces, in quotes or after
 * backslashes, so it is made longer by a word at a time. The caller frees it. */
static char *existing_path_at(const char *at) {
    AUTO(text_free) Text path = {0};
    for (int spaces = 0; spaces <= MOST_SPACES_IN_A_PATH; spaces++) {
        const size_t length = strcspn(at, AROUND_PATHS);
        text_add_bytes(&path, at, length - (length > 0 && at[length - 1] == '\\'));
        if (path_exists(text_string(&path))) {
            return text_take(&path);
        }
        if (at[length] != ' ') {
            break;
        }
        text_add(&path, " ");
        at += length + 1;
    }
    return NULL;
}

static bool follows(const char *text, const char *at, const char *option) {
    const size_t length = strlen(option);
    return (size_t)(at - text) >= length && strncmp(at - length, option, length) == 0;
}

static bool follows_search_option(const char *text, const char *at) {
    while (at > text && is_one_of(at[-1], " \"'")) {
        at--;
    }
    return follows(text, at, "-I") || follows(text, at, "-L") || follows(text, at, "-isystem");
}

/* A script or a log names many a folder in passing, so there a folder counts only if a compiler is
 * told to search it. */
typedef enum { SEARCHED_FOLDERS, ALL_FOLDERS } Folders;

static void add_paths_in(Search *s, const char *text, Folders folders) {
    for (const char *at = strchr(text, '/'); at != NULL; at = strchr(at + 1, '/')) {
        const bool is_searched = follows_search_option(text, at);
        if (!is_searched && at > text && !is_one_of(at[-1], AROUND_PATHS)) {
            continue;
        }
        AUTO_FREE char *path = existing_path_at(at);
        if (path != NULL && (is_input(path) || has_ending(path, ".sh") ||
                             ((is_searched || folders == ALL_FOLDERS) && is_folder(path)))) {
            add_path(s, path);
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

static void add_paths_in_words(Search *s, const Words *words) {
    for (size_t i = 0; i < words->count; i++) {
        add_paths_in(s, words->items[i], ALL_FOLDERS);
    }
}

/* Any package that is installed changes the system's folders, so there only single files count. */
static bool is_watched(const Update *u, const char *path) {
    static const char *const OF_THE_SYSTEM[] = {"/",        "/dev", "/proc",        "/sys",
                                                "/tmp",     "/usr", "/usr/include", "/usr/lib64",
                                                "/var/tmp", NULL};
    AUTO_FREE char *real = path_resolved(path);
    const bool is_systems =
        position_in(OF_THE_SYSTEM, real) >= 0 || path_within("/usr/lib", real) != NULL;
    return path_within(u->folder, real) == NULL && !(is_systems && is_folder(real));
}

cJSON *outside_survey(const Update *u, const char *scripts, const char *log) {
    Search s = {.u = u};
    JSON_EACH(known, u->is_afresh ? NULL : u->old.outside) { /* the log has only what was redone */
        add_path(&s, known->string);
    }
    for (size_t i = 0; i < u->recipe->command_count; i++) {
        add_paths_in_words(&s, &u->recipe->commands[i]);
    }
    add_paths_in_words(&s, &u->recipe->environment);
    AUTO(words_free) Words values = surroundings_values(u->now.surroundings);
    add_paths_in_words(&s, &values);
    add_paths_in(&s, scripts, SEARCHED_FOLDERS);
    add_paths_in(&s, log, SEARCHED_FOLDERS);
    add_paths_in_products(&s);

    cJSON *outside = cJSON_CreateObject();
    for (size_t i = 0; i < s.paths.count; i++) {
        const char *path = s.paths.items[i];
        if (!is_watched(u, path)) {
            continue;
        }
        const Hash digest = digest_of_path(u, path);
        if (digest.text[0] != '\0') {
            json_put_text(outside, path, digest.text);
        } else {
            print_line(stdout, "[machgate: %s has over %d files, so it is not watched as a whole]",
                       path, MOST_ENTRIES);
        }
    }
    name_index_free(&s.seen);
    words_free(&s.paths);
    return outside;
}

char *outside_change(const Update *u) {
    JSON_EACH(known, u->old.outside) {
        if (!same_text(json_string(known), digest_of_path(u, known->string).text)) {
            return formatted("%s has changed", known->string);
        }
    }
    return NULL;
}
