/* The tables of counts and offsets, and whether a dataset fits them. */
#include "harness/formats/hdf5/vtkhdf/surveyor.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/sorting.h"

#include <stdlib.h>

bool survey_starts(const Surveyor *s, const char *name, size_t column, size_t columns,
                   size_t **starts) {
    size_t *table = NULL;
    *starts = new_sizes(s, s->mesh->step_count);
    if (!s->mesh->has_steps) {
        return true;
    }
    if (!take_table(s->v, s->steps, name, s->mesh->step_count * columns, &table, s->error)) {
        return false;
    }
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        (*starts)[step] = table[step * columns + column];
    }
    return true;
}

bool survey_sums(const Surveyor *s, const char *group, const char *name, size_t **sums) {
    const Stored *stored = take_dataset(s->v, group, name, s->error);
    size_t *table = NULL;
    if (stored == NULL || !take_table(s->v, group, name, s->parts, &table, s->error)) {
        return false;
    }
    if (!s->mesh->has_steps && extent_count(&stored->extent) > s->parts) {
        return fail(s->error, "%s: it has more entries than NumberOfPoints", stored->place);
    }
    *sums = new_sizes(s, s->parts + 1);
    for (size_t part = 0; part < s->parts; part++) {
        (*sums)[part + 1] = (*sums)[part] + table[part];
    }
    return true;
}

static int by_start(const void *a, const void *b) {
    return ORDER_OF(((const RowRange *)a)->start, ((const RowRange *)b)->start);
}

bool ranges_fit(const Surveyor *s, const Stored *stored, RowRange *ranges) {
    const size_t length = stored->extent.sizes[0];
    size_t reach = 0;
    qsort(ranges, s->mesh->step_count, sizeof *ranges, by_start);
    for (size_t i = 0; i < s->mesh->step_count; i++) {
        if (ranges[i].start > reach) {
            return fail(s->error, "%s: the offsets in Steps give its row %zu to no step",
                        stored->place, reach);
        }
        if (i > 0 && ranges[i].start > ranges[i - 1].start && ranges[i].start < reach &&
            ranges[i].end > reach) {
            return fail(s->error,
                        "%s: by the file's counts and offsets, two steps overlap at row %zu",
                        stored->place, ranges[i].start);
        }
        reach = ranges[i].end > reach ? ranges[i].end : reach;
    }
    return (stored->extent.rank > 0 && reach == length) ||
           fail(s->error, "%s: it has %zu rows, and the file's counts and offsets need %zu",
                stored->place, length, reach);
}

bool rows_fit(const Surveyor *s, const SharedRows *rows) {
    AUTO_FREE RowRange *ranges = NEW(RowRange, s->mesh->step_count);
    for (size_t step = 0; step < s->mesh->step_count; step++) {
        const size_t *sums = rows->sums + s->mesh->first_parts[step];
        const size_t count = sums[s->mesh->part_counts[step]] - sums[0];
        ranges[step] = (RowRange){rows->starts[step], rows->starts[step] + count};
    }
    return ranges_fit(s, rows->stored, ranges);
}

bool survey_rows(const Surveyor *s, const char *group, const char *name, Tally tally, size_t width,
                 SharedRows *rows) {
    *rows = (SharedRows){take_dataset(s->v, group, name, s->error), tally.sums, tally.starts};
    if (rows->stored == NULL || !rows_fit(s, rows)) {
        return false;
    }
    const Extent *extent = &rows->stored->extent;
    return extent_count(extent) == saturated_product(extent->sizes[0], width) ||
           fail(s->error, "%s: each of its rows needs %zu number%s", rows->stored->place, width,
                plural(width));
}

/* The fewest partitions, of the first `most`, that have so many things between them. */
static size_t parts_holding(const size_t *sums, size_t most, size_t count) {
    size_t least = 0;
    while (least < most) {
        const size_t middle = (least + most) / 2;
        if (sums[middle] < count) {
            least = middle + 1;
        } else {
            most = middle;
        }
    }
    return least;
}

/* When VTK joins the files of a parallel run, it gives no source for the offsets of a partition
 * with no lists, which are a single 0. It leaves no room for them either, so those of the later
 * partitions come too early. This moves them to their places. */
static void place_joined_offsets(const Surveyor *s, const size_t *sums, Stored *stored) {
    for (size_t part = 0, band = 0; part < s->parts && band < stored->band_count; part++) {
        const size_t rows = sums[part + 1] - sums[part];
        if (rows == stored->bands[band].rows) {
            stored->bands[band++].start = sums[part];
        } else if (rows > 1) {
            return;
        }
    }
}

bool survey_offsets(const Surveyor *s, const char *group, const char *name, Tally lists,
                    SharedRows *rows) {
    const MeshGroup *mesh = s->mesh;
    const Tally tally = {new_sizes(s, s->parts + 1), new_sizes(s, mesh->step_count)};
    Stored *stored = take_dataset(s->v, group, name, s->error);
    if (stored == NULL) {
        return false;
    }
    for (size_t part = 0; part <= s->parts; part++) {
        tally.sums[part] = lists.sums[part] + part;
    }
    stored->gaps_are_zeros = true;
    if (!mesh->has_steps) {
        place_joined_offsets(s, tally.sums, stored);
    }
    for (size_t step = 0; step < mesh->step_count; step++) {
        tally.starts[step] = lists.starts[step] + mesh->first_parts[step];
    }
    /* Polygonal data whose points move may count new partitions at each step, and yet store its
     * cells only once. Then the partitions that were stored are counted, as VTK's reader does. */
    const bool is_stored_once =
        mesh->type == POLY_DATA && !rows_fit(s, &(SharedRows){stored, tally.sums, tally.starts});
    for (size_t step = 0; is_stored_once && step < mesh->step_count; step++) {
        const size_t before = lists.starts[step];
        tally.starts[step] = before + parts_holding(lists.sums, mesh->first_parts[step], before);
    }
    return survey_rows(s, group, name, tally, 1, rows);
}

#endif
