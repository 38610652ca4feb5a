#include "harness/builds/source.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/stamp.h"
#include "harness/builds/tree_files.h"

#include <errno.h>

typedef struct {
    const Recipe *recipe;
    const char *builds;
} Excluded;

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
    return is_of_no_use_to_builds(path) || same_text(path, excluded->builds);
}

bool source_still_has(const Entry *entry, const char *path, const struct stat *status) {
    return has_stamp(entry, status) ||
           same_text(entry->digest.text, digest_of_file(path, status).text);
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
    struct stat status;
    if (stat(path, &status) != 0) {
        return true; /* it has just been deleted */
    }
    const bool is_known = old != NULL && has_stamp(old, &status);
    if (!is_known && !is_library(name) && compiled_kind(path) != NOT_COMPILED) {
        return true;
    }
    const Hash digest = is_known ? old->digest : digest_of_file(path, &status);
    if (digest.text[0] == '\0') {
        return errno == ENOENT ||
               fail(error,
                    "%s: cannot read it: %s; if the build does not need it, name it in "
                    "\"exclude\"",
                    path, strerror(errno));
    }
    Entry *entry = add_entry(known, entries, name, A_FILE);
    entry->digest = digest;
    entry->stamp = lasting_stamp_of(&status);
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
