#include "harness/base/files.h"
#include "harness/formats/hdf5/hdf5_files.h"

extern const Format NETCDF_FORMAT;

/* A block of the user's may come first, of 512 bytes or twice that, and so on. */
bool hdf5_has_signature(const Text *head) {
    for (size_t at = 0; at + 8 <= head->length; at = at > 0 ? 2 * at : 512) {
        if (memcmp(head->data + at, "\211HDF\r\n\032\n", 8) == 0) {
            return true;
        }
    }
    return false;
}

/* netCDF's marks may lie past the bytes by which a format is recognised. If they lie within them,
 * this format was asked for by name. */
static bool is_unrecognised_netcdf(const char *path) {
    AUTO(text_free) Text head = read_head(path, 1 << 16);
    HOLD_LIBRARIES;
    return !NETCDF_FORMAT.recognises(&head) && hdf5_is_netcdf(path);
}

static bool read_hdf5(Text *bytes, DataFile *file, Error *error) {
    if (is_unrecognised_netcdf(file->path)) {
        file->format = &NETCDF_FORMAT;
        return NETCDF_FORMAT.read(bytes, file, error);
    }
    HOLD_LIBRARIES;
    return hdf5_read_archive(file, error);
}

const Format HDF5_FORMAT = {.noun = "an HDF5 file",
                            .content = NAMED_ARRAYS,
                            .endings = (const char *const[]){".h5", ".hdf5", ".hdf", NULL},
                            .recognises = hdf5_has_signature,
                            .read = read_hdf5,
                            .name = "hdf5",
                            .opens_itself = true};
