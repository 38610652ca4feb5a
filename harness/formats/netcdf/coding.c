/* The attributes that say how a variable is coded. */
#include "harness/formats/netcdf/coding.h"

#ifdef MACHGATE_NETCDF_SONAME
#include <float.h>
#include <math.h>
#include <strings.h>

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

/* With no _FillValue, the type's own counts. For bytes it is as likely as any value, and for
 * _Unsigned it is in the middle of the range, so there it counts only if there is nothing else. */
static bool add_default_fill(const Variable *v, Coding *c, Error *error) {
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
    const Wide stated = number_at(fill, v->type, c->is_unsigned, 0);
    c->has_lone_mark = may_be_data && (unfilled == 0 || v->size == 1);
    c->lone_mark = unfilled == 0 ? stated : DEFAULTS[v->type];
    if (v->size > 1) {
        c->marks[c->mark_count++] = unfilled == 0 && !may_be_data ? stated : DEFAULTS[v->type];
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

bool coding_read(const Variable *v, Coding *c, Error *error) {
    AUTO_FREE char *is_unsigned = variable_text(v, "_Unsigned");
    size_t more = 0;
    *c = (Coding){strcasecmp(is_unsigned, "true") == 0 && !is_float(v->type)};
    if (!read_attribute(v, "_FillValue", c->is_unsigned, 1, c->marks, &c->mark_count, error) ||
        !add_default_fill(v, c, error) ||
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
    return c->has_fill || !v->has_gaps || v->extent.rank == 0 ||
           fail(error, "%s: some or all of it was never written, and no fill value marks where",
                v->place);
}

#endif
