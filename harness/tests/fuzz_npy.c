#include "harness/formats/npz.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    Text content = {0};
    Array array;
    Error error;
    text_add_bytes(&content, bytes, count);
    npy_parse(&content, "array", &array, &error);
    free(array.values);
    Archive archive;
    npz_parse(&content, "archive", &archive, &error);
    archive_free(&archive);
    text_free(&content);
    return 0;
}
