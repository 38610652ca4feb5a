#include "harness/commands/case_builds.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/builds/tree.h"

#include <stdlib.h>

Builds builds_of_cases(const Collection *cases) {
    Builds builds = {0};
    for (size_t i = 0; i < cases->count; i++) {
        if (case_is_valid(cases->cases[i])) {
            builds_add_case(&builds, cases->cases[i]);
        }
    }
    return builds;
}

size_t count_without_build(const Collection *cases) {
    size_t count = 0;
    for (size_t i = 0; i < cases->count; i++) {
        count += case_get(cases->cases[i], "solver", "build") == NULL;
    }
    return count;
}

static void go_up(char **folder) {
    char *parent = path_folder(*folder);
    free(*folder);
    *folder = parent;
}

static char *common_folder(const Words *folders) {
    char *common = copy_of(folders->items[0]);
    for (size_t i = 1; i < folders->count; i++) {
        while (!same_text(common, "/") && path_within(common, folders->items[i]) == NULL) {
            go_up(&common);
        }
    }
    return common;
}

/* By their absolute paths. */
static Words files_of(const Words *sources) {
    Words files = {0};
    for (size_t s = 0; s < sources->count; s++) {
        AUTO(tree_free) Tree tree = {0};
        tree_scan(sources->items[s], NULL, &tree, IGNORED_ERROR);
        for (size_t i = 0; i < tree.files.count; i++) {
            words_adopt(&files, path_join(sources->items[s], tree.files.items[i]));
        }
    }
    return files;
}

static bool each_matches_from(const char *folder, const Words *patterns, const Words *files) {
    bool matches = true;
    for (size_t p = 0; matches && p < patterns->count; p++) {
        matches = false;
        for (size_t i = 0; !matches && i < files->count; i++) {
            matches = path_matches(patterns->items[p], path_within(folder, files->items[i]));
        }
    }
    return matches;
}

/* A user may write a pattern from the build's source, from the suite or from the project's top. */
static char *where_patterns_start(const char *common, const Words *sources, const Words *patterns) {
    AUTO(words_free) Words files = patterns->count > 0 ? files_of(sources) : (Words){0};
    AUTO_FREE char *folder = copy_of(common);
    while (!same_text(folder, "/") && !each_matches_from(folder, patterns, &files)) {
        go_up(&folder);
    }
    return copy_of(same_text(folder, "/") ? common : folder);
}

char *source_folder(const Options *options, const Collection *cases, const Builds *builds,
                    Error *error) {
    if (builds->count == 0 || option_given(options, OPT_SOURCE) ||
        option_given(options, OPT_BUILD)) {
        return path_absolute(option_text(options, OPT_SOURCE, "."));
    }
    AUTO(words_free) Words sources = {0};
    for (size_t i = 0; i < builds->count; i++) {
        words_add_once(&sources, builds->items[i]->recipe.source);
    }
    AUTO_FREE char *common = common_folder(&sources);
    if (same_text(common, "/")) {
        describe(error, "the sources of the cases' builds have no folder in common; say with "
                        "--source which one is meant");
        return NULL;
    }
    /* The solver of a case with no build may be anywhere under the current folder. */
    AUTO_FREE char *here = path_absolute(".");
    const Words *patterns = &options->values[OPT_FILES];
    if (count_without_build(cases) > 0 && path_within(here, common) != NULL) {
        AUTO(words_free) Words files = files_of(&(Words){&here, 1});
        if (each_matches_from(here, patterns, &files)) {
            return copy_of(here);
        }
    }
    return where_patterns_start(common, &sources, patterns);
}
