#include "harness/formats/vtk/arrays.h"

bool numbers_add_array(DataFile *file, const char *name, MeshPart part, size_t components,
                       const Numbers *numbers, Error *error) {
    if (numbers->problem == NULL) {
        return piece_add_array(file, name, part, components, numbers->values, numbers->count, NULL,
                               error);
    }
    piece_add_unusable(file, name, numbers->problem);
    return !starts_with(name, "vtkGhost") ||
           fail(error, "%s: %s cannot be used: %s", file->path, name, numbers->problem);
}

bool is_time_name(const char *name) {
    return same_text(name, "TimeValue") || same_text(name, "TIME");
}

bool numbers_set_time(DataFile *file, const char *name, const Numbers *numbers, Error *error) {
    size_t chosen;
    if (numbers->problem != NULL || numbers->count != 1) {
        return fail(error, "%s: its %s is not one number", file->path, name);
    }
    return data_file_choose_time(file, numbers->values, 1, &chosen, error);
}

void note_field_data(DataFile *file, const char *name) {
    piece_add_unusable(file, name, "it is field data, which belongs to no cell or node");
}
