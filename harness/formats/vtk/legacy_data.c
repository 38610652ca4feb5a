/* The data of one array in a legacy file, and the METADATA after it. */
#include "harness/formats/vtk/legacy.h"

#include <string.h>
#include <strings.h>

static bool skip_bytes(Legacy *in, const char *what, uint64_t count, size_t size) {
    if (count > legacy_left(in) / size) {
        return legacy_ends_early(in, what);
    }
    in->at += count * size;
    return true;
}

/* Adds the rest of a line, decoded, and goes past it. The file's last line needs no end. */
static bool take_line(Legacy *in, const char *what, Text *text) {
    const char *end = in->at + strcspn(in->at, "\r\n");
    add_decoded(text, in->at, end);
    if (end == in->end && end > in->at) {
        in->at = end;
        return true;
    }
    return legacy_skip_line(in, what);
}

/* In binary, the first two bits of a string's length say how many bytes that length takes. */
static bool read_string(Legacy *in, VtkArray *array, bool binary) {
    if (!binary) {
        return take_line(in, array->name, &array->content);
    }
    const unsigned char *bytes = (const unsigned char *)in->at;
    const size_t size = 8U >> (bytes[0] >> 6);
    if (!skip_bytes(in, array->name, 1, size)) {
        return false;
    }
    const uint64_t length = unsigned_at(bytes, size, true) & UINT64_MAX >> (66 - 8 * size);
    if (!skip_bytes(in, array->name, length, 1)) {
        return false;
    }
    text_add_bytes(&array->content, bytes + size, length);
    return true;
}

static bool read_component_names(Legacy *in, const char *array, size_t count) {
    AUTO(words_free) Words names = {0};
    for (size_t i = 0; i < count; i++) {
        AUTO(text_free) Text name = {0};
        if (!take_line(in, "METADATA", &name)) {
            return false;
        }
        words_add(&names, text_string(&name));
    }
    vtk_name_components(in->file, array, &names);
    return true;
}

/* It ends in an empty line, but a component with no name has one too. */
static bool read_metadata(Legacy *in, const VtkArray *array) {
    Legacy ahead = *in;
    if (!legacy_accept(&ahead, "METADATA") || !legacy_line_is_over(&ahead)) {
        return true;
    }
    in->at = ahead.at;
    bool good = legacy_skip_line(in, "METADATA");
    for (bool of_units = false; good && !legacy_line_is_over(in);) {
        const size_t names = legacy_sees(in, "COMPONENT_NAMES") ? array->components : 0;
        AUTO(text_free) Text line = {0};
        good = take_line(in, "METADATA", &line);
        good = good && read_component_names(in, array->name, names);
        const bool is_data = starts_with(text_string(&line), "DATA ");
        if (is_data && of_units) {
            data_file_set_units(in->file, array->name, line.data + strlen("DATA "));
        }
        if (is_data && in->at == in->end) {
            break;
        }
        of_units = starts_with(text_string(&line), "NAME UNITS_LABEL ");
    }
    return good;
}

/* In binary, vtkIdType has four bytes, and long is taken to have eight, as on Linux. */
static NumberType type_called(const char *name, bool binary) {
    static const char *const NAMES[][2] = {
        {"char", "Int8"},     {"signed_char", "Int8"},      {"unsigned_char", "UInt8"},
        {"short", "Int16"},   {"unsigned_short", "UInt16"}, {"int", "Int32"},
        {"long", "Int64"},    {"unsigned_int", "UInt32"},   {"unsigned_long", "UInt64"},
        {"float", "Float32"}, {"double", "Float64"},        {"bit", "UInt8"}};
    if (strcasecmp(name, "vtkIdType") == 0) {
        return (NumberType){SIGNED_NUMBER, binary ? 4 : 8};
    }
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        if (strcasecmp(name, NAMES[i][0]) == 0) {
            return number_type_called(NAMES[i][1]);
        }
    }
    return number_type_called(strncasecmp(name, "vtktype", 7) == 0 ? name + 7 : "");
}

static bool go_to_data(Legacy *in, const char *what) {
    if (!legacy_line_is_over(in) && !legacy_is_over(in)) {
        return legacy_fail(in, "the line before the data of %s has too many words", what);
    }
    return legacy_skip_line(in, what);
}

static bool read_strings(Legacy *in, size_t count, bool binary, VtkArray *array) {
    bool good = go_to_data(in, array->name);
    array->is_text = true;
    array->numbers.problem = "it holds text";
    for (size_t i = 0; good && i < count; i++) {
        good = read_string(in, array, binary);
        text_add_bytes(&array->content, "", 1);
    }
    return good;
}

static bool read_binary(Legacy *in, NumberType type, bool bits, size_t count, VtkArray *array) {
    const size_t items = bits ? (count + 7) / 8 : count;
    if (!go_to_data(in, array->name)) {
        return false;
    }
    const unsigned char *bytes = (const unsigned char *)in->at;
    if (!skip_bytes(in, array->name, items, type.size)) {
        return false;
    }
    if (bits) {
        array->numbers.problem = "it holds bits";
        text_add_bytes(&array->content, bytes, items);
        return true;
    }
    array->numbers = numbers_of_bytes(bytes, type, count, true);
    add_integer_bytes(&array->content, bytes, array->numbers.problem != NULL ? count : 0, type,
                      true);
    return true;
}

static bool read_data(Legacy *in, const char *name, size_t count, VtkArray *array) {
    const bool variant = strcasecmp(name, "variant") == 0;
    if (variant || strcasecmp(name, "string") == 0 || strcasecmp(name, "utf8_string") == 0) {
        return read_strings(in, count, in->binary && !variant, array);
    }
    const NumberType type = type_called(name, in->binary);
    if (type.kind == NO_NUMBER) {
        return legacy_fail(in, "%s is of the type \"%s\", which is not read", array->name,
                           word_at(name).text);
    }
    if (in->binary) {
        return read_binary(in, type, strcasecmp(name, "bit") == 0, count, array);
    }
    const char *start = in->at;
    if (!legacy_text_numbers(in, array->name, type, count, &array->numbers)) {
        return false;
    }
    add_integer_words(&array->content, start, array->numbers.problem != NULL ? count : 0);
    return true;
}

bool legacy_array(Legacy *in, const char *type, size_t tuples, VtkArray *array) {
    return read_data(in, type, tuples * array->components, array) && read_metadata(in, array);
}

bool legacy_numbers(Legacy *in, const char *what, const char *type, size_t tuples,
                    size_t components, Numbers *numbers) {
    /* Their units go by the names that they have in XML. */
    static const char *const NAMES[][2] = {{"POINTS", "Points"},
                                           {"X_COORDINATES", "x"},
                                           {"Y_COORDINATES", "y"},
                                           {"Z_COORDINATES", "z"}};
    VtkArray array = {.name = what, .components = components};
    bool good = read_data(in, type, tuples * components, &array);
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        array.name = same_text(what, NAMES[i][0]) ? NAMES[i][1] : array.name;
    }
    good = good && read_metadata(in, &array);
    *numbers = array.numbers;
    text_free(&array.content);
    return good;
}
