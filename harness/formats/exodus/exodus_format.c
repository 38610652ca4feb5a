/* Exodus II, as MOOSE, Nalu and Albany write it: one file, or one for each rank. */
#include "harness/base/files.h"
#include "harness/formats/exodus/handing.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/netcdf/classic.h"
#include "harness/formats/rank_files.h"
#include "harness/formats/result.h"
#include "harness/formats/timeline.h"

#include <math.h>
#include <stdlib.h>

static bool recognises(const Text *head) {
    static const char *const MARKS[] = {"floating_point_word_size", "floating point word size",
                                        "num_el_blk"};
    const bool is_netcdf = classic_has_signature(head) || hdf5_has_signature(head);
    for (size_t m = 0; is_netcdf && m < COUNT(MARKS); m++) {
        if (memmem(head->data, head->length, MARKS[m], strlen(MARKS[m])) != NULL) {
            return true;
        }
    }
    return false;
}

#ifdef MACHGATE_NETCDF_SONAME

/* The files of any further ranks are opened again for each time, since a process may have only so
 * many open. */
enum { RANKS_KEPT_OPEN = 64 };

typedef struct {
    Words paths;
    Database open[RANKS_KEPT_OPEN];
    BlockSurvey survey;
    Timeline timeline;
    Arena geometry; /* of the open files, while `compare` keeps the index for further times */
} Index;

static void index_release(void *memory) {
    Index *index = memory;
    for (size_t rank = 0; rank < index->paths.count && rank < RANKS_KEPT_OPEN; rank++) {
        database_close(&index->open[rank]);
    }
    words_free(&index->paths);
    block_survey_free(&index->survey);
    timeline_free(&index->timeline);
    arena_free(&index->geometry);
    free(index);
}

static bool has_same_times(const Database *db, const Database *first, Error *error) {
    if (db->steps != first->steps) {
        return fail(error, "%s: it has %zu steps, and %s has %zu", db->store.path, db->steps,
                    first->store.path, first->steps);
    }
    for (size_t step = 0; step < db->steps; step++) {
        if (!isfinite(db->times[step])) {
            return fail(error, "%s: the time of step %zu is no number, or was never written",
                        db->store.path, step + 1);
        }
        if (db->times[step] != first->times[step]) {
            return fail(error, "%s: its step %zu is at t = %s, and that of %s at t = %s",
                        db->store.path, step + 1, exact_numeral(db->times[step]).text,
                        first->store.path, exact_numeral(first->times[step]).text);
        }
    }
    return true;
}

/* A rank's file counts the elements of all ranks. That shows a file of another run, and one that
 * has been renamed and so is read alone. */
static bool check_whole(DataFile *file, const Index *index, size_t elements, Error *error) {
    const size_t stated = database_dimension(&index->open[0], "num_elems_global");
    if (stated > elements && rank_count(file->path) == 0) {
        file->whole = "the files of all ranks, under names such as out.e.4.0";
        return true;
    }
    return stated == 0 || stated == elements ||
           fail(error,
                "%s: the files of its ranks have %zu elements, and its num_elems_global is %zu",
                file->path, elements, stated);
}

static bool make_index(DataFile *file, Index *index, Error *error) {
    const size_t ranks = rank_count(file->path);
    size_t elements = 0;
    for (size_t rank = 0; rank == 0 || rank < ranks; rank++) {
        words_adopt(&index->paths, ranks > 0 ? rank_path(file->path, rank) : copy_of(file->path));
        const char *path = index->paths.items[rank];
        if (ranks > 0 && !path_exists(path)) {
            return fail(error, "%s: it is one of the files of %zu ranks, and %s is missing",
                        file->path, ranks, path_name(path));
        }
        AUTO(database_close) Database passing = {0};
        Database *db = rank < RANKS_KEPT_OPEN ? &index->open[rank] : &passing;
        if (!database_open(file, path, db, error) || !has_same_times(db, index->open, error)) {
            return false;
        }
        survey_blocks(&index->survey, db, rank);
        elements += db->element_count;
    }
    index->timeline = timeline_of(index->open[0].times, index->open[0].steps);
    return check_whole(file, index, elements, error);
}

static bool hand_over_rank(Handing *h, Index *index, Error *error) {
    AUTO(database_close) Database passing = {0};
    data_file_note_size(h->file, index->paths.items[h->rank]);
    h->db = h->rank < RANKS_KEPT_OPEN ? &index->open[h->rank] : &passing;
    bool good = h->rank < RANKS_KEPT_OPEN ||
                database_open(h->file, index->paths.items[h->rank], &passing, error);
    AUTO_FREE uint32_t *piece_nodes = NEW(uint32_t, good ? h->db->node_count : 0);
    h->piece_nodes = piece_nodes;
    good =
        good && hand_over_domain(h, error) && hand_over_sets(h, error) && hand_over_notes(h, error);
    arena_adopt(&h->file->arena, &passing.geometry); /* it has been lent to the mesh */
    h->db = NULL;
    h->piece_nodes = NULL;
    return good;
}

static bool read_time(void *memory, DataFile *file, Error *error) {
    Index *index = memory;
    Timeline chosen;
    bool good = timeline_choose(&index->timeline, file, &chosen, error);
    /* The sets do not change in time. Whoever reads each time in turn gets them with the first. */
    const bool has_had_members = series_is_recalled(file) && chosen.steps != index->timeline.steps;
    Handing h = {.file = file,
                 .survey = &index->survey,
                 .steps = chosen.steps,
                 .step_count = chosen.count,
                 .wants_members = file->wants_all && !has_had_members};
    for (; good && h.rank < index->paths.count; h.rank++) {
        good = hand_over_rank(&h, index, error);
    }
    name_index_free(&h.fields);
    name_index_free(&h.set_nodes);
    arena_free(&h.arena);
    return good;
}

static bool read_exodus(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    Index *index = NEW(Index, 1);
    if (!make_index(file, index, error)) {
        index_release(index);
        return false;
    }
    /* The mesh borrows the nodes and elements, and series_read may release the index. So they are
     * taken out of it, and given back if it is kept. Otherwise they go to the file. */
    AUTO(arena_free) Arena geometry = {0};
    for (size_t rank = 0; rank < index->paths.count && rank < RANKS_KEPT_OPEN; rank++) {
        arena_adopt(&geometry, &index->open[rank].geometry);
    }
    const bool may_be_kept = file->memo != NULL && file->memo->index == NULL;
    const bool good = series_read(
        file, (SeriesMemo){.index = index, .release = index_release, .read_time = read_time},
        error);
    Index *kept = may_be_kept ? file->memo->index : NULL;
    arena_adopt(kept != NULL ? &kept->geometry : &file->arena, &geometry);
    return good;
}

static bool add_column(Database *db, DataFile *file, Quantity column, Error *error) {
    Numbers numbers = {0};
    const bool good = quantity_read(db, file, &column, 0, &numbers, error);
    const bool is_taken = file->table.column_count > 0 && same_text(column.name, "t");
    *APPEND(file->table.columns, file->table.column_count) =
        (Column){.name = copy_of(is_taken ? "t (2)" : column.name),
                 .values = numbers.values,
                 .numbers = numbers.count,
                 .notation = numbers.notation};
    return good;
}

/* The times as the column t, and then each global variable. */
static bool read_history(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    AUTO(database_close) Database db = {0};
    file->table = (Table){.path = copy_of(file->path), .has_header = true};
    if (!database_open(file, file->path, &db, error)) {
        return false;
    }
    if (db.steps == 0) {
        return fail(error, "%s: it has no time steps, so it holds no history", file->path);
    }
    number_rows(&file->table, db.steps);
    bool good =
        add_column(&db, file, quantity_of_all("t", database_variable(&db, "time_whole")), error);
    for (size_t i = 0; good && i < db.globals.count; i++) {
        const Quantity *global = &db.globals.items[i];
        good = add_column(&db, file, quantity_along(global->name, global->variable, 1, i), error);
    }
    return good;
}

#else

static bool read_exodus(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    return library_load(&(Library){"libnetcdf"}, file->path, error);
}

static bool read_history(Text *bytes, DataFile *file, Error *error) {
    return read_exodus(bytes, file, error);
}

#endif

static const Format HISTORY = {.noun = "the history in an Exodus file",
                               .content = A_TABLE,
                               .read = read_history,
                               .opens_itself = true};

const Format EXODUS_FORMAT = {.noun = "an Exodus file",
                              .content = A_MESH,
                              .endings = (const char *const[]){".e", ".exo", ".ex2", NULL},
                              .recognises = recognises,
                              .read = read_exodus,
                              .name = "exodus",
                              .opens_itself = true,
                              .has_no_usual_time = true,
                              .as_history = &HISTORY};
