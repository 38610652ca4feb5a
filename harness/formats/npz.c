/* NumPy's .npz files: a zip archive of .npy files. A member that is no array of numbers is not an
 * error until it is used. */
#include "harness/base/deflate.h"
#include "harness/base/loading.h"
#include "harness/base/size_limits.h"
#include "harness/formats/npy.h"
#include "harness/formats/stated_time.h"

#include <string.h>
#include <zip.h>

// clang-format off
#define FUNCTIONS(ROW) ROW(zip_open) ROW(zip_discard) ROW(zip_get_num_entries) ROW(zip_stat_index) \
    ROW(zip_fopen_index) ROW(zip_fread) ROW(zip_fclose) ROW(zip_strerror)
#define SYMBOL(function) {NAME_OF(function), &libzip.function},

static struct { FUNCTIONS(POINTER_TO) } libzip;
// clang-format on
static const Symbol SYMBOLS[] = {FUNCTIONS(SYMBOL){0}};
static Library library = {"libzip", MACHGATE_ZIP_SONAME, SYMBOLS};

enum { PIECE_BYTES = 1 << 16 };

/* The bytes of a member, which libzip gives only from the start. */
typedef struct {
    zip_t *zip;
    size_t index;
    size_t size;
    zip_file_t *open; /* or NULL */
    size_t position;
    bool is_damaged;
} Member;

typedef struct {
    FlatSource flat;
    Member member;
} MemberSource;

static bool recognises(const Text *content) {
    return content->length >= 4 &&
           (memcmp(content->data, "PK\3\4", 4) == 0 || memcmp(content->data, "PK\5\6", 4) == 0);
}

static void member_close(Member *member) {
    if (member->open != NULL) {
        libzip.zip_fclose(member->open);
    }
    member->open = NULL;
    member->position = 0;
}

/* libzip checks the CRC when a read meets the end of the member, so it is asked for more there. */
static void member_advance(Member *member, size_t size, void *bytes) {
    bool sound = libzip.zip_fread(member->open, bytes, size) == (zip_int64_t)size;
    member->position += size;
    if (sound && member->position == member->size) {
        sound = libzip.zip_fread(member->open, &(char){0}, 1) == 0;
        member_close(member);
    }
    member->is_damaged = !sound;
}

static bool member_read(Member *member, const char *place, size_t offset, size_t size, void *bytes,
                        Error *error) {
    if (offset < member->position) {
        member_close(member);
    }
    if (member->open == NULL) {
        member->open = libzip.zip_fopen_index(member->zip, member->index, 0);
    }
    if (member->open == NULL) {
        return fail(error, "%s cannot be unpacked (%s)", place, libzip.zip_strerror(member->zip));
    }
    while (!member->is_damaged && member->position < offset) {
        char skipped[PIECE_BYTES];
        const size_t gap = offset - member->position;
        member_advance(member, gap < sizeof skipped ? gap : sizeof skipped, skipped);
    }
    if (!member->is_damaged) {
        member_advance(member, size, bytes);
    }
    return !member->is_damaged || fail(error, "%s is damaged", place);
}

static bool fetch_from_member(FlatSource *flat, size_t offset, size_t size, void *bytes,
                              Error *error) {
    return member_read(&((MemberSource *)flat)->member, flat->source.place, offset, size, bytes,
                       error);
}

static void release_member(ArraySource *source) {
    member_close(&((MemberSource *)source)->member);
}

static ArraySource *member_source(Member member, const char *place, const NpyHeader *header) {
    MemberSource *own = NEW(MemberSource, 1);
    *own = (MemberSource){npy_source(NULL, place, header), member};
    own->flat.fetch = fetch_from_member;
    own->flat.source.release = release_member;
    own->flat.source.is_stream = own->flat.source.is_packed = true;
    return &own->flat.source;
}

/* It goes through the whole member, and so also finds any damage. */
static bool read_digest(Member *member, const char *place, Hash *digest, Error *error) {
    uint64_t bits = HASH_START;
    for (size_t at = 0; at < member->size; at += PIECE_BYTES) {
        char piece[PIECE_BYTES];
        const size_t size = member->size - at < sizeof piece ? member->size - at : sizeof piece;
        if (!member_read(member, place, at, size, piece, error)) {
            return false;
        }
        bits = hash_more(bits, piece, size);
    }
    *digest = hash_of(bits);
    return true;
}

/* As much of its start as its header takes. */
static bool read_start(Member *member, const char *place, Text *head, Error *error) {
    char start[NPY_START_BYTES];
    const size_t first = member->size < sizeof start ? member->size : sizeof start;
    if (!member_read(member, place, 0, first, start, error)) {
        return false;
    }
    text_add_bytes(head, start, first);
    const size_t more = npy_header_bytes(head, member->size) - first;
    AUTO_FREE char *rest = NEW(char, more);
    const bool good = more == 0 || member_read(member, place, first, more, rest, error);
    text_add_bytes(head, rest, more);
    member_close(member);
    return good;
}

static bool add_member(zip_t *zip, size_t zip_bytes, size_t index, DataFile *file, Error *error) {
    zip_stat_t entry;
    if (libzip.zip_stat_index(zip, index, ZIP_FL_ENC_RAW, &entry) != 0) {
        return fail(error, "%s: the archive's directory is damaged", file->path);
    }
    AUTO_FREE char *name = copy_of(entry.name);
    name[strlen(name) - (ends_with(name, ".npy") ? strlen(".npy") : 0)] = '\0';
    if (archive_find(&file->arrays, name) != NULL) {
        return fail(error, "%s: it has two arrays named %s", file->path, name);
    }
    AUTO_FREE char *place = formatted("%s: %s", file->path, name);
    AUTO(member_close) Member member = {.zip = zip, .index = index, .size = entry.size};
    AUTO(text_free) Text head = {0};
    if (!read_start(&member, place, &head, error)) {
        return false;
    }
    NpyHeader header;
    Error why;
    const bool has_numbers = npy_read_header(&head, member.size, place, &header, &why);
    const bool is_believable = member.size / HIGHEST_DEFLATE_RATIO <= zip_bytes;
    const bool is_unlimited =
        has_numbers && is_believable && array_stays_in_file(file, extent_count(&header.extent));
    if (!is_unlimited && !data_file_reserve(file, member.size, 1, error)) {
        return fail(error, "%s, with %s", error->text, name);
    }
    NamedArray *item = archive_add(&file->arrays, name);
    if (has_numbers && array_take(file, member_source(member, place, &header), item, &why)) {
        return true;
    }
    item->problem = copy_of(why.text);
    item->use = npy_holds_text(&head) ? NO_FIELD : UNREAD_FIELD;
    return read_digest(&member, place, &item->digest, error);
}

static void close_zip(void *zip) {
    libzip.zip_discard(zip);
}

static bool read_npz(Text *bytes, DataFile *file, Error *error) {
    size_t length = 0;
    (void)bytes;
    if (!library_load(&library, file->path, error) ||
        data_file_stream(file, &length, error) == NULL) {
        return false;
    }
    opened_close(&file->opened); /* it can be read, and libzip opens it again */
    zip_t *zip = libzip.zip_open(file->path, ZIP_RDONLY, NULL);
    if (zip == NULL) {
        return fail(error, "%s: not a whole .npz archive: its directory is missing or damaged",
                    file->path);
    }
    file->opened = (OpenedFile){zip, close_zip};
    const size_t count = (size_t)libzip.zip_get_num_entries(zip, 0);
    bool good = (count > 0 && count <= MAX_COLUMNS) ||
                fail(error, "%s: it has %zu arrays, and may have from 1 to %d", file->path, count,
                     MAX_COLUMNS);
    for (size_t i = 0; good && i < count; i++) {
        good = add_member(zip, length, i, file, error);
    }
    return good && arrays_find_time(file, error);
}

const Format NPZ_FORMAT = {.noun = "an .npz archive",
                           .content = NAMED_ARRAYS,
                           .endings = (const char *const[]){".npz", NULL},
                           .recognises = recognises,
                           .read = read_npz,
                           .name = "npz",
                           .opens_itself = true};
