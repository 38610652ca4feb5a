/* What must be known of a netCDF-4 file, which is an HDF5 file, before libnetcdf opens it. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME

bool hdf5_is_netcdf(const char *path) {
    Error unused;
    HANDLE root = hdf5_open_file(path, &unused);
    return root >= 0 &&
           (h5.Aexists(root, "_NCProperties") > 0 || h5.Aexists(root, "_nc3_strict") > 0);
}

static bool survey_dataset(hid_t root, const char *path, const char *name, Archive *faulty,
                           Error *error) {
    AUTO(stored_free) Stored stored = {0};
    Error why;
    if (!stored_open(root, path, name, &stored, error)) {
        return false;
    }
    const Slab all = slab_of_all(&stored.extent);
    if (!stored_has_filters(&stored, &why) || !stored_fills_its_shape(&stored, &why)) {
        array_refuse(archive_add(faulty, name), why.text);
    } else if (!stored_is_written(&stored, &all)) {
        archive_add(faulty, name);
    }
    return true;
}

bool hdf5_survey(DataFile *file, Archive *faulty, Error *error) {
    HANDLE root = hdf5_open_file(file->path, error);
    Entries entries;
    bool good = root >= 0 && hdf5_walk(file, root, NULL, &entries, error);
    for (size_t i = 0; good && i < entries.count; i++) {
        const Entry *entry = &entries.items[i];
        good =
            (entry->kind != DEAD_END || fail(error, "%s", entry->problem)) &&
            (entry->kind != CIRCLE ||
             fail(error, "%s: the group %s is inside itself", file->path, entry->name)) &&
            (entry->kind == GROUP || survey_dataset(root, file->path, entry->name, faulty, error));
    }
    return good;
}

#endif
