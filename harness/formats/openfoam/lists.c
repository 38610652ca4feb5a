/* A list of numbers is 3(1 2 3), (1 2 3) or 3{1}. In a binary file the first of these has bytes
 * between its parentheses, and an empty list may be just 0. */
#include "harness/formats/openfoam/stream.h"

#include <stdlib.h>
#include <string.h>

const ValueType FOAM_VALUES[FOAM_TYPES] = {{"List<scalar>", "Scalar", 1},
                                           {"List<vector>", "Vector", 3},
                                           {"List<sphericalTensor>", "SphericalTensor", 1},
                                           {"List<symmTensor>", "SymmTensor", 6},
                                           {"List<tensor>", "Tensor", 9}};

static const ValueType BOOLEAN = {"List<bool>", "Bool", 1};

static const size_t UNCOUNTED = SIZE_MAX;

bool foam_label(FoamStream *s, uint32_t *label) {
    const FoamToken token = foam_next(s);
    if (s->padded && foam_is(token, "-1")) {
        *label = NO_LABEL;
        return true;
    }
    uint64_t value = 0;
    bool good = token.length > 0;
    for (size_t i = 0; good && i < token.length; i++) {
        value = 10 * value + (uint64_t)(token.text[i] & 15);
        good = token.text[i] >= '0' && token.text[i] <= '9' && value <= INT32_MAX;
    }
    *label = (uint32_t)value;
    return good || foam_unexpected(s, token, "a whole number from 0 to 2147483647");
}

bool foam_is_number(FoamToken token, double *value) {
    const char *end = decimal_read(token.text, value);
    return token.length > 0 && end == token.text + token.length;
}

bool foam_scalar(FoamStream *s, double *scalar, Notation *notation) {
    const FoamToken token = foam_next(s);
    if (!foam_is_number(token, scalar)) {
        return foam_unexpected(s, token, "a number");
    }
    notation_add(notation, token.text, token.length);
    return true;
}

static bool read_value(FoamStream *s, const ValueType *type, double *value, Notation *notation) {
    const bool bare = type == &FOAM_VALUES[FOAM_SCALAR];
    bool good = bare || foam_expect(s, "(");
    for (size_t c = 0; good && c < type->components; c++) {
        good = foam_scalar(s, &value[c], notation);
    }
    return good && (bare || foam_expect(s, ")"));
}

static bool reserve(const FoamStream *s, size_t count, size_t size) {
    const char *outer = s->file->path;
    s->file->path = s->path;
    const bool good = data_file_reserve(s->file, count, size, s->error);
    s->file->path = outer;
    return good;
}

/* One value, which is added `count` times. */
static bool read_uniform(FoamStream *s, const ValueType *type, size_t count, Numbers *values) {
    double value[9];
    const size_t size = type->components * sizeof *value;
    if (!read_value(s, type, value, &values->notation) || !reserve(s, count, size)) {
        return false;
    }
    double *copies = numbers_extend(values, count * type->components);
    for (size_t i = 0; i < count; i++) {
        memcpy(copies + i * type->components, value, size);
    }
    return true;
}

bool foam_list_begin(FoamStream *s, size_t *count) {
    uint32_t label = 0;
    *count = UNCOUNTED;
    if (foam_take(s, "(")) {
        return true;
    }
    const bool good = foam_label(s, &label) && foam_expect(s, "(");
    *count = label;
    return good;
}

bool foam_list_end(const FoamStream *s, size_t count, size_t found) {
    return count == UNCOUNTED || count == found ||
           foam_fail(s, "a list that counts %zu items has %zu", count, found);
}

size_t foam_likely_count(const FoamStream *s, size_t count, size_t numbers_each) {
    return count <= (size_t)(s->end - s->at) / (2 * numbers_each) ? count * numbers_each : 0;
}

typedef struct {
    enum { WRITTEN_OUT, REPEATED, BYTES } form;
    size_t count;
    const unsigned char *bytes;
} List;

static bool list_ends_after(const FoamStream *s, uint64_t length) {
    return length < (uint64_t)(s->end - s->at) && s->at[length] == ')';
}

/* Every label that is read fits in 4 bytes, so if they have 8, the other 4 only carry the sign. */
static bool has_wide_labels(const FoamStream *s, size_t count) {
    bool wide = list_ends_after(s, 8 * (uint64_t)count);
    for (size_t i = 0; wide && i < count; i++) {
        const uint64_t bits = unsigned_at((const unsigned char *)s->at + 8 * i, 8, s->big_endian);
        wide = bits <= INT32_MAX || bits == UINT64_MAX;
    }
    return wide;
}

/* A list of scalars is the last thing in its entry or in its file. */
static bool scalars_end_after(const FoamStream *s, uint64_t length) {
    if (!list_ends_after(s, length)) {
        return false;
    }
    FoamStream ahead = *s;
    ahead.at += length + 1;
    return foam_take(&ahead, ";") || (foam_next(&ahead).length == 0 && !ahead.unclosed);
}

/* The size of an item of the binary list that starts here. `type` is NULL for labels. The releases
 * of openfoam.org write no arch, whatever sizes they were built with. */
static size_t item_bytes(FoamStream *s, const ValueType *type, size_t count) {
    if (type == NULL) {
        s->label_bytes = s->has_arch ? s->label_bytes : has_wide_labels(s, count) ? 8 : 4;
        return s->label_bytes;
    }
    if (type == &BOOLEAN) {
        return 1;
    }
    const uint64_t scalars = (uint64_t)count * type->components;
    if (!s->has_arch && !scalars_end_after(s, 8 * scalars) && scalars_end_after(s, 4 * scalars)) {
        s->scalar_bytes = 4;
    }
    return type->components * s->scalar_bytes;
}

/* Goes to the first item of a list in text, and past the end of one in bytes. */
static bool open_list(FoamStream *s, const ValueType *type, List *list) {
    uint32_t count = 0;
    *list = (List){WRITTEN_OUT, UNCOUNTED};
    if (foam_take(s, "(")) {
        return true;
    }
    if (!foam_label(s, &count)) {
        return false;
    }
    list->count = count;
    if (foam_take(s, "{")) {
        list->form = REPEATED;
        return true;
    }
    if (!s->binary) {
        return foam_expect(s, "(");
    }
    list->form = BYTES;
    if (count == 0) {
        return !foam_take(s, "(") || foam_expect(s, ")");
    }
    if (!foam_expect(s, "(")) {
        return false;
    }
    const size_t size = item_bytes(s, type, count);
    const uint64_t length = (uint64_t)count * size;
    if (length >= (uint64_t)(s->end - s->at)) {
        return foam_fail(s, "it is cut short, in a binary list of %zu items", list->count);
    }
    if (s->at[length] != ')') {
        return foam_fail(s, "a binary list does not end after its %zu items of %zu bytes",
                         list->count, size);
    }
    list->bytes = (const unsigned char *)s->at;
    s->at += length + 1;
    return true;
}

static void add_bytes(const FoamStream *s, const List *list, NumberType type, size_t components,
                      Numbers *values) {
    const size_t count = list->bytes != NULL ? list->count * components : 0;
    Numbers added = {.values = numbers_extend(values, count), .count = count};
    if (count > 0) {
        numbers_decode(list->bytes, type, s->big_endian, &added);
    }
}

bool foam_values(FoamStream *s, const ValueType *type, Numbers *values) {
    List list;
    if (!open_list(s, type, &list)) {
        return false;
    }
    if (list.form == REPEATED) {
        return read_uniform(s, type, list.count, values) && foam_expect(s, "}");
    }
    if (list.form == BYTES) {
        add_bytes(s, &list, (NumberType){REAL_NUMBER, s->scalar_bytes}, type->components, values);
        values->notation = notation_of_type(true, s->scalar_bytes);
        return true;
    }
    size_t found = 0;
    numbers_make_room(values, foam_likely_count(s, list.count, type->components));
    while (!foam_take(s, ")")) {
        if (!read_value(s, type, numbers_extend(values, type->components), &values->notation)) {
            return false;
        }
        found += 1 + foam_plain_values(s, type, values);
    }
    return foam_list_end(s, list.count, found);
}

static bool add_binary_labels(const FoamStream *s, const List *list, Labels *labels) {
    labels_make_room(labels, list->count);
    if (list->bytes != NULL && s->label_bytes == sizeof(uint32_t) &&
        s->big_endian == NATIVE_IS_BIG_ENDIAN) {
        uint32_t *added =
            memcpy(labels->items + labels->count, list->bytes, list->count * sizeof *added);
        uint32_t any = 0;
        for (size_t i = 0; i < list->count; i++) {
            any |= added[i];
        }
        if (any <= INT32_MAX) {
            labels->count += list->count;
            return true;
        }
    }
    for (size_t i = 0; list->bytes != NULL && i < list->count; i++) {
        const uint64_t bits =
            unsigned_at(list->bytes + i * s->label_bytes, s->label_bytes, s->big_endian);
        const bool padding = s->padded && bits == UINT64_MAX >> (64 - 8 * s->label_bytes);
        if (bits > INT32_MAX && !padding) {
            return foam_fail(s, "item %zu of a binary list is negative or too large", i);
        }
        labels_add(labels, (uint32_t)bits);
    }
    return true;
}

bool foam_labels(FoamStream *s, Labels *labels) {
    List list;
    uint32_t label = 0;
    if (!open_list(s, NULL, &list)) {
        return false;
    }
    if (list.form == BYTES) {
        return add_binary_labels(s, &list, labels);
    }
    if (list.form == REPEATED) {
        const bool good =
            foam_label(s, &label) && foam_expect(s, "}") && reserve(s, list.count, sizeof label);
        for (size_t i = 0; good && i < list.count; i++) {
            labels_add(labels, label);
        }
        return good;
    }
    size_t found = 0;
    labels_make_room(labels, foam_likely_count(s, list.count, 1));
    while (!foam_take(s, ")")) {
        if (!foam_label(s, &label)) {
            return false;
        }
        labels_add(labels, label);
        found += 1 + foam_plain_labels(s, labels);
    }
    return foam_list_end(s, list.count, found);
}

/* Whether the word is List<TYPE>, of a type that a binary file has in bytes. For labels, `type` is
 * NULL. */
static bool is_list_of_numbers(FoamToken word, const ValueType **type) {
    *type = foam_is(word, BOOLEAN.list) ? &BOOLEAN : NULL;
    for (size_t t = 0; t < FOAM_TYPES; t++) {
        *type = foam_is(word, FOAM_VALUES[t].list) ? &FOAM_VALUES[t] : *type;
    }
    return *type != NULL || foam_is(word, "List<label>");
}

bool foam_skip_binary(FoamStream *s, FoamToken word) {
    const ValueType *type = NULL;
    if (!s->binary || !is_list_of_numbers(word, &type)) {
        return true;
    }
    FoamStream ahead = *s;
    List list;
    if (!open_list(&ahead, type, &list)) {
        return false;
    }
    s->at = list.form == BYTES ? ahead.at : s->at;
    return true;
}

bool foam_typed_list(FoamStream *s, FoamToken word, Numbers *values) {
    const ValueType *type = NULL;
    const size_t before = values->count;
    FoamStream ahead = *s;
    List list = {.form = WRITTEN_OUT};
    if (!is_list_of_numbers(word, &type)) {
        return false;
    }
    if (type != NULL && type != &BOOLEAN) {
        const bool good = foam_values(&ahead, type, values);
        values->count = good ? values->count : before;
        s->at = good ? ahead.at : s->at;
        return good;
    }
    if (!open_list(&ahead, type, &list)) {
        return false;
    }
    add_bytes(s, &list,
              type == NULL ? (NumberType){SIGNED_NUMBER, ahead.label_bytes}
                           : (NumberType){UNSIGNED_NUMBER, 1},
              1, values);
    if (list.form != REPEATED) { /* as text, its items are read like any other numbers */
        s->at = ahead.at;
    }
    return true;
}

bool foam_field_values(FoamStream *s, const ValueType *type, size_t count, Numbers *values) {
    const FoamToken kind = foam_next(s);
    if (foam_is(kind, "uniform")) {
        return read_uniform(s, type, count, values);
    }
    return (foam_is(kind, "nonuniform") || foam_unexpected(s, kind, "uniform or nonuniform")) &&
           (foam_peek(s).text[0] != 'L' || foam_expect(s, type->list)) &&
           foam_values(s, type, values);
}

const ValueType *foam_type_ahead(const FoamStream *s, const ValueType *usual) {
    FoamStream ahead = *s;
    if (!foam_is(foam_next(&ahead), "uniform")) {
        const ValueType *type = NULL;
        is_list_of_numbers(foam_next(&ahead), &type);
        return type != NULL && type != &BOOLEAN ? type : usual;
    }
    if (!foam_take(&ahead, "(")) {
        return &FOAM_VALUES[FOAM_SCALAR];
    }
    size_t components = 0;
    while (components <= FOAM_VALUES[FOAM_TENSOR].components && !foam_is(foam_next(&ahead), ")")) {
        components++;
    }
    for (size_t t = FOAM_VECTOR; t < FOAM_TYPES; t++) {
        usual = FOAM_VALUES[t].components == components ? &FOAM_VALUES[t] : usual;
    }
    return usual;
}
