#include "harness/builds/includers.h"

#include "harness/base/access_times.h"
#include "harness/base/files.h"
#include "harness/code/includes.h"
#include "harness/code/statements.h"

typedef struct {
    const Update *u;
    IncludeGraph graph; /* of all the entries of the source, in their order */
    Words new_modules;  /* as NAME.mod */
} Search;

/* gfortran leaves a module's file alone unless its users must be compiled again. */
static Words modules_written_again(const Update *u) {
    Words names = {0};
    for (size_t i = 0; i < u->old.products.count; i++) {
        const Entry *product = &u->old.products.items[i];
        AUTO_FREE char *path = path_join(u->copy, product->name);
        struct stat status;
        if (ends_with(path, ".mod") && stat(path, &status) == 0 && !is_as_left(product, &status)) {
            words_add(&names, path_name(path));
        }
    }
    return names;
}

/* The name of a changed file that this one surely takes code from, at any depth, or NULL. */
static const char *change_behind(const Search *s, size_t file, bool *seen) {
    const char *found = NULL;
    seen[file] = true;
    for (size_t i = 0; found == NULL && i < s->graph.of[file].count; i++) {
        const Include *include = &s->graph.of[file].items[i];
        const Entry *other = &s->u->now.sources.items[include->file];
        if (include->module != NULL) {
            AUTO_FREE char *compiled = formatted("%s.mod", include->module);
            found = words_have(&s->new_modules, compiled) ? other->name : NULL;
        } else if (include->certain && !seen[include->file]) {
            found = has_changed(s->u, other) ? other->name : change_behind(s, include->file, seen);
        }
    }
    return found;
}

static bool has_changed_code(const Update *u) {
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *entry = &u->now.sources.items[i];
        if (language_of(entry->name) != OTHER_LANGUAGE && has_changed(u, entry)) {
            return true;
        }
    }
    return false;
}

/* The text is read in the source, since a read in the copy would count as the commands'. */
char *doubt_of_includers(const Update *u) {
    if (!u->sees_reads || !has_changed_code(u)) {
        return NULL;
    }
    const Entries *sources = &u->now.sources;
    AUTO(words_free) Words names = {0};
    for (size_t i = 0; i < sources->count; i++) {
        words_add(&names, sources->items[i].name);
    }
    Search s = {u, include_graph(u->tree.root, &names), modules_written_again(u)};
    char *doubt = NULL;
    for (size_t i = 0; doubt == NULL && i < sources->count; i++) {
        const Entry *entry = &sources->items[i];
        AUTO_FREE char *path = path_join(u->copy, entry->name);
        if (!entry->was_read || !is_compiled_alone(entry->name) || !is_marked_unread(path)) {
            continue;
        }
        AUTO_FREE bool *seen = NEW(bool, sources->count);
        const char *changed = change_behind(&s, i, seen);
        if (changed != NULL) {
            doubt = formatted("%s takes code from %s, and the commands did not compile it again",
                              entry->name, changed);
        }
    }
    include_graph_free(&s.graph);
    words_free(&s.new_modules);
    return doubt;
}
