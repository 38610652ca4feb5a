/* A dataset of numbers as an ArraySource. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME

typedef struct {
    ArraySource source;
    Stored stored;
} DatasetSource;

bool stored_plain_type(const Stored *stored, StoredType *type) {
    const hid_t floats[] = {*h5.T_IEEE_F64LE_g, *h5.T_IEEE_F32LE_g, *h5.T_IEEE_F64BE_g,
                            *h5.T_IEEE_F32BE_g};
    const size_t size = h5.Tget_size(stored->type);
    const H5T_order_t order = h5.Tget_order(stored->type);
    *type = (StoredType){.number = {REAL_NUMBER, size}, .big_endian = order == H5T_ORDER_BE};
    if (h5.Tget_class(stored->type) == H5T_INTEGER) {
        const bool is_signed = h5.Tget_sign(stored->type) != H5T_SGN_NONE;
        type->number.kind = is_signed ? SIGNED_NUMBER : UNSIGNED_NUMBER;
        return (size == 1 || size == 2 || size == 4 || size == 8) &&
               h5.Tget_precision(stored->type) == 8 * size && h5.Tget_offset(stored->type) == 0;
    }
    bool is_ieee = false;
    for (size_t i = 0; !is_ieee && i < COUNT(floats); i++) {
        is_ieee = h5.Tequal(stored->type, floats[i]) > 0;
    }
    return is_ieee;
}

static bool read_dataset(ArraySource *source, const Slab *slab, SlabValues *values, Error *error) {
    return stored_values(&((const DatasetSource *)source)->stored, slab, values, error);
}

static void release_dataset(ArraySource *source) {
    HOLD_LIBRARIES;
    stored_free(&((DatasetSource *)source)->stored);
}

/* NULL unless its values lie in the file as they are, in one piece. */
static ArraySource *source_in_one_piece(const Stored *stored, FILE *stream) {
    StoredType type;
    if (h5.Pget_layout(stored->creation) != H5D_CONTIGUOUS || !stored_plain_type(stored, &type)) {
        return NULL;
    }
    const haddr_t offset = h5.Dget_offset(stored->id);
    const size_t bytes = saturated_product(extent_count(&stored->extent), type.number.size);
    if (offset == HADDR_UNDEF || h5.Dget_storage_size(stored->id) != bytes) {
        return NULL;
    }
    FlatSource *flat = NEW(FlatSource, 1);
    *flat = flat_source(stream, stored->place, &stored->extent, type, (size_t)offset);
    return &flat->source;
}

ArraySource *stored_source(Stored *stored, FILE *stream) {
    ArraySource *flat = source_in_one_piece(stored, stream);
    if (flat != NULL) {
        return flat;
    }
    DatasetSource *dataset = NEW(DatasetSource, 1);
    dataset->source =
        (ArraySource){.place = copy_of(stored->place),
                      .extent = stored->extent,
                      .is_packed = h5.Pget_nfilters(stored->creation) > 0,
                      .notation = notation_of_type(h5.Tget_class(stored->type) == H5T_FLOAT,
                                                   h5.Tget_size(stored->type)),
                      .read = read_dataset,
                      .release = release_dataset};
    stored_chunk(stored, dataset->source.chunk);
    dataset->stored = *stored;
    *stored = (Stored){0};
    return &dataset->source;
}

ArraySource *hdf5_source_of(const char *path, FILE *stream, const char *name) {
    HANDLE root = hdf5_open_file(path, IGNORED_ERROR);
    AUTO(stored_free) Stored stored = {0};
    return root >= 0 && stored_open(root, path, name, &stored, IGNORED_ERROR) &&
                   is_number_type(stored.type)
               ? stored_source(&stored, stream)
               : NULL;
}

#endif
