#include "harness/base/git_changes.h"

#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/base/stamp.h"

#include <stdlib.h>
#include <string.h>

/* A larger file is taken for data, and is not searched for the lines of a deleted one. */
enum { MAX_SOURCE_BYTES = 16 << 20 };

char *git_commit_since(const char *folder, const char *since, Error *error) {
    AUTO_FREE char *wanted = formatted("%s^{commit}", since);
    char *commit = git_line(folder, WORD_LIST("rev-parse", "--verify", "--end-of-options", wanted));
    if (commit == NULL) {
        describe(error, "--since %s: git knows no such commit in %s", since, folder);
    }
    return commit;
}

/* Only `git diff` compares a stored file with one of another name. Unlike git's plumbing it obeys
 * the user's settings, so each setting that would change the hunks is overruled. */
char *git_diff(const GitChanges *changes, const char *file, Error *error) {
    const size_t renamed = words_find(&changes->new_names, file);
    AUTO_FREE char *before =
        renamed < changes->new_names.count
            ? formatted("%s:%s", changes->commit, changes->old_names.items[renamed])
            : formatted("%s:./%s", changes->commit, file);
    AUTO_FREE char *stored = git_line(changes->folder, WORD_LIST("rev-parse", "--verify", before));
    if (stored == NULL) {
        return copy_of("\n@@ -0,0 +1,1000000000 @@");
    }
    char *diff = git_output(changes->folder,
                            WORD_LIST("-c", "diff.autoRefreshIndex=false", "diff", "--no-ext-diff",
                                      "--no-textconv", "--no-color", "--no-relative", "--text",
                                      "-U0", "--inter-hunk-context=0", "--diff-algorithm=myers",
                                      stored, "--", file));
    if (diff == NULL) {
        describe(error, "--since: git diff failed on %s in %s", file, changes->folder);
    }
    return diff;
}

/* A hunk's header is "@@ -a,b +start,count @@". */
bool diff_touches(const char *diff, size_t first_line, size_t last_line) {
    for (const char *hunk = strstr(diff, "\n@@ "); hunk != NULL; hunk = strstr(hunk + 1, "\n@@ ")) {
        char *end = NULL;
        const size_t start = strtoul(hunk + strcspn(hunk, "+"), &end, 10);
        const size_t count = *end == ',' ? strtoul(end + 1, NULL, 10) : 1;
        if (count > 0 && last_line >= start && first_line < start + count) {
            return true;
        }
    }
    return false;
}

/* With -z, git ends each name with a NUL, and quotes none. */
static bool add_names(const char *folder, const char *const *arguments, Words *files) {
    AUTO_FREE char *list = git_output(folder, arguments);
    for (const char *name = list; name != NULL && *name != '\0'; name += strlen(name) + 1) {
        words_add(files, name);
    }
    return list != NULL;
}

/* Sorted, without their indentation, and without the blank ones. */
static Words lines_of(const char *content) {
    Words lines = {0};
    for (const char *line = content; *(line += strspn(line, " \t\r\n")) != '\0';) {
        const size_t length = strcspn(line, "\r\n");
        words_adopt(&lines, formatted("%.*s", (int)length, line));
        line += length;
    }
    words_sort(&lines);
    return lines;
}

/* The lines that both have, as a share of the longer one's. */
static double similarity(const Words *a, const Words *b) {
    size_t shared = 0;
    for (size_t i = 0, k = 0; i < a->count && k < b->count;) {
        const int order = strcmp(a->items[i], b->items[k]);
        shared += order == 0;
        i += order <= 0;
        k += order >= 0;
    }
    return shared == 0 ? 0.0 : (double)shared / (double)(a->count > b->count ? a->count : b->count);
}

typedef struct {
    const char *old_name;
    const char *new_name;
    double similarity;
} Rename;

static int most_similar_first(const void *a, const void *b) {
    const Rename *first = a;
    const Rename *second = b;
    return ORDER_OF(second->similarity, first->similarity);
}

/* The pairs of a deleted and an added file that share half their lines, which is git's own bar. */
static Rename *possible_renames(const GitChanges *changes, const Words *deleted, const Words *added,
                                size_t *count) {
    AUTO_FREE Words *old_lines = NEW(Words, deleted->count);
    for (size_t d = 0; d < deleted->count; d++) {
        AUTO_FREE char *name = formatted("%s:%s", changes->commit, deleted->items[d]);
        AUTO_FREE char *content = git_output(changes->folder, WORD_LIST("cat-file", "blob", name));
        old_lines[d] = lines_of(content != NULL ? content : "");
    }
    Rename *renames = NULL;
    for (size_t a = 0; a < added->count; a++) {
        AUTO_FREE char *path = path_join(changes->folder, added->items[a]);
        AUTO(text_free) Text content = {0};
        read_file(path, MAX_SOURCE_BYTES, &content, IGNORED_ERROR);
        AUTO(words_free) Words lines = lines_of(text_string(&content));
        for (size_t d = 0; d < deleted->count; d++) {
            const Rename pair = {deleted->items[d], added->items[a],
                                 similarity(&old_lines[d], &lines)};
            if (pair.similarity >= 0.5) {
                *APPEND(renames, *count) = pair;
            }
        }
    }
    for (size_t d = 0; d < deleted->count; d++) {
        words_free(&old_lines[d]);
    }
    return renames;
}

/* git's own search sees only the files that it tracks, so it misses a plain `mv`. A deleted file
 * has one successor at most: a second copy of it is new code. */
static void find_renames(GitChanges *changes, const Words *deleted, const Words *added) {
    size_t count = 0;
    AUTO_FREE Rename *renames = possible_renames(changes, deleted, added, &count);
    if (count > 0) {
        qsort(renames, count, sizeof *renames, most_similar_first);
    }
    for (size_t i = 0; i < count; i++) {
        if (!words_have(&changes->old_names, renames[i].old_name) &&
            !words_have(&changes->new_names, renames[i].new_name)) {
            words_add(&changes->old_names, renames[i].old_name);
            words_add(&changes->new_names, renames[i].new_name);
        }
    }
}

/* `filter` has letters of git's --diff-filter. */
static bool add_differing(const GitChanges *changes, const char *filter, const char *scope,
                          Words *files) {
    return add_names(changes->folder,
                     WORD_LIST("diff-index", "-z", "--name-only", "--diff-filter", filter, scope,
                               changes->commit, "--"),
                     files);
}

bool git_changes_read(const char *folder, const char *commit, GitChanges *changes, Error *error) {
    *changes = (GitChanges){.folder = folder, .commit = commit};
    AUTO(words_free) Words deleted = {0};
    AUTO(words_free) Words added = {0};
    if (!add_differing(changes, "D", "--no-relative", &deleted) ||
        !add_differing(changes, "A", "--relative", &added) ||
        !add_differing(changes, "MTU", "--relative", &changes->files) ||
        !add_names(folder, WORD_LIST("ls-files", "-z", "--others", "--exclude-standard"), &added)) {
        return fail(error, "--since: git cannot list the changes in %s since %s", folder, commit);
    }
    words_extend(&changes->files, &added);
    if (deleted.count > 0) {
        find_renames(changes, &deleted, &added);
    }
    return true;
}

void git_changes_free(GitChanges *changes) {
    words_free(&changes->files);
    words_free(&changes->new_names);
    words_free(&changes->old_names);
}
