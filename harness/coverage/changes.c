#include "harness/base/files.h"
#include "harness/base/git_changes.h"
#include "harness/base/stamp.h"
#include "harness/code/statements.h"
#include "harness/coverage/coverage.h"
#include "harness/running/collection.h"

#include <string.h>

/* gcov counts a statement of several lines on only some of them. A changed line that has no count
 * belongs to the one before it in its statement that has, or else to the one after. */
static SourceLine *counted_line(SourceFile *file, const size_t *starts, size_t count,
                                size_t number) {
    const size_t start = starts[number];
    /* An OpenMP loop is counted on its directive. */
    for (size_t at = number; start > 0 && at > 0 && (at >= start || starts[at] == 0); at--) {
        if (source_line(file, at)->has_code) {
            return source_line(file, at);
        }
    }
    for (size_t at = number; start > 0 && at <= count && starts[at] <= start; at++) {
        if (source_line(file, at)->has_code) {
            return source_line(file, at);
        }
    }
    return source_line(file, number);
}

/* Code that the compiler dropped has no count, and no case executes it either. */
static void mark_file(SourceFile *file, const Words *text, const char *diff) {
    const Language language = language_of(file->path);
    AUTO_FREE size_t *starts = find_statements(text, language);
    AUTO_FREE bool *calls = language == C_LIKE || language == HEADER ? find_calls(text) : NULL;
    for (size_t number = 1; number <= text->count; number++) {
        if (!diff_touches(diff, number, number)) {
            continue;
        }
        const size_t start = starts[number];
        SourceLine *line = counted_line(file, starts, text->count, number);
        if (!line->has_code && start > 0 &&
            (is_plainly_executable(text->items[start - 1], language) ||
             (calls != NULL && calls[start]))) {
            line->has_code = line->dropped = true;
        }
        line->changed = line->has_code;
    }
}

/* CMake's probes, and the sources in a failed run's folder, are nobody's change. */
static bool mark_path(Coverage *coverage, const GitChanges *changes, const char *name,
                      const char *path, Error *error) {
    const Language language = language_of(path);
    const bool counted = source_find(coverage, path) != NULL;
    if (!is_chosen(coverage, path) || (!counted && language == OTHER_LANGUAGE) ||
        strstr(path, "CMakeFiles/") != NULL || strstr(path, RUNS_FOLDER) != NULL) {
        return true;
    }
    AUTO(words_free) Words text = source_text(coverage->root, path);
    AUTO_FREE char *diff = git_diff(changes, name, error);
    if (diff == NULL) {
        return false;
    }
    if (counted || language == HEADER) {
        mark_file(source_for(coverage, path), &text, diff);
    } else if (diff_touches(diff, 1, text.count) && has_procedures(&text, language)) {
        words_add(&coverage->unmeasured, path);
    }
    return true;
}

static bool has_files_in(const Coverage *coverage, const char *folder) {
    AUTO_FREE char *start = path_join(folder, "");
    bool any = false;
    for (size_t f = 0; f < coverage->file_count; f++) {
        any = any || (coverage->files[f]->chosen && starts_with(coverage->files[f]->path, start));
    }
    return any;
}

/* Marks the changes in a repository: the source itself, whose `place` is ".", or a submodule. git
 * lists a folder only if it is a submodule. One that was not there before is compared with the
 * empty tree. */
static bool mark_repository(Coverage *coverage, const char *place, const char *commit,
                            Error *error) {
    AUTO_FREE char *top =
        same_text(place, ".") ? copy_of(coverage->root) : path_join(coverage->root, place);
    AUTO(git_changes_free) GitChanges changes = {0};
    bool good = git_changes_read(top, commit, &changes, error);
    for (size_t i = 0; good && i < changes.files.count; i++) {
        const char *name = changes.files.items[i];
        AUTO_FREE char *within = path_join(place, name);
        AUTO_FREE char *folder = path_join(top, name);
        if (!folder_has(folder, ".git")) {
            good = mark_path(coverage, &changes, name, within, error);
        } else if (has_files_in(coverage, within)) {
            AUTO_FREE char *wanted = formatted("%s:./%s", commit, name);
            AUTO_FREE char *before = git_line(top, WORD_LIST("rev-parse", "--verify", wanted));
            AUTO_FREE char *empty =
                git_line(folder, WORD_LIST("hash-object", "-t", "tree", "/dev/null"));
            const char *earlier = before != NULL ? before : empty;
            good = mark_repository(coverage, within, earlier != NULL ? earlier : "", error);
        }
    }
    return good;
}

bool mark_changes(Coverage *coverage, const char *commit, Error *error) {
    return mark_repository(coverage, ".", commit, error);
}
