/* Where a variable's numbers are read from. libnetcdf can read any, but only one thread at a time,
 * and each call is slow. So where we can, we read them as the classic format or HDF5 stores them.
 */
#include "harness/formats/netcdf/records.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/files.h"

#include <stdlib.h>

/* Opens the stream, and checks what must be known before libnetcdf opens the file. */
static bool survey(NetcdfFile *netcdf, Error *error) {
    const char *path = netcdf->store.path;
    AUTO(text_free) Text head = read_head(path, 1 << 16);
    const bool is_classic = classic_has_signature(&head);
    if (!is_classic && !hdf5_has_signature(&head)) {
        return fail(error, "%s: %s", path,
                    path_exists(path) ? "it does not start as a netCDF file does"
                                      : "it is missing");
    }
    size_t length = 0;
    netcdf->stream = data_file_stream(&netcdf->store, &length, error);
    return netcdf->stream != NULL &&
           (is_classic ? classic_is_whole(netcdf->stream, length, path, &netcdf->classic, error)
                       : hdf5_survey(&netcdf->store, &netcdf->faulty, error));
}

bool netcdf_open(const char *path, NetcdfFile *netcdf, Error *error) {
    DataFile *store = &netcdf->store;
    store->path = arena_printf(&store->arena, "%s", path);
    if (!survey(netcdf, error) ||
        !variables_open(store, &netcdf->faulty, &netcdf->variables, error)) {
        return false;
    }
    netcdf->readers = NEW(VariableReader, netcdf->variables.count);
    for (size_t i = 0; i < netcdf->variables.count; i++) {
        netcdf->readers[i].conventions =
            conventions_of(&netcdf->variables, &netcdf->variables.items[i]);
    }
    return true;
}

void netcdf_close(NetcdfFile *netcdf) {
    for (size_t i = 0; netcdf->readers != NULL && i < netcdf->variables.count; i++) {
        array_source_free(&netcdf->readers[i].stored);
    }
    free(netcdf->readers);
    free(netcdf->classic.variables);
    variables_free(&netcdf->variables);
    archive_free(&netcdf->faulty);
    data_file_free(&netcdf->store);
}

typedef struct {
    ArraySource source;
    const Variable *variable;
} LibrarySource;

static bool read_by_library(ArraySource *source, const Slab *slab, SlabValues *values,
                            Error *error) {
    const Variable *v = ((const LibrarySource *)source)->variable;
    *values = slab_values_for(slab);
    {
        HOLD_LIBRARIES;
        const int status =
            nc.get_vara(v->group, v->id, slab->start, slab->extent.sizes, values->values);
        if (!netcdf_succeeded(status, v->place, error)) {
            return false;
        }
    }
    slab_values_decode(values, (StoredType){variable_number_type(v), NATIVE_IS_BIG_ENDIAN});
    return true;
}

static ArraySource *library_source(const Variable *v) {
    LibrarySource *own = NEW(LibrarySource, 1);
    own->source =
        (ArraySource){.place = copy_of(v->place), .extent = v->extent, .read = read_by_library};
    own->variable = v;
    variable_chunk(v, own->source.chunk);
    return &own->source;
}

static ArraySource *classic_source(const NetcdfFile *netcdf, const Variable *v) {
    const ClassicVariable *placed = &netcdf->classic.variables[v->id];
    const StoredType type = {variable_number_type(v), .big_endian = true};
    FlatSource *flat = NEW(FlatSource, 1);
    *flat = flat_source(netcdf->stream, v->place, &v->extent, type, placed->begin);
    flat->record_bytes = placed->in_records ? netcdf->classic.record_bytes : 0;
    return &flat->source;
}

/* NULL unless the dataset of the variable's name is surely all of the variable. It is shorter if
 * another variable has more records, and it is a dimension's if that has the same name. */
static ArraySource *dataset_source(const NetcdfFile *netcdf, const Variable *v) {
    int dimension = 0;
    if (v->has_gaps || nc.inq_dimid(v->group, path_name(v->name), &dimension) == NC_NOERR) {
        return NULL;
    }
    ArraySource *source = hdf5_source_of(netcdf->store.path, netcdf->stream, v->name);
    if (source != NULL && !same_extent(&source->extent, &v->extent)) {
        array_source_free(&source);
    }
    return source;
}

/* Chunks that hold several times would be unpacked again for each. So libnetcdf is to keep all that
 * one time touches, as far as the memory for that lasts. False if each chunk has one time. */
static bool cache_chunks_across_times(NetcdfFile *netcdf, const Variable *v, int time) {
    enum { MOST_BYTES = 512 << 20, SLOTS_PER_CHUNK = 4 };
    size_t chunk[MAX_RANK] = {0};
    size_t chunks = 1;
    bool spans_times = false;
    if (!variable_chunk(v, chunk)) {
        return false;
    }
    for (size_t a = 0; a < v->extent.rank; a++) {
        const bool is_time = v->dimensions[a] == time;
        spans_times = spans_times || (is_time && chunk[a] > 1);
        chunks =
            saturated_product(chunks, is_time ? 1 : (v->extent.sizes[a] + chunk[a] - 1) / chunk[a]);
    }
    const size_t bytes =
        saturated_product(chunks, saturated_product(chunk_count(chunk, v->extent.rank), v->size));
    if (spans_times && bytes <= MOST_BYTES - netcdf->cache_bytes && chunks <= MOST_BYTES / 1024) {
        netcdf->cache_bytes += bytes;
        nc.set_var_chunk_cache(v->group, v->id, bytes, SLOTS_PER_CHUNK * chunks + 1, 1.0F);
    }
    return spans_times;
}

ArraySource *stored_numbers_of(NetcdfFile *netcdf, const Variable *v, int time) {
    enum { WORTH_OPENING = 4096 };
    if (netcdf->classic.count > 0) {
        return classic_source(netcdf, v);
    }
    const bool is_much_read = time != NO_DIMENSION || extent_count(&v->extent) >= WORTH_OPENING;
    const bool is_direct = is_much_read && !cache_chunks_across_times(netcdf, v, time);
    ArraySource *source = is_direct ? dataset_source(netcdf, v) : NULL;
    return source != NULL ? source : library_source(v);
}

#endif
