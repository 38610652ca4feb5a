/* Narrowing a campaign: to changed lines, to a sample, or to a shard. */
#include "harness/mutation/mutant.h"

#include <stdlib.h>

bool mutants_keep_changed(Mutants *mutants, const GitChanges *changes, Error *error) {
    AUTO_FREE bool *keep = NEW(bool, mutants->count);
    AUTO_FREE char *diff = NULL;
    const char *file = NULL;
    for (size_t i = 0; i < mutants->count; i++) {
        for (size_t e = 0; e < mutants->items[i].edit_count; e++) {
            const Edit *edit = &mutants->items[i].edits[e];
            if (!same_text(file, edit->file)) {
                free(diff);
                file = edit->file;
                diff = git_diff(changes, file, error);
            }
            if (diff == NULL) {
                return false;
            }
            keep[i] = keep[i] || diff_touches(diff, edit->line, edit->last_line);
        }
    }
    mutants_filter(mutants, keep);
    return true;
}

/* A lot depends only on the seed and the mutant, so a larger sample holds a smaller one. */
static Hash lot_of(const Mutant *mutant, const char *seed) {
    AUTO_FREE char *draw = formatted("%s %s", seed, mutant->id.text);
    return hash_text(hash_text(draw).text);
}

void mutants_sample(Mutants *mutants, size_t size, const char *seed) {
    AUTO(words_free) Words lots = {0};
    for (size_t i = 0; i < mutants->count; i++) {
        if (mutants->items[i].name == NULL) {
            words_add(&lots, lot_of(&mutants->items[i], seed).text);
        }
    }
    words_sort(&lots);
    const Words winning = {lots.items, size < lots.count ? size : lots.count};
    AUTO_FREE bool *keep = NEW(bool, mutants->count);
    for (size_t i = 0; i < mutants->count; i++) {
        const Mutant *mutant = &mutants->items[i];
        keep[i] = mutant->name != NULL || sorted_words_have(&winning, lot_of(mutant, seed).text);
    }
    mutants_filter(mutants, keep);
}

void mutants_shard(Mutants *mutants, size_t index, size_t count) {
    AUTO_FREE bool *keep = NEW(bool, mutants->count);
    for (size_t i = 0; i < mutants->count; i++) {
        keep[i] = i % count + 1 == index;
    }
    mutants_filter(mutants, keep);
}
