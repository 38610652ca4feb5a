/* NumPy's .npz files: a zip archive of .npy files. A member that is no array of numbers is not an
 * error until it is used. */
#include "harness/base/loading.h"
#include "harness/base/size_limits.h"
#include "harness/formats/npy.h"
#include "harness/formats/stated_time.h"

#include <string.h>
#include <zip.h>

// clang-format off
#define FUNCTIONS(ROW) ROW(zip_source_buffer_create) ROW(zip_source_free) ROW(zip_open_from_source) \
    ROW(zip_discard) ROW(zip_get_num_entries) ROW(zip_stat_index) ROW(zip_fopen_index)             \
    ROW(zip_fread) ROW(zip_fclose) ROW(zip_strerror)
#define SYMBOL(function) {NAME_OF(function), &libzip.function},

static struct { FUNCTIONS(POINTER_TO) } libzip;
// clang-format on
static const Symbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};
static Library library = {"libzip", MACHGATE_ZIP_SONAME, SYMBOLS};

static bool recognises(const Text *content) {
    return content->length >= 4 &&
           (memcmp(content->data, "PK\3\4", 4) == 0 || memcmp(content->data, "PK\5\6", 4) == 0);
}

/* libzip checks the CRC when a read meets the end of the member, so it is asked for more. */
static bool unpack(zip_t *zip, const zip_stat_t *entry, const char *place, Text *member,
                   Error *error) {
    zip_file_t *packed = libzip.zip_fopen_index(zip, entry->index, 0);
    if (packed == NULL) {
        return fail(error, "%s cannot be unpacked (%s)", place, libzip.zip_strerror(zip));
    }
    const size_t size = entry->size;
    *member = (Text){.data = NEW(char, size + 1), .length = size, .capacity = size + 1};
    const bool sound = libzip.zip_fread(packed, member->data, size) == (zip_int64_t)size &&
                       libzip.zip_fread(packed, &(char){0}, 1) == 0;
    return (libzip.zip_fclose(packed) == 0 && sound) || fail(error, "%s is damaged", place);
}

/* `room` is what is left of the limit on unpacked bytes. */
static bool add_member(zip_t *zip, size_t index, size_t *room, DataFile *file, Error *error) {
    zip_stat_t entry;
    if (libzip.zip_stat_index(zip, index, ZIP_FL_ENC_RAW, &entry) != 0) {
        return fail(error, "%s: the archive's directory is damaged", file->path);
    }
    AUTO_FREE char *name = copy_of(entry.name);
    name[strlen(name) - (ends_with(name, ".npy") ? strlen(".npy") : 0)] = '\0';
    if (archive_find(&file->arrays, name) != NULL) {
        return fail(error, "%s: it has two arrays named %s", file->path, name);
    }
    if (entry.size > *room) {
        return fail(error, "%s: with %s, its arrays are over the limit of %d MiB", file->path, name,
                    MAX_DATA_BYTES >> 20);
    }
    *room -= entry.size;
    AUTO_FREE char *place = formatted("%s: %s", file->path, name);
    AUTO(text_free) Text member = {0};
    if (!unpack(zip, &entry, place, &member, error)) {
        return false;
    }
    NamedArray *item = archive_add(&file->arrays, name);
    Error why;
    if (!npy_parse(&member, place, &item->array, &why)) {
        item->array = (Array){0};
        item->problem = copy_of(why.text);
        item->use = npy_holds_text(&member) ? NO_FIELD : UNREAD_FIELD;
        item->digest = hash_bytes(member.data, member.length);
    }
    return true;
}

static bool read_npz(Text *content, DataFile *file, Error *error) {
    if (!library_load(&library, file->path, error)) {
        return false;
    }
    zip_source_t *source = libzip.zip_source_buffer_create(content->data, content->length, 0, NULL);
    zip_t *zip = libzip.zip_open_from_source(source, ZIP_RDONLY, NULL);
    if (zip == NULL) {
        libzip.zip_source_free(source);
        return fail(error, "%s: not a whole .npz archive: its directory is missing or damaged",
                    file->path);
    }
    const size_t count = (size_t)libzip.zip_get_num_entries(zip, 0);
    size_t room = MAX_DATA_BYTES;
    bool good = (count > 0 && count <= MAX_COLUMNS) ||
                fail(error, "%s: it has %zu arrays, and may have from 1 to %d", file->path, count,
                     MAX_COLUMNS);
    for (size_t i = 0; good && i < count; i++) {
        good = add_member(zip, i, &room, file, error);
    }
    libzip.zip_discard(zip);
    return good && arrays_find_time(file, error);
}

const Format NPZ_FORMAT = {.noun = "an .npz archive",
                           .content = NAMED_ARRAYS,
                           .endings = (const char *const[]){".npz", NULL},
                           .recognises = recognises,
                           .read = read_npz,
                           .name = "npz"};
