#include "harness/code/includers.h"

#include "harness/base/files.h"
#include "harness/code/statements.h"

#include <stdlib.h>
#include <string.h>

Includers includers_of(const char *root, const Words *files) {
    Includers includers = {.files = files, .reversed = {NEW(Includes, files->count), files->count}};
    AUTO(include_graph_free) IncludeGraph graph = include_graph(root, files);
    for (size_t f = 0; f < files->count; f++) {
        for (size_t i = 0; i < graph.of[f].count; i++) {
            includers_add(&includers, graph.of[f].items[i].file, f);
        }
        if (graph.of[f].computed) {
            APPEND(includers.computed.items, includers.computed.count)->file = f;
        }
    }
    return includers;
}

void includers_add(Includers *includers, size_t file, size_t includer) {
    Includes *list = &includers->reversed.of[file];
    APPEND(list->items, list->count)->file = includer;
}

void includers_read_options(Includers *includers, const char *text) {
    static const char *const OPTIONS[] = {"-include ", "-imacros "};
    for (size_t i = 0; i < COUNT(OPTIONS); i++) {
        for (const char *at = text; (at = strstr(at, OPTIONS[i])) != NULL;) {
            at += strlen(OPTIONS[i]);
            at += strspn(at, " \"'");
            AUTO_FREE char *path = formatted("%.*s", (int)strcspn(at, " \t\r\n\"'"), at);
            words_add_once(&includers->forced, path_name(path));
        }
    }
}

void includers_free(Includers *includers) {
    include_graph_free(&includers->reversed);
    free(includers->computed.items);
    words_free(&includers->forced);
}

static bool follow(const Includers *includers, size_t file, bool *seen, Words *affected) {
    if (seen[file]) {
        return true;
    }
    seen[file] = true;
    const char *name = includers->files->items[file];
    const Includes *direct = &includers->reversed.of[file];
    words_add(affected, name);
    bool traced = !words_have(&includers->forced, path_name(name));
    for (size_t i = 0; i < direct->count; i++) {
        traced &= follow(includers, direct->items[i].file, seen, affected);
    }
    for (size_t i = 0; !is_compiled_alone(name) && i < includers->computed.count; i++) {
        traced &= follow(includers, includers->computed.items[i].file, seen, affected);
    }
    return traced;
}

bool includers_follow(const Includers *includers, size_t file, Words *affected) {
    AUTO_FREE bool *seen = NEW(bool, includers->files->count);
    return follow(includers, file, seen, affected) &&
           (is_compiled_alone(includers->files->items[file]) ||
            includers->reversed.of[file].count > 0);
}
