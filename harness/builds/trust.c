/* Running the commands again in an old copy is quick, but is right only if the build's tools see
 * all that a change affects. Many makefiles know nothing of headers, and hardly any compiles again
 * when its own flags change or when a file is deleted. So the old copy is kept only for the changes
 * that such a tool handles, and only if the commands then read the files that changed. */
#include "harness/base/access_times.h"
#include "harness/base/files.h"
#include "harness/builds/includers.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"
#include "harness/code/statements.h"

#include <string.h>

/* What the last build that finished has made. */
typedef struct {
    bool compiled_files;
    bool lists_of_headers; /* for each object, as with CMake, Meson, automake or -MD */
    bool programs;         /* or shared libraries */
    bool new_programs;     /* one of those has been written again since */
} Products;

static Products products_of(const Update *u) {
    Products found = {0};
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        AUTO_FREE char *path = path_join(u->copy, product->name);
        struct stat status;
        if (product->kind != A_FILE || stat(path, &status) != 0) {
            continue;
        }
        const CompiledKind kind = compiled_kind(path);
        found.compiled_files |= kind != NOT_COMPILED;
        found.lists_of_headers |=
            has_one_ending_of(path, WORD_LIST(".d", ".Po", ".Plo", ".ninja_deps"));
        found.programs |= kind == PROGRAM_FILE;
        found.new_programs |= kind == PROGRAM_FILE && !is_as_left(product, &status);
    }
    return found;
}

/* Whether the commands may be tried on a change of a file that they have read. Where reads cannot
 * be seen, little can be checked afterwards, so that holds only for what every makefile handles. */
static bool is_worth_trying(const Update *u, const char *name, Products products) {
    if (!u->sees_reads) {
        return language_of(name) == C_LIKE;
    }
    if (language_of(name) == HEADER) {
        return products.lists_of_headers || !products.compiled_files;
    }
    return is_compiled_alone(name) || !(is_makefile(name) || products.compiled_files);
}

static bool can_be_missed(const Update *u, const Entry *old, const Entry *now, Products products) {
    return old->kind != now->kind || old->kind == A_LINK || old->rewritten ||
           (old->was_read && !is_worth_trying(u, old->name, products));
}

/* The patterns in the lines that have make's wildcard or a glob, each for the end of a path. */
static Words wildcards_in(const char *scripts) {
    AUTO(words_free) Words lines = words_between(scripts, "\n");
    Words patterns = {0};
    for (size_t i = 0; i < lines.count; i++) {
        if (strstr(lines.items[i], "wildcard") == NULL &&
            strcasestr(lines.items[i], "glob") == NULL) {
            continue;
        }
        AUTO(words_free) Words words = words_between(lines.items[i], " \t\r(){},\"'");
        for (size_t w = 0; w < words.count; w++) {
            if (is_one_of('*', words.items[w]) && !same_text(words.items[w], "*")) {
                words_adopt(&patterns,
                            formatted("*%s", words.items[w] + strspn(words.items[w], "./")));
            }
        }
    }
    return patterns;
}

/* Whether it may matter that a file is there, even if nothing reads it. A script may test for it,
 * and a header may hide another of its name. The usual wildcard for the files to compile is safe.
 */
static bool may_be_looked_for(const char *name, const char *scripts, const Words *wildcards) {
    return language_of(name) == HEADER || strstr(scripts, path_name(name)) != NULL ||
           (!is_compiled_alone(name) && matches_any(wildcards, name));
}

static char *doubt_of_new_and_lost_files(const Update *u) {
    AUTO_FREE char *scripts = scripts_in_copy(u, &u->old.sources);
    AUTO(words_free) Words wildcards = wildcards_in(scripts);
    for (size_t i = 0; i < u->old.sources.count; i++) {
        const Entry *old = &u->old.sources.items[i];
        if (entries_find(&u->now.sources, old->name) == NULL &&
            (old->was_read || old->rewritten || old->kind == A_LINK ||
             may_be_looked_for(old->name, scripts, &wildcards))) {
            return formatted("%s is gone from the source", old->name);
        }
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        const Entry *product = entries_find(&u->old.products, now->name);
        if (product != NULL && (now->kind != A_FOLDER || product->kind != A_FOLDER)) {
            return formatted("the source now has %s, which the build had made", now->name);
        }
        if (product == NULL && entries_find(&u->old.sources, now->name) == NULL &&
            may_be_looked_for(now->name, scripts, &wildcards)) {
            return formatted("%s is new, and the build may have looked for it", now->name);
        }
    }
    return NULL;
}

char *doubt_before_commands(const Update *u) {
    const Products products = products_of(u);
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        const Entry *old = entries_find(&u->old.sources, now->name);
        if (old != NULL && has_changed(u, now) && can_be_missed(u, old, now, products)) {
            return formatted("%s has changed, and the commands may not see all that it affects",
                             now->name);
        }
    }
    return doubt_of_new_and_lost_files(u);
}

static bool was_just_read(const Update *u, const Entry *entry) {
    AUTO_FREE char *path = path_join(u->copy, entry->name);
    return u->sees_reads ? !is_marked_unread(path) : entry->was_read;
}

static char *doubt_of_changed_file(const Update *u, const Entry *entry, Products products) {
    const char *name = entry->name;
    if (!was_just_read(u, entry)) {
        return entry->was_read
                   ? formatted("%s has changed, and the commands did not read it again", name)
                   : NULL;
    }
    if (is_compiled_alone(name) && products.programs && !products.new_programs) {
        return formatted("%s has changed, and the commands linked no program again", name);
    }
    if (!entry->was_read && !is_code(name) && (is_makefile(name) || products.compiled_files)) {
        return formatted("the commands now read %s, and may not see all that it affects", name);
    }
    return NULL;
}

char *doubt_after_success(const Update *u) {
    const Products products = products_of(u);
    char *doubt = NULL;
    for (size_t i = 0; doubt == NULL && i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        if (entry->kind == A_FILE && has_changed(u, entry)) {
            doubt = doubt_of_changed_file(u, entry, products);
        }
    }
    return doubt != NULL ? doubt : doubt_of_includers(u);
}

/* A failure counts only if the commands got as far as a file that changed, and a compiler reports
 * an error. Otherwise they may only have tripped over their own earlier work, as mkdir does. */
char *doubt_after_failure(const Update *u, const char *log) {
    bool any_read = false;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        any_read |= entry->kind == A_FILE && has_changed(u, entry) && was_just_read(u, entry);
    }
    return any_read && strcasestr(log, "error:") != NULL
               ? NULL
               : copy_of("the commands failed in the old copy");
}
