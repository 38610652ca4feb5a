/* Running the commands again in an old copy is quick, but is right only if the build's tools see
 * all that a change affects. Many makefiles know nothing of headers, and hardly any compiles again
 * when its own flags change or when a file is deleted. So the old copy is kept only for the changes
 * that such a tool handles, and only if the commands then read the files that changed. */
#include "harness/base/access_times.h"
#include "harness/base/files.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <string.h>

static bool has_one_of(const char *name, const char *const *endings) {
    while (*endings != NULL && !has_ending(name, *endings)) {
        endings++;
    }
    return *endings != NULL;
}

/* Such a file is compiled to an object of its own. */
static bool is_compiled_alone(const char *name) {
    return has_one_of(name, WORD_LIST(".c", ".cc", ".cpp", ".cxx", ".cu", ".f", ".for", ".f90",
                                      ".f95", ".f03", ".f08"));
}

static bool is_header(const char *name) {
    return has_one_of(name, WORD_LIST(".h", ".hh", ".hpp", ".hxx", ".cuh", ".inl", ".tpp"));
}

bool is_code(const char *name) {
    return is_compiled_alone(name) || is_header(name);
}

static bool is_makefile(const char *name) {
    return strcasestr(path_name(name), "makefile") != NULL ||
           starts_with(path_name(name), "Make.") || has_one_of(name, WORD_LIST(".mk", ".mak"));
}

/* Whether the compiler has listed the headers of each object, as for CMake, Meson, automake or -MD.
 */
static bool tracks_headers(const Entries *products) {
    for (size_t i = 0; i < products->count; i++) {
        const char *ending = strrchr(products->items[i].name, '.');
        if (products->items[i].kind == A_FILE &&
            position_in(WORD_LIST(".d", ".Po", ".Plo", ".ninja_deps"), ending) >= 0) {
            return true;
        }
    }
    return false;
}

static bool compiles(const Update *u) {
    for (size_t i = 0; i < u->old.products.count; i++) {
        AUTO_FREE char *path = path_join(u->copy, u->old.products.items[i].name);
        if (u->old.products.items[i].kind == A_FILE && compiled_kind(path) != NOT_COMPILED) {
            return true;
        }
    }
    return false;
}

/* `is_compiling` and `knows_headers` describe the build. */
static bool can_be_missed(const Entry *old, const Entry *now, bool is_compiling,
                          bool knows_headers) {
    if (old->kind != now->kind || old->kind == A_LINK || old->rewritten) {
        return true;
    }
    const bool is_handled = is_compiled_alone(old->name) || (is_header(old->name) && knows_headers);
    return old->was_read && (is_makefile(old->name) || (is_compiling && !is_handled));
}

/* A new header may come before an old one of its name in the compiler's search. No list of
 * dependencies shows that. */
static char *doubt_of_new_headers(const Update *u) {
    AUTO(name_index_free) NameIndex read = {0};
    for (size_t i = 0; i < u->old.sources.count; i++) {
        const Entry *old = &u->old.sources.items[i];
        if (old->was_read && is_header(old->name)) {
            name_index_add(&read, path_name(old->name), i);
        }
    }
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const char *name = u->now.sources.items[i].name;
        if (entries_find(&u->old.sources, name) == NULL &&
            name_index_find(&read, path_name(name)) != NOT_INDEXED) {
            return formatted("%s is new, and may hide another header of that name", name);
        }
    }
    return NULL;
}

char *doubt_before_commands(const Update *u) {
    for (size_t i = 0; i < u->old.sources.count; i++) {
        const Entry *old = &u->old.sources.items[i];
        const bool mattered = old->was_read || old->rewritten || old->kind == A_LINK;
        if (mattered && entries_find(&u->now.sources, old->name) == NULL) {
            return formatted("%s is gone from the source", old->name);
        }
    }
    const bool is_compiling = compiles(u);
    const bool knows_headers = tracks_headers(&u->old.products);
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        const Entry *old = entries_find(&u->old.sources, now->name);
        const Entry *product = entries_find(&u->old.products, now->name);
        if (product != NULL && (now->kind != A_FOLDER || product->kind != A_FOLDER)) {
            return formatted("the source now has %s, which the build had made", now->name);
        }
        if (old != NULL && has_changed(u, now) &&
            can_be_missed(old, now, is_compiling, knows_headers)) {
            return formatted("%s has changed, and the commands may not see all that it affects",
                             now->name);
        }
    }
    return doubt_of_new_headers(u);
}

/* A failure counts only if the commands got as far as a file that changed. Otherwise they may only
 * have tripped over their own earlier work, as mkdir does. */
char *doubt_after_commands(const Update *u, bool succeeded) {
    const bool is_compiling = compiles(u);
    bool any_read = false;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        if (entry->kind != A_FILE || !has_changed(u, entry)) {
            continue;
        }
        AUTO_FREE char *path = path_join(u->copy, entry->name);
        const bool is_read = u->sees_reads ? !is_marked_unread(path) : entry->was_read;
        if (succeeded && entry->was_read && !is_read) {
            return formatted("%s has changed, and the commands did not read it again", entry->name);
        }
        if (succeeded && is_read && !entry->was_read && !is_code(entry->name) &&
            (is_makefile(entry->name) || is_compiling)) {
            return formatted("the commands now read %s, and may not see all that it affects",
                             entry->name);
        }
        any_read = any_read || is_read;
    }
    return succeeded || any_read ? NULL : copy_of("the commands failed in the old copy");
}
