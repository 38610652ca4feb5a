/* NumPy's .npz files: a zip archive of .npy files, stored or deflated. A member that is no array of
 * numbers is not an error until it is used. The offsets are those of PKWARE's APPNOTE, sections
 * 4.3.7, 4.3.12 and 4.3.16. */
#include "harness/base/size_limits.h"
#include "harness/formats/array_time.h"
#include "harness/formats/npy.h"

#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

enum { LOCAL_BYTES = 30, ENTRY_BYTES = 46, END_BYTES = 22, STORED = 0, DEFLATED = 8 };

typedef struct {
    const unsigned char *bytes;
    size_t length;
    const char *path;
    size_t room; /* for unpacked bytes */
} Zip;

static size_t number_at(const Zip *zip, size_t offset, size_t width) {
    size_t value = 0;
    for (size_t b = width; b-- > 0;) {
        value = value << 8 | zip->bytes[offset + b];
    }
    return value;
}

static bool has_record(const Zip *zip, size_t offset, size_t size, const char *signature) {
    return offset <= zip->length && size <= zip->length - offset &&
           memcmp(zip->bytes + offset, signature, 4) == 0;
}

static bool recognises(const Text *content) {
    return content->length >= 4 &&
           (memcmp(content->data, "PK\3\4", 4) == 0 || memcmp(content->data, "PK\5\6", 4) == 0);
}

static bool inflate_into(const unsigned char *packed, size_t packed_size, Text *member) {
    z_stream stream = {.next_in = packed,
                       .avail_in = (uInt)packed_size,
                       .next_out = (Bytef *)member->data,
                       .avail_out = (uInt)member->length + 1};
    if (inflateInit2(&stream, -MAX_WBITS) != Z_OK) {
        return false;
    }
    const bool whole =
        inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_out == member->length;
    inflateEnd(&stream);
    return whole;
}

/* `entry` is the offset of a member's record in the directory. */
static bool unpack(Zip *zip, size_t entry, const char *name, Text *member, Error *error) {
    const size_t method = number_at(zip, entry + 10, 2);
    const size_t packed = number_at(zip, entry + 20, 4);
    const size_t size = number_at(zip, entry + 24, 4);
    const size_t local = number_at(zip, entry + 42, 4);
    if (size > zip->room) {
        return fail(error, "%s: with %s, its arrays are over the limit of %d MiB", zip->path, name,
                    MAX_DATA_BYTES >> 20);
    }
    if ((method != STORED && method != DEFLATED) || number_at(zip, entry + 8, 2) % 2 == 1) {
        return fail(error, "%s: %s is encrypted, or packed in a way that NumPy does not use",
                    zip->path, name);
    }
    zip->room -= size;
    bool good = has_record(zip, local, LOCAL_BYTES, "PK\3\4");
    const size_t start =
        good ? local + LOCAL_BYTES + number_at(zip, local + 26, 2) + number_at(zip, local + 28, 2)
             : 0;
    good = good && start <= zip->length && packed <= zip->length - start;
    *member = (Text){.data = NEW(char, size + 1), .length = size, .capacity = size + 1};
    if (good && method == STORED && packed == size) {
        memcpy(member->data, zip->bytes + start, size);
    } else {
        good = good && method == DEFLATED && inflate_into(zip->bytes + start, packed, member);
    }
    return (good &&
            crc32_z(0, (const Bytef *)member->data, size) == number_at(zip, entry + 16, 4)) ||
           fail(error, "%s: %s is damaged", zip->path, name);
}

static bool add_member(Zip *zip, size_t entry, Archive *archive, Error *error) {
    AUTO_FREE char *name = formatted("%.*s", (int)number_at(zip, entry + 28, 2),
                                     (const char *)zip->bytes + entry + ENTRY_BYTES);
    name[strlen(name) - (ends_with(name, ".npy") ? strlen(".npy") : 0)] = '\0';
    AUTO(text_free) Text member = {0};
    const bool good = (archive_find(archive, name) == NULL ||
                       fail(error, "%s: it has two arrays named %s", zip->path, name)) &&
                      unpack(zip, entry, name, &member, error);
    NamedArray *item = archive_add(archive, name);
    AUTO_FREE char *place = formatted("%s: %s", zip->path, name);
    Error why;
    if (good && !npy_parse(&member, place, &item->array, &why)) {
        item->problem = copy_of(why.text);
        item->use = npy_holds_text(&member) ? NO_FIELD : UNREAD_FIELD;
        item->digest = hash_bytes(member.data, member.length);
    }
    return good;
}

static bool read_npz(Text *content, DataFile *file, Error *error) {
    const char *path = file->path;
    Zip zip = {(const unsigned char *)content->data, content->length, path, MAX_DATA_BYTES};
    size_t end = zip.length;
    while (end > 0 && !has_record(&zip, end, END_BYTES, "PK\5\6")) {
        end--;
    }
    if (!has_record(&zip, end, END_BYTES, "PK\5\6")) {
        return fail(error, "%s: not a whole .npz archive: its directory is missing", path);
    }
    const size_t count = number_at(&zip, end + 10, 2);
    if (count == 0 || count > MAX_COLUMNS) {
        return fail(error, "%s: it has %zu arrays, and may have from 1 to %d", path, count,
                    MAX_COLUMNS);
    }
    size_t entry = number_at(&zip, end + 16, 4);
    for (size_t i = 0; i < count; i++) {
        if (!has_record(&zip, entry, ENTRY_BYTES, "PK\1\2") ||
            !has_record(&zip, entry, ENTRY_BYTES + number_at(&zip, entry + 28, 2), "PK\1\2")) {
            return fail(error, "%s: the archive's directory is damaged", path);
        }
        if (!add_member(&zip, entry, &file->arrays, error)) {
            return false;
        }
        entry += ENTRY_BYTES + number_at(&zip, entry + 28, 2) + number_at(&zip, entry + 30, 2) +
                 number_at(&zip, entry + 32, 2);
    }
    return (!has_record(&zip, entry, ENTRY_BYTES, "PK\1\2") ||
            fail(error, "%s: the archive's directory has more arrays than it counts", path)) &&
           arrays_find_time(file, error);
}

const Format NPZ_FORMAT = {"an .npz archive", NAMED_ARRAYS, (const char *const[]){".npz", NULL},
                           recognises,        read_npz,     "npz"};
