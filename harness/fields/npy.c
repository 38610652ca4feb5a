#include "harness/fields/npy.h"

#include "harness/size_limits.h"
#include "reports/base/files.h"
#include "reports/base/memory.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_BYTES = 6 };

typedef struct {
    size_t width; /* bytes in a value */
    bool big_endian;
    bool fortran;
} Layout;

ShapeText shape_text(size_t rank, const size_t *shape) {
    ShapeText result = {"("};
    for (size_t a = 0; a < rank && a < 3; a++) {
        const size_t used = strlen(result.text);
        snprintf(result.text + used, sizeof result.text - used, "%s%zu", a > 0 ? ", " : "",
                 shape[a]);
    }
    const size_t used = strlen(result.text);
    snprintf(result.text + used, sizeof result.text - used, "%s)", rank == 1 ? "," : "");
    return result;
}

/* What follows a key and its colon in the header, which is a Python dictionary. */
static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    const char *colon = found != NULL ? strchr(found, ':') : NULL;
    return colon != NULL ? colon + 1 + strspn(colon + 1, " ") : "";
}

static bool read_type(const char *type, const char *name, Layout *layout, Error *error) {
    static const char *const KINDS[] = {"ffloat", "iint", "uuint", "ccomplex", "bbool", "Oobject"};
    if (type[0] != '\'' && type[0] != '"') {
        return fail(error, "%s: structured arrays are not supported; save float32 or float64",
                    name);
    }
    const size_t length = strcspn(type + 1, "'\"");
    if (length == 3 && strchr("<>", type[1]) != NULL && type[2] == 'f' &&
        strchr("48", type[3]) != NULL) {
        layout->big_endian = type[1] == '>';
        layout->width = type[3] == '4' ? 4 : 8;
        return true;
    }
    char known[32] = "";
    for (size_t i = 0; length >= 2 && i < COUNT(KINDS); i++) {
        if (KINDS[i][0] == type[2]) {
            const unsigned long bytes = i < 4 ? strtoul(type + 3, NULL, 10) % 100 : 0;
            snprintf(known, sizeof known, " (%s%.0lu)", KINDS[i] + 1, 8 * bytes);
        }
    }
    return fail(error, "%s: the type '%.*s'%s is not supported; save float32 or float64", name,
                length < 16 ? (int)length : 16, type + 1, known);
}

static bool read_shape(const char *text, const char *name, Array *array, Error *error) {
    if (*text++ != '(') {
        return fail(error, "%s: the header has no shape", name);
    }
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (!isdigit((unsigned char)*text)) {
            return fail(error, "%s: the header's shape is damaged", name);
        }
        if (array->rank == 3) {
            return fail(error, "%s: arrays of more than 3 dimensions are not supported", name);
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

static uint64_t whole_number(const unsigned char *bytes, size_t width, bool big_endian) {
    uint64_t bits = 0;
    for (size_t b = 0; b < width; b++) {
        bits = bits << 8 | bytes[big_endian ? b : width - 1 - b];
    }
    return bits;
}

static double decode(const unsigned char *bytes, const Layout *layout) {
    if (layout->width == 4) {
        const uint32_t bits = (uint32_t)whole_number(bytes, 4, layout->big_endian);
        float value;
        memcpy(&value, &bits, sizeof value);
        return (double)value;
    }
    const uint64_t bits = whole_number(bytes, 8, layout->big_endian);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void read_values(const unsigned char *data, const Layout *layout, Array *array) {
    const size_t *n = array->shape;
    array->values = NEW(double, array->count);
    size_t index = 0;
    for (size_t k = 0; k < n[2]; k++) {
        for (size_t j = 0; j < n[1]; j++) {
            for (size_t i = 0; i < n[0]; i++, index++) {
                const size_t stored = layout->fortran ? index : k + n[2] * (j + n[1] * i);
                array->values[index] = decode(data + stored * layout->width, layout);
            }
        }
    }
}

bool npy_parse(const Text *content, const char *name, Array *array, Error *error) {
    const unsigned char *bytes = (const unsigned char *)content->data;
    *array = (Array){.shape = {1, 1, 1}, .count = 1};
    if (content->length >= 2 && memcmp(bytes, "PK", 2) == 0) {
        return fail(error, "%s: .npz archives are not supported; write it with numpy.save", name);
    }
    if (content->length < 12 || memcmp(bytes, MAGIC, MAGIC_BYTES) != 0) {
        return fail(error, "%s: not a NumPy .npy file", name);
    }
    if (bytes[6] < 1 || bytes[6] > 3) {
        return fail(error, "%s: version %d of the .npy format is not supported", name, bytes[6]);
    }
    const size_t start = bytes[6] == 1 ? 10 : 12;
    const size_t length = (size_t)whole_number(bytes + 8, start - 8, false);
    if (length > content->length - start) {
        return fail(error, "%s: the file ends inside its header", name);
    }
    Text header = {0};
    text_add_bytes(&header, bytes + start, length);
    Layout layout = {0};
    const bool understood = read_header(header.data, name, &layout, array, error);
    text_free(&header);
    if (!understood) {
        return false;
    }
    const size_t available = content->length - start - length;
    if (available != array->count * layout.width) {
        return fail(error, "%s: the shape %s needs %zu bytes of data, and the file has %zu", name,
                    shape_text(array->rank, array->shape).text, array->count * layout.width,
                    available);
    }
    read_values(bytes + start + length, &layout, array);
    return true;
}

bool npy_read(const char *path, Array *array, Error *error) {
    Text content;
    *array = (Array){0};
    const bool done =
        read_file(path, MAX_DATA_BYTES, &content, error) && npy_parse(&content, path, array, error);
    text_free(&content);
    return done;
}

bool npy_write(const char *path, const Array *array, Error *error) {
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    enum { HEADER = 118 }; /* with the 10 bytes before it, a multiple of 64 */
    char *dictionary = formatted("{'descr': '<f8', 'fortran_order': False, 'shape': %s, }",
                                 shape_text(array->rank, array->shape).text);
    fprintf(output.stream, "%s%c%c%c%c%-*s\n", MAGIC, 1, 0, HEADER, 0, HEADER - 1, dictionary);
    free(dictionary);

    const size_t *n = array->shape;
    unsigned char *slab = NEW(unsigned char, 8 * n[1] * n[2]);
    for (size_t i = 0; i < n[0]; i++) {
        unsigned char *byte = slab;
        for (size_t j = 0; j < n[1]; j++) {
            for (size_t k = 0; k < n[2]; k++) {
                uint64_t bits;
                memcpy(&bits, &array->values[i + n[0] * (j + n[1] * k)], sizeof bits);
                for (size_t b = 0; b < 8; b++) {
                    *byte++ = (unsigned char)(bits >> 8 * b);
                }
            }
        }
        fwrite(slab, 8, n[1] * n[2], output.stream);
    }
    free(slab);
    return output_commit(&output, error);
}
