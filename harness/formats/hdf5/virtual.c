/* Virtual datasets that join rows of datasets in other files, as a parallel writer's main file
 * does. We read the sources ourselves. libhdf5 would look for them in other folders too, and would
 * give fill values for one that is missing. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/files.h"
#include "harness/base/sorting.h"

#include <stdlib.h>

typedef ssize_t NameGetter(hid_t creation, size_t index, char *name, size_t size);

static char *name_of_source(NameGetter *get, const Stored *stored, size_t index) {
    const ssize_t length = get(stored->creation, index, NULL, 0);
    char *name = NEW(char, length > 0 ? (size_t)length + 1 : 1);
    if (length > 0) {
        get(stored->creation, index, name, (size_t)length + 1);
    }
    return name;
}

/* The rows that a selection spans. False if it has no end, or is of one number with no index. */
static bool rows_selected(hid_t space, size_t *start, size_t *count) {
    hsize_t low[H5S_MAX_RANK] = {0};
    hsize_t high[H5S_MAX_RANK] = {0};
    const bool good = h5.Sget_simple_extent_dims(space, NULL, NULL) > 0 &&
                      h5.Sget_select_npoints(space) > 0 &&
                      h5.Sget_select_bounds(space, low, high) >= 0;
    *start = (size_t)low[0];
    *count = (size_t)(high[0] - low[0]) + 1;
    return good;
}

/* VTK names a source by the path that its writer was given, and puts it beside the main file. An
 * absolute path is never followed, or a copy of a result would be read with the original's parts.
 */
static const char *find_source(DataFile *file, const char *name, Error *error) {
    if (same_text(name, ".")) {
        return file->path;
    }
    const char *path = name[0] != '/' ? data_file_link(file, name, error) : NULL;
    return path != NULL ? path : data_file_link(file, path_name(name), error);
}

static bool add_band(DataFile *file, Stored *stored, size_t index, Error *error) {
    enum { OPENING_COST = 1024 };
    HANDLE own = h5.Pget_virtual_vspace(stored->creation, index);
    HANDLE source = h5.Pget_virtual_srcspace(stored->creation, index);
    AUTO_FREE char *name = name_of_source(h5.Pget_virtual_filename, stored, index);
    const hssize_t values = h5.Sget_select_npoints(own);
    if (values == 0) {
        return true;
    }
    Band band = {.values = (size_t)values, .is_whole = h5.Sget_select_type(source) == H5S_SEL_ALL};
    size_t source_rows = 0;
    if (!rows_selected(own, &band.start, &band.rows) ||
        (!band.is_whole &&
         !(rows_selected(source, &band.source_start, &source_rows) && source_rows == band.rows))) {
        return fail(error, "%s: it is a virtual dataset that does more than join rows",
                    stored->place);
    }
    band.path = find_source(file, name, error);
    band.name = arena_keep(&file->arena, name_of_source(h5.Pget_virtual_dsetname, stored, index));
    *APPEND(stored->bands, stored->band_count) = band;
    return band.path != NULL && data_file_reserve(file, 1, OPENING_COST, error);
}

static int by_start(const void *a, const void *b) {
    return ORDER_OF(((const Band *)a)->start, ((const Band *)b)->start);
}

bool virtual_find_bands(DataFile *file, Stored *stored, Error *error) {
    size_t count = 0;
    h5.Pget_virtual_count(stored->creation, &count);
    for (size_t i = 0; i < count; i++) {
        if (!add_band(file, stored, i, error)) {
            return false;
        }
    }
    if (stored->band_count > 1) {
        qsort(stored->bands, stored->band_count, sizeof *stored->bands, by_start);
    }
    for (size_t i = 1; i < stored->band_count; i++) {
        if (stored->bands[i].start < stored->bands[i - 1].start + stored->bands[i - 1].rows) {
            return fail(error, "%s: it is a virtual dataset with two sources for its row %zu",
                        stored->place, stored->bands[i].start);
        }
    }
    return true;
}

/* Free it either way. */
static bool open_source(const Stored *whole, const Band *band, Stored *source, Error *error) {
    HANDLE root = hdf5_open_file(band->path, error);
    if (root < 0 || !stored_open(root, band->path, band->name, source, error)) {
        return false;
    }
    const size_t length = source->extent.sizes[0];
    Extent own = source->extent;
    Extent needed = whole->extent;
    own.sizes[0] = needed.sizes[0] = band->rows;
    return (same_extent(&own, &needed) && extent_count(&needed) == band->values &&
            (band->is_whole ? length == band->rows
                            : band->rows <= length && band->source_start <= length - band->rows) &&
            h5.Tget_class(source->type) == h5.Tget_class(whole->type)) ||
           fail(error, "%s: it does not have the type and the rows that %s takes from it",
                source->place, whole->place);
}

/* Copies what a band has of the slab to its place among the values, and counts those rows. */
static bool read_band(DataFile *file, const Stored *stored, const Band *band, const Slab *slab,
                      bool as_integers, char *values, size_t *rows_read, Error *error) {
    const size_t slab_end = slab->start[0] + slab->extent.sizes[0];
    const size_t first = band->start > slab->start[0] ? band->start : slab->start[0];
    const size_t end = band->start + band->rows < slab_end ? band->start + band->rows : slab_end;
    if (first >= end) {
        return true;
    }
    Slab part = *slab;
    part.start[0] = band->source_start + first - band->start;
    part.extent.sizes[0] = end - first;
    AUTO(stored_free) Stored source = {0};
    AUTO_FREE int64_t *integers = NULL;
    AUTO_FREE double *numbers = NULL;
    if (!open_source(stored, band, &source, error) ||
        !(as_integers ? stored_integers(file, &source, &part, &integers, error)
                      : stored_numbers(file, &source, &part, &numbers, error))) {
        return false;
    }
    const size_t bytes = extent_count(&part.extent) * sizeof(double);
    memcpy(values + bytes / (end - first) * (first - slab->start[0]),
           as_integers ? (const void *)integers : numbers, bytes);
    *rows_read += end - first;
    if (!as_integers) {
        words_add_once(&file->sources, band->path);
    }
    return true;
}

void *virtual_read(DataFile *file, const Stored *stored, const Slab *slab, bool as_integers,
                   Error *error) {
    const size_t count = extent_count(&slab->extent);
    for (size_t i = 0; i < stored->band_count; i++) {
        data_file_note_size(file, stored->bands[i].path);
    }
    if (!data_file_has_room(file, count, sizeof(double), error)) {
        return NULL;
    }
    char *values = allocate(count, sizeof(double));
    size_t rows = 0;
    bool good = true;
    for (size_t i = 0; good && i < stored->band_count; i++) {
        good = read_band(file, stored, &stored->bands[i], slab, as_integers, values, &rows, error);
    }
    if (good && rows < slab->extent.sizes[0]) {
        good = stored->gaps_are_zeros
                   ? data_file_reserve(file, count, sizeof(int64_t), error)
                   : fail(error, "%s: a part of it is in none of its sources", stored->place);
    }
    if (!good) {
        free(values);
        return NULL;
    }
    return values;
}

bool virtual_content(DataFile *file, const Stored *stored, Text *content) {
    size_t rows = 0;
    for (size_t i = 0; i < stored->band_count; i++) {
        AUTO(stored_free) Stored source = {0};
        Error unused;
        if (!open_source(stored, &stored->bands[i], &source, &unused) ||
            !stored_content(file, &source, content)) {
            return false;
        }
        rows += stored->bands[i].rows;
    }
    return rows == stored->extent.sizes[0];
}

#endif
