/* A variable's values, as libnetcdf gives them. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME

bool is_numeric(nc_type type) {
    return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}

NumberType variable_number_type(const Variable *v) {
    switch (v->type) {
    case NC_FLOAT:
    case NC_DOUBLE:
        return (NumberType){REAL_NUMBER, v->size};
    case NC_UBYTE:
    case NC_USHORT:
    case NC_UINT:
    case NC_UINT64:
        return (NumberType){UNSIGNED_NUMBER, v->size};
    default:
        return (NumberType){SIGNED_NUMBER, v->size};
    }
}

bool variable_chunk(const Variable *v, size_t *chunk) {
    int storage = NC_CONTIGUOUS;
    size_t sizes[MAX_RANK] = {0};
    if (nc.inq_var_chunking(v->group, v->id, &storage, sizes) != NC_NOERR ||
        storage != NC_CHUNKED) {
        return false;
    }
    for (size_t a = 0; a < v->extent.rank; a++) {
        chunk[a] = sizes[a] > 0 ? sizes[a] : 1;
    }
    return true;
}

bool variable_is_readable(const Variable *v, Error *error) {
    if (v->problem != NULL) {
        return fail(error, "%s", v->problem);
    }
    return v->type <= NC_MAX_ATOMIC_TYPE ||
           fail(error, "%s: its type is the file's own, and no plain number", v->place);
}

bool variable_read_raw(DataFile *file, const Variable *v, const Slab *slab, void **raw,
                       Error *error) {
    const size_t count = extent_count(&slab->extent);
    size_t chunk[MAX_RANK] = {0};
    if (!variable_is_readable(v, error) ||
        !slab_reserve(file, slab, sizeof(double), variable_chunk(v, chunk) ? chunk : NULL, v->size,
                      v->name, error)) {
        return false;
    }
    *raw = allocate(count, v->size);
    return count == 0 ||
           netcdf_succeeded(nc.get_vara(v->group, v->id, slab->start, slab->extent.sizes, *raw),
                            v->place, error);
}

uint64_t hash_raw_values(uint64_t bits, nc_type type, void *raw, size_t count, size_t size) {
    if (type != NC_STRING) {
        return hash_more(bits, raw, count * size);
    }
    bits = hash_strings(bits, raw, count);
    nc.free_string(count, raw);
    return bits;
}

#endif
