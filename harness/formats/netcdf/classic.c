/* The grammar is that of the NetCDF Users Guide, "File Format Specifications". In CDF-2 offsets
 * have 8 bytes, and in CDF-5 counts do too. */
#include "harness/formats/netcdf/classic.h"

#include "harness/base/size_limits.h"
#include "harness/formats/hdf5/slabs.h"

enum { DIMENSIONS = 10, VARIABLES = 11, ATTRIBUTES = 12 };

/* After a fault, every number is 0. */
typedef struct {
    FILE *stream;
    size_t left;
    size_t width; /* of a count */
    const char *fault;
} Header;

static const char CUT_SHORT[] = "it is cut short, inside its header";

bool classic_has_signature(const Text *head) {
    return head->length >= 4 && memcmp(head->data, "CDF", 3) == 0 &&
           (head->data[3] == 1 || head->data[3] == 2 || head->data[3] == 5);
}

static bool require(Header *h, bool condition, const char *fault) {
    h->fault = h->fault == NULL && !condition ? fault : h->fault;
    return h->fault == NULL;
}

static size_t sum(size_t a, size_t b) {
    return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

static size_t padded(size_t bytes) {
    return sum(bytes, (4 - bytes % 4) % 4);
}

static size_t number(Header *h, size_t width) {
    size_t value = 0;
    for (size_t b = 0; b < width && require(h, h->left > 0, CUT_SHORT); b++, h->left--) {
        const int byte = getc(h->stream);
        require(h, byte != EOF, CUT_SHORT);
        value = value << 8 | (unsigned char)byte;
    }
    return h->fault == NULL ? value : 0;
}

static void skip(Header *h, size_t bytes) {
    if (require(h, bytes <= h->left, CUT_SHORT)) {
        require(h, fseeko(h->stream, (off_t)bytes, SEEK_CUR) == 0, CUT_SHORT);
        h->left -= bytes;
    }
}

static void read_name(Header *h, char *name) {
    const size_t length = number(h, h->width);
    size_t i = 0;
    for (; i < length &&
           require(h, length <= CLASSIC_LONGEST_NAME, "a name in its header is too long");
         i++) {
        name[i] = (char)number(h, 1);
    }
    name[i] = '\0';
    skip(h, padded(length) - length);
}

static size_t list_length(Header *h, size_t tag) {
    const size_t found = number(h, 4);
    const size_t count = number(h, h->width);
    require(h, found == tag || (found == 0 && count == 0), "its header is damaged");
    require(h, count <= h->left / 8, CUT_SHORT);
    require(h, tag == ATTRIBUTES || count <= MAX_COLUMNS,
            "it has too many dimensions or variables");
    return h->fault == NULL ? count : 0;
}

static size_t type_size(Header *h) {
    static const size_t SIZES[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const size_t type = number(h, 4);
    const bool known = type > 0 && type < (h->width == 8 ? COUNT(SIZES) : 7);
    require(h, known, "its header has an unknown type");
    return known ? SIZES[type] : 0;
}

static void skip_attributes(Header *h) {
    char name[CLASSIC_LONGEST_NAME + 1];
    for (size_t left = list_length(h, ATTRIBUTES); left > 0 && h->fault == NULL; left--) {
        read_name(h, name);
        const size_t size = type_size(h);
        skip(h, padded(saturated_product(size, number(h, h->width))));
    }
}

/* A dimension of length 0 is that of the records. */
static void read_variable(Header *h, const size_t *lengths, size_t dimensions, size_t offset_width,
                          ClassicVariable *variable) {
    read_name(h, variable->name);
    const size_t rank = number(h, h->width);
    size_t count = 1;
    require(h, rank <= MAX_RANK, "a variable has too many dimensions");
    for (size_t a = 0; a < rank && h->fault == NULL; a++) {
        const size_t id = number(h, h->width);
        if (require(h, id < dimensions, "a variable has a dimension that is not there") &&
            require(h, a == 0 || lengths[id] > 0,
                    "a variable's unlimited dimension is not first")) {
            variable->in_records = variable->in_records || lengths[id] == 0;
            count = saturated_product(count, lengths[id] > 0 ? lengths[id] : 1);
        }
    }
    skip_attributes(h);
    variable->bytes = saturated_product(count, type_size(h));
    skip(h, h->width); /* its size again, which overflows for a large one */
    variable->begin = number(h, offset_width);
}

static size_t record_bytes(const ClassicVariable *variables, size_t count) {
    size_t record = 0;
    size_t in_records = 0;
    for (size_t v = 0; v < count; v++) {
        if (variables[v].in_records) { /* a lone one is not padded */
            record = in_records++ == 0 ? variables[v].bytes
                                       : sum(padded(record), padded(variables[v].bytes));
        }
    }
    return record;
}

static bool has_values(const ClassicLayout *layout, size_t records, size_t length, const char *path,
                       Error *error) {
    const size_t record = layout->record_bytes;
    for (const ClassicVariable *v = layout->variables; v < layout->variables + layout->count; v++) {
        if (v->in_records && records == 0) {
            continue;
        }
        const size_t before = v->in_records ? saturated_product(records - 1, record) : 0;
        const size_t end = sum(sum(v->begin, before), v->bytes);
        if (end > length) {
            return fail(error, "%s: it is cut short: it has %zu bytes, and %s ends at %zu", path,
                        length, v->name, end);
        }
    }
    return true;
}

bool classic_is_whole(FILE *stream, size_t length, const char *path, ClassicLayout *layout,
                      Error *error) {
    Header h = {stream, length};
    const size_t version = number(&h, 4) & 0xff;
    h.width = version == 5 ? 8 : 4;
    const size_t records = number(&h, h.width);
    require(&h, records != (h.width == 8 ? SIZE_MAX : UINT32_MAX),
            "it is a stream, whose header does not count its records");
    const size_t dimensions = list_length(&h, DIMENSIONS);
    AUTO_FREE size_t *lengths = NEW(size_t, dimensions);
    for (size_t d = 0; d < dimensions; d++) {
        char name[CLASSIC_LONGEST_NAME + 1];
        read_name(&h, name);
        lengths[d] = number(&h, h.width);
    }
    skip_attributes(&h);
    const size_t count = list_length(&h, VARIABLES);
    ClassicVariable *variables = NEW(ClassicVariable, count);
    for (size_t v = 0; v < count; v++) {
        read_variable(&h, lengths, dimensions, version == 1 ? 4 : 8, &variables[v]);
    }
    for (size_t v = 0; v < count; v++) {
        require(&h, variables[v].begin >= length - h.left, "a variable begins inside its header");
    }
    *layout = (ClassicLayout){variables, count, record_bytes(variables, count)};
    return (h.fault == NULL || fail(error, "%s: %s", path, h.fault)) &&
           has_values(layout, records, length, path, error);
}
