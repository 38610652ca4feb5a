/* The groups, datasets and attributes of a VTKHDF file. What the reader has not taken by the end is
 * handed over as it is, so that nothing is lost. */
#include "harness/formats/hdf5/vtkhdf/vtkhdf.h"

#ifdef MACHGATE_HDF5_SONAME
#include <stdlib.h>

bool vtkhdf_open(Vtkhdf *v, const DataFile *file, Error *error) {
    *v = (Vtkhdf){.own = {.root = file->root, .spent = file->spent, .on_disk = file->on_disk}};
    v->own.path = arena_printf(&v->own.arena, "%s", file->path);
    v->root = hdf5_open_file(file->path, error);
    /* The assembly links to the blocks again, to arrange them in a tree. */
    if (v->root < 0 || !hdf5_walk(&v->own, v->root, VTKHDF_ASSEMBLY, &v->entries, error)) {
        return false;
    }
    v->objects = TAKE(&v->own.arena, Object, v->entries.count);
    for (size_t i = 0; i < v->entries.count; i++) {
        const Entry *entry = &v->entries.items[i];
        name_index_add(&v->places, entry->name, i);
        if ((entry->kind == GROUP || entry->kind == DATASET) &&
            !hdf5_read_attributes(&v->own, v->root, entry->name, error)) {
            return false;
        }
    }
    v->attribute_is_taken = TAKE(&v->own.arena, bool, v->own.attributes.count);
    return true;
}

void vtkhdf_free(Vtkhdf *v) {
    for (size_t i = 0; v->objects != NULL && i < v->entries.count; i++) {
        stored_free(&v->objects[i].stored);
    }
    for (size_t i = 0; i < v->mesh_count; i++) {
        free(v->meshes[i].arrays);
    }
    hdf5_close(&v->root);
    name_index_free(&v->places);
    free(v->meshes);
    free(v->loose);
    timeline_free(&v->timeline);
    data_file_free(&v->own);
}

const char *name_in_group(const Entry *entry, const char *group) {
    if (!starts_with(entry->name, group)) {
        return NULL;
    }
    const char *rest = entry->name + strlen(group);
    return strrchr(rest, '/') == rest ? rest + 1 : NULL;
}

static size_t place_of_object(const Vtkhdf *v, const char *group, const char *name) {
    AUTO_FREE char *path = formatted("%s/%s", group, name);
    return name_index_find(&v->places, path);
}

bool has_object(const Vtkhdf *v, const char *group, const char *name) {
    return place_of_object(v, group, name) != NOT_INDEXED;
}

Stored *take_dataset(Vtkhdf *v, const char *group, const char *name, Error *error) {
    const size_t place = place_of_object(v, group, name);
    if (place == NOT_INDEXED) {
        describe(error, "%s: it has no %s/%s", v->own.path, group, name);
        return NULL;
    }
    Object *object = &v->objects[place];
    const char *path = v->entries.items[place].name;
    const bool is_open = object->stored.place != NULL ||
                         stored_open_joined(&v->own, v->root, path, &object->stored, error);
    object->shown = path + strlen(group) + 1;
    return is_open ? &object->stored : NULL;
}

bool take_table(Vtkhdf *v, const char *group, const char *name, size_t count, size_t **table,
                Error *error) {
    const int64_t largest = (int64_t)1 << 36; /* so that a sum of them cannot overflow */
    const Stored *stored = take_dataset(v, group, name, error);
    if (stored == NULL) {
        return false;
    }
    const Slab all = slab_of_all(&stored->extent);
    const size_t length = extent_count(&stored->extent);
    AUTO_FREE int64_t *entries = NULL;
    if (length < count) {
        return fail(error, "%s: it has %zu entries, and needs %zu", stored->place, length, count);
    }
    if (!stored_integers(&v->own, stored, &all, &entries, error)) {
        return false;
    }
    if (length > count) {
        words_add_once(&v->own.not_compared, "spare entries in its tables");
    }
    *table = TAKE(&v->own.arena, size_t, count);
    for (size_t i = 0; i < count; i++) {
        if (entries[i] < 0 || entries[i] > largest) {
            return fail(error, "%s: it has %" PRId64 ", which is no size or offset", stored->place,
                        entries[i]);
        }
        (*table)[i] = (size_t)entries[i];
    }
    return true;
}

const NamedArray *take_attribute(Vtkhdf *v, const char *group, const char *name) {
    AUTO_FREE char *whole_name = formatted("%s@%s", group, name);
    const NamedArray *item = archive_find(&v->own.attributes, whole_name);
    if (item != NULL) {
        v->attribute_is_taken[item - v->own.attributes.items] = true;
    }
    return item;
}

void pass_over_attributes(Vtkhdf *v, const char *path, const char *shown,
                          const char *const *names) {
    for (; *names != NULL; names++) {
        if (take_attribute(v, path, *names) != NULL) {
            AUTO_FREE char *name = formatted("%s@%s", shown, *names);
            words_add_once(&v->own.not_compared, name);
        }
    }
}

#endif
