/* The rule for keeping an old copy. Only two kinds of change are left to the commands there: an
 * edit of code, and a change of a file that the build has no use for. Afterwards they must have
 * read the edited code, and each product that came out differently, as often as before. They must
 * have read no other changed file, and have made again all that is missing. Anything else starts
 * the build afresh. */
#include "harness/base/files.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"
#include "harness/code/statements.h"

#include <string.h>

/* As with CMake, Meson, automake or -MD. */
static bool keeps_lists_of_headers(const Update *u) {
    bool found = false;
    for (size_t i = 0; !found && i < u->old.products.count; i++) {
        found = has_one_ending_of(u->old.products.items[i].name,
                                  WORD_LIST(".d", ".Po", ".Plo", ".ninja_deps"));
    }
    return found;
}

static bool is_edit_of_code(const Update *u, const char *name) {
    return is_compiled_alone(name) || (is_code(name) && keeps_lists_of_headers(u));
}

/* Whether it may matter that something is at this path. Cases come and go all the time, so a
 * listing alone does not make one matter. `root` is the folder that has it. */
static bool presence_matters(const Update *u, const char *root, const char *name) {
    AUTO_FREE char *folder = path_folder(name);
    return is_code(name) || has_name(&u->old.uses.looked_at, name) ||
           (has_name(&u->old.uses.listed, folder) && !is_case_in(root, name));
}

static bool was_used(const Update *u, const Entry *old) {
    return old->was_read || old->rewritten || old->kind == A_LINK ||
           (has_name(&u->old.uses.looked_at, old->name) && !is_case_in(u->copy, old->name));
}

char *doubt_before_commands(const Update *u) {
    for (size_t i = 0; i < u->old.sources.count; i++) {
        const Entry *old = &u->old.sources.items[i];
        const Entry *now = entries_find(&u->now.sources, old->name);
        if (now == NULL || now->kind != old->kind) {
            if (now != NULL || was_used(u, old) || presence_matters(u, u->copy, old->name)) {
                return formatted("%s is gone from the source", old->name);
            }
        } else if (has_changed(u, now) && was_used(u, old) &&
                   (old->kind == A_LINK || old->rewritten || !is_edit_of_code(u, old->name))) {
            return formatted("%s has changed", old->name);
        }
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        const Entry *product = entries_find(&u->old.products, now->name);
        if (entries_find(&u->old.sources, now->name) == NULL &&
            (product != NULL ? now->kind != A_FOLDER || product->kind != A_FOLDER
                             : presence_matters(u, u->tree.root, now->name))) {
            return formatted("%s is new in the source", now->name);
        }
    }
    return NULL;
}

static bool was_just_read(const Update *u, const Entry *entry) {
    return has_name(&u->trace.read, entry->name);
}

bool is_renewed(const Update *u, const char *name) {
    const Entry *source = entries_find(&u->now.sources, name);
    const Entry *product = entries_find(&u->old.products, name);
    if (source != NULL || product == NULL) {
        return source != NULL && has_changed(u, source);
    }
    AUTO_FREE char *path = path_join(u->copy, name);
    struct stat status;
    return commands_wrote(&u->trace, path) && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           !same_text(product->digest.text, digest_of_file(path, &status).text);
}

/* A makefile may know only some of the things that are made from a file. */
static char *reading_left_out(const Update *u) {
    const NameCounts *before = &u->old.uses.readings;
    for (size_t i = 0; i < before->names.count; i++) {
        const char *reading = before->names.items[i];
        const char *slash = strchrnul(reading, '/');
        if (count_of_name(&u->trace.uses.readings, reading) < before->counts[i] && *slash == '/' &&
            is_renewed(u, slash + 1)) {
            return formatted("%.*s did not use the new %s as often as the old",
                             (int)(slash - reading), reading, slash + 1);
        }
    }
    return NULL;
}

char *doubt_after_success(const Update *u, const char *scripts) {
    if (u->trace.gap != NULL) {
        return copy_of(u->trace.gap);
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        if (sorted_words_have(&u->outdated, entry->name) && !was_just_read(u, entry)) {
            return formatted("the commands did not read %s again", entry->name);
        }
        if (entry->kind == A_FILE && !entry->was_read && has_changed(u, entry) &&
            was_just_read(u, entry)) {
            return formatted("the commands now read %s", entry->name);
        }
    }
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        AUTO_FREE char *path = path_join(u->copy, product->name);
        if (product->kind == A_FILE && !path_exists(path) && !is_build_tools_own(path)) {
            return formatted("the commands did not make %s again", product->name);
        }
    }
    char *doubt = reading_left_out(u);
    return doubt != NULL ? doubt : includer_left_out(u, scripts);
}

/* A failure counts only if the commands got as far as a file that changed, and a compiler reports
 * an error. Otherwise they may only have tripped over their own earlier work, as mkdir does. */
char *doubt_after_failure(const Update *u) {
    bool any_read = false;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        any_read |= entry->kind == A_FILE && has_changed(u, entry) && was_just_read(u, entry);
    }
    return any_read && u->compiler_complained ? NULL
                                              : copy_of("the commands failed in the old copy");
}
