/* Narrowing a campaign: to changed lines, to a sample, or to a shard. */
#include "harness/base/git_changes.h"
#include "harness/mutation/mutant.h"

#include <stdlib.h>
#include <string.h>

bool mutants_keep_changed(Mutants *mutants, const char *source, const char *since, Error *error) {
    AUTO_FREE char *commit = git_commit_since(source, since, error);
    AUTO(git_changes_free) GitChanges changes = {0};
    if (commit == NULL || !git_changes_read(source, commit, &changes, error)) {
        return false;
    }
    AUTO_FREE bool *keep = NEW(bool, mutants->count);
    const char *file = NULL;
    char *diff = NULL;
    bool good = true;
    for (size_t i = 0; good && i < mutants->count; i++) {
        const Mutant *mutant = &mutants->items[i];
        for (const Edit *edit = mutant->edits; good && edit < mutant->edits + mutant->edit_count;
             edit++) {
            if (diff == NULL || !same_text(file, edit->file)) {
                free(diff);
                file = edit->file;
                diff = git_diff(&changes, file, error);
            }
            good = diff != NULL;
            keep[i] = keep[i] || (diff != NULL && diff_touches(diff, edit->line, edit->last_line));
        }
    }
    mutants_filter(mutants, keep);
    free(diff);
    return good;
}

typedef struct {
    Hash lot;
    size_t index;
} Ticket;

static int by_lot(const void *a, const void *b) {
    return strcmp(((const Ticket *)a)->lot.text, ((const Ticket *)b)->lot.text);
}

/* Each mutant draws a lot from the seed and itself, so a larger sample holds a smaller one. */
void mutants_sample(Mutants *mutants, size_t size, const char *seed) {
    AUTO_FREE Ticket *tickets = NEW(Ticket, mutants->count);
    AUTO_FREE bool *keep = NEW(bool, mutants->count);
    size_t count = 0;
    for (size_t i = 0; i < mutants->count; i++) {
        AUTO_FREE char *draw = formatted("%s %s", seed, mutants->items[i].id.text);
        keep[i] = mutants->items[i].name != NULL;
        tickets[count] = (Ticket){hash_text(hash_text(draw).text), i};
        count += !keep[i];
    }
    qsort(tickets, count, sizeof *tickets, by_lot);
    for (size_t i = 0; i < count && i < size; i++) {
        keep[tickets[i].index] = true;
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
