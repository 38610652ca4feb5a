#include "harness/formats/result.h"

#include "harness/base/files.h"
#include "harness/data/model/times.h"
#include "harness/formats/array_picking.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *name_in_file(const cJSON *name) {
    return json_string(name) + (json_string(name)[0] == '/');
}

/* The name of the field, the vector or the group that a name is a part of, or NULL. The caller
 * frees it. */
static char *whole_of(const char *name) {
    const char *slash = strrchr(name, '/');
    const char *mark = strrchr(name, '_');
    const bool is_component = mark != NULL && mark[1] != '\0' && (slash == NULL || mark > slash) &&
                              (mark[1 + strspn(mark + 1, "0123456789")] == '\0' ||
                               position_in(AXIS_NAMES, mark + 1) >= 0);
    const char *attribute = strrchr(name, '@');
    const char *end = attribute != NULL ? attribute : is_component ? mark : slash;
    return end != NULL ? formatted("%.*s", (int)(end - name), name) : NULL;
}

static bool is_within(const char *name, const char *pattern) {
    AUTO_FREE char *whole = whole_of(name);
    return matches_pattern(pattern, name) || (whole != NULL && is_within(whole, pattern));
}

/* A vector counts if the case maps one of its components, and so does each part of what it maps. */
static bool is_mapped(const cJSON *keys, const char *name) {
    JSON_EACH(field, json_get(keys, "fields")) {
        const char *theirs = name_in_file(field);
        if (is_within(name, theirs) || is_within(theirs, name)) {
            return true;
        }
    }
    return false;
}

bool result_ignores(const cJSON *keys, const char *name) {
    JSON_EACH(pattern, json_get(keys, "ignore")) {
        if (is_within(name, name_in_file(pattern))) {
            return true;
        }
    }
    return false;
}

bool gather_ignores(const Gathering *g, const char *name) {
    return result_ignores(g->source->keys, name);
}

void gather_unusable(Gathering *g, const char *name, Unusable use, const char *reason) {
    const cJSON *keys = g->source->keys;
    if (gather_ignores(g, name) || (json_flag(keys, "mapped_only") && !is_mapped(keys, name))) {
        use = NO_FIELD;
        reason = "the case ignores it";
    }
    words_adopt(use == NO_FIELD ? &g->not_fields : &g->left_out,
                formatted("%s\t%.*s\n", name, (int)strcspn(reason, "\n"), reason));
    if (use == BROKEN_FIELD && g->broken == NULL) {
        g->broken = formatted("%s cannot be used: %s; if it does not matter, add it to \"ignore\"",
                              name, reason);
    }
}

void gather_no_field(Gathering *g, const DataFile *file, const NamedArray *item,
                     const char *reason) {
    if (item->problem != NULL) {
        gather_unusable(g, item->name, item->use, item->problem);
        return;
    }
    for (size_t i = 0; i < item->array.count; i++) {
        if (isnan(item->array.values[i]) && (item->missing == NULL || !item->missing[i])) {
            gather_unusable(g, item->name, BROKEN_FIELD, "it has NaN");
            return;
        }
    }
    gather_unusable(g, item->name, NO_FIELD, reason);
    gather_numbers(g, file, item);
}

/* What the case ignores or maps to a field is not a file's time. */
static void note_names_of_case(Gathering *g, const cJSON *keys) {
    JSON_EACH(pattern, json_get(keys, "ignore")) {
        words_add(&g->never_time, name_in_file(pattern));
    }
    JSON_EACH(field, json_get(keys, "fields")) {
        words_add(&g->expected, json_string(field));
        if (!same_text(field->string, "t") && !same_text(field->string, "time")) {
            words_add(&g->never_time, json_string(field));
        }
    }
    if (!json_flag(keys, "mapped_only")) {
        words_add_all(&g->expected, (const char *const[]){"x", "y", "z", "volume", NULL});
    }
    g->hints = table_hints(&g->expected, json_get(keys, "header"));
}

static void gathering_free(Gathering *g) {
    words_free(&g->expected);
    words_free(&g->never_time);
    free(g->parts);
    free(g->broken);
    cJSON_Delete(g->extras);
    name_index_free(&g->places);
    words_free(&g->left_out);
    words_free(&g->not_fields);
    words_free(&g->picked_dimensions);
}

static void warn_of_cells(const Gathering *g, const DataFile *file, size_t count,
                          const char *fault) {
    if (count > 0 && g->source->notes != NULL) {
        AUTO_FREE char *text =
            formatted("%s: %zu of its cells %s", path_name(file->path), count, fault);
        words_add_once(&g->source->notes->warnings, text);
    }
}

static bool gather_mesh(Gathering *g, DataFile *file, Error *error) {
    JSON_EACH(field, json_get(g->source->keys, "fields")) {
        if (is_position_name(field->string)) {
            return fail(error, "%s: its mesh gives the %s, so \"fields\" cannot map that",
                        file->path, field->string);
        }
    }
    if (!require_fitting_blocks(g, file, &file->blocks, error)) {
        return false;
    }
    warn_of_cells(g, file, file->mesh->repeats,
                  "repeat others and are not marked as ghosts, so they weigh more than once");
    warn_of_cells(g, file, file->mesh->collapsed, "have no volume, so they are in no norm");
    for (size_t p = 0; p < file->part_count; p++) {
        *APPEND(g->parts, g->count) = file->parts[p];
    }
    for (size_t i = 0; i < file->arrays.count; i++) {
        gather_no_field(g, file, &file->arrays.items[i],
                        "it is field data, which belongs to no cell or node");
    }
    arena_adopt(g->arena, &file->arena);
    return true;
}

/* Drops what the case ignores, and two fields with one name, of which neither can be told to be the
 * one that is meant. */
static void drop_unwanted(Gathering *g) {
    AUTO(name_index_free) NameIndex places = {0};
    AUTO_FREE bool *twin = NEW(bool, g->count);
    for (size_t p = 0; p < g->count; p++) {
        const size_t first = name_index_add(&places, g->parts[p].name, p);
        twin[first] = twin[p] = first != p;
    }
    size_t kept = 0;
    for (size_t p = 0; p < g->count; p++) {
        const Component part = g->parts[p];
        const char *name = part.field != NULL ? part.field : part.name;
        if (gather_ignores(g, part.name) || gather_ignores(g, name)) {
            gather_unusable(g, gather_ignores(g, name) ? name : part.name, NO_FIELD, "");
        } else if (twin[p]) {
            gather_unusable(g, name, UNREAD_FIELD, "two of the files have it");
        } else {
            g->parts[kept++] = part;
        }
    }
    g->count = kept;
}

static bool gather_file(Gathering *g, const char *name, double *time, Error *error) {
    const ResultSource *source = g->source;
    AUTO(data_file_free) DataFile file = {0};
    if (!result_open(g, name, &file, error)) {
        return false;
    }
    /* Arrays in groups may each have a time of their own. */
    const bool has_own_times = file.time_doubt != NULL && file.format->content == NAMED_ARRAYS;
    if (!has_own_times && !require_clear_time(&file, error)) {
        return false;
    }
    if (file.time_count == 0 && source->needs_time && !has_own_times) {
        return fail(error, "%s: it holds no time, so it cannot be the output for t = %g", file.path,
                    source->time);
    }
    if (file.time_count > 0 && !source->timed && !isnan(*time) &&
        !same_time(file.time, *time, INFINITY)) {
        return fail(error, "%s: it is at t = %.9g, and the file before it at t = %.9g", file.path,
                    file.time, *time);
    }
    /* Two steady solutions are alike, however many iterations each took. */
    const bool has_time = file.time_count > 0 && !(source->is_reference && file.counts_iterations);
    *time = has_time ? file.time : *time;
    if (g->extras != NULL && !source->timed && file.time_count > 0 && !file.counts_iterations &&
        !gather_ignores(g, EXTRA_TIME)) {
        json_put_number(g->extras, EXTRA_TIME, file.time);
    }
    gather_meanings(g, &file);
    if (source->sources != NULL) {
        words_extend(source->sources, &file.sources);
    }
    if (file.format->content == A_MESH) {
        return gather_mesh(g, &file, error);
    }
    if (file.format->content == A_TABLE) {
        return accept_table(&file.table, name, source->notes, error) &&
               gather_table(g, &file, error);
    }
    return gather_arrays(g, &file, error);
}

bool result_read(Arena *arena, const ResultSource *source, Snapshot *snapshot, Error *error) {
    AUTO(gathering_free) Gathering g = {.arena = arena, .source = source};
    note_names_of_case(&g, source->keys);
    if (source->wants_extras && !json_flag(source->keys, "mapped_only")) {
        g.extras = cJSON_CreateObject();
    }
    *snapshot =
        (Snapshot){.source = arena_keep(arena, words_joined(source->files, ", ")), .time = NAN};
    if (same_text(snapshot->source, ".")) {
        snapshot->source = "the run's folder";
    }
    bool good = true;
    for (size_t i = 0; good && i < source->files->count; i++) {
        good = gather_file(&g, source->files->items[i], &snapshot->time, error);
    }
    good = good &&
           require_picked_dimensions(source->keys, &g.picked_dimensions, snapshot->source, error);
    drop_unwanted(&g);
    snapshot->extras = g.extras != NULL ? arena_keep(arena, json_line(g.extras)) : NULL;
    snapshot->left_out = g.left_out.count;
    words_extend(&g.left_out, &g.not_fields);
    snapshot->unusable = arena_keep(arena, words_joined(&g.left_out, ""));
    if (good && source->must_be_sound && g.broken != NULL) {
        if (source->found_broken != NULL) {
            *source->found_broken = true;
        }
        return fail(error, "%s: %s", snapshot->source, g.broken);
    }
    return good && name_fields(&g, snapshot, error);
}
