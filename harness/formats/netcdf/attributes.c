/* The attributes of a netCDF variable or group, for `compare` and for a time that one states. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/formats/numbers.h"
#include "harness/formats/statements.h"

/* These are applied to the values, and so are judged through them. */
static bool is_coding(const char *name) {
    static const char *const NAMES[] = {"_FillValue",    "_Unsigned",    "add_offset",
                                        "missing_value", "scale_factor", NULL};
    return position_in(NAMES, name) >= 0;
}

static bool add_numbers(DataFile *file, const Variable *v, const char *name, nc_type type,
                        size_t count) {
    AUTO_FREE double *values = NEW(double, count);
    if (!is_numeric(type) ||
        (count > 0 && nc.get_att_double(v->group, v->id, name, values) != NC_NOERR) ||
        ((type == NC_INT64 || type == NC_UINT64) && may_be_rounded_integers(values, count))) {
        return false;
    }
    data_file_add_attribute(file, v->name, name, values, count);
    return true;
}

/* Several strings, large integers, or an enumeration. Other types of the file's own may hold
 * pointers, so their bytes say nothing. */
static void add_bytes(DataFile *file, const Variable *v, const char *name, nc_type type,
                      size_t count) {
    size_t size = 0;
    nc.inq_type(v->group, type, NULL, &size);
    AUTO_FREE void *raw = allocate(count, size);
    if (plain_type(v->group, type) > NC_MAX_ATOMIC_TYPE ||
        nc.get_att(v->group, v->id, name, raw) != NC_NOERR) {
        data_file_add_opaque(file, v->name, name, NULL, 0);
        return;
    }
    const Hash digest = hash_of(hash_raw_values(HASH_START, type, raw, count, size));
    data_file_add_opaque(file, v->name, name, digest.text, sizeof digest.text);
}

bool variable_add_attributes(DataFile *file, const Variable *v, Error *error) {
    int count = 0;
    int status = nc.inq_varnatts(v->group, v->id, &count);
    for (int i = 0; status == NC_NOERR && i < count; i++) {
        char name[NC_MAX_NAME + 1] = "";
        nc_type type = NC_NAT;
        size_t length = 0;
        status = nc.inq_attname(v->group, v->id, i, name);
        status = status == NC_NOERR ? nc.inq_att(v->group, v->id, name, &type, &length) : status;
        if (status != NC_NOERR || is_coding(name)) {
            continue;
        }
        if (!data_file_reserve(file, length, sizeof(double), error)) {
            return false;
        }
        if (type == NC_CHAR || (type == NC_STRING && length == 1)) {
            AUTO_FREE char *text = variable_text(v, name);
            data_file_add_text(file, v->name, name, text);
        } else if (!add_numbers(file, v, name, type, length)) {
            add_bytes(file, v, name, type, length);
        }
    }
    return netcdf_succeeded(status, v->place, error);
}

#endif
