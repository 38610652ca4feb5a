/* A makefile may omit any dependency. So what an edit of code affects is removed from the old copy,
 * and the commands have to make it again. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"
#include "harness/code/includers.h"
#include "harness/code/statements.h"

#include <fcntl.h>
#include <math.h>

/* As flux.o and flux.cpp.o are of flux.cpp, in whatever folder. */
static bool is_object_of(const char *product, const char *code) {
    return has_ending(product, ".o") &&
           strncmp(path_name(product), path_name(code), strcspn(path_name(code), ".") + 1) == 0;
}

/* Returns the time of the oldest, or 0 if it has none. */
static double add_objects(Update *u, const char *code) {
    double oldest = INFINITY;
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        if (is_object_of(product->name, code)) {
            words_add(&u->outdated, product->name);
            oldest = fmin(oldest, time_of_mark(product));
        }
    }
    return isinf(oldest) ? 0.0 : oldest;
}

/* One that is older than the objects cannot hold them. Such are the trials of a configure step and
 * the libraries of others, which the commands would not make again. */
static void add_programs_and_libraries(Update *u, double since) {
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        AUTO_FREE char *path = path_join(u->copy, product->name);
        if (product->kind == A_FILE && time_of_mark(product) >= since &&
            (is_library(path) || compiled_kind(path) == PROGRAM_FILE)) {
            words_add(&u->outdated, product->name);
        }
    }
}

/* Adds each of the changed files, and all that includes it in the copy, which has the generated
 * code too. An edit cannot alter which of the other files include the edited one. */
static char *add_affected(const Update *u, const char *scripts, const Words *changed,
                          Words *affected) {
    if (changed->count == 0) {
        return NULL;
    }
    AUTO(words_free) Words names = {0};
    for (size_t i = 0; i < u->old.sources.count; i++) {
        words_add(&names, u->old.sources.items[i].name);
    }
    for (size_t i = 0; i < u->old.products.count; i++) {
        words_add(&names, u->old.products.items[i].name);
    }
    AUTO(includers_free) Includers includers = includers_of(u->copy, &names);
    includers_read_options(&includers, scripts);
    for (size_t i = 0; i < changed->count; i++) {
        if (!includers_follow(&includers, words_find(&names, changed->items[i]), affected)) {
            return formatted("%s has changed, and no `include` shows all that it affects",
                             changed->items[i]);
        }
    }
    return NULL;
}

/* Only that which the commands have read. */
static Words renewed_code(const Update *u, const Entries *entries) {
    Words names = {0};
    for (size_t i = 0; i < entries->count; i++) {
        const Entry *entry = &entries->items[i];
        if (entry->was_read && is_code(entry->name) && is_renewed(u, entry->name)) {
            words_add(&names, entry->name);
        }
    }
    return names;
}

char *find_outdated(Update *u, const char *scripts) {
    AUTO(words_free) Words affected = {0};
    AUTO(words_free) Words edited = renewed_code(u, &u->old.sources);
    char *doubt = add_affected(u, scripts, &edited, &affected);
    double oldest_object = INFINITY;
    words_sort(&affected);
    for (size_t i = 0; i < affected.count; i++) {
        const char *name = affected.items[i];
        const Entry *source = entries_find(&u->old.sources, name);
        if ((i > 0 && same_text(name, affected.items[i - 1])) ||
            (source != NULL && !source->was_read)) {
            continue;
        }
        if (source != NULL) {
            words_add(&u->outdated, name);
        }
        if (is_compiled_alone(name)) {
            oldest_object = fmin(oldest_object, add_objects(u, name));
        }
    }
    add_programs_and_libraries(u, oldest_object);
    words_sort(&u->outdated);
    return doubt;
}

char *includer_left_out(const Update *u, const char *scripts) {
    AUTO(words_free) Words generated = renewed_code(u, &u->old.products);
    AUTO(words_free) Words affected = {0};
    char *doubt = add_affected(u, scripts, &generated, &affected);
    for (size_t i = 0; doubt == NULL && i < affected.count; i++) {
        const Entry *source = entries_find(&u->old.sources, affected.items[i]);
        if (source != NULL && source->was_read && !has_name(&u->trace.read, source->name)) {
            doubt = formatted("%s includes generated code that has changed", source->name);
        }
    }
    return doubt;
}

static void outdate_objects_among(const Update *u, const Words *paths) {
    for (size_t i = 0; i < paths->count; i++) {
        if (has_ending(paths->items[i], ".o") && path_within(u->folder, paths->items[i]) == NULL) {
            const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, BEFORE_EVERY_SOURCE};
            utimensat(AT_FDCWD, paths->items[i], times, AT_SYMLINK_NOFOLLOW);
        }
    }
}

/* They are not ours to remove, and a build with other settings may come upon them. */
void outdate_objects_outside(const Update *u) {
    outdate_objects_among(u, &u->trace.written.names);
    outdate_objects_among(u, &u->trace.moved_in.names);
}
