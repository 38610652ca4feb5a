/* What must be known of a netCDF-4 file, which is an HDF5 file, before libnetcdf opens it. */
#include "harness/formats/hdf5/library.h"

void survey_free(Survey *survey) {
    words_free(&survey->unwritten);
    words_free(&survey->unreadable);
    words_free(&survey->reasons);
}

#ifdef MACHGATE_HDF5_SONAME

bool hdf5_is_netcdf(const char *path) {
    Error unused;
    HANDLE root = hdf5_open_file(path, &unused);
    return root >= 0 &&
           (h5.Aexists(root, "_NCProperties") > 0 || h5.Aexists(root, "_nc3_strict") > 0);
}

static bool survey_dataset(hid_t root, const char *path, const char *name, Survey *survey,
                           Error *error) {
    AUTO(stored_free) Stored stored = {0};
    Error why;
    if (!stored_open(root, path, name, &stored, error)) {
        return false;
    }
    const Slab all = slab_of_all(&stored.extent);
    if (!stored_has_filters(&stored, &why)) {
        words_add(&survey->unreadable, name);
        words_add(&survey->reasons, why.text);
    } else if (!stored_is_written(&stored, &all)) {
        words_add(&survey->unwritten, name);
    }
    return true;
}

bool hdf5_survey(const char *path, Survey *survey, Error *error) {
    HANDLE root = hdf5_open_file(path, error);
    AUTO(entries_free) Entries entries = {0};
    bool good = root >= 0 && hdf5_walk(root, path, &entries, error);
    for (size_t i = 0; good && i < entries.count; i++) {
        const Entry *entry = &entries.items[i];
        good = (entry->kind != DEAD_END || fail(error, "%s", entry->problem)) &&
               (entry->kind != CIRCLE ||
                fail(error, "%s: the group %s is inside itself", path, entry->name)) &&
               survey_dataset(root, path, entry->name, survey, error);
    }
    return good;
}

#endif
