#include "harness/formats/vtk/arrays.h"

#include "harness/formats/stated_time.h"

void vtk_array_free(VtkArray *array) {
    numbers_free(&array->numbers);
    text_free(&array->content);
}

void add_integer_words(Text *content, const char *text, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (text = past_blanks(text); *text != '\0' && !is_blank(*text); text++) {
            text_add_bytes(content, text, 1);
        }
        text_add(content, " ");
    }
}

void add_integer_bytes(Text *content, const unsigned char *bytes, size_t count, NumberType type,
                       bool big_endian) {
    for (size_t i = 0; i < count; i++) {
        const uint64_t bits = unsigned_at(bytes + i * type.size, type.size, big_endian);
        const bool negative = type.kind == SIGNED_NUMBER && bits > INT64_MAX;
        text_printf(content, "%s%" PRIu64 " ", negative ? "-" : "", negative ? ~bits + 1 : bits);
    }
}

/* What `compare` goes by if the array cannot be used: its content, and how that is grouped. */
static Text bytes_of(const VtkArray *array) {
    const Numbers *numbers = &array->numbers;
    Text bytes = {0};
    text_add(&bytes, "");
    if (numbers->problem != NULL) {
        text_add_bytes(&bytes, text_string(&array->content), array->content.length);
    } else if (numbers->count > 0) {
        text_add_bytes(&bytes, numbers->values, numbers->count * sizeof *numbers->values);
    }
    if (array->components > 1) {
        text_printf(&bytes, " in tuples of %zu", array->components);
    }
    return bytes;
}

static void add_unread(DataFile *file, const VtkArray *array) {
    AUTO(text_free) Text bytes = bytes_of(array);
    data_file_add_unread(file, array->name, array->numbers.problem, bytes.data, bytes.length);
}

bool vtk_add_to_piece(DataFile *file, const VtkArray *array, MeshPart part, Error *error) {
    const Numbers *numbers = &array->numbers;
    const PieceValues values = {.name = array->name,
                                .part = part,
                                .components = array->components,
                                .values = numbers->values,
                                .count = numbers->count,
                                .notation = numbers->notation};
    const bool marks_ghosts = starts_with(array->name, "vtkGhost");
    Error why;
    if (numbers->problem == NULL && (marks_ghosts || piece_array_fits(file, &values, &why))) {
        return piece_add_array(file, &values, error);
    }
    if (marks_ghosts) {
        return fail(error, "%s: %s cannot be used: %s", file->path, array->name, numbers->problem);
    }
    if (numbers->problem == NULL && numbers->count == 1 &&
        time_claim(file, array->name) != NOT_THE_TIME) {
        return vtk_add_field_data(file, array, error); /* it was written after the other arrays */
    }
    if (numbers->problem != NULL && array->is_text) {
        add_unread(file, array);
        return true;
    }
    AUTO_FREE char *reason =
        numbers->problem != NULL ? copy_of(numbers->problem) : formatted("it %s", why.text);
    AUTO(text_free) Text bytes = bytes_of(array);
    piece_add_unread_field(file, array->name, reason, bytes.data, bytes.length);
    return true;
}

bool vtk_add_field_data(DataFile *file, const VtkArray *array, Error *error) {
    if (array->numbers.problem != NULL) {
        add_unread(file, array);
        return true;
    }
    const size_t count = array->numbers.count;
    const size_t components = array->components > 0 ? array->components : 1;
    const ShapeText shape = shape_unless_list(2, (const size_t[]){count / components, components});
    return data_file_add_shaped(file, array->name, array->numbers.values, count, shape.text, error);
}

void vtk_name_components(DataFile *file, const char *array, const Words *names) {
    AUTO(text_free) Text text = {0};
    for (size_t c = 0; c < names->count; c++) {
        if (names->items[c][0] != '\0') {
            text_printf(&text, "%s%zu: %s", text.length > 0 ? ", " : "", c, names->items[c]);
        }
    }
    if (text.length > 0) {
        data_file_add_text(file, array, "component_names", text.data);
    }
}
