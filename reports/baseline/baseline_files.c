/* A weaker gate that no case file shows: another input deck, reference, table or golden. */
#include "reports/baseline/changes.h"

enum { MOST_NAMED = 5 };

typedef struct {
    Text text;
    size_t count;
} Edits;

static void add_edit(Edits *edits, const char *name, const char *how) {
    if (edits->count++ < MOST_NAMED) {
        text_printf(&edits->text, "%s%s %s", edits->count > 1 ? ", " : "", name, how);
    } else if (edits->count == MOST_NAMED + 1) {
        text_add(&edits->text, ", and more");
    }
}

static void note_unknown_files(const Comparison *c) {
    cJSON *names = json_get(c->baseline, "unknown_files");
    const cJSON *last = names->child != NULL ? names->child->prev : NULL;
    if (!same_text(json_string(last), c->case_name)) {
        json_put_text(names, NULL, c->case_name);
    }
}

char *edited_files(const Comparison *c, const cJSON *old, const cJSON *new) {
    const cJSON *before = json_get(old, "files");
    const cJSON *after = json_get(new, "files");
    const bool carried_over = json_flag(c->entries[AFTER], "carried_over"); /* with old digests */
    /* A case that reads no file needs no digests, so results with none can still vouch for it. */
    if (before == NULL || after == NULL || carried_over) {
        if (after == NULL || json_first(after) != NULL) {
            note_unknown_files(c);
        }
        return NULL;
    }
    Edits edits = {0};
    JSON_EACH(file, after) {
        const cJSON *earlier = json_get(before, file->string != NULL ? file->string : "");
        if (cJSON_IsNull(file) || cJSON_IsNull(earlier)) {
            note_unknown_files(c);
        } else if (!json_equal(earlier, file)) {
            add_edit(&edits, file->string != NULL ? file->string : "",
                     earlier != NULL ? "differs" : "is new");
        }
    }
    JSON_EACH(file, before) {
        if (file->string != NULL && json_get(after, file->string) == NULL) {
            add_edit(&edits, file->string, "is no longer read");
        }
    }
    return edits.count > 0 ? text_take(&edits.text) : NULL;
}
