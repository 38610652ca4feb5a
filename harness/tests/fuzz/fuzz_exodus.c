/* An Exodus file in netCDF's classic form. The library opens a file by its path, so each input is
 * written to one. netCDF-4 is left out, since libhdf5 would be all that it tried. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/formats/format.h"
#include "harness/formats/netcdf/classic.h"

#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    AUTO(text_free) Text content = {0};
    text_add_bytes(&content, bytes, count);
    if (!classic_has_signature(&content)) {
        return 0;
    }
    char path[] = P_tmpdir "/fuzz_exodus_XXXXXX";
    const int descriptor = mkstemp(path);
    if (descriptor < 0 || write(descriptor, bytes, count) != (ssize_t)count) {
        abort();
    }
    close(descriptor);
    for (int as_history = 0; as_history < 2; as_history++) {
        DataFile file = {.path = path,
                         .format = format_called("exodus"),
                         .wants_all = true,
                         .wants_history = as_history,
                         .spent = MAX_DATA_BYTES - (1 << 20)};
        Error error;
        data_file_open(&file, &error);
        data_file_free(&file);
    }
    unlink(path);
    return 0;
}
