/* A part is a file: the reason for its absence, if it has one, or else its blocks of memory, each
 * after its size. One function both writes and reads each type. */
#include "harness/data/model/dataset.h"

#include "harness/data/mesh/mesh.h"

#include <stdlib.h>
#include <string.h>

/* Each file's name starts with this. A folder for them would cost more than a small solve. */
static const char PREFIX[] = ".machgate-data-";

typedef struct {
    FILE *file;
    Dataset *reader; /* NULL when writing */
    Arena *arena;
    bool broken;
    const Mesh *mesh; /* the last that was carried */
} Stream;

/* Writes a block and returns it, or reads one and returns that. An empty block is NULL. */
static const void *carry(Stream *s, const void *block, size_t bytes) {
    bytes = block != NULL ? bytes : 0;
    if (s->reader == NULL) {
        fwrite(&bytes, sizeof bytes, 1, s->file);
        fwrite(bytes > 0 ? block : "", 1, bytes, s->file);
        return block;
    }
    s->broken = s->broken || fread(&bytes, sizeof bytes, 1, s->file) != 1;
    char *read = s->broken || bytes == 0 ? NULL : TAKE_UNSET(s->arena, char, bytes);
    s->broken = s->broken || (read != NULL && fread(read, 1, bytes, s->file) != bytes);
    s->reader->bytes += bytes;
    return read;
}

static void carry_into(Stream *s, void *place, size_t bytes) {
    const void *block = carry(s, place, bytes);
    if (block != NULL && !s->broken) {
        memmove(place, block, bytes);
    }
}

static const char *carry_text(Stream *s, const char *text) {
    return carry(s, text, s->reader == NULL && text != NULL ? strlen(text) + 1 : 0);
}

static const Grid *carry_grid(Stream *s, const Grid *given) {
    Grid grid = given != NULL ? *given : (Grid){0};
    carry_into(s, &grid, sizeof grid);
    for (size_t a = 0; grid.count > 0 && a < 3; a++) {
        const size_t n = grid.cells[a];
        grid.edges[a] = given != NULL ? given->edges[a] : TAKE(s->arena, double, n + 1);
        grid.widths[a] = given != NULL ? given->widths[a] : TAKE(s->arena, double, n);
        carry_into(s, grid.edges[a], (n + 1) * sizeof(double));
        carry_into(s, grid.widths[a], n * sizeof(double));
    }
    if (grid.solid != NULL) {
        grid.solid = given != NULL ? given->solid : TAKE(s->arena, bool, grid.count);
        carry_into(s, grid.solid, grid.count * sizeof(bool));
    }
    return grid.count > 0 ? COPY_IN(s->arena, &grid, 1) : NULL;
}

/* A block's size is needed only to write it. */
static const Mesh *carry_mesh(Stream *s, const Mesh *given) {
    Mesh m = given != NULL ? *given : (Mesh){0};
    const size_t cells = m.cell_count;
    const size_t members = given != NULL ? m.starts[cells] : 0;
    const size_t faces = m.face_starts != NULL ? m.face_starts[cells] : 0;
    carry_into(s, &m, sizeof m);
    m.on_nodes = NULL;
    m.nodes = carry(s, m.nodes, 3 * m.node_count * sizeof *m.nodes);
    m.types = carry(s, m.types, cells);
    m.starts = carry(s, m.starts, (cells + 1) * sizeof *m.starts);
    m.members = carry(s, m.members, members * sizeof *m.members);
    m.face_starts = carry(s, m.face_starts, (cells + 1) * sizeof *m.face_starts);
    m.faces = carry(s, m.faces, faces * sizeof *m.faces);
    m.piece_ends = carry(s, m.piece_ends, m.piece_count * sizeof *m.piece_ends);
    m.fractions = carry(s, m.fractions, cells * sizeof *m.fractions);
    m.sites = carry(s, m.sites, m.node_count * sizeof *m.sites);
    m.volumes = carry(s, m.volumes, cells * sizeof *m.volumes);
    for (size_t a = 0; a < 3; a++) {
        m.centres[a] = carry(s, m.centres[a], cells * sizeof(double));
    }
    return s->broken ? NULL : COPY_IN(s->arena, &m, 1);
}

/* One on the grid or on a mesh is made again, since its measures are as large as a part. */
static const Support *carry_support(Stream *s, const Support *given, const Grid *grid) {
    Support on = given != NULL ? *given : (Support){0};
    carry_into(s, &on, sizeof on);
    if (on.on_grid) {
        return given != NULL ? given : support_on_grid(s->arena, grid, on.staggered);
    }
    if (on.mesh != NULL) {
        bool is_new = given != NULL && given->mesh != s->mesh; /* cells and nodes share theirs */
        carry_into(s, &is_new, sizeof is_new);
        const Mesh *mesh = is_new ? carry_mesh(s, given != NULL ? given->mesh : NULL) : s->mesh;
        s->mesh = given != NULL ? given->mesh : mesh;
        if (given != NULL || mesh == NULL) {
            return given != NULL ? given : TAKE(s->arena, Support, 1);
        }
        return support_on_mesh(s->arena, mesh, on.part);
    }
    for (size_t a = 0; a < 3; a++) {
        on.coordinates[a] =
            carry(s, on.coordinates[a], support_coordinate_count(&on, a) * sizeof(double));
        on.bounds[a] = carry(s, on.bounds[a], (on.shape[a] + 1) * sizeof(double));
    }
    return support_measured(s->arena, &on, carry(s, on.measure, on.count * sizeof(double)));
}

/* A support is carried with the first part that is on it. */
static Snapshot *carry_snapshot(Stream *s, const Snapshot *given) {
    Snapshot snapshot = given != NULL ? *given : (Snapshot){0};
    carry_into(s, &snapshot, sizeof snapshot);
    snapshot.grid = carry_grid(s, given != NULL ? given->grid : NULL);
    snapshot.source = carry_text(s, snapshot.source);
    snapshot.unusable = carry_text(s, snapshot.unusable);
    snapshot.extras = carry_text(s, snapshot.extras);
    Component *parts = TAKE(s->arena, Component, snapshot.count);
    for (size_t p = 0; p < snapshot.count && !s->broken; p++) {
        Component *part = &parts[p];
        size_t first = 0;
        while (given != NULL && given->parts[first].on != given->parts[p].on) {
            first++;
        }
        *part = given != NULL ? given->parts[p] : *part;
        carry_into(s, &first, sizeof first);
        carry_into(s, part, sizeof *part);
        part->name = carry_text(s, part->name);
        part->field = carry_text(s, part->field);
        part->on = first < p ? parts[first].on
                             : carry_support(s, given != NULL ? part->on : NULL, snapshot.grid);
        part->values = carry(s, part->values, part->on->count * sizeof(double));
    }
    snapshot.parts = parts;
    return COPY_IN(s->arena, &snapshot, 1);
}

static History *carry_heading(Stream *s, const History *given) {
    History history = given != NULL ? *given : (History){0};
    carry_into(s, &history, sizeof history);
    const char **names = TAKE(s->arena, const char *, history.columns);
    for (size_t column = 0; column < history.columns; column++) {
        names[column] = carry_text(s, given != NULL ? given->names[column] : NULL);
    }
    history.names = names;
    history.precisions = carry(s, history.precisions, history.columns * sizeof *history.precisions);
    history.as_amounts = carry(s, history.as_amounts, history.columns * sizeof *history.as_amounts);
    history.block_rows = 0;
    return COPY_IN(s->arena, &history, 1);
}

static char *part_path(const Dataset *dataset, size_t part) {
    return part >= SCALARS_PART ? formatted("%s/%s%s", dataset->folder, PREFIX,
                                            part == HISTORY_PART ? "history" : "scalars")
                                : formatted("%s/%s%zu", dataset->folder, PREFIX, part);
}

/* Writes the reason, and then the snapshot or the heading if one is given. */
static bool begin_part(const Dataset *dataset, size_t part, const char *reason,
                       const Snapshot *snapshot, const History *heading, Output *output,
                       Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const char *path = arena_keep(&arena, part_path(dataset, part));
    const bool opened = output_open(output, path, error);
    if (opened) {
        Stream s = {output->stream, NULL, &arena};
        carry_text(&s, reason);
        if (snapshot != NULL) {
            carry_snapshot(&s, snapshot);
        } else if (heading != NULL) {
            carry_heading(&s, heading);
        }
    }
    return opened;
}

bool dataset_put_snapshot(const Dataset *dataset, size_t part, const Snapshot *snapshot,
                          Error *error) {
    Output output;
    return begin_part(dataset, part, NULL, snapshot, NULL, &output, error) &&
           output_commit(&output, error);
}

bool dataset_put_history(const Dataset *dataset, const History *heading, Output *rows,
                         Error *error) {
    return begin_part(dataset, HISTORY_PART, NULL, NULL, heading, rows, error);
}

bool dataset_put_absence(const Dataset *dataset, size_t part, const char *reason, Error *error) {
    Output output;
    return begin_part(dataset, part, reason, NULL, NULL, &output, error) &&
           output_commit(&output, error);
}

static bool put_record(const Dataset *dataset, const char *name, const cJSON *record,
                       Error *error) {
    AUTO_FREE char *path = formatted("%s/%s%s", dataset->folder, PREFIX, name);
    return json_write(path, record, error);
}

static cJSON *read_record(const Dataset *dataset, const char *name) {
    if (dataset->folder == NULL) {
        return NULL;
    }
    AUTO_FREE char *path = formatted("%s/%s%s", dataset->folder, PREFIX, name);
    return json_read(path, IGNORED_ERROR);
}

void dataset_put_diagnosis(const Dataset *dataset, const cJSON *diagnosis) {
    put_record(dataset, "diagnosis", diagnosis, IGNORED_ERROR); /* no verdict rests on it */
}

cJSON *dataset_diagnosis(const Dataset *dataset) {
    return read_record(dataset, "diagnosis");
}

bool dataset_put_ending(const Dataset *dataset, const cJSON *ending, Error *error) {
    return put_record(dataset, "ending", ending, error);
}

cJSON *dataset_ending(const Dataset *dataset) {
    return read_record(dataset, "ending");
}

static History *read_history(Stream *s, const char *path) {
    History *h = carry_heading(s, NULL);
    h->path = path;
    h->offset = ftell(s->file);
    h->time = history_series(h, "t");
    s->broken = s->broken || !series_exists(h->time) || fseek(s->file, 0, SEEK_END) != 0;
    h->rows = s->broken ? 0 : (size_t)(ftell(s->file) - h->offset) / (h->columns * sizeof(double));
    const size_t values =
        h->columns * (h->rows < HISTORY_BLOCK_ROWS ? h->rows : HISTORY_BLOCK_ROWS);
    h->block = TAKE(s->arena, double, values);
    s->reader->bytes += values * sizeof(double);
    s->broken = h->rows < 2;
    return h;
}

static bool read_part(Dataset *d, size_t part, void **content, Error *error) {
    const char *path = arena_keep(&d->arena, part_path(d, part));
    Stream s = {fopen(path, "re"), d, &d->arena};
    if (s.file == NULL && part < SCALARS_PART && d->notes.only_numbers) {
        return fail(error, "the solver gives only numbers; name its fields in solver.result");
    }
    if (s.file == NULL) {
        return fail(error, "the solver gave no %s",
                    part == HISTORY_PART ? "history" : "output for this time");
    }
    const char *reason = carry_text(&s, NULL);
    if (reason == NULL) {
        void *read =
            part == HISTORY_PART ? (void *)read_history(&s, path) : carry_snapshot(&s, NULL);
        *content = s.broken ? NULL : read;
    }
    fclose(s.file);
    return (!s.broken || fail(error, "%s: it is cut short", path)) &&
           (reason == NULL || fail(error, "%s", reason));
}

static void *loaded_part(Dataset *d, size_t part, Error *error) {
    const size_t at = part >= SCALARS_PART ? part - SCALARS_PART : part + 2;
    while (d->part_count <= at) {
        *APPEND(d->parts, d->part_count) = NULL;
    }
    return d->parts[at] != NULL || read_part(d, part, &d->parts[at], error) ? d->parts[at] : NULL;
}

const Snapshot *dataset_snapshot(Dataset *dataset, size_t part, Error *error) {
    return loaded_part(dataset, part, error);
}

History *dataset_history(Dataset *dataset, Error *error) {
    return loaded_part(dataset, HISTORY_PART, error);
}

bool dataset_series(Dataset *dataset, const char *name, Series *series, Error *error) {
    History *history = dataset_history(dataset, error);
    if (history == NULL) {
        return fail(error, "%s is needed from a history, and %s", name, error->text);
    }
    AUTO(text_free) Text names = {0};
    *series = history_series(history, name);
    for (size_t column = 0; !series_exists(*series) && column < history->columns; column++) {
        text_join(&names, ", ", history->names[column]);
    }
    return series_exists(*series) ||
           fail(error,
                "%s is needed from a history, and that column is missing; map it in "
                "solver.history.columns; it has %.2000s",
                name, text_string(&names));
}

void dataset_remember(Dataset *dataset, const char *key, const void *value, size_t bytes) {
    *APPEND(dataset->memos, dataset->memo_count) = (Memo){copy_of(key), duplicate(value, 1, bytes)};
}

void dataset_remember_view(Dataset *dataset, const char *key, const void *value, size_t bytes,
                           size_t added_bytes) {
    dataset_remember(dataset, key, value, bytes);
    dataset->memos[dataset->memo_count - 1].is_view = true;
    dataset->bytes += added_bytes;
}

const void *dataset_recall(const Dataset *dataset, const char *key) {
    for (size_t i = 0; i < dataset->memo_count; i++) {
        if (same_text(dataset->memos[i].key, key)) {
            return dataset->memos[i].value;
        }
    }
    return NULL;
}

static void memo_free(const Memo *memo) {
    free(memo->key);
    free(memo->value);
}

void dataset_unload(Dataset *dataset) {
    size_t kept = 0;
    for (size_t i = 0; i < dataset->memo_count; i++) {
        if (dataset->memos[i].is_view) {
            memo_free(&dataset->memos[i]);
        } else {
            dataset->memos[kept++] = dataset->memos[i];
        }
    }
    arena_free(&dataset->arena);
    free(dataset->parts);
    *dataset = (Dataset){dataset->folder, dataset->notes, dataset->memos, kept};
}

/* One that was never finished has more around its name. */
bool is_dataset_file(const char *name) {
    return strstr(name, PREFIX) != NULL;
}

void dataset_remove_files(const Dataset *dataset) {
    AUTO(words_free) Words names = {0};
    list_folder(dataset->folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(dataset->folder, names.items[i]);
        if (is_dataset_file(names.items[i])) {
            remove(path);
        }
    }
}

void dataset_free(Dataset *dataset) {
    dataset_unload(dataset);
    for (size_t i = 0; i < dataset->memo_count; i++) {
        memo_free(&dataset->memos[i]);
    }
    free(dataset->memos);
    words_free(&dataset->notes.warnings);
    cJSON_Delete(dataset->notes.skipped_lines);
    cJSON_Delete(dataset->notes.wrong_times);
    free(dataset->folder);
}
