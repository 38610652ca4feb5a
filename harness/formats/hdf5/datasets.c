/* One dataset: whether it may be read, and its numbers. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include <stdlib.h>

/* With no `file`, a virtual dataset is refused. */
static bool open_dataset(DataFile *file, hid_t root, const char *path, const char *name,
                         Stored *stored, Error *error) {
    *stored = (Stored){formatted("%s: %s", path, name)};
    stored->id = hdf5_open_object(root, name, stored->place, error);
    if (stored->id < 0) {
        return false;
    }
    if (h5.Iget_type(stored->id) != H5I_DATASET) {
        return fail(error, "%s: it is no dataset", stored->place);
    }
    stored->creation = h5.Dget_create_plist(stored->id);
    if (stored->creation < 0) {
        return hdf5_fail(stored->place, "it is damaged", error);
    }
    /* This comes first, since asking for a virtual dataset's extent may open its sources. */
    stored->is_virtual = h5.Pget_layout(stored->creation) == H5D_VIRTUAL;
    if ((stored->is_virtual && file == NULL) || h5.Pget_external_count(stored->creation) != 0) {
        return fail(error, "%s: it %s, which is not followed", stored->place,
                    stored->is_virtual ? "is a virtual dataset" : "has external storage");
    }
    if (stored->is_virtual && !virtual_find_bands(file, stored, error)) {
        return false;
    }
    hsize_t sizes[H5S_MAX_RANK];
    stored->type = h5.Dget_type(stored->id);
    stored->space = h5.Dget_space(stored->id);
    const int rank = h5.Sget_simple_extent_dims(stored->space, sizes, NULL);
    if (stored->type < 0 || rank < 0 || rank > MAX_RANK) {
        return hdf5_fail(stored->place, "it is damaged", error);
    }
    stored->extent.rank = h5.Sget_simple_extent_type(stored->space) == H5S_NULL ? 1 : (size_t)rank;
    for (int a = 0; a < rank; a++) {
        stored->extent.sizes[a] = (size_t)sizes[a];
    }
    return true;
}

bool stored_open(hid_t root, const char *path, const char *name, Stored *stored, Error *error) {
    return open_dataset(NULL, root, path, name, stored, error);
}

bool stored_open_joined(DataFile *file, hid_t root, const char *name, Stored *stored,
                        Error *error) {
    return open_dataset(file, root, file->path, name, stored, error);
}

void stored_free(Stored *stored) {
    free(stored->bands);
    hdf5_close(&stored->space);
    hdf5_close(&stored->type);
    hdf5_close(&stored->creation);
    hdf5_close(&stored->id);
    free(stored->place);
}

bool stored_has_filters(const Stored *stored, Error *error) {
    const int count = h5.Pget_nfilters(stored->creation);
    for (int i = 0; i < count; i++) {
        char name[64] = "";
        const H5Z_filter_t filter = h5.Pget_filter2(stored->creation, (unsigned)i, NULL, NULL, NULL,
                                                    sizeof name - 1, name, NULL);
        if (filter < 0 || h5.Zfilter_avail(filter) <= 0) {
            return fail(error,
                        "%s: it is packed by the filter %d (%s), which libhdf5 lacks, and no "
                        "plugin is loaded; write it with gzip or with none",
                        stored->place, filter, name[0] != '\0' ? name : "unnamed");
        }
    }
    return true;
}

bool stored_chunk(const Stored *stored, size_t *chunk) {
    hsize_t sizes[MAX_RANK] = {0};
    if (h5.Pget_layout(stored->creation) != H5D_CHUNKED) {
        return false;
    }
    h5.Pget_chunk(stored->creation, MAX_RANK, sizes);
    for (size_t a = 0; a < MAX_RANK; a++) {
        chunk[a] = sizes[a] > 0 ? (size_t)sizes[a] : 1;
    }
    return true;
}

/* Whether each chunk that the slab touches is there, given the corner before the index `a`. */
static bool has_chunks(const Stored *stored, const Slab *slab, const size_t *chunk, size_t a,
                       hsize_t *corner) {
    if (a == slab->extent.rank) {
        hsize_t bytes = 0;
        return h5.Dget_chunk_storage_size(stored->id, corner, &bytes) >= 0 && bytes > 0;
    }
    for (size_t i = 0; i < slab->extent.sizes[a];) {
        const size_t at = slab->start[a] + i * slab->stride[a];
        corner[a] = at - at % chunk[a];
        if (!has_chunks(stored, slab, chunk, a + 1, corner)) {
            return false;
        }
        i += (chunk[a] - at % chunk[a] - 1) / slab->stride[a] + 1;
    }
    return true;
}

bool stored_is_written(const Stored *stored, const Slab *slab) {
    size_t chunk[MAX_RANK];
    hsize_t corner[MAX_RANK + 1] = {0};
    return extent_count(&slab->extent) == 0 ||
           (h5.Dget_storage_size(stored->id) > 0 &&
            (!stored_chunk(stored, chunk) || has_chunks(stored, slab, chunk, 0, corner)));
}

/* libhdf5 would read on past the end of numbers that have no chunks. */
bool stored_fills_its_shape(const Stored *stored, Error *error) {
    const H5D_layout_t layout = h5.Pget_layout(stored->creation);
    if ((layout != H5D_CONTIGUOUS && layout != H5D_COMPACT) || !is_number_type(stored->type)) {
        return true;
    }
    const hsize_t bytes = h5.Dget_storage_size(stored->id); /* 0 if it was never written */
    return bytes == 0 || bytes / h5.Tget_size(stored->type) >= extent_count(&stored->extent) ||
           fail(error, "%s: it is damaged: it has fewer values than its shape needs",
                stored->place);
}

bool stored_is_there(const Stored *stored, const Slab *slab, Error *error) {
    return stored_has_filters(stored, error) && stored_fills_its_shape(stored, error) &&
           (stored_is_written(stored, slab) ||
            fail(error, "%s: %s never written", stored->place,
                 h5.Dget_storage_size(stored->id) > 0 ? "a part of it was" : "it was"));
}

bool stored_is_ready(DataFile *file, const Stored *stored, const Slab *slab, size_t size,
                     Error *error) {
    size_t chunk[MAX_RANK];
    const size_t spent = file->spent;
    const bool good = slab_reserve(file, slab, size, stored_chunk(stored, chunk) ? chunk : NULL,
                                   h5.Tget_size(stored->type), stored->place, error) &&
                      stored_is_there(stored, slab, error);
    file->spent = good ? file->spent : spent;
    return good;
}

bool is_number_type(hid_t type) {
    const H5T_class_t kind = h5.Tget_class(type);
    return (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM) &&
           h5.Tget_size(type) <= sizeof(double);
}

bool stored_holds_numbers(const Stored *stored, Error *error) {
    return is_number_type(stored->type) ||
           fail(error, "%s: it holds %s", stored->place,
                h5.Tget_class(stored->type) == H5T_STRING
                    ? "text, not numbers"
                    : "no plain integers or floats of up to 64 bits");
}

static bool read_slab(const Stored *stored, const Slab *slab, hid_t as, void *values,
                      Error *error) {
    hsize_t start[MAX_RANK];
    hsize_t stride[MAX_RANK];
    hsize_t count[MAX_RANK];
    for (size_t a = 0; a < MAX_RANK; a++) {
        start[a] = slab->start[a];
        stride[a] = slab->stride[a];
        count[a] = slab->extent.sizes[a];
    }
    HANDLE memory = h5.Screate_simple((int)slab->extent.rank, count, NULL);
    return ((slab->extent.rank == 0 || h5.Sselect_hyperslab(stored->space, H5S_SELECT_SET, start,
                                                            stride, count, NULL) >= 0) &&
            h5.Dread(stored->id, as, memory, stored->space, H5P_DEFAULT, values) >= 0) ||
           hdf5_fail(stored->place, "it is damaged", error);
}

/* Reads the bytes as they are stored if we know their type, and else has libhdf5 widen them. */
static bool read_bytes(const Stored *stored, const Slab *slab, void *bytes, StoredType *type,
                       Error *error) {
    HOLD_LIBRARIES;
    if (stored_plain_type(stored, type)) {
        return read_slab(stored, slab, stored->type, bytes, error);
    }
    *type = (StoredType){{REAL_NUMBER, sizeof(double)}, NATIVE_IS_BIG_ENDIAN};
    if (h5.Tget_class(stored->type) == H5T_FLOAT) {
        return read_slab(stored, slab, *h5.T_NATIVE_DOUBLE_g, bytes, error);
    }
    const bool is_signed = h5.Tget_sign(stored->type) != H5T_SGN_NONE;
    type->number.kind = is_signed ? SIGNED_NUMBER : UNSIGNED_NUMBER;
    return read_slab(stored, slab, is_signed ? *h5.T_NATIVE_INT64_g : *h5.T_NATIVE_UINT64_g, bytes,
                     error);
}

bool stored_values(const Stored *stored, const Slab *slab, SlabValues *values, Error *error) {
    *values = slab_values_for(slab);
    if (values->count == 0 || chunks_read(stored, slab, values)) {
        return true;
    }
    StoredType type;
    if (!read_bytes(stored, slab, values->values, &type, error)) {
        return false;
    }
    slab_values_decode(values, type);
    return true;
}

bool stored_numbers(DataFile *file, const Stored *stored, const Slab *slab, double **values,
                    Error *error) {
    if (!stored_holds_numbers(stored, error)) {
        return false;
    }
    if (stored->is_virtual) {
        *values = virtual_read(file, stored, slab, false, error);
        return *values != NULL;
    }
    AUTO(slab_values_free) SlabValues read = {0};
    const bool good = stored_is_ready(file, stored, slab, sizeof(double), error) &&
                      stored_values(stored, slab, &read, error) &&
                      slab_values_are_exact(&read, stored->place, error);
    *values = read.values;
    read.values = NULL;
    return good;
}

bool stored_integers(DataFile *file, const Stored *stored, const Slab *slab, int64_t **values,
                     Error *error) {
    const size_t count = extent_count(&slab->extent);
    if (count > 0 && h5.Tget_class(stored->type) != H5T_INTEGER) {
        return fail(error, "%s: it must hold integers", stored->place);
    }
    if (stored->is_virtual) {
        *values = virtual_read(file, stored, slab, true, error);
        return *values != NULL;
    }
    if (!stored_is_ready(file, stored, slab, sizeof **values, error)) {
        return false;
    }
    *values = NEW(int64_t, count);
    return count == 0 || read_slab(stored, slab, *h5.T_NATIVE_INT64_g, *values, error);
}

bool hdf5_extent(const char *path, const char *name, Extent *extent, Error *error) {
    HANDLE root = hdf5_open_file(path, error);
    AUTO(stored_free) Stored stored = {0};
    const bool good = root >= 0 && stored_open(root, path, name, &stored, error);
    *extent = stored.extent;
    return good;
}

bool hdf5_read_slab(DataFile *file, const char *path, const char *name, const Slab *slab,
                    double **values, Error *error) {
    HANDLE root = hdf5_open_file(path, error);
    AUTO(stored_free) Stored stored = {0};
    return root >= 0 && stored_open(root, path, name, &stored, error) &&
           stored_numbers(file, &stored, slab, values, error);
}

#endif
