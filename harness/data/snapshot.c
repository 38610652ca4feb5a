#include "harness/data/snapshot.h"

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
    Component *parts = TAKE(arena, Component, snapshot->count);
    size_t count = 0;
    for (size_t p = 0; p < snapshot->count; p++) {
        if (same_text(snapshot->parts[p].name, name) || same_text(snapshot->parts[p].field, name)) {
            parts[count++] = snapshot->parts[p];
        }
    }
    return (Field){count, parts};
}
