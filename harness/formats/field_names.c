/* The names of a result's fields. A name that the case gives hides the file's own field of that
 * name. */
#include "harness/formats/result.h"

#include <string.h>

enum { MOST_GROUPED = 81 };

static Component *part_called(const Gathering *g, const char *name) {
    const size_t place = name_index_find(&g->places, name);
    return place < g->count ? &g->parts[place] : NULL;
}

static void index_parts(Gathering *g) {
    name_index_free(&g->places);
    for (size_t p = 0; p < g->count; p++) {
        name_index_add(&g->places, g->parts[p].name, p);
    }
}

/* Puts the components in the places that they had among them, in their order. */
static void group(const Gathering *g, const char *field, size_t most, size_t least) {
    Component *places[MOST_GROUPED];
    Component parts[MOST_GROUPED];
    size_t count = 0;
    for (Component *part;
         count < most &&
         (part = part_called(g, component_name(g->arena, field, count, most))) != NULL;
         count++) {
        size_t at = count;
        for (; at > 0 && places[at - 1] > part; at--) {
            places[at] = places[at - 1];
        }
        places[at] = part;
        parts[count] = *part;
    }
    for (size_t k = 0; count >= least && part_called(g, field) == NULL && k < count; k++) {
        *places[k] = parts[k];
        places[k]->field = field;
    }
}

static void group_vectors(const Gathering *g) {
    for (size_t p = 0; p < g->count; p++) {
        const char *name = g->parts[p].name;
        const bool vector = ends_with(name, "_x");
        if (g->parts[p].field == NULL && (vector || ends_with(name, "_0"))) {
            group(g, arena_printf(g->arena, "%.*s", (int)strlen(name) - 2, name),
                  vector ? 3 : MOST_GROUPED, vector ? 2 : 4);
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
                velocity ? VELOCITY_NAMES[index % 3] : component_name(g->arena, ours, index, count);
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
    const cJSON *fields = json_get(g->source->keys, "fields");
    const bool mapped_only = json_flag(g->source->keys, "mapped_only");
    Snapshot aliases = {0};
    index_parts(g);
    group_vectors(g);
    index_parts(g); /* which may have changed places */
    snapshot->parts = g->parts;
    snapshot->count = g->count;
    JSON_EACH(field, fields) {
        const char *theirs = json_string(field);
        theirs += theirs[0] == '/' && name_index_find(&g->places, theirs) == NOT_INDEXED;
        if (!is_position_name(field->string) && !add_alias(g, field->string, theirs, &aliases)) {
            return snapshot_lacks(snapshot, theirs, error);
        }
    }
    if (!mapped_only && json_get(fields, "velocity") == NULL && json_get(fields, "u") == NULL &&
        name_index_find(&g->places, "u") == NOT_INDEXED) {
        add_alias(g, "velocity", "velocity", &aliases);
    }
    Component *all = TAKE(g->arena, Component, aliases.count + g->count);
    size_t count = 0;
    for (; count < aliases.count; count++) {
        all[count] = aliases.parts[count];
    }
    for (size_t p = 0; !mapped_only && p < g->count; p++) {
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
