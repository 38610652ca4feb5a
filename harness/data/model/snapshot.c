#include "harness/data/model/snapshot.h"

#include "harness/data/mesh/mesh.h"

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

static const char *field_name(const Component *part) {
    return part->field != NULL ? part->field : part->name;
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
        words_add_once(&names, field_name(&snapshot->parts[p]));
        words_add_once(&names, snapshot->parts[p].name);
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

static bool is_on_patch(const Component *part) {
    const Mesh *mesh = part->on->mesh;
    return mesh != NULL && mesh->role == MESH_PATCH && mesh->weighed > 0;
}

/* A field's components follow each other. */
static size_t place_in_field(const Snapshot *snapshot, const Component *part) {
    const Component *first = part;
    while (first > snapshot->parts && part->field != NULL &&
           same_text(first[-1].field, part->field)) {
        first--;
    }
    return (size_t)(part - first);
}

Words snapshot_patch_fields(const Snapshot *snapshot) {
    Words names = {0};
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        if (is_on_patch(part) && place_in_field(snapshot, part) == 0) {
            words_add(&names, field_name(part));
        }
    }
    return names;
}

/* U/walls is one of U, and U/walls/gradient is another quantity. */
static bool is_patch_of(const Component *part, const char *stem) {
    if (!is_on_patch(part) || !starts_with(field_name(part), stem)) {
        return false;
    }
    const char *rest = field_name(part) + strlen(stem);
    return rest[0] == '/' && strchr(rest + 1, '/') == NULL;
}

Words snapshot_only_on_patches(const Snapshot *snapshot, const char *name, const char *stem) {
    AUTO(arena_free) Arena arena = {0};
    const Component *one = snapshot_part(snapshot, name);
    const Field inside = snapshot_field(&arena, snapshot, name);
    Words names = {0};
    if (inside.count == 0 || inside.parts[0].on->mesh == NULL ||
        field_norm(inside, NORM_LINF, NULL) != 0.0) {
        return names;
    }
    for (size_t p = 0; p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        if (is_patch_of(part, stem) && field_norm(field_of(part), NORM_LINF, NULL) != 0.0 &&
            (one == NULL || place_in_field(snapshot, part) == place_in_field(snapshot, one))) {
            words_add_once(&names, one != NULL ? part->name : field_name(part));
        }
    }
    return names;
}
