/* The bytes as an .npy file and as an .npz archive, both read whole and left in the file. */
#include "harness/formats/array_summary.h"
#include "harness/formats/format.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static void read_as(const char *path, const char *format, bool leaves_arrays) {
    DataFile file = {path, format_called(format), .leaves_arrays = leaves_arrays};
    const bool good = data_file_open(&file, IGNORED_ERROR);
    for (size_t i = 0; good && i < file.arrays.count; i++) {
        if (file.arrays.items[i].problem == NULL) {
            summary_of_array(&file.arrays.items[i], &(ValueSummary){0}, IGNORED_ERROR);
        }
    }
    data_file_free(&file);
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    const int descriptor = memfd_create("array", 0);
    if (descriptor < 0 || write(descriptor, bytes, count) != (ssize_t)count) {
        abort();
    }
    AUTO_FREE char *path = formatted("/proc/self/fd/%d", descriptor);
    for (int leaves_arrays = 0; leaves_arrays < 2; leaves_arrays++) {
        read_as(path, "npy", leaves_arrays);
        read_as(path, "npz", leaves_arrays);
    }
    close(descriptor);
    return 0;
}
