/* A MultiFab: its list of boxes, and the files that hold their values. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/base/sorting.h"
#include "harness/formats/amrex/plotfile.h"

#include <stdlib.h>

/* The versions of a list. Only in the first does each FAB start with a line that describes it. */
enum { WITH_FAB_HEADERS = 1, WITH_NO_RANGES, WITH_RANGES_OF_BOXES, WITH_ONE_RANGE };

/* The widths and places of a number's fields of bits, and then the order of its bytes. */
static RealFormat scan_real_format(Scanner *s) {
    static const struct {
        const char *text;
        RealFormat format;
    } KNOWN[] = {
        {"((8, (64 11 52 0 1 12 0 1023)),(8, (8 7 6 5 4 3 2 1)))", {{REAL_NUMBER, 8}, false}},
        {"((8, (64 11 52 0 1 12 0 1023)),(8, (1 2 3 4 5 6 7 8)))", {{REAL_NUMBER, 8}, true}},
        {"((8, (32 8 23 0 1 9 0 127)),(4, (4 3 2 1)))", {{REAL_NUMBER, 4}, false}},
        {"((8, (32 8 23 0 1 9 0 127)),(4, (1 2 3 4)))", {{REAL_NUMBER, 4}, true}}};
    for (size_t i = 0; i < COUNT(KNOWN); i++) {
        if (scan_sees(s, KNOWN[i].text)) {
            scan_mark(s, KNOWN[i].text);
            return KNOWN[i].format;
        }
    }
    scan_require(s, false, "it does not describe its numbers as IEEE's, of 4 or 8 bytes");
    return KNOWN[0].format;
}

static void scan_boxes(Scanner *s, Plotfile *plot, MultiFab *all) {
    int64_t ghosts[] = {0, 0, 0};
    if (scan_sees(s, "(")) {
        scan_tuple(s, plot->dimensions, 0, INT32_MAX, ghosts);
    } else {
        ghosts[0] = ghosts[1] = ghosts[2] = scan_integer(s, "the width of ghosts", 0, INT32_MAX);
    }
    scan_mark(s, "(");
    scan_integer(s, "the count of boxes", (int64_t)all->count, (int64_t)all->count);
    scan_real(s, "the hash of the boxes");
    for (Fab *fab = all->fabs; fab < all->fabs + all->count && !s->failed; fab++) {
        scan_require(s, !scan_sees(s, ")"), "it lists only %td of its %zu boxes", fab - all->fabs,
                     all->count);
        fab->stored = fab->valid = scan_box(s, plot->dimensions);
        double points = 1.0;
        for (size_t a = 0; a < plot->dimensions && a < 3; a++) {
            fab->stored.low[a] -= ghosts[a];
            fab->stored.shape[a] += 2 * (size_t)ghosts[a];
            points *= (double)fab->stored.shape[a];
        }
        scan_require(s, points <= MAX_CELLS, "a box has over %d cells", MAX_CELLS);
    }
    scan_mark(s, ")");
}

static void scan_places(Scanner *s, Plotfile *plot, MultiFab *all) {
    AUTO_FREE char *folder = path_folder(all->name);
    scan_integer(s, "the count of boxes on disk", (int64_t)all->count, (int64_t)all->count);
    for (Fab *fab = all->fabs; fab < all->fabs + all->count && !s->failed; fab++) {
        scan_mark(s, "FabOnDisk:");
        const char *name = scan_text(s, "the name of a file", " \n", &plot->arena);
        fab->name = arena_keep(&plot->arena, path_join(folder, name));
        fab->offset = (size_t)scan_integer(s, "an offset", 0, INT64_MAX);
    }
}

/* The least values and then the greatest. They only repeat what the data say, so none is kept. */
static void scan_ranges(Scanner *s, const MultiFab *all, bool of_each_box) {
    const int64_t rows = of_each_box ? (int64_t)all->count : 1;
    const int64_t columns = rows > 0 ? (int64_t)all->components : 0;
    for (size_t table = 0; table < 2; table++) {
        if (of_each_box) {
            scan_integer(s, "the count of boxes with ranges", rows, rows);
            scan_mark(s, ",");
            scan_integer(s, "the count of variables with ranges", columns, columns);
        }
        for (int64_t i = 0; i < rows * columns && !s->failed; i++) {
            scan_real(s, "the end of a range");
            scan_mark(s, ",");
        }
    }
}

/* Returns the version. */
static int64_t scan_list(Scanner *s, Plotfile *plot, MultiFab *all) {
    const int64_t version = scan_integer(s, "the version", WITH_FAB_HEADERS, WITH_ONE_RANGE);
    scan_integer(s, "the way of writing", 0, 1);
    scan_integer(s, "the count of variables", (int64_t)all->components, (int64_t)all->components);
    scan_boxes(s, plot, all);
    scan_places(s, plot, all);
    if (version != WITH_NO_RANGES) {
        scan_ranges(s, all, version != WITH_ONE_RANGE);
    }
    if (version != WITH_FAB_HEADERS) {
        const RealFormat format = scan_real_format(s);
        for (size_t box = 0; box < all->count; box++) {
            all->fabs[box].format = format;
        }
    }
    s->at = past_blanks(s->at);
    scan_require(s, *s->at == '\0', "it has \"%s\" after its end", word_at(s->at).text);
    return version;
}

/* One file of values, which its FABs must fill from end to end. */
typedef struct {
    const Plotfile *plot;
    const MultiFab *all;
    bool has_headers;
    const char *path;
    Text bytes;
    size_t used;
} ValueFile;

static bool pass_fab_header(ValueFile *in, Fab *fab, Error *error) {
    AUTO_FREE char *place = formatted("%s, at byte %zu", in->path, in->used);
    const int64_t components = (int64_t)in->all->components;
    Scanner s = {.path = place, .at = text_string(&in->bytes) + in->used, .error = error};
    scan_mark(&s, "FAB");
    fab->format = scan_real_format(&s);
    const IndexBox box = scan_box(&s, in->plot->dimensions);
    scan_require(&s, same_indices(&box, &fab->stored), "its box differs from box %td in %s",
                 fab - in->all->fabs, in->all->path);
    scan_integer(&s, "the count of variables", components, components);
    scan_require(&s, *s.at == '\n', "the line before its values does not end");
    in->used = (size_t)(s.at + 1 - text_string(&in->bytes));
    return !s.failed;
}

static bool find_values(ValueFile *in, Fab *fab, Error *error) {
    const ptrdiff_t box = fab - in->all->fabs;
    if (fab->offset != in->used) {
        return fail(error,
                    "%s: box %td of %s starts at byte %zu, and what is before it ends at %zu",
                    in->path, box, in->all->path, fab->offset, in->used);
    }
    if (in->has_headers && !pass_fab_header(in, fab, error)) {
        return false;
    }
    fab->path = in->path;
    fab->bytes = (const unsigned char *)text_string(&in->bytes) + in->used;
    in->used += index_count(&fab->stored) * in->all->components * fab->format.type.size;
    return in->used <= in->bytes.length ||
           fail(error, "%s: it is cut short: it has %zu bytes, and box %td ends at byte %zu",
                in->path, in->bytes.length, box, in->used);
}

static int by_file_and_offset(const void *a, const void *b) {
    const Fab *first = *(Fab *const *)a;
    const Fab *second = *(Fab *const *)b;
    const int order = strcmp(first->name, second->name);
    return order != 0 ? order : ORDER_OF(first->offset, second->offset);
}

static bool load_values(DataFile *file, Plotfile *plot, const MultiFab *all, bool has_headers,
                        Error *error) {
    AUTO_FREE Fab **sorted = NEW(Fab *, all->count);
    for (size_t box = 0; box < all->count; box++) {
        sorted[box] = &all->fabs[box];
    }
    qsort(sorted, all->count, sizeof(Fab *), by_file_and_offset);
    bool good = true;
    for (size_t next = 0; good && next < all->count;) {
        const char *name = sorted[next]->name;
        ValueFile in = {plot, all, has_headers, .path = data_file_link(file, name, error)};
        good = in.path != NULL && data_file_load(file, in.path, &in.bytes, error);
        arena_keep(&plot->arena, in.bytes.data);
        words_add(&plot->files, name);
        for (; good && next < all->count && same_text(sorted[next]->name, name); next++) {
            good = find_values(&in, sorted[next], error);
        }
        good = good && (in.used == in.bytes.length ||
                        fail(error, "%s: it has %zu bytes, and the boxes in %s fill only %zu",
                             in.path, in.bytes.length, all->path, in.used));
    }
    return good;
}

bool plot_read_multifab(DataFile *file, Plotfile *plot, MultiFab *all, size_t box_count,
                        Error *error) {
    if (!data_file_reserve(file, box_count, sizeof(Fab), error)) {
        return false;
    }
    AUTO_FREE char *name = formatted("%s_H", all->name);
    Scanner s = scanner_open(file, name, &plot->arena, error);
    words_add(&plot->files, name);
    all->path = s.path;
    all->count = box_count;
    all->fabs = TAKE(&plot->arena, Fab, box_count);
    const int64_t version = scan_list(&s, plot, all);
    if (version != WITH_NO_RANGES) {
        words_add_once(&file->not_compared, "the ranges of its boxes");
    }
    return !s.failed && load_values(file, plot, all, version == WITH_FAB_HEADERS, error);
}

Numbers fab_values(const Fab *fab, size_t component) {
    const size_t count = index_count(&fab->stored);
    return numbers_of_bytes(fab->bytes + component * count * fab->format.type.size,
                            fab->format.type, count, fab->format.big_endian);
}
