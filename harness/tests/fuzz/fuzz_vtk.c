#include "harness/tests/fuzz/fuzz_mesh.h"

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    fuzz_format("vtk", bytes, count);
    return 0;
}
