/* What a VTKHDF file says beside its meshes and their fields. */
#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/formats/stated_time.h"

bool vtkhdf_read_array(DataFile *file, const Stored *stored, const Slab *slab, VtkArray *array,
                       Error *error) {
    Numbers *numbers = &array->numbers;
    HOLD_LIBRARIES;
    const H5T_class_t kind = h5.Tget_class(stored->type);
    if (stored_numbers(file, stored, slab, &numbers->values, error)) {
        numbers->count = extent_count(&slab->extent);
        numbers->notation = notation_of_type(kind == H5T_FLOAT, h5.Tget_size(stored->type));
        return true;
    }
    numbers->problem = arena_printf(&file->arena, "%s", error->text);
    array->is_text = kind == H5T_STRING;
    return stored_content(file, stored, &array->content);
}

static bool add_array(DataFile *file, const LooseArray *loose, size_t step, Error *error) {
    const LooseStep *own = loose->steps != NULL ? &loose->steps[step] : NULL;
    Slab slab = slab_of_all(&loose->stored->extent);
    if (own != NULL) {
        slab.start[0] = own->range.start;
        slab.extent.sizes[0] = own->range.end - own->range.start;
        slab.extent.sizes[1] = own->components; /* which a plain list ignores */
    }
    AUTO(vtk_array_free) VtkArray array = {.name = loose->name, .components = 1};
    for (size_t a = 1; a < slab.extent.rank; a++) {
        array.components *= slab.extent.sizes[a];
    }
    if (!vtkhdf_read_array(file, loose->stored, &slab, &array, error)) {
        return false;
    }
    const size_t count = array.numbers.count;
    if (own == NULL || own->rows == 0 || count == 0) {
        return vtk_add_field_data(file, &array, error);
    }
    const size_t each = count / slab.extent.sizes[0] * own->rows;
    bool good = true;
    for (size_t at = 0; good && at < count; at += each) {
        VtkArray share = array;
        share.numbers.values += at;
        share.numbers.count = each < count - at ? each : count - at;
        good = vtk_add_field_data(file, &share, error);
    }
    return good;
}

/* In parallel, VTK joins only the first row of each part's field data. An array that has more
 * cannot be used, which does no harm to the rest of the file unless it is the time. */
static bool add_field_data(DataFile *file, const LooseArray *loose, size_t step, Error *error) {
    if (add_array(file, loose, step, error)) {
        return true;
    }
    data_file_add_unread(file, loose->name, error->text, NULL, 0);
    data_file_mark_field(file, loose->name, UNREAD_FIELD);
    return loose->stored->is_virtual && time_claim(file, loose->name) == NOT_THE_TIME;
}

/* A dataset that VTKHDF does not know goes by its path. As in any HDF5 file, one that cannot be
 * read is no error until it is used. */
static void add_foreign(DataFile *file, const Vtkhdf *v, const Entry *entry) {
    Stored stored = {0};
    Error why;
    bool is_open = false;
    {
        HOLD_LIBRARIES;
        is_open = stored_open(v->root, file->path, entry->name, &stored, &why);
    }
    if (!is_open || !add_array(file, &(LooseArray){entry->name, &stored}, 0, &why)) {
        data_file_add_unread(file, entry->name, why.text, NULL, 0);
    } else if (stored.extent.rank > 1) {
        double shape[MAX_RANK];
        for (size_t a = 0; a < stored.extent.rank; a++) {
            shape[a] = (double)stored.extent.sizes[a];
        }
        data_file_add_attribute(file, entry->name, "shape", shape, stored.extent.rank);
    }
    HOLD_LIBRARIES;
    stored_free(&stored);
}

static void add_attribute(DataFile *file, const Vtkhdf *v, const NamedArray *item) {
    const char *name = strrchr(item->name, '@') + 1;
    AUTO_FREE char *path = formatted("%.*s", (int)(name - 1 - item->name), item->name);
    const size_t place = name_index_find(&v->places, path);
    const char *shown = place != NOT_INDEXED ? v->objects[place].shown : NULL;
    data_file_copy_attribute(file, shown != NULL ? shown : path, name, item);
}

bool vtkhdf_add_loose(DataFile *file, const Vtkhdf *v, size_t step, Error *error) {
    for (size_t i = 0; i < v->loose_count; i++) {
        if (!add_field_data(file, &v->loose[i], step, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        if (v->objects[i].shown == NULL && (entry->kind == DATASET || entry->kind == DEAD_END)) {
            add_foreign(file, v, entry);
        }
    }
    for (size_t i = 0; i < v->own.attributes.count; i++) {
        if (!v->attribute_is_taken[i]) {
            add_attribute(file, v, &v->own.attributes.items[i]);
        }
    }
    for (size_t i = 0; i < v->own.not_compared.count; i++) {
        words_add_once(&file->not_compared, v->own.not_compared.items[i]);
    }
    return true;
}

#endif
