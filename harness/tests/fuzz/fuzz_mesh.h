/* What the fuzzers of mesh formats share. */
#ifndef HARNESS_TESTS_FUZZ_FUZZ_MESH_H
#define HARNESS_TESTS_FUZZ_FUZZ_MESH_H

#include "harness/base/size_limits.h"
#include "harness/formats/format.h"

/* With little of the limit left, so that it is quick, and with no other file in reach. */
static inline void fuzz_format(const char *format, const unsigned char *bytes, size_t count) {
    Text content = {0};
    Error error;
    text_add_bytes(&content, bytes, count);
    DataFile file = {"/nonexistent/fuzzed", format_called(format), .root = "/nonexistent",
                     .wants_all = true, .spent = MAX_DATA_BYTES - (1 << 20)};
    if (file.format->recognises != NULL) {
        file.format->recognises(&content);
    }
    data_file_parse(&file, &content, &error);
    data_file_free(&file);
    text_free(&content);
}

#endif
