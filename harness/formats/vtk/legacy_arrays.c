/* The sections POINT_DATA, CELL_DATA and FIELD of a legacy file. */
#include "harness/formats/vtk/legacy.h"

#include <math.h>

typedef struct {
    const char *name;
    const char *type; /* NULL for colours */
    size_t tuples;
    size_t components;
} ArrayLine;

/* Bytes, which as text are divided by 255. */
static bool read_colours(Legacy *in, size_t tuples, VtkArray *array) {
    Numbers *numbers = &array->numbers;
    if (!legacy_array(in, in->binary ? "unsigned_char" : "float", tuples, array)) {
        return false;
    }
    text_add_bytes(&array->content, numbers->values, numbers->count * sizeof *numbers->values);
    for (size_t i = 0; !in->binary && i < numbers->count; i++) {
        if (!(numbers->values[i] >= 0.0 && numbers->values[i] <= 1.0)) {
            numbers->problem = "it has a colour outside 0 to 1";
        }
        numbers->values[i] = round(255.0 * numbers->values[i]);
    }
    return true;
}

/* `part` is NULL for the field data of the whole file. */
static bool add_array(Legacy *in, const ArrayLine *h, const MeshPart *part) {
    AUTO(vtk_array_free) VtkArray array = {.name = h->name, .components = h->components};
    if (h->type != NULL ? !legacy_array(in, h->type, h->tuples, &array)
                        : !read_colours(in, h->tuples, &array)) {
        return false;
    }
    if (part == NULL) {
        return vtk_add_field_data(in->file, &array, in->error);
    }
    if (in->ours && *part == OF_CELLS && same_text(h->name, "solid")) {
        array.name = "vtkGhostType";
    }
    return vtk_add_to_piece(in->file, &array, *part, in->error);
}

bool legacy_read_field(Legacy *in, const MeshPart *part) {
    ArrayLine h;
    size_t count = 0;
    bool good = legacy_word(in, "FIELD", &h.name) && legacy_count(in, "FIELD", &count);
    for (size_t i = 0; good && i < count; i++) {
        good = legacy_accept(in, "NULL_ARRAY") ||
               (legacy_word(in, "FIELD", &h.name) && legacy_count(in, h.name, &h.components) &&
                legacy_count(in, h.name, &h.tuples) && legacy_word(in, h.name, &h.type) &&
                add_array(in, &h, part));
    }
    return good;
}

static bool read_scalars(Legacy *in, ArrayLine *h) {
    const char *table;
    h->components = 1;
    return legacy_word(in, "SCALARS", &h->name) && legacy_word(in, h->name, &h->type) &&
           (legacy_line_is_over(in) || legacy_sees(in, "LOOKUP_TABLE") ||
            legacy_count(in, h->name, &h->components)) &&
           (!legacy_accept(in, "LOOKUP_TABLE") || legacy_word(in, h->name, &table));
}

static bool read_attribute(Legacy *in, MeshPart part, size_t tuples) {
    static const struct {
        const char *keyword;
        size_t components; /* or 0 if they follow the name */
        bool is_colour;    /* so no type follows */
    } KINDS[] = {{"VECTORS", 3},
                 {"NORMALS", 3},
                 {"TENSORS", 9},
                 {"TENSORS6", 6},
                 {"GLOBAL_IDS", 1},
                 {"PEDIGREE_IDS", 1},
                 {"EDGE_FLAGS", 1},
                 {"TEXTURE_COORDINATES", 0},
                 {"COLOR_SCALARS", 0, true}};
    ArrayLine h = {.tuples = tuples};
    for (size_t i = 0; i < COUNT(KINDS); i++) {
        if (legacy_accept(in, KINDS[i].keyword)) {
            h.components = KINDS[i].components;
            return legacy_word(in, KINDS[i].keyword, &h.name) &&
                   (h.components > 0 || legacy_count(in, h.name, &h.components)) &&
                   (KINDS[i].is_colour || legacy_word(in, h.name, &h.type)) &&
                   add_array(in, &h, &part);
        }
    }
    if (legacy_accept(in, "SCALARS")) {
        return read_scalars(in, &h) && add_array(in, &h, &part);
    }
    if (legacy_accept(in, "FIELD")) {
        return legacy_read_field(in, &part);
    }
    if (legacy_accept(in, "LOOKUP_TABLE")) {
        h.components = 4;
        return legacy_word(in, "LOOKUP_TABLE", &h.name) && legacy_count(in, h.name, &h.tuples) &&
               add_array(in, &h, NULL);
    }
    return legacy_word(in, "a keyword", &h.name) &&
           legacy_fail(in,
                       "it has \"%s\" where an array should start: that is not read, or the "
                       "array before it has too many numbers",
                       word_at(h.name).text);
}

bool legacy_read_arrays(Legacy *in) {
    MeshPart part = OF_CELLS;
    size_t tuples = 0;
    bool good = true;
    while (good && !legacy_is_over(in)) {
        const char *section = legacy_sees(in, "POINT_DATA") ? "POINT_DATA" : "CELL_DATA";
        if (legacy_accept(in, section)) {
            part = same_text(section, "POINT_DATA") ? OF_NODES : OF_CELLS;
            good = legacy_count(in, section, &tuples) &&
                   (tuples == 0 || !legacy_is_over(in) ||
                    legacy_fail(in, "it is cut short: its %s has no array", section));
        } else {
            good = read_attribute(in, part, tuples);
        }
    }
    return good;
}
