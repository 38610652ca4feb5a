#include "harness/base/files.h"
#include "harness/formats/netcdf/classic.h"
#include "harness/formats/netcdf/variables.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

/* A netCDF-4 file is an HDF5 file with attributes of netCDF's own. */
static bool recognises(const Text *head) {
    static const char *const MARKS[] = {"_NCProperties", "_nc3_strict", "_Netcdf4Dimid",
                                        "_Netcdf4Coordinates", "This is a netCDF dimension"};
    for (size_t m = 0; m < COUNT(MARKS) && hdf5_has_signature(head); m++) {
        if (memmem(head->data, head->length, MARKS[m], strlen(MARKS[m])) != NULL) {
            return true;
        }
    }
    return classic_has_signature(head);
}

static bool check_classic(const char *path, Error *error) {
    struct stat status;
    FILE *stream = stat(path, &status) == 0 ? fopen(path, "rbe") : NULL;
    if (stream == NULL) {
        return fail(error, "%s: %s", path, strerror(errno));
    }
    ClassicLayout layout;
    const bool good = classic_is_whole(stream, (size_t)status.st_size, path, &layout, error);
    free(layout.variables);
    fclose(stream);
    return good;
}

bool netcdf_check(DataFile *file, Archive *faulty, Error *error) {
    AUTO(text_free) Text head = read_head(file->path, 1 << 16);
    const bool is_classic = classic_has_signature(&head);
    if (!is_classic && !hdf5_has_signature(&head)) {
        return fail(error, "%s: %s", file->path,
                    path_exists(file->path) ? "it does not start as a netCDF file does"
                                            : "it is missing");
    }
    return is_classic ? check_classic(file->path, error) : hdf5_survey(file, faulty, error);
}

static bool read_netcdf(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    return netcdf_read_archive(file, error);
}

const Format NETCDF_FORMAT = {.noun = "a netCDF file",
                              .content = NAMED_ARRAYS,
                              .endings = (const char *const[]){".nc", ".nc4", ".cdf", NULL},
                              .recognises = recognises,
                              .read = read_netcdf,
                              .name = "netcdf",
                              .opens_itself = true};
