#include "harness/builds/source.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/stamp.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/tree_files.h"

#include <errno.h>
#include <time.h>

/* A file that changed this recently could change again within one tick of a coarse clock, and so
 * keep its status. */
enum { COARSEST_TICK_SECONDS = 2 };

typedef struct {
    const Recipe *recipe;
    const char *builds;
} Excluded;

/* These come and go while cases run, or tie a copy to the original's place. No build needs them. */
static bool is_never_copied(const char *path) {
    static const char *const NAMES[] = {"machgate-runs", "__pycache__", "CMakeCache.txt",
                                        "CMakeFiles",    "nohup.out",   NULL};
    const char *name = path_name(path);
    return position_in(NAMES, name) >= 0 || same_text(name, DEFAULT_BUILDS) ||
           starts_with(name, ".machgate") || matches_pattern("slurm-*.out", name) ||
           (ends_with(name, ".golden") && folder_has(path, "golden.json")) ||
           (same_text(name, "machgate-out") && is_folder(path));
}

/* As in .gitignore, a pattern with no slash matches a name in any folder. */
static bool is_excluded(const void *context, const char *path, const char *relative) {
    const Excluded *excluded = context;
    const Words *patterns = &excluded->recipe->excluded;
    for (size_t i = 0; i < patterns->count; i++) {
        const char *pattern = patterns->items[i];
        if (path_matches(pattern, is_one_of('/', pattern) ? relative : path_name(relative))) {
            return true;
        }
    }
    return is_never_copied(path) || same_text(path, excluded->builds);
}

/* It changes with every write, even one after which the time of change is set back. */
static Hash stamp_of(const struct stat *status) {
    AUTO_FREE char *parts = formatted("%llu %o %s %lld.%ld", (unsigned long long)status->st_ino,
                                      (unsigned)status->st_mode, mark_of(status).text,
                                      (long long)status->st_ctim.tv_sec, status->st_ctim.tv_nsec);
    return hash_text(parts);
}

/* Empty if the file cannot be read. */
static Hash digest_of(const char *path, const struct stat *status) {
    const Hash content = hash_file(path);
    const bool runs = (status->st_mode & S_IXUSR) != 0;
    return content.text[0] != '\0' ? hash_text(phrase("%s %d", content.text, runs).text) : content;
}

bool source_still_has(const Entry *entry, const char *path, const struct stat *status) {
    return same_text(entry->stamp.text, stamp_of(status).text) ||
           same_text(entry->digest.text, digest_of(path, status).text);
}

static Entry *add_entry(const Entries *known, Entries *entries, const char *name, EntryKind kind) {
    const Entry *old = entries_find(known, name);
    Entry *entry = entries_add(entries, name, kind);
    if (old != NULL) {
        entry->mark = old->mark;
        entry->was_read = old->was_read;
        entry->rewritten = old->rewritten;
        entry->held_back = old->held_back;
    }
    return entry;
}

/* Objects and programs are from a build by hand, perhaps with other settings, so they are left
 * out. A library may as well have come with the source. */
static bool add_file(const Tree *tree, const char *name, const Entries *known, Entries *entries,
                     Error *error) {
    AUTO_FREE char *path = path_join(tree->root, name);
    const Entry *old = entries_find(known, name);
    const time_t now = time(NULL);
    struct stat status;
    if (stat(path, &status) != 0) {
        return true; /* it has just been deleted */
    }
    const Hash stamp = stamp_of(&status);
    const bool is_known =
        old != NULL && old->digest.text[0] != '\0' && same_text(old->stamp.text, stamp.text);
    if (!is_known && !is_library(name) && compiled_kind(path) != NOT_COMPILED) {
        return true;
    }
    const Hash digest = is_known ? old->digest : digest_of(path, &status);
    if (digest.text[0] == '\0') {
        return errno == ENOENT ||
               fail(error,
                    "%s: cannot read it: %s; if the build does not need it, name it in "
                    "\"exclude\"",
                    path, strerror(errno));
    }
    Entry *entry = add_entry(known, entries, name, A_FILE);
    entry->digest = digest;
    entry->stamp = status.st_ctim.tv_sec + COARSEST_TICK_SECONDS < now ? stamp : (Hash){""};
    return true;
}

bool source_list(const Recipe *recipe, const char *builds, const Entries *known, Tree *tree,
                 Entries *entries, Error *error) {
    const Exclusion exclusion = {is_excluded, &(Excluded){recipe, builds}};
    bool good = tree_scan(recipe->source, &exclusion, tree, error);
    for (size_t i = 0; good && i < tree->folders.count; i++) {
        add_entry(known, entries, tree->folders.items[i], A_FOLDER)->digest = hash_text("/");
    }
    for (size_t i = 0; good && i < tree->files.count; i++) {
        const char *name = tree->files.items[i];
        const char *target = tree->targets.items[i];
        if (target[0] != '\0') {
            add_entry(known, entries, name, A_LINK)->digest = hash_text(target);
        } else {
            good = add_file(tree, name, known, entries, error);
        }
    }
    return good;
}

static Words listed_by_git(const char *source, const char *const *arguments) {
    AUTO_FREE char *lines = git_output(source, arguments);
    Words names = words_between(lines != NULL ? lines : "", "\n");
    words_sort(&names);
    return names;
}

Words tracked_by_git(const char *source) {
    return listed_by_git(
        source, WORD_LIST("-c", "core.quotePath=false", "ls-files", "--recurse-submodules"));
}

Words ignored_by_git(const char *source) {
    return listed_by_git(source, WORD_LIST("-c", "core.quotePath=false", "ls-files", "--others",
                                           "--ignored", "--exclude-standard"));
}
