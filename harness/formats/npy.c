#include "harness/formats/npy.h"

#include "harness/base/files.h"
#include "harness/data/model/grid.h"

#include <ctype.h>
#include <endian.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_BYTES = 6 };

/* What follows a key and its colon in the header, which is a Python dictionary. */
static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    const char *colon = found != NULL ? strchr(found, ':') : NULL;
    return colon != NULL ? colon + 1 + strspn(colon + 1, " ") : "";
}

/* NumPy's other spellings of a type, on a 64-bit Linux. */
static const char *const SPELLINGS[][2] = {
    {"e", "f2"},       {"f", "f4"},       {"d", "f8"},       {"b", "i1"},      {"h", "i2"},
    {"i", "i4"},       {"l", "i8"},       {"q", "i8"},       {"B", "u1"},      {"H", "u2"},
    {"I", "u4"},       {"L", "u8"},       {"Q", "u8"},       {"?", "b1"},      {"bool", "b1"},
    {"half", "f2"},    {"single", "f4"},  {"double", "f8"},  {"float", "f8"},  {"int", "i8"},
    {"float16", "f2"}, {"float32", "f4"}, {"float64", "f8"}, {"int8", "i1"},   {"int16", "i2"},
    {"int32", "i4"},   {"int64", "i8"},   {"uint8", "u1"},   {"uint16", "u2"}, {"uint32", "u4"},
    {"uint64", "u8"}};

static const char *const READ_TYPES[] = {"f2", "f4", "f8", "i1", "i2", "i4", "i8",
                                         "u1", "u2", "u4", "u8", "b1", NULL};

static bool read_type(const char *type, const char *name, StoredType *stored, Error *error) {
    static const char *const REFUSED[][2] = {
        {"c", " (complex)"}, {"O", " (objects)"}, {"U", " (text)"}, {"S", " (text)"}};
    static const char ADVICE[] = "save floats of up to 64 bits, integers or booleans";
    if (type[0] != '\'' && type[0] != '"') {
        return fail(error, "%s: structured arrays are not supported; %s", name, ADVICE);
    }
    char spelling[16];
    snprintf(spelling, sizeof spelling, "%.*s", (int)strcspn(type + 1, "'\""), type + 1);
    const char *code = spelling + (spelling[0] != '\0' && strchr("<>=|", spelling[0]) != NULL);
    stored->big_endian = spelling[0] == '>' || (spelling[0] != '<' && NATIVE_IS_BIG_ENDIAN);
    for (size_t i = 0; i < COUNT(SPELLINGS); i++) {
        code = same_text(code, SPELLINGS[i][0]) ? SPELLINGS[i][1] : code;
    }
    if (position_in(READ_TYPES, code) >= 0) {
        stored->number.kind = code[0] == 'f'   ? REAL_NUMBER
                              : code[0] == 'i' ? SIGNED_NUMBER
                                               : UNSIGNED_NUMBER;
        stored->number.size = (size_t)(code[1] - '0');
        stored->is_boolean = code[0] == 'b';
        return true;
    }
    const char *known = "";
    for (size_t i = 0; i < COUNT(REFUSED); i++) {
        known = starts_with(code, REFUSED[i][0]) ? REFUSED[i][1] : known;
    }
    return fail(error, "%s: the type '%s'%s is not supported; %s", name, spelling, known, ADVICE);
}

static bool read_shape(const char *text, const char *name, Extent *shape, Error *error) {
    if (*text++ != '(') {
        return fail(error, "%s: the header has no shape", name);
    }
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!isdigit((unsigned char)*text)) {
            return fail(error, "%s: the header's shape is damaged", name);
        }
        if (shape->rank == MAX_RANK) {
            return fail(error, "%s: it has over %d dimensions", name, MAX_RANK);
        }
        char *end = NULL;
        shape->sizes[shape->rank++] = (size_t)strtoull(text, &end, 10);
        const size_t count = extent_count(shape);
        if (count == 0 || count > SIZE_MAX / sizeof(double)) {
            return fail(error, "%s: the array is %s", name, count == 0 ? "empty" : "too large");
        }
        text = end;
    }
    return true;
}

static bool read_dictionary(const char *dictionary, const char *name, NpyHeader *header,
                            Error *error) {
    const char *type = value_of(dictionary, "descr");
    const char *order = value_of(dictionary, "fortran_order");
    header->fortran = starts_with(order, "True");
    if (type[0] == '\0' || !(header->fortran || starts_with(order, "False"))) {
        return fail(error, "%s: the header lacks descr or fortran_order", name);
    }
    return read_type(type, name, &header->type, error) &&
           read_shape(value_of(dictionary, "shape"), name, &header->extent, error);
}

/* The dictionary's length comes after the version, in two bytes for version 1 and else in four. */
static size_t dictionary_start(const Text *start) {
    return start->data[MAGIC_BYTES] == 1 ? 10 : 12;
}

static size_t values_start(const Text *start) {
    const size_t at = dictionary_start(start);
    return at + (size_t)unsigned_at((const unsigned char *)start->data + 8, at - 8, false);
}

size_t npy_header_bytes(const Text *start, size_t length) {
    enum { MOST_BYTES = 1 << 20 };
    const size_t claimed = start->length >= NPY_START_BYTES ? values_start(start) : 0;
    return claimed > start->length && claimed <= length && claimed <= MOST_BYTES ? claimed
                                                                                 : start->length;
}

bool npy_read_header(const Text *head, size_t length, const char *name, NpyHeader *header,
                     Error *error) {
    *header = (NpyHeader){0};
    if (head->length < NPY_START_BYTES || memcmp(head->data, MAGIC, MAGIC_BYTES) != 0) {
        return fail(error, "%s: not a NumPy .npy file", name);
    }
    const unsigned char version = (unsigned char)head->data[MAGIC_BYTES];
    if (version < 1 || version > 3) {
        return fail(error, "%s: version %d of the .npy format is not supported", name, version);
    }
    header->offset = values_start(head);
    if (header->offset > head->length) {
        return fail(error, "%s: %s", name,
                    header->offset > length ? "the file ends inside its header"
                                            : "its header is over 1 MiB long");
    }
    AUTO(text_free) Text dictionary = {0};
    text_add_bytes(&dictionary, head->data + dictionary_start(head),
                   header->offset - dictionary_start(head));
    if (!read_dictionary(dictionary.data, name, header, error)) {
        return false;
    }
    const Extent shape = header->extent;
    const size_t needed = extent_count(&shape) * header->type.number.size;
    header->extent = header->fortran ? extent_reversed(&shape) : shape;
    return length - header->offset == needed ||
           fail(error, "%s: the shape %s needs %zu bytes of data, and the file has %zu", name,
                shape_text(shape.rank, shape.sizes).text, needed, length - header->offset);
}

FlatSource npy_source(FILE *stream, const char *name, const NpyHeader *header) {
    FlatSource flat = flat_source(stream, name, &header->extent, header->type, header->offset);
    flat.source.is_reversed = header->fortran;
    return flat;
}

bool npy_holds_text(const Text *head) {
    static const char KEY[] = "'descr': '";
    const char *type = memmem(head->data, head->length, KEY, strlen(KEY));
    return type != NULL && type[strlen(KEY)] != '\0' &&
           (type[strlen(KEY) + 1] == 'U' || type[strlen(KEY) + 1] == 'S');
}

static bool recognises(const Text *bytes) {
    return starts_with(text_string(bytes), MAGIC);
}

static bool read_npy(Text *bytes, DataFile *file, Error *error) {
    size_t length = 0;
    (void)bytes;
    FILE *stream = data_file_stream(file, &length, error);
    if (stream == NULL) {
        return false;
    }
    AUTO(text_free) Text start = read_head(file->path, NPY_START_BYTES);
    AUTO(text_free) Text head = read_head(file->path, npy_header_bytes(&start, length));
    NpyHeader header;
    if (!npy_read_header(&head, length, file->path, &header, error) ||
        !(array_stays_in_file(file, extent_count(&header.extent)) ||
          data_file_reserve(file, length, 1, error))) {
        return false;
    }
    const char *name = path_name(file->path);
    AUTO_FREE char *stem = formatted("%.*s", (int)strcspn(name, "."), name);
    FlatSource *flat = NEW(FlatSource, 1);
    *flat = npy_source(stream, file->path, &header);
    return array_take(file, &flat->source, archive_add(&file->arrays, stem), error);
}

const Format NPY_FORMAT = {.noun = "a NumPy file",
                           .content = ONE_ARRAY,
                           .endings = (const char *const[]){".npy", NULL},
                           .recognises = recognises,
                           .read = read_npy,
                           .name = "npy",
                           .opens_itself = true};

bool npy_write(const char *path, const Array *array, Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    enum { HEADER = 118 }; /* with the 10 bytes before it, a multiple of 64 */
    AUTO_FREE char *dictionary =
        formatted("{'descr': '<f8', 'fortran_order': False, 'shape': %s, }",
                  shape_text(array->rank, array->shape).text);
    fprintf(output.stream, "%s%c%c%c%c%-*s\n", MAGIC, 1, 0, HEADER, 0, HEADER - 1, dictionary);

    const size_t *n = array->shape;
    AUTO_FREE uint64_t *slab = NEW(uint64_t, n[1] * n[2]);
    for (size_t i = 0; i < n[0]; i++) {
        for (size_t j = 0; j < n[1]; j++) {
            for (size_t k = 0; k < n[2]; k++) {
                slab[k + n[2] * j] = htole64(bits_of(array->values[join_index(n, i, j, k)]));
            }
        }
        fwrite(slab, sizeof *slab, n[1] * n[2], output.stream);
    }
    return output_commit(&output, error);
}
