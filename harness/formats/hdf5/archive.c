/* An HDF5 file as named arrays. A dataset that cannot be read is not an error until it is used. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/files.h"
#include "harness/formats/stated_time.h"

static void read_array(DataFile *file, hid_t root, NamedArray *item) {
    AUTO(stored_free) Stored stored = {0};
    AUTO_FREE double *values = NULL;
    Error why;
    if (!stored_open(root, file->path, item->name, &stored, &why)) {
        array_refuse(item, why.text);
        return;
    }
    const Slab all = slab_of_all(&stored.extent);
    if (extent_suits_array(&all.extent, stored.place, &why) &&
        stored_numbers(file, &stored, &all, &values, &why)) {
        item->array = array_from_rows(&all.extent, values);
        item->array.notation =
            notation_of_type(h5.Tget_class(stored.type) == H5T_FLOAT, h5.Tget_size(stored.type));
    } else {
        array_refuse(item, why.text);
        if (h5.Tget_class(stored.type) == H5T_STRING || extent_count(&all.extent) == 0) {
            item->use = NO_FIELD;
        }
        stored_digest(file, &stored, &item->digest);
    }
}

/* The first name of the dataset that a reference points to, or NULL. */
static const char *dataset_named_by(hid_t root, const Entries *entries, const void *reference) {
    HANDLE object = h5.Rdereference2(root, H5P_DEFAULT, H5R_OBJECT, reference);
    Identity identity;
    const bool known = object >= 0 && hdf5_identify(object, &identity);
    for (size_t i = 0; known && i < entries->count; i++) {
        if (memcmp(&entries->items[i].identity, &identity, sizeof identity) == 0) {
            return entries->items[i].name;
        }
    }
    return NULL;
}

/* The first scale of each index counts, if it has a number for each place. */
static void attach_scales(hid_t root, const Entries *entries, Archive *archive, NamedArray *item) {
    Error unused;
    HANDLE dataset = hdf5_open_object(root, item->name, "", &unused);
    if (h5.Aexists(dataset, "DIMENSION_LIST") <= 0) {
        return;
    }
    HANDLE attribute = h5.Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT);
    HANDLE space = h5.Aget_space(attribute);
    HANDLE type = h5.Tvlen_create(*h5.T_STD_REF_OBJ_g);
    hvl_t lists[MAX_RANK] = {0};
    if (h5.Sget_simple_extent_npoints(space) != (hssize_t)item->array.rank ||
        h5.Aread(attribute, type, lists) < 0) {
        return;
    }
    for (size_t a = 0; a < item->array.rank; a++) {
        const char *name = lists[a].len > 0 ? dataset_named_by(root, entries, lists[a].p) : NULL;
        const size_t i = name_index_find(&archive->index, name);
        NamedArray *scale = i < archive->count ? &archive->items[i] : NULL;
        if (scale != NULL && scale->array.rank == 1 && scale->array.count == item->array.shape[a]) {
            item->along[a] = item->dimensions[a] = scale->name;
            scale->axis = axis_by_name(path_name(scale->name));
        }
        h5.free_memory(lists[a].p);
    }
}

static bool read_attributes(DataFile *file, hid_t root, const Entries *all, EntryKind kind,
                            Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < all->count; i++) {
        good = all->items[i].kind != kind ||
               hdf5_read_attributes(file, root, all->items[i].name, error);
    }
    return good;
}

bool hdf5_read_archive(DataFile *file, Error *error) {
    HANDLE root = hdf5_open_file(file->path, error);
    Entries all;
    if (root < 0 || !hdf5_walk(file, root, NULL, &all, error)) {
        return false;
    }
    Archive *archive = &file->arrays;
    for (const Entry *entry = all.items; entry < all.items + all.count; entry++) {
        if (entry->kind == DATASET) {
            read_array(file, root, archive_add(archive, entry->name));
        } else if (entry->kind == DEAD_END) {
            array_refuse(archive_add(archive, entry->name), entry->problem);
        }
    }
    for (size_t i = 0; i < archive->count; i++) {
        if (archive->items[i].array.rank > 0) {
            attach_scales(root, &all, archive, &archive->items[i]);
        }
    }
    return (archive->count > 0 || fail(error, "%s: it has no datasets", file->path)) &&
           read_attributes(file, root, &all, GROUP, error) &&
           read_attributes(file, root, &all, DATASET, error) && arrays_find_time(file, error);
}

#endif
