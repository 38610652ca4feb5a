#include "harness/mutation/dependents.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/code/includers.h"
#include "harness/code/statements.h"

#include <stdlib.h>

static Includers includers_in(const Tree *tree, const char *build) {
    Includers includers = includers_of(tree->root, &tree->files);
    includers_read_options(&includers, build);
    for (size_t f = 0; f < tree->files.count; f++) {
        const char *target = tree->targets.items[f];
        const size_t linked =
            target[0] != '\0' ? words_find(&tree->files, target) : tree->files.count;
        if (linked < tree->files.count) {
            includers_add(&includers, linked, f);
        }
        if (language_of(tree->files.items[f]) == OTHER_LANGUAGE) {
            AUTO_FREE char *path = path_join(tree->root, tree->files.items[f]);
            AUTO(text_free) Text content = {0};
            read_file(path, MAX_CASE_BYTES, &content, IGNORED_ERROR);
            includers_read_options(&includers, text_string(&content));
        }
    }
    return includers;
}

static bool add_mutated_file(const Tree *tree, const Includers *includers, const char *file,
                             Dependents *dependents, Error *error) {
    AUTO_FREE char *path = path_join(tree->root, file);
    AUTO_FREE char *name = tree_relative(tree, path);
    const size_t index = words_find(&tree->files, name);
    if (index == tree->files.count) {
        return fail(error, "%s is not a file inside the source tree", file);
    }
    MutatedFile *mutated = APPEND(dependents->files, dependents->count);
    mutated->file = file;
    mutated->untraced = !includers_follow(includers, index, &mutated->affected);
    for (size_t i = 0; i < mutated->affected.count; i++) {
        words_add_once(&dependents->affected, mutated->affected.items[i]);
    }
    return true;
}

bool dependents_find(const Tree *tree, const Mutants *mutants, const char *build,
                     Dependents *dependents, Error *error) {
    AUTO(includers_free) Includers includers = includers_in(tree, build);
    for (const Mutant *m = mutants->items; m < mutants->items + mutants->count; m++) {
        for (size_t i = 0; m->outcome == NULL && i < m->edit_count; i++) {
            if (dependents_of(dependents, m->edits[i].file) == NULL &&
                !add_mutated_file(tree, &includers, m->edits[i].file, dependents, error)) {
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
