#include "harness/mutation/dependents.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/code/includes.h"
#include "harness/code/statements.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Tree *tree;
    IncludeGraph includers; /* the graph in reverse: for each file, those that take code from it */
    Includes computed;      /* the files with an `#include MACRO` */
    Words forced;           /* the names of the headers that a compiler's option includes */
} Search;

static void add_forced_headers(const char *text, Words *names) {
    static const char *const OPTIONS[] = {"-include ", "-imacros "};
    for (size_t i = 0; i < COUNT(OPTIONS); i++) {
        for (const char *at = text; (at = strstr(at, OPTIONS[i])) != NULL;) {
            at += strlen(OPTIONS[i]);
            at += strspn(at, " \"'");
            AUTO_FREE char *path = formatted("%.*s", (int)strcspn(at, " \t\r\n\"'"), at);
            words_add_once(names, path_name(path));
        }
    }
}

static void add_includer(Includes *includers, size_t file) {
    APPEND(includers->items, includers->count)->file = file;
}

static Search search_of(const Tree *tree, const char *build) {
    Search search = {.tree = tree,
                     .includers = {NEW(Includes, tree->files.count), tree->files.count}};
    AUTO(include_graph_free) IncludeGraph graph = include_graph(tree->root, &tree->files);
    add_forced_headers(build, &search.forced);
    for (size_t f = 0; f < tree->files.count; f++) {
        for (size_t i = 0; i < graph.of[f].count; i++) {
            add_includer(&search.includers.of[graph.of[f].items[i].file], f);
        }
        if (graph.of[f].computed) {
            add_includer(&search.computed, f);
        }
        const char *target = tree->targets.items[f];
        const size_t linked =
            target[0] != '\0' ? words_find(&tree->files, target) : tree->files.count;
        if (linked < tree->files.count) {
            add_includer(&search.includers.of[linked], f);
        }
        if (language_of(tree->files.items[f]) == OTHER_LANGUAGE) {
            AUTO_FREE char *path = path_join(tree->root, tree->files.items[f]);
            AUTO(text_free) Text content = {0};
            read_file(path, MAX_CASE_BYTES, &content, IGNORED_ERROR);
            add_forced_headers(text_string(&content), &search.forced);
        }
    }
    return search;
}

static void search_free(Search *search) {
    include_graph_free(&search->includers);
    free(search->computed.items);
    words_free(&search->forced);
}

static void add_affected(const Search *search, size_t file, bool *seen, MutatedFile *mutated) {
    if (seen[file]) {
        return;
    }
    seen[file] = true;
    const char *name = search->tree->files.items[file];
    words_add(&mutated->affected, name);
    mutated->untraced |= words_have(&search->forced, path_name(name));
    for (size_t i = 0; i < search->includers.of[file].count; i++) {
        add_affected(search, search->includers.of[file].items[i].file, seen, mutated);
    }
    for (size_t i = 0; !is_compiled_alone(name) && i < search->computed.count; i++) {
        add_affected(search, search->computed.items[i].file, seen, mutated);
    }
}

static bool add_mutated_file(const Search *search, const char *file, Dependents *dependents,
                             Error *error) {
    const Tree *tree = search->tree;
    AUTO_FREE char *path = path_join(tree->root, file);
    AUTO_FREE char *name = tree_relative(tree, path);
    const size_t index = words_find(&tree->files, name);
    if (index == tree->files.count) {
        return fail(error, "%s is not a file inside the source tree", file);
    }
    MutatedFile *mutated = APPEND(dependents->files, dependents->count);
    mutated->file = file;
    mutated->untraced = !is_compiled_alone(name) && search->includers.of[index].count == 0;
    AUTO_FREE bool *seen = NEW(bool, tree->files.count);
    add_affected(search, index, seen, mutated);
    for (size_t i = 0; i < mutated->affected.count; i++) {
        words_add_once(&dependents->affected, mutated->affected.items[i]);
    }
    return true;
}

bool dependents_find(const Tree *tree, const Mutants *mutants, const char *build,
                     Dependents *dependents, Error *error) {
    AUTO(search_free) Search search = search_of(tree, build);
    for (const Mutant *m = mutants->items; m < mutants->items + mutants->count; m++) {
        for (size_t i = 0; m->outcome == NULL && i < m->edit_count; i++) {
            if (dependents_of(dependents, m->edits[i].file) == NULL &&
                !add_mutated_file(&search, m->edits[i].file, dependents, error)) {
                return false;
            }
        }
    }
    words_sort(&dependents->affected);
    return true;
}

void dependents_free(Dependents *dependents) {
    for (size_t i = 0; i < dependents->count; i++) {
        words_free(&dependents->files[i].affected);
    }
    free(dependents->files);
    words_free(&dependents->affected);
}

const MutatedFile *dependents_of(const Dependents *dependents, const char *file) {
    for (size_t i = dependents->count; i-- > 0;) {
        if (same_text(dependents->files[i].file, file)) {
            return &dependents->files[i];
        }
    }
    return NULL;
}
