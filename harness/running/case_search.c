#include "harness/running/case_search.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "harness/base/name_index.h"
#include "harness/base/paths.h"
#include "harness/builds/build_folder.h"
#include "harness/case/extends.h"
#include "harness/checks/case_file.h"

#include <stdlib.h>
#include <string.h>

const char RUNS_FOLDER[] = "machgate-runs";

enum { FILES_FOR_A_HELPER = 32 };

/* A file that may be a case. */
typedef struct {
    const char *path;
    const char *found_in; /* the real path of its folder, or NULL if the user named the file */
    char *real;           /* its own, or NULL if it is no case */
} Candidate;

typedef struct {
    Candidate *candidates;
    size_t count;
    NameIndex seen; /* real paths, so that each file and folder is taken once */
    Arena arena;    /* which has all the paths */
} Finder;

/* Takes the path over. */
static bool first_visit(Finder *finder, char *real) {
    arena_keep(&finder->arena, real);
    return name_index_add(&finder->seen, real, finder->arena.count) == finder->arena.count;
}

static void add_candidate(Finder *finder, const char *path, const char *found_in) {
    *APPEND(finder->candidates, finder->count) =
        (Candidate){arena_keep(&finder->arena, copy_of(path)), found_in};
}

/* What machgate wrote is known by its name and its content, so a case of that name is not lost. */
static bool has_name_of_ours(const char *path) {
    static const char *const NAMES[] = {"results.json", "golden.json",   "mutation.json",
                                        "trend.json",   "coverage.json", NULL};
    return position_in(NAMES, path_name(path)) >= 0;
}

static bool is_our_output(const char *path, const cJSON *root) {
    return has_name_of_ours(path) && json_get(root, "checks") == NULL &&
           (json_get(root, "generator") != NULL || json_get(root, "summary") != NULL);
}

/* Whether a file has the form of a published table, and nothing that only a case has. */
static bool is_published_table(const cJSON *root) {
    static const char *const SHARED[] = {"$schema", "format", "name", "title", "description", NULL};
    bool table = cJSON_IsArray(json_get(root, "rows"));
    const Key *keys[MAX_KEYS];
    for (size_t k = keys_flatten(CASE_KEYS, keys); k-- > 0;) {
        table = table &&
                (json_get(root, keys[k]->name) == NULL || position_in(SHARED, keys[k]->name) >= 0);
    }
    return table;
}

static bool may_be_a_case(const char *path) {
    enum { HEAD_BYTES = 1 << 16 };
    AUTO(text_free) Text head = read_head(path, HEAD_BYTES);
    if (ends_with(path, ".schema.json") || is_base_file(path) ||
        starts_with(head.data, "{\"record\":\"machgate\"")) {
        return false;
    }
    if (head.length < HEAD_BYTES && strstr(head.data, "\"rows\"") == NULL &&
        !has_name_of_ours(path)) {
        return true; /* as most are, and without being parsed twice */
    }
    AUTO_JSON cJSON *root = json_read(path, IGNORED_ERROR);
    return !is_our_output(path, root) && !is_published_table(root);
}

static bool search_folder(Finder *finder, const char *folder, Error *error) {
    char *real = path_absolute(folder);
    AUTO(words_free) Words names = {0};
    bool good = !first_visit(finder, real) || list_folder(folder, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        if (names.items[i][0] == '.' || same_text(names.items[i], RUNS_FOLDER)) {
            continue;
        }
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        if (is_folder(path)) {
            good = is_build_folder(path) || search_folder(finder, path, error);
        } else if (has_ending(path, ".json")) {
            add_candidate(finder, path, real);
        }
    }
    return good;
}

static void examine_candidates(void *context, size_t first, size_t end) {
    Candidate *all = context;
    for (Candidate *file = all + first; file < all + end; file++) {
        if (file->found_in == NULL || may_be_a_case(file->path)) {
            file->real = file->found_in == NULL || is_link(file->path)
                             ? path_absolute(file->path)
                             : path_join(file->found_in, path_name(file->path));
        }
    }
}

bool find_case_files(const Words *paths, bool keeps_missing_paths, Words *files, Error *error) {
    Finder finder = {0};
    bool good = true;
    for (size_t i = 0; good && i < paths->count; i++) {
        const char *path = paths->items[i];
        if (is_folder(path)) {
            good = search_folder(&finder, path, error);
        } else if (!path_exists(path) && !keeps_missing_paths) {
            good = fail(error, "%s: there is no such file or folder", path);
        } else if (!is_base_file(path)) {
            add_candidate(&finder, path, NULL);
        }
    }
    with_helpers(finder.count, FILES_FOR_A_HELPER, examine_candidates, finder.candidates);
    for (size_t i = 0; i < finder.count; i++) {
        if (finder.candidates[i].real != NULL && first_visit(&finder, finder.candidates[i].real)) {
            words_add(files, finder.candidates[i].path);
        }
    }
    free(finder.candidates);
    name_index_free(&finder.seen);
    arena_free(&finder.arena);
    if (good && files->count == 0) {
        AUTO_FREE char *all = words_joined(paths, ", ");
        good =
            fail(error, "%s: no *.json case file is there%s", all,
                 is_base_file(all) ? "; a base is never run, so name a case that extends it" : "");
    }
    return good;
}
