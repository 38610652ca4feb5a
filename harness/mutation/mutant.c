#include "harness/mutation/mutant.h"

#include <stdlib.h>
#include <string.h>

/* Trims a text, and turns each run of white space in it into one space. */
static char *squeezed(Arena *arena, const char *text) {
    AUTO(words_free) Words words = words_between(text, " \t\n\v\f\r");
    return arena_keep(arena, words_joined(&words, " "));
}

Mutant *mutants_add(Mutants *mutants, const char *name, const char *description) {
    Mutant *mutant = APPEND(mutants->items, mutants->count);
    mutant->name = name != NULL ? arena_keep(&mutants->arena, copy_of(name)) : NULL;
    mutant->description = arena_keep(&mutants->arena, copy_of(description));
    mutant->id = hash_text(name != NULL ? name : "");
    return mutant;
}

void mutants_add_edit(Mutants *mutants, const char *file, const char *content, size_t offset,
                      size_t length, const char *replacement) {
    Mutant *mutant = &mutants->items[mutants->count - 1];
    const char *break_before = memrchr(content, '\n', offset);
    const char *start = break_before != NULL ? break_before + 1 : content;
    const char *rest = content + offset + length;
    const int tail = (int)strcspn(rest, "\n");
    AUTO_FREE char *was = formatted("%.*s", (int)(rest + tail - start), start);
    AUTO_FREE char *now =
        formatted("%.*s%s%.*s", (int)(content + offset - start), start, replacement, tail, rest);
    *APPEND(mutant->edits, mutant->edit_count) =
        (Edit){.file = arena_keep(&mutants->arena, copy_of(file)),
               .offset = offset,
               .length = length,
               .replacement = arena_keep(&mutants->arena, copy_of(replacement)),
               .line = line_number(content, content + offset),
               .last_line = line_number(content, rest),
               .was = squeezed(&mutants->arena, was),
               .now = squeezed(&mutants->arena, now)};
    AUTO_FREE char *identity = formatted("%s %s %zu %s", mutant->id.text, file, offset, now);
    mutant->id = hash_text(identity);
}

void mutants_filter(Mutants *mutants, const bool *keep) {
    size_t kept = 0;
    for (size_t i = 0; i < mutants->count; i++) {
        if (keep != NULL && keep[i]) {
            mutants->items[kept++] = mutants->items[i];
        } else {
            free(mutants->items[i].edits);
            words_free(&mutants->items[i].stages);
            cJSON_Delete(mutants->items[i].outcome);
        }
    }
    mutants->count = kept;
}

void mutants_free(Mutants *mutants) {
    mutants_filter(mutants, NULL);
    free(mutants->items);
    arena_free(&mutants->arena);
}

const Edit *edit_within(const Mutant *mutant, const char *file, size_t start, size_t end) {
    for (size_t i = 0; i < mutant->edit_count; i++) {
        const Edit *edit = &mutant->edits[i];
        if (start < edit->offset + edit->length && edit->offset < end &&
            same_text(edit->file, file)) {
            return edit;
        }
    }
    return NULL;
}

char *mutated_content(const Mutant *mutant, const char *file, const char *content) {
    Text result = {0};
    for (size_t at = 0; content[at] != '\0'; at++) {
        const Edit *edit = edit_within(mutant, file, at, at + 1);
        if (edit == NULL) {
            text_add_bytes(&result, content + at, 1);
        } else if (edit->offset == at) {
            text_add(&result, edit->replacement);
        }
    }
    return text_take(&result);
}
