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

static void add_unread(DataFile *file, const VtkArray *array) {
    data_file_add_unread(file, array->name, array->numbers.problem, text_string(&array->content),
                         array->content.length);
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
    if (numbers->problem == NULL) {
        AUTO_FREE char *reason = formatted("it %s", why.text);
        piece_add_unread_field(file, array->name, reason, numbers->values,
                               numbers->count * sizeof *numbers->values);
    } else if (array->is_text) {
        add_unread(file, array);
    } else {
        piece_add_unread_field(file, array->name, numbers->problem, array->content.data,
                               array->content.length);
    }
    return true;
}

bool vtk_add_field_data(DataFile *file, const VtkArray *array, Error *error) {
    if (array->numbers.problem != NULL) {
        add_unread(file, array);
        return true;
    }
    return data_file_add_numbers(file, array->name, array->numbers.values, array->numbers.count,
                                 error);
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
