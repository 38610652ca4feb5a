#include "harness/data/snapshot.h"

#include "harness/base/words.h"

#include <string.h>

void snapshot_add(Arena *arena, Snapshot *snapshot, Component part) {
    Component *parts = TAKE(arena, Component, snapshot->count + 1);
    for (size_t p = 0; p <= snapshot->count; p++) {
        parts[p] = p < snapshot->count ? snapshot->parts[p] : part;
    }
    snapshot->parts = parts;
    snapshot->count++;
}

const Component *snapshot_part(const Snapshot *snapshot, const char *name) {
    for (size_t p = 0; p < snapshot->count; p++) {
        if (same_text(snapshot->parts[p].name, name)) {
            return &snapshot->parts[p];
        }
    }
    return NULL;
}

Field snapshot_field(Arena *arena, const Snapshot *snapshot, const char *name) {
    Component *parts = NULL;
    size_t count = 0;
    for (size_t p = 0; p < snapshot->count; p++) {
        if (same_text(snapshot->parts[p].name, name) || same_text(snapshot->parts[p].field, name)) {
            *APPEND(parts, count) = snapshot->parts[p];
        }
    }
    return (Field){count, count > 0 ? arena_keep(arena, parts) : TAKE(arena, Component, 1)};
}

bool snapshot_lacks(const Snapshot *snapshot, const char *name, Error *error) {
    AUTO_FREE char *lines = formatted("\n%s", snapshot->unusable != NULL ? snapshot->unusable : "");
    AUTO_FREE char *start = formatted("\n%s\t", name);
    const char *line = strstr(lines, start);
    if (line != NULL) {
        line += strlen(start);
        return fail(error, "%s: %s cannot be used: %.*s", snapshot->source, name,
                    (int)strcspn(line, "\n"), line);
    }
    AUTO(words_free) Words names = {0};
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        words_add_once(&names, part->field != NULL ? part->field : part->name);
        words_add_once(&names, part->name);
    }
    AUTO_FREE char *all = words_joined(&names, ", ");
    return fail(error, "%s: there is no field %s; it has %.2000s", snapshot->source, name,
                names.count > 0 ? all : "none");
}

Words snapshot_dropped(const Snapshot *snapshot) {
    Words names = {0};
    for (const char *line = snapshot->unusable; names.count < snapshot->left_out;
         line = strchr(line, '\n') + 1) {
        words_adopt(&names, formatted("%.*s", (int)strcspn(line, "\t\n"), line));
    }
    return names;
}
