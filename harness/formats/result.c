#include "harness/formats/result.h"

#include "harness/base/files.h"
#include "harness/data/times.h"
#include "harness/formats/solver_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void gather_unusable(Gathering *g, const char *name, const char *reason) {
    text_printf(&g->unusable, "%s\t%s\n", name, reason);
}

static bool gather_mesh(Gathering *g, DataFile *file, Error *error) {
    static const char *const POSITIONS[] = {"x", "y", "z", "volume"};
    for (size_t i = 0; i < COUNT(POSITIONS); i++) {
        if (json_get(json_get(g->source->keys, "fields"), POSITIONS[i]) != NULL) {
            return fail(error, "%s: its mesh gives the %s, so \"fields\" cannot map that",
                        file->path, POSITIONS[i]);
        }
    }
    if (file->mesh->repeats > 0 && g->source->notes != NULL) {
        AUTO_FREE char *text = formatted("%s: %zu of its cells repeat others and are not marked as "
                                         "ghosts, so they weigh more than once",
                                         path_name(file->path), file->mesh->repeats);
        words_add_once(&g->source->notes->warnings, text);
    }
    for (size_t p = 0; p < file->part_count; p++) {
        *APPEND(g->parts, g->count) = file->parts[p];
    }
    for (size_t i = 0; i < file->unusable.count; i++) {
        gather_unusable(g, file->unusable.items[i], file->reasons.items[i]);
    }
    for (size_t i = 0; i < file->arrays.count; i++) {
        const NamedArray *item = &file->arrays.items[i];
        gather_unusable(g, item->name,
                        item->problem != NULL
                            ? item->problem
                            : "it is field data, which belongs to no cell or node");
    }
    arena_adopt(g->arena, &file->arena);
    return true;
}

/* Neither of two fields with one name can be told to be the one that is meant. */
static void drop_twins(Gathering *g, size_t first_new) {
    AUTO_FREE bool *twin = NEW(bool, g->count);
    for (size_t p = first_new; p < g->count; p++) {
        for (size_t old = 0; old < first_new; old++) {
            if (same_text(g->parts[old].name, g->parts[p].name)) {
                twin[p] = twin[old] = true;
            }
        }
    }
    size_t kept = 0;
    for (size_t p = 0; p < g->count; p++) {
        const Component part = g->parts[p];
        if (twin[p]) {
            gather_unusable(g, part.field != NULL ? part.field : part.name,
                            "two of the files have it");
        } else {
            g->parts[kept++] = part;
        }
    }
    g->count = kept;
}

static bool gather_file(Gathering *g, const char *name, double *time, Error *error) {
    const ResultSource *source = g->source;
    AUTO(data_file_free) DataFile file = {0};
    if (!result_open(g->arena, source, name, &file, error)) {
        return false;
    }
    if (file.time_count == 0 && source->needs_time) {
        return fail(error, "%s: it holds no time, so it cannot be the output for t = %g", file.path,
                    source->time);
    }
    if (file.time_count > 0 && !source->timed && !isnan(*time) &&
        !same_time(file.time, *time, INFINITY)) {
        return fail(error, "%s: it is at t = %.9g, and the file before it at t = %.9g", file.path,
                    file.time, *time);
    }
    *time = file.time_count > 0 ? file.time : *time;
    if (source->sources != NULL) {
        words_extend(source->sources, &file.sources);
    }
    const size_t before = g->count;
    bool good = false;
    if (file.format->content == A_MESH) {
        good = gather_mesh(g, &file, error);
    } else if (file.format->content == A_TABLE) {
        good = solver_table_accept(&file.table, name, source->notes, error) &&
               gather_table(g, &file, error);
    } else {
        good = gather_arrays(g, &file, error);
    }
    drop_twins(g, before);
    return good;
}

bool result_read(Arena *arena, const ResultSource *source, Snapshot *snapshot, Error *error) {
    Gathering g = {arena, source};
    *snapshot =
        (Snapshot){.source = arena_keep(arena, words_joined(source->files, ", ")), .time = NAN};
    if (same_text(snapshot->source, ".")) {
        snapshot->source = "the run's folder";
    }
    bool good = true;
    for (size_t i = 0; good && i < source->files->count; i++) {
        good = gather_file(&g, source->files->items[i], &snapshot->time, error);
    }
    snapshot->unusable = arena_keep(arena, text_take(&g.unusable));
    good = good && name_fields(&g, snapshot, error);
    free(g.parts);
    return good;
}
