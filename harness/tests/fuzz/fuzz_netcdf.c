/* The header of a classic file, which is all of netCDF that machgate parses itself. */
#include "harness/formats/netcdf/classic.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    AUTO(text_free) Text content = {0};
    Error error;
    text_add_bytes(&content, bytes, count);
    FILE *stream = classic_has_signature(&content) ? fmemopen(content.data, count, "rb") : NULL;
    if (stream != NULL) {
        ClassicLayout layout;
        classic_is_whole(stream, count, "fuzzed", &layout, &error);
        free(layout.variables);
        fclose(stream);
    }
    return 0;
}
