#include "harness/mutation/mutant.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Trims a text, and turns each run of white space in it into one space. */
static char *squeezed(const char *text, size_t length) {
    Text result = {0};
    for (size_t i = 0; i < length; i++) {
        if (!isspace((unsigned char)text[i])) {
            text_add(&result, result.length > 0 && isspace((unsigned char)text[i - 1]) ? " " : "");
            text_add_bytes(&result, text + i, 1);
        }
    }
    return text_take(&result);
}

Mutant *mutants_add(Mutants *mutants, const char *name, const char *description) {
    Mutant *mutant = APPEND(mutants->items, mutants->count);
    mutant->name = name != NULL ? copy_of(name) : NULL;
    mutant->description = copy_of(description);
    mutant->id = hash_text(name != NULL ? name : "");
    return mutant;
}

void mutant_add_edit(Mutant *mutant, const char *file, const char *content, size_t offset,
                     size_t length, const char *replacement) {
    Edit *edit = APPEND(mutant->edits, mutant->edit_count);
    *edit = (Edit){.file = copy_of(file),
                   .offset = offset,
                   .length = length,
                   .replacement = copy_of(replacement),
                   .line = line_number(content, content + offset),
                   .last_line = line_number(content, content + offset + length)};
    const char *break_before = memrchr(content, '\n', offset);
    const size_t start = break_before != NULL ? (size_t)(break_before + 1 - content) : 0;
    const char *rest = content + offset + length;
    const size_t tail = strcspn(rest, "\n");
    AUTO_FREE char *changed = formatted("%.*s%s%.*s", (int)(offset - start), content + start,
                                        replacement, (int)tail, rest);
    edit->was = squeezed(content + start, offset + length + tail - start);
    edit->now = squeezed(changed, strlen(changed));
    AUTO_FREE char *identity = formatted("%s %s %zu %s", mutant->id.text, file, offset, changed);
    mutant->id = hash_text(identity);
}

static void mutant_free(Mutant *mutant) {
    for (size_t i = 0; i < mutant->edit_count; i++) {
        free(mutant->edits[i].file);
        free(mutant->edits[i].replacement);
        free(mutant->edits[i].was);
        free(mutant->edits[i].now);
    }
    free(mutant->edits);
    free(mutant->name);
    free(mutant->description);
    words_free(&mutant->stages);
    free(mutant->harmless);
    cJSON_Delete(mutant->outcome);
}

void mutants_filter(Mutants *mutants, const bool *keep) {
    size_t kept = 0;
    for (size_t i = 0; i < mutants->count; i++) {
        if (keep != NULL && keep[i]) {
            mutants->items[kept++] = mutants->items[i];
        } else {
            mutant_free(&mutants->items[i]);
        }
    }
    mutants->count = kept;
}

void mutants_free(Mutants *mutants) {
    mutants_filter(mutants, NULL);
    free(mutants->items);
    mutants->items = NULL;
}

char *mutated_content(const Mutant *mutant, const char *file, const char *content) {
    Text result = {0};
    for (size_t at = 0;;) {
        const Edit *next = NULL;
        for (size_t k = 0; k < mutant->edit_count; k++) {
            const Edit *edit = &mutant->edits[k];
            next = same_text(edit->file, file) && edit->offset >= at &&
                           (next == NULL || edit->offset < next->offset)
                       ? edit
                       : next;
        }
        if (next == NULL) {
            text_add(&result, content + at);
            return text_take(&result);
        }
        text_add_bytes(&result, content + at, next->offset - at);
        text_add(&result, next->replacement);
        at = next->offset + next->length;
    }
}
