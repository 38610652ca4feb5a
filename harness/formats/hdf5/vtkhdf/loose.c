/* What a VTKHDF file says beside its meshes and their fields. */
#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME

/* These have been applied to the mesh, or only tell a viewer which array to use for what. */
static const char *const KNOWN_ATTRIBUTES[] = {
    "Version", "Type",      "Index",     "NSteps",      "WholeExtent", "Origin",
    "Spacing", "Direction", "Attribute", "Scalars",     "Vectors",     "Normals",
    "TCoords", "Tensors",   "GlobalIds", "PedigreeIds", NULL};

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
    AUTO(vtk_array_free) VtkArray array = {.name = loose->name};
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
        good = data_file_add_numbers(file, loose->name, array.numbers.values + at,
                                     each < count - at ? each : count - at, error);
    }
    return good;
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
    }
    HOLD_LIBRARIES;
    stored_free(&stored);
}

static void add_attribute(DataFile *file, const Vtkhdf *v, const NamedArray *item) {
    const char *name = strrchr(item->name, '@') + 1;
    AUTO_FREE char *path = formatted("%.*s", (int)(name - 1 - item->name), item->name);
    const size_t place = name_index_find(&v->places, path);
    const Object *object = place != NOT_INDEXED ? &v->objects[place] : &(Object){0};
    const char *owner = object->shown != NULL ? object->shown : path;
    if (object->is_taken && position_in(KNOWN_ATTRIBUTES, name) >= 0) {
        return;
    }
    if (item->text != NULL) {
        data_file_add_text(file, owner, name, item->text);
    } else if (item->problem == NULL) {
        data_file_add_attribute(file, owner, name, item->array.values, item->array.count);
    } else {
        data_file_add_opaque(file, owner, name, content_is_known(item) ? item->digest.text : NULL,
                             strlen(item->digest.text));
    }
}

bool vtkhdf_add_loose(DataFile *file, const Vtkhdf *v, size_t step, Error *error) {
    for (size_t i = 0; i < v->loose_count; i++) {
        if (!add_array(file, &v->loose[i], step, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        if (!v->objects[i].is_taken && (entry->kind == DATASET || entry->kind == DEAD_END)) {
            add_foreign(file, v, entry);
        }
    }
    for (size_t i = 0; i < v->own.attributes.count; i++) {
        add_attribute(file, v, &v->own.attributes.items[i]);
    }
    return true;
}

#endif
