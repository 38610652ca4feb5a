/* The names of a result's fields. A name that the case gives hides the file's own field of that
 * name. */
#include "harness/formats/result.h"

#include <string.h>

static const char *const VELOCITY[] = {"u", "v", "w", NULL};

static Component *part_called(const Gathering *g, const char *name) {
    for (size_t p = 0; p < g->count; p++) {
        if (same_text(g->parts[p].name, name)) {
            return &g->parts[p];
        }
    }
    return NULL;
}

static void group_vectors(const Gathering *g) {
    for (size_t p = 0; p < g->count; p++) {
        const char *name = g->parts[p].name;
        if (g->parts[p].field != NULL || !ends_with(name, "_x")) {
            continue;
        }
        const char *field = arena_printf(g->arena, "%.*s", (int)strlen(name) - 2, name);
        Component *parts[3];
        for (size_t a = 0; a < 3; a++) {
            parts[a] = part_called(g, component_name(g->arena, field, a, 3));
        }
        const bool in_order =
            parts[1] == parts[0] + 1 && (parts[2] == NULL || parts[2] == parts[0] + 2);
        for (size_t a = 0; in_order && part_called(g, field) == NULL && a < 3 && parts[a] != NULL;
             a++) {
            parts[a]->field = field;
        }
    }
}

static bool is_part_of(const Component *part, const char *name) {
    return same_text(part->name, name) || same_text(part->field, name);
}

/* The components of the velocity are u, v and w. */
static bool add_alias(const Gathering *g, const char *ours, const char *theirs, Snapshot *aliases) {
    size_t count = 0;
    for (size_t p = 0; p < g->count; p++) {
        count += is_part_of(&g->parts[p], theirs);
    }
    const bool velocity = same_text(ours, "velocity") && count <= 3;
    for (size_t p = 0, index = 0; p < g->count; p++) {
        if (is_part_of(&g->parts[p], theirs)) {
            Component alias = g->parts[p];
            alias.name =
                velocity ? VELOCITY[index % 3] : component_name(g->arena, ours, index, count);
            alias.field = count > 1 || velocity ? arena_printf(g->arena, "%s", ours) : NULL;
            alias.spare = false;
            g->parts[p].spare = true;
            snapshot_add(g->arena, aliases, alias);
            index++;
        }
    }
    return count > 0;
}

bool name_fields(Gathering *g, Snapshot *snapshot, Error *error) {
    static const char *const POSITIONS[] = {"x", "y", "z", "volume", NULL};
    const cJSON *fields = json_get(g->source->keys, "fields");
    Snapshot aliases = {0};
    group_vectors(g);
    snapshot->parts = g->parts;
    snapshot->count = g->count;
    JSON_EACH(field, fields) {
        const char *theirs = json_string(field);
        theirs += theirs[0] == '/' && part_called(g, theirs) == NULL;
        if (position_in(POSITIONS, field->string) < 0 &&
            !add_alias(g, field->string, theirs, &aliases)) {
            return snapshot_lacks(snapshot, theirs, error);
        }
    }
    if (json_get(fields, "velocity") == NULL && json_get(fields, "u") == NULL &&
        part_called(g, "u") == NULL) {
        add_alias(g, "velocity", "velocity", &aliases);
    }
    Component *all = TAKE(g->arena, Component, aliases.count + g->count);
    size_t count = 0;
    for (; count < aliases.count; count++) {
        all[count] = aliases.parts[count];
    }
    for (size_t p = 0; p < g->count; p++) {
        Component own = g->parts[p];
        own.field = snapshot_field(g->arena, &aliases, own.field).count > 0 ? NULL : own.field;
        if (snapshot_field(g->arena, &aliases, own.name).count == 0) {
            all[count++] = own;
        }
    }
    snapshot->parts = all;
    snapshot->count = count;
    return true;
}
