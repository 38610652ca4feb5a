#include "harness/formats/format.h"
#include "harness/formats/npy.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    Text content = {0};
    Array array;
    Error error;
    text_add_bytes(&content, bytes, count);
    npy_parse(&content, "array", &array, &error);
    free(array.values);
    DataFile file = {"archive.npz"};
    format_named_by(file.path, false)->read(&content, &file, &error);
    data_file_free(&file);
    text_free(&content);
    return 0;
}
