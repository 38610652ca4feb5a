#include "harness/checks/agreement.h"

#include <stdlib.h>

FieldIndex field_index_of(const Snapshot *snapshot) {
    FieldIndex index = {.whole = snapshot, .next = NEW(size_t, snapshot->count)};
    AUTO_FREE size_t *last = NEW(size_t, snapshot->count); /* by a field's first part */
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        const size_t first =
            name_index_add(&index.first, part->field != NULL ? part->field : part->name, p);
        if (first != p) {
            index.next[last[first]] = p;
        }
        last[first] = p;
    }
    return index;
}

void field_index_free(FieldIndex *index) {
    name_index_free(&index->first);
    free(index->next);
}

/* A field with one of our own names may be worked out from others, or checked against them. */
const Snapshot *snapshot_for(Arena *arena, const FieldIndex *index, const char *name) {
    size_t p = name_index_find(&index->first, name);
    if (p == NOT_INDEXED || named_field(name) != NULL) {
        return index->whole;
    }
    Snapshot *narrow = COPY_IN(arena, index->whole, 1);
    narrow->count = 0;
    do {
        snapshot_add(arena, narrow, index->whole->parts[p]);
        p = index->next[p];
    } while (p != 0);
    return narrow;
}
