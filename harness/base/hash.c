#include "harness/base/hash.h"

#include <stdbool.h>

Hash hash_file(const char *path) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return (Hash){""};
    }
    uint64_t bits = HASH_START;
    char block[1 << 16];
    while (!feof(file) && !ferror(file)) {
        bits = hash_more(bits, block, fread(block, 1, sizeof block, file));
    }
    const bool whole = !ferror(file);
    fclose(file);
    return whole ? hash_of(bits) : (Hash){""};
}
