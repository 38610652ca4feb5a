/* A gzip file ends with the size of what it holds (RFC 1952). That is held to the limit before
 * anything is unpacked, and no more than that is. */
#include "harness/base/files.h"
#include "harness/formats/openfoam/stream.h"
#include "harness/formats/unpacking.h"

char *foam_find(const char *folder, const char *name) {
    AUTO_FREE char *plain = path_join(folder, name);
    AUTO_FREE char *packed = formatted("%s.gz", plain);
    if (path_exists(plain)) {
        return copy_of(plain);
    }
    return path_exists(packed) ? copy_of(packed) : NULL;
}

char *without_gz(const char *name) {
    return formatted("%.*s", (int)(strlen(name) - (ends_with(name, ".gz") ? strlen(".gz") : 0)),
                     name);
}

bool foam_unpack(DataFile *file, const char *path, Text *bytes, Error *error) {
    AUTO(text_free) Text packed = *bytes;
    const size_t size = gzip_stated_size(text_string(&packed), packed.length);
    *bytes = (Text){0};
    if (!data_file_reserve(file, size, 1, error)) {
        return fail(error, "%s: it is cut short, or unpacks to too much (%s)", path, error->text);
    }
    *bytes = (Text){.data = NEW(char, size + 1), .length = size, .capacity = size + 1};
    return unpack_gzip(text_string(&packed), packed.length, bytes->data, size) ||
           fail(error, "%s: it is cut short or damaged, or is not one gzip stream", path);
}

bool foam_open(DataFile *file, const char *path, Text *bytes, FoamStream *s, Error *error) {
    const bool good = data_file_load(file, path, bytes, error) &&
                      (!ends_with(path, ".gz") || foam_unpack(file, path, bytes, error));
    *s = foam_stream(file, path, bytes, error);
    return good;
}
