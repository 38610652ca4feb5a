/* The values of a DataArray. Binary data starts with its count of bytes. If it is packed, it starts
 * with the count of its blocks, their size, that of the last, and the packed size of each. */
#include "harness/base/base64.h"
#include "harness/base/helpers.h"
#include "harness/formats/vtk/document.h"

#include <string.h>

/* Unpacking fewer takes less time than starting a thread. */
enum { BYTES_FOR_A_HELPER = 1 << 18 };

typedef struct {
    VtkFile *d;
    const Element *array;
    const char *name;
    NumberType type;
    Base64 stream; /* or, if it is raw, only its two ends */
    bool raw;
    Arena *arena;
} Source;

static bool ends_early(const Source *s) {
    return fail_at(s->d, s->array, "%s is cut short%s", s->name,
                   s->raw ? "" : ", or is not base64");
}

static size_t left_in(const Source *s) {
    return (size_t)(s->stream.end - s->stream.at);
}

/* NULL if there are not so many. */
static const unsigned char *take(Source *s, uint64_t count) {
    if (count > left_in(s)) {
        return NULL;
    }
    if (s->raw) {
        s->stream.at += count;
        return (const unsigned char *)s->stream.at - count;
    }
    unsigned char *bytes = arena_keep(s->arena, resize(NULL, count, 1));
    return base64_read(&s->stream, bytes, count) == count ? bytes : NULL;
}

static uint64_t header_item(const Source *s, const unsigned char *header, size_t index) {
    return unsigned_at(header + index * s->d->header_size, s->d->header_size, s->d->big_endian);
}

static bool is_whole(const Source *s, size_t size) {
    return size % s->type.size == 0 ||
           fail_at(s->d, s->array, "%s has %zu bytes, and each value takes %zu", s->name, size,
                   s->type.size);
}

static bool read_plain(Source *s, Numbers *numbers) {
    const unsigned char *header = take(s, s->d->header_size);
    const uint64_t size = header != NULL ? header_item(s, header, 0) : 0;
    const unsigned char *bytes = header != NULL ? take(s, size) : NULL;
    if (bytes == NULL || !is_whole(s, size)) {
        return bytes == NULL && ends_early(s);
    }
    *numbers = numbers_of_bytes(bytes, s->type, size / s->type.size, s->d->big_endian);
    return true;
}

typedef struct {
    Unpacker *unpack;
    size_t count;
    const unsigned char *packed;
    size_t *starts; /* of each block in those, and the end of the last */
    size_t usual;   /* the size of each but the last, once it is unpacked */
    size_t size;
    unsigned char *bytes;
    bool *sound;
} Blocks;

static void unpack_blocks(void *context, size_t first, size_t end) {
    const Blocks *all = context;
    for (size_t b = first; b < end; b++) {
        const size_t size = b + 1 < all->count ? all->usual : all->size - b * all->usual;
        all->sound[b] =
            all->unpack(all->packed + all->starts[b], all->starts[b + 1] - all->starts[b],
                        all->bytes + b * all->usual, size);
    }
}

/* NULL if they are cut short. */
static const unsigned char *take_blocks(Source *s, const unsigned char *sizes,
                                        const Blocks *blocks) {
    for (size_t b = 0; b < blocks->count; b++) {
        if (header_item(s, sizes, b) > left_in(s) - blocks->starts[b]) {
            return NULL;
        }
        blocks->starts[b + 1] = blocks->starts[b] + header_item(s, sizes, b);
    }
    return take(s, blocks->starts[blocks->count]);
}

static bool read_packed(Source *s, Numbers *numbers) {
    const unsigned char *header = take(s, 3 * s->d->header_size);
    const uint64_t blocks = header != NULL ? header_item(s, header, 0) : UINT64_MAX;
    const unsigned char *sizes = blocks <= left_in(s) ? take(s, blocks * s->d->header_size) : NULL;
    if (header == NULL || sizes == NULL) {
        return ends_early(s);
    }
    const uint64_t usual = header_item(s, header, 1);
    const uint64_t last = header_item(s, header, 2) > 0 ? header_item(s, header, 2) : usual;
    const size_t full = blocks > 0 ? blocks - 1 : 0;
    if (!data_file_has_room(s->d->file, full, usual, s->d->error) ||
        !data_file_has_room(s->d->file, blocks > 0, last, s->d->error)) {
        return false;
    }
    const size_t size = blocks > 0 ? full * usual + last : 0;
    if (!data_file_reserve(s->d->file, size / s->type.size, sizeof(double), s->d->error)) {
        return false;
    }
    Blocks all = {.unpack = s->d->unpack,
                  .count = blocks,
                  .starts = TAKE(s->arena, size_t, blocks + 1),
                  .usual = usual,
                  .size = size,
                  .sound = TAKE(s->arena, bool, blocks)};
    if ((all.packed = take_blocks(s, sizes, &all)) == NULL) {
        return ends_early(s);
    }
    numbers->values = resize(NULL, size / s->type.size + 1, sizeof(double));
    all.bytes = (unsigned char *)numbers->values;
    with_helpers(blocks, 1 + BYTES_FOR_A_HELPER / (full > 0 ? usual + 1 : 1), unpack_blocks, &all);
    for (size_t b = 0; b < blocks; b++) {
        if (!all.sound[b]) {
            return fail_at(s->d, s->array, "block %zu of %s is damaged", b, s->name);
        }
    }
    numbers->count = size / s->type.size;
    numbers_decode(all.bytes, s->type, s->d->big_endian, numbers);
    return is_whole(s, size);
}

static bool read_binary(Source *s, Numbers *numbers) {
    return s->d->unpack != NULL ? read_packed(s, numbers) : read_plain(s, numbers);
}

static bool read_inline(Source *s, Numbers *numbers) {
    const char *text = text_string(&s->array->text);
    unsigned char more[2] = {0}; /* some writers fill the last group with zeros, and not with = */
    s->stream = (Base64){text, text + s->array->text.length};
    if (!read_binary(s, numbers)) {
        return false;
    }
    base64_read(&s->stream, more, sizeof more);
    return (more[0] == 0 && more[1] == 0 && *past_blanks(s->stream.at) == '\0') ||
           fail_at(s->d, s->array, "%s has more data than its header counts", s->name);
}

static bool read_appended(Source *s, Numbers *numbers) {
    VtkFile *d = s->d;
    size_t offset;
    if (!attribute_count(d, s->array, "offset", NULL, &offset)) {
        return false;
    }
    if (d->appended == NULL || offset > d->appended_length) {
        return fail_at(d, s->array, "the offset of %s is outside any AppendedData", s->name);
    }
    s->raw = d->raw;
    s->stream = (Base64){d->appended + offset, d->appended + d->appended_length};
    if (!read_binary(s, numbers)) {
        return false;
    }
    const size_t used = d->appended_length - offset - left_in(s);
    const size_t fresh = used < d->unread ? used : d->unread;
    d->unread -= fresh;
    return data_file_reserve(d->file, used - fresh, 1, s->d->error);
}

static bool read_ascii(const Source *s, Numbers *numbers) {
    const char *at = text_string(&s->array->text);
    return numbers_parse(&at, s->type, count_words(at), numbers) ||
           fail_at(s->d, s->array, "value %zu of %s is \"%s\", which is no %s", numbers->count,
                   s->name, word_at(at).text, xml_attribute(s->array, "type", ""));
}

static bool read_as_type(VtkFile *d, const Element *array, NumberType type, Numbers *numbers) {
    const char *format = xml_attribute(array, "format", "");
    const char *name = xml_attribute(array, "Name", array->parent->name);
    AUTO(arena_free) Arena arena = {0};
    Source s = {.d = d, .array = array, .name = name, .type = type, .arena = &arena};
    if (type.kind == NO_NUMBER) {
        return fail_at(d, array, "%s is of the type \"%s\", which is not read", name,
                       xml_attribute(array, "type", ""));
    }
    if (same_text(format, "ascii")) {
        return read_ascii(&s, numbers);
    }
    if (same_text(format, "binary")) {
        return read_inline(&s, numbers);
    }
    if (same_text(format, "appended")) {
        return read_appended(&s, numbers);
    }
    return fail_at(d, array, "%s is in the format \"%s\", not ascii, binary or appended", name,
                   format);
}

bool read_data_array(VtkFile *d, const Element *array, Numbers *numbers) {
    const char *type = xml_attribute(array, "type", "");
    *numbers = (Numbers){0};
    if (*past_blanks(text_string(&array->text)) == '\0' &&
        xml_attribute(array, "offset", NULL) == NULL) {
        return true; /* a rank with no cells may only name its arrays */
    }
    if (same_text(type, "String") || same_text(type, "Bit")) {
        numbers->problem = same_text(type, "Bit") ? "it holds bits" : "it holds text";
        return true;
    }
    return read_as_type(d, array, number_type_called(type), numbers);
}

/* As text, a string is the codes of its letters. */
static bool read_content(VtkFile *d, const Element *element, VtkArray *array) {
    const bool ascii = same_text(xml_attribute(element, "format", ""), "ascii");
    const NumberType type = number_type_called(xml_attribute(element, "type", ""));
    AUTO(numbers_free) Numbers codes = {0};
    AUTO(text_free) Text bytes = {0};
    if (ascii && !array->is_text) {
        const char *text = text_string(&element->text);
        add_integer_words(&array->content, text, count_words(text));
        return true;
    }
    if (!read_as_type(d, element, (NumberType){SIGNED_NUMBER, ascii ? 2 : 1}, &codes)) {
        return false;
    }
    Text *into = type.kind == NO_NUMBER ? &array->content : &bytes;
    for (size_t i = 0; i < codes.count; i++) {
        text_add_bytes(into, &(unsigned char){(unsigned char)(int)codes.values[i]}, 1);
    }
    add_integer_bytes(&array->content, (const unsigned char *)bytes.data, bytes.length / type.size,
                      type, d->big_endian);
    return true;
}

bool read_named_array(VtkFile *d, const Element *element, VtkArray *array) {
    const char *name = xml_attribute(element, "Name", "");
    *array = (VtkArray){.name = name[0] != '\0' ? name : "(unnamed)",
                        .components = 1,
                        .is_text = same_text(xml_attribute(element, "type", ""), "String")};
    return (xml_attribute(element, "NumberOfComponents", "")[0] == '\0' ||
            attribute_count(d, element, "NumberOfComponents", NULL, &array->components)) &&
           read_data_array(d, element, &array->numbers) &&
           (array->numbers.problem == NULL || !d->file->wants_all ||
            read_content(d, element, array));
}
