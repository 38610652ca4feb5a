#include "harness/formats/netcdf/classic.h"
#include "harness/formats/netcdf/variables.h"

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
