/* The attributes of an HDF5 group or dataset. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/formats/numbers.h"
#include "harness/formats/statements.h"

typedef struct {
    DataFile *file;
    const char *owner;
} Owner;

/* These tie dimension scales to their datasets, and hold places in the file. */
static bool is_bookkeeping(const char *name) {
    static const char *const NAMES[] = {"CLASS", "DIMENSION_LIST", "NAME", "REFERENCE_LIST", NULL};
    return position_in(NAMES, name) >= 0;
}

static ShapeText shape_of_attribute(hid_t attribute) {
    HANDLE space = h5.Aget_space(attribute);
    hsize_t sizes[MAX_RANK] = {0};
    size_t shape[MAX_RANK];
    const int rank = h5.Sget_simple_extent_dims(space, sizes, NULL);
    for (size_t a = 0; a < MAX_RANK; a++) {
        shape[a] = (size_t)sizes[a];
    }
    return shape_unless_list(rank > 0 ? (size_t)rank : 0, shape);
}

static bool add_numbers(const Owner *o, const char *name, hid_t attribute, hid_t type,
                        size_t count) {
    AUTO_FREE double *values = NEW(double, count);
    if (!is_number_type(type) || h5.Aread(attribute, *h5.T_NATIVE_DOUBLE_g, values) < 0 ||
        (h5.Tget_class(type) != H5T_FLOAT && may_be_rounded_integers(values, count))) {
        return false;
    }
    data_file_add_shaped_attribute(o->file, o->owner, name, values, count,
                                   shape_of_attribute(attribute).text);
    return true;
}

/* The bytes of its values, with each string of any length followed by a zero. */
static bool read_bytes(hid_t attribute, hid_t type, size_t count, Text *bytes) {
    const bool is_text = h5.Tis_variable_str(type) > 0;
    const size_t size = h5.Tget_size(type);
    AUTO_FREE char *values = allocate(count, size);
    if (!(is_text || is_flat_type(type)) || (count > 0 && h5.Aread(attribute, type, values) < 0)) {
        return false;
    }
    text_add_bytes(bytes, values, is_text ? 0 : count * size);
    for (size_t i = 0; is_text && i < count; i++) {
        char *string = NULL;
        memcpy(&string, values + i * size, sizeof string);
        text_add(bytes, string != NULL ? string : "");
        text_add_bytes(bytes, "", 1);
        h5.free_memory(string);
    }
    return true;
}

static herr_t add_attribute(hid_t object, const char *name, const H5A_info_t *info, void *context) {
    const Owner *o = context;
    Error unused;
    (void)info;
    HANDLE attribute = h5.Aopen(object, name, H5P_DEFAULT);
    HANDLE space = h5.Aget_space(attribute);
    HANDLE type = h5.Aget_type(attribute);
    const hssize_t points = h5.Sget_simple_extent_npoints(space);
    if (points < 0 || type < 0 ||
        !data_file_reserve(o->file, (size_t)points, h5.Tget_size(type) + sizeof(double), &unused)) {
        return -1;
    }
    if (is_bookkeeping(name) || add_numbers(o, name, attribute, type, (size_t)points)) {
        return 0;
    }
    AUTO(text_free) Text bytes = {0};
    const bool known = read_bytes(attribute, type, (size_t)points, &bytes);
    if (known && points == 1 && h5.Tget_class(type) == H5T_STRING) {
        data_file_add_text(o->file, o->owner, name, text_string(&bytes));
    } else if (known) {
        text_add(&bytes, shape_of_attribute(attribute).text);
        data_file_add_opaque(o->file, o->owner, name, text_string(&bytes), bytes.length);
    } else if (h5.Tget_class(type) != H5T_REFERENCE) { /* which is a place in the file */
        data_file_add_opaque(o->file, o->owner, name, NULL, 0);
    }
    return 0;
}

bool hdf5_read_attributes_of(DataFile *file, hid_t object, const char *owner, Error *error) {
    AUTO_FREE char *place = formatted("%s: /%s", file->path, owner);
    return h5.Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, NULL, add_attribute,
                        &(Owner){file, owner}) >= 0 ||
           hdf5_fail(place, "its attributes cannot be read", error);
}

bool hdf5_read_attributes(DataFile *file, hid_t root, const char *owner, Error *error) {
    AUTO_FREE char *place = formatted("%s: /%s", file->path, owner);
    HANDLE object = hdf5_open_object(root, owner[0] != '\0' ? owner : "/", place, error);
    return object >= 0 && hdf5_read_attributes_of(file, object, owner, error);
}

#endif
