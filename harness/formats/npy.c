#include "harness/formats/npy.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/data/model/grid.h"
#include "harness/formats/format.h"
#include "harness/formats/numbers.h"

#include <ctype.h>
#include <endian.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_BYTES = 6 };

typedef struct {
    NumberType type;
    bool is_boolean;
    bool big_endian;
    bool fortran;
} Layout;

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

static bool read_type(const char *type, const char *name, Layout *layout, Error *error) {
    static const char *const REFUSED[][2] = {
        {"c", " (complex)"}, {"O", " (objects)"}, {"U", " (text)"}, {"S", " (text)"}};
    static const char ADVICE[] = "save floats of up to 64 bits, integers or booleans";
    if (type[0] != '\'' && type[0] != '"') {
        return fail(error, "%s: structured arrays are not supported; %s", name, ADVICE);
    }
    char spelling[16];
    snprintf(spelling, sizeof spelling, "%.*s", (int)strcspn(type + 1, "'\""), type + 1);
    const char *code = spelling + (spelling[0] != '\0' && strchr("<>=|", spelling[0]) != NULL);
    layout->big_endian = spelling[0] == '>' || (spelling[0] != '<' && NATIVE_IS_BIG_ENDIAN);
    for (size_t i = 0; i < COUNT(SPELLINGS); i++) {
        code = same_text(code, SPELLINGS[i][0]) ? SPELLINGS[i][1] : code;
    }
    if (position_in(READ_TYPES, code) >= 0) {
        layout->type.kind = code[0] == 'f'   ? REAL_NUMBER
                            : code[0] == 'i' ? SIGNED_NUMBER
                                             : UNSIGNED_NUMBER;
        layout->type.size = (size_t)(code[1] - '0');
        layout->is_boolean = code[0] == 'b';
        return true;
    }
    const char *known = "";
    for (size_t i = 0; i < COUNT(REFUSED); i++) {
        known = starts_with(code, REFUSED[i][0]) ? REFUSED[i][1] : known;
    }
    return fail(error, "%s: the type '%s'%s is not supported; %s", name, spelling, known, ADVICE);
}

static bool read_shape(const char *text, const char *name, Array *array, Error *error) {
    if (*text++ != '(') {
        return fail(error, "%s: the header has no shape", name);
    }
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!isdigit((unsigned char)*text)) {
            return fail(error, "%s: the header's shape is damaged", name);
        }
        if (array->rank == MAX_RANK) {
            return fail(error, "%s: it has over %d dimensions", name, MAX_RANK);
        }
        char *end = NULL;
        const unsigned long long extent = strtoull(text, &end, 10);
        if (extent == 0 || extent > MAX_DATA_BYTES / array->count) {
            return fail(error, "%s: the array is %s", name, extent == 0 ? "empty" : "too large");
        }
        array->shape[array->rank++] = (size_t)extent;
        array->count *= (size_t)extent;
        text = end;
    }
    return true;
}

static bool read_header(const char *header, const char *name, Layout *layout, Array *array,
                        Error *error) {
    const char *type = value_of(header, "descr");
    const char *order = value_of(header, "fortran_order");
    layout->fortran = starts_with(order, "True");
    if (type[0] == '\0' || !(layout->fortran || starts_with(order, "False"))) {
        return fail(error, "%s: the header lacks descr or fortran_order", name);
    }
    return read_type(type, name, layout, error) &&
           read_shape(value_of(header, "shape"), name, array, error);
}

/* False for an integer that a double would round, since a change in it could then go unseen. */
static bool read_values(const unsigned char *data, const Layout *layout, Array *array) {
    const NumberType type = layout->type;
    Numbers numbers = {.values = NEW(double, array->count), .count = array->count};
    if (!layout->fortran) {
        copy_from_c_order(array, type.size, data, numbers.values);
        data = (const unsigned char *)numbers.values;
    }
    numbers_decode(data, type, layout->big_endian, &numbers);
    for (size_t i = 0; layout->is_boolean && i < numbers.count; i++) {
        numbers.values[i] = numbers.values[i] != 0.0;
    }
    array->values = numbers.values;
    array->notation = numbers.notation;
    return numbers.problem == NULL;
}

bool npy_parse(const Text *content, const char *name, Array *array, Error *error) {
    const unsigned char *bytes = (const unsigned char *)content->data;
    *array = (Array){.shape = {1, 1, 1}, .count = 1};
    if (content->length < 12 || memcmp(bytes, MAGIC, MAGIC_BYTES) != 0) {
        return fail(error, "%s: not a NumPy .npy file", name);
    }
    if (bytes[6] < 1 || bytes[6] > 3) {
        return fail(error, "%s: version %d of the .npy format is not supported", name, bytes[6]);
    }
    const size_t start = bytes[6] == 1 ? 10 : 12;
    const size_t length = (size_t)unsigned_at(bytes + 8, start - 8, false);
    if (length > content->length - start) {
        return fail(error, "%s: the file ends inside its header", name);
    }
    AUTO(text_free) Text header = {0};
    text_add_bytes(&header, bytes + start, length);
    Layout layout = {0};
    if (!read_header(header.data, name, &layout, array, error)) {
        return false;
    }
    const size_t available = content->length - start - length;
    if (available != array->count * layout.type.size) {
        return fail(error, "%s: the shape %s needs %zu bytes of data, and the file has %zu", name,
                    shape_text(array->rank, array->shape).text, array->count * layout.type.size,
                    available);
    }
    if (!read_values(bytes + start + length, &layout, array)) {
        free(array->values);
        array->values = NULL;
        return fail(error, "%s: it has an integer beyond 2^53, which a double cannot hold exactly",
                    name);
    }
    return true;
}

bool npy_holds_text(const Text *content) {
    static const char KEY[] = "'descr': '";
    const char *type = memmem(content->data, content->length, KEY, strlen(KEY));
    return type != NULL && type[strlen(KEY)] != '\0' &&
           (type[strlen(KEY) + 1] == 'U' || type[strlen(KEY) + 1] == 'S');
}

static bool recognises(const Text *bytes) {
    return starts_with(text_string(bytes), MAGIC);
}

static bool read_npy(Text *bytes, DataFile *file, Error *error) {
    const char *name = path_name(file->path);
    AUTO_FREE char *stem = formatted("%.*s", (int)strcspn(name, "."), name);
    return npy_parse(bytes, file->path, &archive_add(&file->arrays, stem)->array, error);
}

const Format NPY_FORMAT = {.noun = "a NumPy file",
                           .content = ONE_ARRAY,
                           .endings = (const char *const[]){".npy", NULL},
                           .recognises = recognises,
                           .read = read_npy,
                           .name = "npy"};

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
