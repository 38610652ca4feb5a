/* Files at one time are pieces of a result, or copies of one piece that a restart wrote. Copies are
 * known by having the same fields at the same points. */
#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "harness/data/mesh/mesh.h"
#include "harness/formats/matches.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *path;
    uint64_t place;  /* a digest of its names and its points */
    uint64_t values; /* and one of its fields */
} Summary;

static void add_numbers(uint64_t *digest, const double *values, size_t count) {
    *digest = hash_more(*digest, (const char *)&count, sizeof count);
    *digest = hash_more(*digest, (const char *)values, count * sizeof *values);
}

static void summarise_mesh(const DataFile *file, Summary *summary) {
    for (size_t node = 0; node < file->mesh->node_count; node++) {
        add_numbers(&summary->place, node_position(file->mesh, node), 3);
    }
    for (size_t p = 0; p < file->part_count; p++) {
        add_numbers(&summary->values, file->parts[p].values, file->parts[p].on->count);
    }
}

/* If no column gives a position, only a file with the same values is known to be a copy. */
static void summarise_table(const Matches *matches, const Table *table, Summary *summary,
                            BlockPlaces *blocks) {
    for (size_t c = 0; c < table->column_count; c++) {
        add_numbers(&summary->values, table->columns[c].values, table->rows);
    }
    const double *positions[3] = {NULL};
    bool placed = false;
    for (size_t a = 0; a < 3; a++) {
        const char *name = matches->positions[a];
        const Column *column = name != NULL ? table_find(table, name) : NULL;
        if (column != NULL) {
            positions[a] = column->values;
            add_numbers(&summary->place, column->values, table->rows);
            placed = true;
        }
    }
    summary->place ^= placed ? 0 : summary->values;
    blocks_add_table(blocks, table, positions, NULL);
}

/* Any list may hold coordinates, so a copy has the same values in each. */
static void summarise_arrays(const Archive *arrays, Summary *summary) {
    bool placed = false;
    for (size_t i = 0; i < arrays->count; i++) {
        const NamedArray *item = &arrays->items[i];
        const bool is_list = item->array.rank == 1 && item->array.count > 1;
        add_numbers(is_list ? &summary->place : &summary->values, item->array.values,
                    item->array.count);
        placed = placed || is_list;
    }
    summary->place ^= placed ? 0 : summary->values;
}

static bool summarise(const Matches *matches, const DataFile *request, Summary *summary,
                      BlockPlaces *blocks, Error *error) {
    AUTO(data_file_free) DataFile file = *request;
    file.path = summary->path;
    file.wants_extras = false;
    file.wants_blocks = true;
    if (!data_file_open(&file, error)) {
        return false;
    }
    summary->place = summary->values = HASH_START;
    for (size_t i = 0; i < file.names.count; i++) {
        summary->place =
            hash_more(summary->place, file.names.items[i], strlen(file.names.items[i]) + 1);
    }
    if (file.mesh != NULL) {
        summarise_mesh(&file, summary);
        blocks_adopt(blocks, &file.blocks);
    } else if (file.format->content == A_TABLE) {
        summarise_table(matches, &file.table, summary, blocks);
    } else {
        summarise_arrays(&file.arrays, summary);
    }
    return true;
}

/* Copies of one piece come in the order of the numbers in their names. */
static int by_place(const void *first, const void *second) {
    const Summary *a = first;
    const Summary *b = second;
    return a->place != b->place ? ORDER_OF(a->place, b->place) : strverscmp(a->path, b->path);
}

/* NULL on failure. The caller frees the list. */
static Summary *summarise_all(const Matches *matches, const DataFile *request, const Words *paths,
                              BlockPlaces *blocks, Error *error) {
    Summary *all = NEW(Summary, paths->count);
    for (size_t i = 0; i < paths->count; i++) {
        all[i].path = paths->items[i];
        if (!summarise(matches, request, &all[i], blocks, error)) {
            free(all);
            return NULL;
        }
    }
    qsort(all, paths->count, sizeof *all, by_place);
    return all;
}

/* How often each piece is there, or 1 if some are there more often than others. */
static size_t count_copies(const Summary *all, size_t count) {
    size_t copies = 1;
    while (copies < count && all[copies].place == all[0].place) {
        copies++;
    }
    bool even = count % copies == 0;
    for (size_t i = 1; i < count; i++) {
        even = even && (all[i].place == all[i - 1].place) == (i % copies != 0);
    }
    return even ? copies : 1;
}

static bool differ_only_in_digits(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, "0123456789");
        b += strspn(b, "0123456789");
        if (*a != *b || *a == '\0') {
            return *a == *b;
        }
    }
}

bool count_places(const Matches *matches, const DataFile *request, const Words *paths,
                  BlockPlaces *blocks, size_t *count, Error *error) {
    AUTO_FREE Summary *all = summarise_all(matches, request, paths, blocks, error);
    *count = all != NULL ? paths->count / count_copies(all, paths->count) : 0;
    return all != NULL;
}

/* A file with other values and another kind of name, such as the exact solution beside the result,
 * is no copy. */
bool drop_rewritten(const Matches *matches, const DataFile *request, Words *paths,
                    BlockPlaces *blocks, Error *error) {
    AUTO_FREE Summary *all = summarise_all(matches, request, paths, blocks, error);
    if (all == NULL) {
        return false;
    }
    const size_t copies = count_copies(all, paths->count);
    const Summary *changed = NULL;
    for (size_t i = 1; i < paths->count; i++) {
        if (i % copies != 0 && all[i].values != all[i - 1].values) {
            changed = &all[i];
            if (!differ_only_in_digits(all[i].path, all[i - 1].path)) {
                return true;
            }
        }
    }
    if (changed != NULL && matches->notes != NULL) {
        AUTO_FREE char *text = formatted(
            "%s has other values than %s, at the same time and the same points; the later is read, "
            "as after a restart",
            path_name(changed->path), path_name(changed[-1].path));
        words_add_once(&matches->notes->warnings, text);
    }
    Words kept = {0};
    for (size_t i = copies - 1; i < paths->count; i += copies) {
        words_add(&kept, all[i].path);
    }
    words_sort(&kept);
    words_free(paths);
    *paths = kept;
    return true;
}
