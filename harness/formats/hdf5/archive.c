/* An HDF5 file as named arrays. A dataset that cannot be read is not an error until it is used. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/files.h"
#include "harness/formats/stated_time.h"

static bool take_numbers(DataFile *file, FILE *stream, Stored *stored, NamedArray *item,
                         Error *error) {
    const Slab all = slab_of_all(&stored->extent);
    const bool stays = array_stays_in_file(file, extent_count(&all.extent));
    size_t chunk[MAX_RANK];
    return extent_suits_array(&all.extent, stored->place, error) &&
           stored_holds_numbers(stored, error) &&
           (!stored_chunk(stored, chunk) ||
            data_file_has_room(file, chunk_count(chunk, all.extent.rank),
                               h5.Tget_size(stored->type), error)) &&
           (stays ? stored_is_there(stored, &all, error)
                  : stored_is_ready(file, stored, &all, sizeof(double), error)) &&
           array_take(file, stored_source(stored, stream), item, error);
}

static void read_array(DataFile *file, FILE *stream, Stored *stored, NamedArray *item) {
    const bool is_empty = extent_count(&stored->extent) == 0;
    const bool has_numbers = !is_empty && is_number_type(stored->type);
    Error why;
    if (take_numbers(file, stream, stored, item, &why)) {
        return;
    }
    array_refuse(item, why.text);
    if (!has_numbers) {
        item->use = is_empty || h5.Tget_class(stored->type) == H5T_STRING ? NO_FIELD : UNREAD_FIELD;
        stored_digest(file, stored, &item->digest);
    }
}

/* Opening a dataset costs more than reading a small one, so all of it is read in one go. */
static bool read_dataset(DataFile *file, hid_t root, FILE *stream, NamedArray *item,
                         bool *has_scales, Error *error) {
    AUTO(stored_free) Stored stored = {0};
    Error why;
    if (!stored_open(root, file->path, item->name, &stored, &why)) {
        array_refuse(item, why.text);
        return hdf5_read_attributes(file, root, item->name, error);
    }
    *has_scales = h5.Aexists(stored.id, "DIMENSION_LIST") > 0;
    if (!hdf5_read_attributes_of(file, stored.id, item->name, error)) {
        return false;
    }
    read_array(file, stream, &stored, item);
    return true;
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

static bool read_attributes_of_groups(DataFile *file, hid_t root, const Entries *all,
                                      Error *error) {
    bool good = true;
    for (size_t i = 0; good && i < all->count; i++) {
        good = all->items[i].kind != GROUP ||
               hdf5_read_attributes(file, root, all->items[i].name, error);
    }
    return good;
}

bool hdf5_read_archive(DataFile *file, Error *error) {
    HANDLE root = hdf5_open_file_uncached(file->path, error);
    Entries all;
    size_t length = 0;
    FILE *stream = root >= 0 ? data_file_stream(file, &length, error) : NULL;
    if (stream == NULL || !hdf5_walk(file, root, NULL, &all, error)) {
        return false;
    }
    Archive *archive = &file->arrays;
    AUTO_FREE bool *has_scales = NEW(bool, all.count);
    bool good = read_attributes_of_groups(file, root, &all, error);
    for (const Entry *entry = all.items; good && entry < all.items + all.count; entry++) {
        if (entry->kind == DATASET) {
            NamedArray *item = archive_add(archive, entry->name);
            good = read_dataset(file, root, stream, item, &has_scales[archive->count - 1], error);
        } else if (entry->kind == DEAD_END) {
            array_refuse(archive_add(archive, entry->name), entry->problem);
        }
    }
    for (size_t i = 0; good && i < archive->count; i++) {
        if (has_scales[i] && archive->items[i].array.rank > 0) {
            attach_scales(root, &all, archive, &archive->items[i]);
        }
    }
    return good && (archive->count > 0 || fail(error, "%s: it has no datasets", file->path)) &&
           arrays_find_time(file, error);
}

#endif
