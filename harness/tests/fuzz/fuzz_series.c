#include "harness/tests/fuzz/fuzz_mesh.h"

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    fuzz_format("series", bytes, count);
    return 0;
}
