#include "harness/formats/netcdf/records.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/size_limits.h"
#include "harness/formats/array_tiles.h"

#include <math.h>

/* A variable at one time, which is an array without that index. */
typedef struct {
    ArraySource source;
    const Variable *variable;
    const VariableReader *reader;
    int time;
    size_t record;
    bool is_blank; /* all its values are fill values */
} RecordSource;

/* The slab of the variable that a slab of the record is. */
static Slab slab_in_variable(const RecordSource *r, const Slab *slab) {
    Slab whole = slab_of_all(&r->variable->extent);
    for (size_t a = 0, own = 0; a < whole.extent.rank; a++) {
        const bool is_time = r->variable->dimensions[a] == r->time;
        whole.start[a] = is_time ? r->record : slab->start[own];
        whole.extent.sizes[a] = is_time ? 1 : slab->extent.sizes[own++];
    }
    return whole;
}

static bool read_stored(const RecordSource *r, const Slab *slab, SlabValues *values, Error *error) {
    const Slab whole = slab_in_variable(r, slab);
    if (!r->reader->stored->read(r->reader->stored, &whole, values, error)) {
        return false;
    }
    coding_drop_signs(r->variable, &r->reader->coding, values);
    return true;
}

static bool read_record(ArraySource *source, const Slab *slab, SlabValues *values, Error *error) {
    const RecordSource *r = (const RecordSource *)source;
    if (!read_stored(r, slab, values, error)) {
        return false;
    }
    if (r->is_blank) {
        mark_all_as_fills(values);
    } else {
        coding_unpack(&r->reader->coding, values);
    }
    return true;
}

/* The first tile nearly always shows that it does not. */
static bool has_only_lone_marks(RecordSource *r, bool *has, Error *error) {
    enum { TILE_VALUES = 4096 };
    ArrayTiling tiling;
    if (!tiling_for(&(ArraySource *){&r->source}, 1, TILE_VALUES, &tiling, error)) {
        return false;
    }
    *has = true;
    for (size_t tile = 0; *has && tile < tiling.count; tile++) {
        const Slab slab = tile_slab(&tiling, tile);
        AUTO(slab_values_free) SlabValues values = {0};
        if (!read_stored(r, &slab, &values, error)) {
            return false;
        }
        *has = has_only(&values, r->reader->coding.lone_mark);
    }
    return true;
}

/* Makes the record ready to be read. Its place is then the caller's to free. */
static bool open_record(RecordSource *r, Error *error) {
    const Variable *v = r->variable;
    const Coding *coding = &r->reader->coding;
    const bool is_float = variable_number_type(v).kind == REAL_NUMBER;
    for (size_t a = 0, own = 0; a < v->extent.rank; a++) {
        if (v->dimensions[a] != r->time) {
            r->source.chunk[own++] = r->reader->stored->chunk[a];
        }
    }
    r->source.place = copy_of(v->place);
    r->source.is_packed = r->reader->stored->is_packed;
    r->source.notation = notation_of_type(is_float, v->size);
    r->source.notation.step = !is_float && coding->scales > 0 ? fabs((double)coding->scale) : 0.0;
    r->source.read = read_record;
    r->is_blank = v->has_gaps && v->extent.rank == 0; /* as a grid_mapping, which needs no value */
    return r->is_blank || !coding->has_lone_mark || has_only_lone_marks(r, &r->is_blank, error);
}

/* An unlimited dimension is as long as its longest dataset, and libnetcdf pads the others. Only a
 * variable with chunks can have such a dimension. */
static bool is_padded(const NetcdfFile *netcdf, const Variable *v) {
    Extent stored;
    return variable_chunk(v, (size_t[MAX_RANK]){0}) &&
           !(hdf5_extent(netcdf->store.path, v->name, &stored, IGNORED_ERROR) &&
             same_extent(&stored, &v->extent));
}

/* Unpacking would round long integers, so those must be seen before anything is compared. And a
 * variable with gaps or padding may be vast in a tiny file. */
static bool may_stay_in_file(const NetcdfFile *netcdf, const Variable *v, const Coding *coding,
                             size_t count) {
    const bool may_be_long = v->type == NC_INT64 || v->type == NC_UINT64;
    const bool is_vast = count > MAX_DATA_BYTES / sizeof(double);
    return !(may_be_long && coding->scales + coding->offsets > 0) &&
           !(is_vast && (v->has_gaps || is_padded(netcdf, v)));
}

static bool read_numbers(NetcdfFile *netcdf, DataFile *file, RecordSource record, const Slab *slab,
                         NamedArray *item, Error *error) {
    const Variable *v = record.variable;
    VariableReader *reader = &netcdf->readers[v - netcdf->variables.items];
    if (reader->stored == NULL) {
        if (!coding_read(v, &reader->coding, error)) {
            return false;
        }
        reader->stored = stored_numbers_of(netcdf, v, record.time);
    }
    const size_t count = extent_count(&slab->extent);
    const bool may_stay = may_stay_in_file(netcdf, v, &reader->coding, count);
    const size_t *chunk = reader->stored->chunk[0] > 0 ? reader->stored->chunk : NULL;
    const bool fits =
        may_stay && array_stays_in_file(file, count)
            ? data_file_has_room(file, chunk_count(reader->stored->chunk, v->extent.rank), v->size,
                                 error)
            : slab_reserve(file, slab, sizeof(double), chunk, v->size, v->name, error);
    if (!fits) {
        return false;
    }
    record.reader = reader;
    const bool good = open_record(&record, error);
    ArraySource *source = duplicate(&record, 1, sizeof record);
    if (!good) {
        array_source_free(&source);
        return false;
    }
    return may_stay ? array_take(file, source, item, error) : array_load(source, item, error);
}

/* The order of its dimensions and the attributes that say what the bytes mean count too. */
static void set_digest(const Variable *v, void *raw, const Extent *kept, Hash *digest) {
    const size_t count = extent_count(kept);
    uint64_t bits = hash_more(extent_hash(kept), (const char *)&v->type, sizeof v->type);
    bits = hash_strings(bits, v->dimension_names, is_numeric(v->type) ? v->extent.rank : 0);
    bits = hash_raw_values(bits, v->type, raw, count, v->size);
    if (is_numeric(v->type) && count > 0) {
        Coding c;
        if (!coding_read(v, &c, IGNORED_ERROR)) {
            return;
        }
        AUTO(text_free) Text meaning = {0};
        text_printf(&meaning, "%d %zu %La %La", c.is_unsigned, c.scales, c.scale, c.offset);
        for (size_t m = 0; m < c.mark_count; m++) {
            text_printf(&meaning, " %La", c.marks[m]);
        }
        bits = hash_more(bits, meaning.data, meaning.length);
    }
    *digest = hash_of(bits);
}

void variable_read_record(NetcdfFile *netcdf, DataFile *file, const Variable *v, int time,
                          size_t record, NamedArray *item) {
    RecordSource r = {.variable = v, .time = time, .record = record};
    Extent *kept = &r.source.extent;
    for (size_t a = 0; a < v->extent.rank; a++) {
        if (v->dimensions[a] != time) {
            kept->sizes[kept->rank++] = v->extent.sizes[a];
        }
    }
    const Slab all = slab_of_all(kept);
    const Slab slab = slab_in_variable(&r, &all);
    Error why;
    if (variable_is_readable(v, &why) &&
        (is_numeric(v->type) || fail(&why, "%s: it holds text, not numbers", v->place)) &&
        extent_suits_array(kept, v->place, &why) &&
        read_numbers(netcdf, file, r, &slab, item, &why)) {
        return;
    }
    AUTO_FREE void *raw = NULL;
    const bool has_bytes = variable_read_raw(file, v, &slab, &raw, &why);
    array_refuse(item, why.text);
    if (has_bytes) {
        item->use = is_numeric(v->type) && extent_count(kept) > 0 ? UNREAD_FIELD : NO_FIELD;
        set_digest(v, raw, kept, &item->digest);
    }
}

#endif
