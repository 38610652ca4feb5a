#include "harness/formats/hdf5/library.h"

#include "harness/base/files.h"

#include <pthread.h>
#include <sys/stat.h>

static pthread_mutex_t lock = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

bool libraries_lock(void) {
    const bool locked = pthread_mutex_lock(&lock) == 0;
#ifdef MACHGATE_HDF5_SONAME
    if (h5.Eset_auto2 != NULL) { /* some builds keep the printing of errors for each thread */
        h5.Eset_auto2(H5E_DEFAULT, NULL, NULL);
    }
#endif
    return locked;
}

void libraries_unlock(const bool *locked) {
#ifdef MACHGATE_HDF5_SONAME
    if (h5.Eclear2 !=
        NULL) { /* libhdf5 keeps a thread's last errors, and leaks them when it ends */
        h5.Eclear2(H5E_DEFAULT);
    }
#endif
    if (*locked) {
        pthread_mutex_unlock(&lock);
    }
}

#ifdef MACHGATE_HDF5_SONAME
Hdf5 h5;

#define SYMBOL(name) {"H5" #name, &h5.name},
static const Symbol SYMBOLS[] = {HDF5_SYMBOLS(SYMBOL){0}};
static Library library = {"libhdf5", MACHGATE_HDF5_SONAME, SYMBOLS};

void hdf5_close(const hid_t *id) {
    if (*id > 0) {
        h5.Idec_ref(*id);
    }
}

static herr_t note_cause(unsigned depth, const H5E_error2_t *entry, void *cause) {
    if (depth == 0 && entry->desc != NULL) {
        text_add_printable(cause, entry->desc, strcspn(entry->desc, "\n"));
    }
    return 0;
}

bool hdf5_fail(const char *place, const char *what, Error *error) {
    AUTO(text_free) Text cause = {0};
    h5.Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, note_cause, &cause);
    return fail(error, "%s: %s (%s)", place,
                starts_with(text_string(&cause), "truncated file") ? "it is cut short" : what,
                cause.length > 0 ? cause.data : "libhdf5 gives no reason");
}

static hid_t open_file(const char *path, bool caches_chunks, Error *error) {
    enum { READ_ONLY = 0 };
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        describe(error, "%s: it is %s", path, path_exists(path) ? "no regular file" : "missing");
        return -1;
    }
    if (!library_load(&library, path, error)) {
        return -1;
    }
    const bool ready = h5.open() >= 0 && h5.Eset_auto2(H5E_DEFAULT, NULL, NULL) >= 0 &&
                       h5.PLset_loading_state(0) >= 0;
    HANDLE access = ready ? h5.Pcreate(*h5.P_CLS_FILE_ACCESS_ID_g) : -1;
    const bool is_set = access >= 0 && (caches_chunks || h5.Pset_cache(access, 0, 0, 0, 0.0) >= 0);
    const hid_t file = is_set ? h5.Fopen(path, READ_ONLY, access) : -1;
    if (file < 0) {
        hdf5_fail(path, "it cannot be opened as an HDF5 file", error);
    }
    return file;
}

hid_t hdf5_open_file(const char *path, Error *error) {
    return open_file(path, true, error);
}

hid_t hdf5_open_file_uncached(const char *path, Error *error) {
    return open_file(path, false, error);
}

static herr_t
refuse_link(const char *parent, const char *group, const char *target, const char *object,
            unsigned *flags, // NOLINT(readability-non-const-parameter): libhdf5's type
            hid_t access, void *named) {
    (void)parent, (void)group, (void)flags, (void)access;
    text_printf(named, "%s:%s", target, object);
    return -1;
}

/* Making the list of properties costs as much as opening an object, so one is kept. */
hid_t hdf5_open_object(hid_t from, const char *name, const char *place, Error *error) {
    static hid_t access;
    AUTO(text_free) Text target = {0};
    access = access > 0 ? access : h5.Pcreate(*h5.P_CLS_LINK_ACCESS_ID_g);
    const hid_t object =
        h5.Pset_elink_cb(access, refuse_link, &target) >= 0 ? h5.Oopen(from, name, access) : -1;
    if (target.length > 0) {
        describe(error, "%s: it is an external link to %s, which is not followed", place,
                 target.data);
    } else if (object < 0) {
        hdf5_fail(place, "it cannot be opened", error);
    }
    return object;
}

bool hdf5_identify(hid_t object, Identity *identity) {
    *identity = (Identity){0};
#if H5_VERSION_GE(1, 12, 0)
    H5O_info2_t info = {0};
    const bool good = h5.Oget_info3(object, &info, H5O_INFO_BASIC) >= 0;
    memcpy(identity->bytes, &info.token, sizeof identity->bytes);
#else
    H5O_info_t info = {0};
    const bool good = h5.Oget_info2(object, &info, H5O_INFO_BASIC) >= 0;
    memcpy(identity->bytes, &info.addr, sizeof info.addr);
#endif
    return good;
}

#else

static bool absent(const char *path, Error *error) {
    return library_load(&(Library){"libhdf5"}, path, error);
}

bool hdf5_read_archive(DataFile *file, Error *error) {
    return absent(file->path, error);
}

bool hdf5_is_netcdf(const char *path) {
    (void)path;
    return false;
}

ArraySource *hdf5_source_of(const char *path, FILE *stream, const char *name) {
    (void)path, (void)stream, (void)name;
    return NULL;
}

bool hdf5_extent(const char *path, const char *name, Extent *extent, Error *error) {
    (void)name, (void)extent;
    return absent(path, error);
}

bool hdf5_read_slab(DataFile *file, const char *path, const char *name, const Slab *slab,
                    double **values, Error *error) {
    (void)file, (void)name, (void)slab, (void)values;
    return absent(path, error);
}

bool hdf5_survey(DataFile *file, Archive *faulty, Error *error) {
    (void)faulty;
    return absent(file->path, error);
}

#endif
