#include "harness/formats/vtk/document.h"

#include "harness/base/size_limits.h"

#include <stdlib.h>
#include <string.h>

/* Where the tag starts if the bytes end in it and white space, else NULL. */
static const char *last_tag(const char *start, const char *end, const char *tag) {
    const size_t length = strlen(tag);
    while (end > start && is_blank(end[-1])) {
        end--;
    }
    return (size_t)(end - start) >= length && memcmp(end - length, tag, length) == 0 ? end - length
                                                                                     : NULL;
}

/* Raw data is not XML, so the parser has stopped before it. */
static bool find_appended(VtkFile *d, const Text *bytes) {
    const Element *element = xml_child(d->xml.root, "AppendedData");
    if (element == NULL) {
        return fail_at(d, d->xml.root, "its AppendedData is inside another element");
    }
    const char *encoding = xml_attribute(element, "encoding", "");
    const char *start = past_blanks(bytes->data + d->xml.rest);
    const char *end = last_tag(start, bytes->data + bytes->length, "</VTKFile>");
    end = end != NULL ? last_tag(start, end, "</AppendedData>") : NULL;
    if (end == NULL) {
        return fail_at(d, element, "it is cut short, inside AppendedData");
    }
    if (start < end && *start++ != '_') {
        return fail_at(d, element, "its AppendedData does not start with _");
    }
    d->appended = start;
    d->appended_length = d->unread = (size_t)(end - start);
    d->raw = same_text(encoding, "raw");
    return d->raw || same_text(encoding, "base64") ||
           fail_at(d, element, "its encoding is \"%s\", not raw or base64", encoding);
}

/* NULL if it is unknown. */
static Unpacker *unpacker_called(const char *compressor) {
    static const char *const NAMES[] = {"vtkZLibDataCompressor", "vtkLZ4DataCompressor",
                                        "vtkLZMADataCompressor", NULL};
    static Unpacker *const UNPACKERS[] = {unpack_zlib, unpack_lz4, unpack_lzma};
    const int place = position_in(NAMES, compressor);
    return place >= 0 ? UNPACKERS[place] : NULL;
}

static bool read_settings(VtkFile *d) {
    const Element *root = d->xml.root;
    const char *header = xml_attribute(root, "header_type", "UInt32");
    const char *order = xml_attribute(root, "byte_order", "LittleEndian");
    const char *compressor = xml_attribute(root, "compressor", "");
    d->header_size = number_type_called(header).size;
    d->big_endian = same_text(order, "BigEndian");
    d->unpack = unpacker_called(compressor);
    if (!same_text(header, "UInt32") && !same_text(header, "UInt64")) {
        return fail_at(d, root, "its header_type is \"%s\", not UInt32 or UInt64", header);
    }
    if (!d->big_endian && !same_text(order, "LittleEndian")) {
        return fail_at(d, root, "its byte_order is \"%s\", not LittleEndian or BigEndian", order);
    }
    return d->unpack != NULL || compressor[0] == '\0' ||
           fail_at(d, root, "its compressor is %s; zlib, lz4 and lzma are read", compressor);
}

bool vtk_file_open(VtkFile *d, const Text *bytes) {
    if (bytes->length == 0) {
        return fail(d->error, "%s: it is empty", d->file->path);
    }
    if (!xml_parse(bytes, d->file->path, "AppendedData", &d->xml, d->error)) {
        return false;
    }
    const Element *root = d->xml.root;
    const char *type = xml_attribute(root, "type", "");
    if (!same_text(root->name, "VTKFile")) {
        return fail_at(d, root, "it starts with %s, not VTKFile", root->name);
    }
    d->set = xml_child(root, type);
    if (d->set == NULL || xml_sibling(d->set, type) != NULL) {
        return fail_at(d, root, "its type is \"%s\", so it needs one element of that name", type);
    }
    if (xml_attribute(d->set, "TimeValues", NULL) != NULL) {
        return fail_at(d, d->set,
                       "TimeValues, for several times in one file, is not read; write a .pvd file");
    }
    return read_settings(d) && (d->xml.rest == 0 || find_appended(d, bytes));
}

void vtk_file_free(VtkFile *d) {
    xml_free(&d->xml);
    arena_free(&d->arena);
}

bool attribute_numbers(const VtkFile *d, const Element *element, const char *name,
                       const char *fallback, NumberType type, size_t count, double *values) {
    const char *text = xml_attribute(element, name, fallback);
    if (text == NULL) {
        return fail_at(d, element, "its %s has no %s", element->name, name);
    }
    return numbers_in(text, type, count, values) ||
           fail_at(d, element, "%s is \"%.80s\", and should be %zu %snumber%s", name, text, count,
                   type.kind == REAL_NUMBER ? "" : "whole ", count > 1 ? "s" : "");
}

bool attribute_count(const VtkFile *d, const Element *element, const char *name,
                     const char *fallback, size_t *count) {
    double value = 0.0;
    const bool good =
        attribute_numbers(d, element, name, fallback, (NumberType){UNSIGNED_NUMBER, 4}, 1, &value);
    *count = good ? (size_t)value : 0;
    return good;
}

const Element *array_called(const Element *parent, const char *name) {
    const Element *array = parent != NULL ? parent->first : NULL;
    while (array != NULL && !same_text(xml_attribute(array, "Name", NULL), name)) {
        array = array->next;
    }
    return array;
}

static void note_component_names(const VtkFile *d, const Element *array, const char *name) {
    const size_t components = strtoul(xml_attribute(array, "NumberOfComponents", "1"), NULL, 10);
    AUTO(words_free) Words names = {0};
    for (size_t c = 0; c < components && c < MAX_COLUMNS; c++) {
        AUTO_FREE char *key = formatted("ComponentName%zu", c);
        words_add(&names, xml_attribute(array, key, ""));
    }
    vtk_name_components(d->file, name, &names);
}

void note_meaning(const VtkFile *d, const Element *array, const char *name) {
    note_component_names(d, array, name);
    const char *stated = xml_attribute(array, "units", xml_attribute(array, "Units", NULL));
    if (stated != NULL) {
        data_file_set_units(d->file, name, stated);
    }
    XML_EACH(key, array, "InformationKey") {
        if (same_text(xml_attribute(key, "name", ""), "UNITS_LABEL")) {
            AUTO_FREE char *units = xml_trimmed_text(key);
            data_file_set_units(d->file, name, units);
        }
    }
}

/* `part` is NULL for field data. An array with no name is taken for that too. */
static bool add_arrays(VtkFile *d, const Element *data, const MeshPart *part, const Element *but) {
    for (const Element *element = data->first; element != NULL; element = element->next) {
        AUTO(vtk_array_free) VtkArray array = {0};
        const bool is_field = part != NULL && xml_attribute(element, "Name", "")[0] != '\0';
        if (element == but) {
            continue;
        }
        if (!read_named_array(d, element, &array) ||
            !(is_field ? vtk_add_to_piece(d->file, &array, *part, d->error)
                       : vtk_add_field_data(d->file, &array, d->error))) {
            return false;
        }
        note_meaning(d, element, array.name);
    }
    return true;
}

bool read_field_data(VtkFile *d, const Element *parent) {
    XML_EACH(data, parent, "FieldData") {
        if (!add_arrays(d, data, NULL, NULL)) {
            return false;
        }
    }
    return true;
}

bool begin_with_points(VtkFile *d, const Element *piece, size_t count) {
    const Element *array = xml_child(xml_child(piece, "Points"), "DataArray");
    AUTO(numbers_free) Numbers points = {0};
    if (array != NULL && !read_data_array(d, array, &points)) {
        return false;
    }
    if (points.count != 3 * count || points.problem != NULL) {
        return fail_at(d, piece, "its Points have %zu coordinates, and %zu nodes need %zu",
                       points.problem != NULL ? 0 : points.count, count, 3 * count);
    }
    note_meaning(d, array, "Points");
    double *nodes = points.values;
    points.values = NULL;
    return piece_begin_taking(d->file, d->file->path, nodes, count, d->error);
}

bool add_piece_arrays(VtkFile *d, const Element *piece, const Element *but) {
    for (const Element *data = piece->first; data != NULL; data = data->next) {
        const MeshPart part = same_text(data->name, "PointData") ? OF_NODES : OF_CELLS;
        if ((part == OF_NODES || same_text(data->name, "CellData")) &&
            !add_arrays(d, data, &part, but)) {
            return false;
        }
    }
    return read_field_data(d, piece);
}
