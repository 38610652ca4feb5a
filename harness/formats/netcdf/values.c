/* A variable's values, by section 2.5 of the CF conventions: fill values become NaN, values outside
 * the valid range are marked as missing, and packed ones are unpacked. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { MOST_MARKS = 64 };

/* It holds every integer of 64 bits, so that fill values compare exactly. */
typedef long double Wide;

typedef struct {
    bool is_unsigned; /* though its type has a sign */
    bool has_fill;    /* so what was never written is marked */
    Wide marks[MOST_MARKS + 1];
    size_t mark_count;
    Wide scale;
    Wide offset;
    size_t scales; /* 0 or 1 */
    size_t offsets;
    Wide valid[2];
    bool valid_is_unpacked; /* against the conventions, but it shows by its type */
} Coding;

bool is_numeric(nc_type type) {
    return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR;
}

static bool is_float(nc_type type) {
    return type == NC_FLOAT || type == NC_DOUBLE;
}

static Wide number_at(const void *raw, nc_type type, bool is_unsigned, size_t i) {
    switch (type) {
    case NC_BYTE:
        return is_unsigned ? (Wide)((const uint8_t *)raw)[i] : (Wide)((const int8_t *)raw)[i];
    case NC_SHORT:
        return is_unsigned ? (Wide)((const uint16_t *)raw)[i] : (Wide)((const int16_t *)raw)[i];
    case NC_INT:
        return is_unsigned ? (Wide)((const uint32_t *)raw)[i] : (Wide)((const int32_t *)raw)[i];
    case NC_INT64:
        return is_unsigned ? (Wide)((const uint64_t *)raw)[i] : (Wide)((const int64_t *)raw)[i];
    case NC_UBYTE:
        return ((const uint8_t *)raw)[i];
    case NC_USHORT:
        return ((const uint16_t *)raw)[i];
    case NC_UINT:
        return ((const uint32_t *)raw)[i];
    case NC_UINT64:
        return (Wide)((const uint64_t *)raw)[i];
    case NC_FLOAT:
        return ((const float *)raw)[i];
    default:
        return ((const double *)raw)[i];
    }
}

/* An attribute that is not there has no numbers. */
static bool read_attribute(const Variable *v, const char *name, bool is_unsigned, size_t most,
                           Wide *numbers, size_t *count, Error *error) {
    nc_type type = NC_NAT;
    *count = 0;
    const int status = nc.inq_att(v->group, v->id, name, &type, count);
    if (status != NC_NOERR) {
        return status == NC_ENOTATT || netcdf_succeeded(status, v->place, error);
    }
    type = plain_type(v->group, type);
    if (!is_numeric(type) || *count == 0 || *count > most) {
        return fail(error, "%s: its %s is not %s", v->place, name,
                    most > 1 ? "a few numbers" : "one number");
    }
    AUTO_FREE void *raw = allocate(*count, sizeof(double));
    if (!netcdf_succeeded(nc.get_att(v->group, v->id, name, raw), v->place, error)) {
        return false;
    }
    for (size_t i = 0; i < *count; i++) {
        numbers[i] = number_at(raw, type, is_unsigned && type == v->type, i);
    }
    return true;
}

static bool is_all(const void *raw, size_t count, const void *value, size_t size) {
    size_t i = 0;
    while (i < count && memcmp((const char *)raw + i * size, value, size) == 0) {
        i++;
    }
    return i == count;
}

/* With no _FillValue, the type's own counts. For bytes it is as likely as any value, and for
 * _Unsigned it is in the middle of the range, so there it counts only if there is nothing else. */
static bool add_default_fill(const Variable *v, const void *raw, size_t count, Coding *c,
                             Error *error) {
    static const Wide DEFAULTS[] = {
        [NC_BYTE] = NC_FILL_BYTE,     [NC_SHORT] = NC_FILL_SHORT,   [NC_INT] = NC_FILL_INT,
        [NC_FLOAT] = NC_FILL_FLOAT,   [NC_DOUBLE] = NC_FILL_DOUBLE, [NC_UBYTE] = NC_FILL_UBYTE,
        [NC_USHORT] = NC_FILL_USHORT, [NC_UINT] = NC_FILL_UINT,     [NC_INT64] = NC_FILL_INT64,
        [NC_UINT64] = NC_FILL_UINT64};
    AUTO_FREE void *fill = allocate(1, sizeof(double));
    int unfilled = 0;
    if (!netcdf_succeeded(nc.inq_var_fill(v->group, v->id, &unfilled, fill), v->place, error)) {
        return false;
    }
    const bool may_be_data = c->is_unsigned || v->size == 1;
    c->has_fill = unfilled == 0 && (c->mark_count > 0 || !may_be_data);
    if (c->mark_count > 0) {
        return true;
    }
    if (unfilled == 0 && (!may_be_data || is_all(raw, count, fill, v->size))) {
        c->marks[c->mark_count++] = number_at(fill, v->type, c->is_unsigned, 0);
    } else if (v->size > 1 || (number_at(raw, v->type, false, 0) == DEFAULTS[v->type] &&
                               is_all(raw, count, raw, v->size))) {
        c->marks[c->mark_count++] = DEFAULTS[v->type];
    }
    return true;
}

static bool read_valid_range(const Variable *v, Coding *c, Error *error) {
    static const char *const NAMES[] = {"valid_min", "valid_max", "valid_range"};
    c->valid[0] = -INFINITY;
    c->valid[1] = INFINITY;
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        nc_type type = NC_NAT;
        size_t count = 0;
        const size_t wanted = i < 2 ? 1 : 2;
        if (nc.inq_att(v->group, v->id, NAMES[i], &type, &count) != NC_NOERR || !is_numeric(type) ||
            count != wanted) {
            continue; /* many files have it as text, which the conventions give no meaning */
        }
        if (!read_attribute(v, NAMES[i], c->is_unsigned, wanted, c->valid + i % 2, &count, error)) {
            return false;
        }
        c->valid_is_unpacked = is_float(type) && !is_float(v->type);
    }
    for (size_t i = 0; v->type == NC_FLOAT && i < 2; i++) {
        c->valid[i] = fabsl(c->valid[i]) <= FLT_MAX ? (float)c->valid[i] : c->valid[i];
    }
    return true;
}

static bool read_coding(const Variable *v, const void *raw, size_t count, Coding *c, Error *error) {
    AUTO_FREE char *is_unsigned = variable_text(v, "_Unsigned");
    size_t more = 0;
    *c = (Coding){strcasecmp(is_unsigned, "true") == 0 && !is_float(v->type)};
    if (!read_attribute(v, "_FillValue", c->is_unsigned, 1, c->marks, &c->mark_count, error) ||
        !add_default_fill(v, raw, count, c, error) ||
        !read_attribute(v, "missing_value", c->is_unsigned, MOST_MARKS, c->marks + c->mark_count,
                        &more, error) ||
        !read_attribute(v, "scale_factor", false, 1, &c->scale, &c->scales, error) ||
        !read_attribute(v, "add_offset", false, 1, &c->offset, &c->offsets, error) ||
        !read_valid_range(v, c, error)) {
        return false;
    }
    c->mark_count += more;
    for (size_t m = 0; v->type == NC_FLOAT && m < c->mark_count; m++) {
        c->marks[m] = (float)c->marks[m]; /* a missing_value is often a double */
    }
    if (v->has_gaps && v->extent.rank == 0) { /* such as a grid_mapping, which needs no value */
        c->marks[0] = number_at(raw, v->type, c->is_unsigned, 0);
        c->mark_count += c->mark_count == 0;
        return true;
    }
    return c->has_fill || !v->has_gaps ||
           fail(error, "%s: some or all of it was never written, and no fill value marks where",
                v->place);
}

static bool is_marked(const Coding *c, Wide number) {
    for (size_t m = 0; m < c->mark_count; m++) {
        if (number == c->marks[m] || (isnan(number) && isnan(c->marks[m]))) {
            return true;
        }
    }
    return false;
}

/* Floats strictly between these ends need no decoding, which saves the slow arithmetic of Wide for
 * nearly all of them. The range is empty for integers and for packed values. */
static void find_plain_range(const Variable *v, const Coding *c, double *ends) {
    const bool is_plain = is_float(v->type) && c->scales + c->offsets == 0;
    ends[0] = is_plain ? (double)c->valid[0] : INFINITY;
    ends[1] = (double)c->valid[1];
    for (size_t m = 0; m < c->mark_count; m++) {
        const double mark = (double)c->marks[m];
        ends[0] = mark <= 0.0 && mark > ends[0] ? mark : ends[0];
        ends[1] = mark > 0.0 && mark < ends[1] ? mark : ends[1];
    }
}

static bool decode(const Variable *v, const void *raw, const Extent *kept, NamedArray *item,
                   Error *error) {
    const size_t count = extent_count(kept);
    Coding c;
    if (!read_coding(v, raw, count, &c, error)) {
        return false;
    }
    AUTO_FREE double *values = NEW(double, count);
    AUTO_FREE bool *marked = NULL;
    double plain[2];
    find_plain_range(v, &c, plain);
    for (size_t i = 0; i < count; i++) {
        if (is_float(v->type)) {
            values[i] = v->type == NC_FLOAT ? ((const float *)raw)[i] : ((const double *)raw)[i];
        }
        if (values[i] > plain[0] && values[i] < plain[1]) {
            continue;
        }
        const Wide number = number_at(raw, v->type, c.is_unsigned, i);
        values[i] = (double)number;
        const bool is_fill = is_marked(&c, number);
        if (is_fill) {
            values[i] = NAN;
        } else if (!is_float(v->type) && (Wide)values[i] != number) {
            return fail(error, "%s: it has the integer %.0Lf, which a double cannot hold", v->place,
                        number);
        }
        values[i] = c.scales > 0 ? values[i] * (double)c.scale : values[i];
        values[i] = c.offsets > 0 ? values[i] + (double)c.offset : values[i];
        const Wide judged = c.valid_is_unpacked ? values[i] : number;
        if (is_fill || judged < c.valid[0] || judged > c.valid[1]) {
            marked = marked != NULL ? marked : NEW(bool, count);
            marked[i] = true;
        }
    }
    item->array = array_from_rows(kept, values);
    item->array.notation = notation_of_type(is_float(v->type), v->size);
    item->array.notation.step = !is_float(v->type) && c.scales > 0 ? fabs((double)c.scale) : 0.0;
    if (marked != NULL) {
        item->missing = NEW(bool, count);
        copy_from_c_order(&item->array, sizeof *marked, marked, item->missing);
    }
    return true;
}

bool variable_read_raw(DataFile *file, const Variable *v, const Slab *slab, void **raw,
                       Error *error) {
    const size_t count = extent_count(&slab->extent);
    size_t chunk[MAX_RANK] = {0};
    int storage = NC_CONTIGUOUS;
    if (v->problem != NULL) {
        return fail(error, "%s", v->problem);
    }
    if (v->type > NC_MAX_ATOMIC_TYPE) {
        return fail(error, "%s: its type is the file's own, and no plain number", v->place);
    }
    if (!netcdf_succeeded(nc.inq_var_chunking(v->group, v->id, &storage, chunk), v->place, error) ||
        !slab_reserve(file, slab, sizeof(double), storage == NC_CHUNKED ? chunk : NULL, v->size,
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

/* The order of its dimensions and the attributes that say what the bytes mean count too. */
static void set_digest(const Variable *v, void *raw, const Extent *kept, Hash *digest) {
    const size_t count = extent_count(kept);
    uint64_t bits = hash_more(extent_hash(kept), (const char *)&v->type, sizeof v->type);
    bits = hash_strings(bits, v->dimension_names, is_numeric(v->type) ? v->extent.rank : 0);
    bits = hash_raw_values(bits, v->type, raw, count, v->size);
    if (is_numeric(v->type) && count > 0) {
        Coding c;
        Error unused;
        if (!read_coding(v, raw, count, &c, &unused)) {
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

void variable_read(DataFile *file, const Variable *variable, const Slab *slab, const Extent *kept,
                   NamedArray *item) {
    AUTO_FREE void *raw = NULL;
    const char *place = variable->place;
    Error why;
    if (!variable_read_raw(file, variable, slab, &raw, &why)) {
        array_refuse(item, why.text);
        return;
    }
    const bool good =
        (is_numeric(variable->type) || fail(&why, "%s: it holds text, not numbers", place)) &&
        extent_suits_array(kept, place, &why) && decode(variable, raw, kept, item, &why);
    if (!good) {
        array_refuse(item, why.text);
        item->use = is_numeric(variable->type) && extent_count(kept) > 0 ? UNREAD_FIELD : NO_FIELD;
        set_digest(variable, raw, kept, &item->digest);
    }
}

#endif
