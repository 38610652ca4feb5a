/* libhdf5, whose H5Dread is h5.Dread here. Its macros for constants call it, so they are not used.
 */
#ifndef HARNESS_FORMATS_HDF5_LIBRARY_H
#define HARNESS_FORMATS_HDF5_LIBRARY_H

#include "harness/formats/hdf5/hdf5_files.h"

#ifdef MACHGATE_HDF5_SONAME
#include <hdf5.h>

#if H5_VERSION_GE(1, 12, 0)
#define HDF5_VERSIONED(ROW) ROW(Literate2) ROW(Oget_info3)
#else
#define HDF5_VERSIONED(ROW) ROW(Literate) ROW(Oget_info2)
#endif

// clang-format off
#define HDF5_SYMBOLS(ROW) HDF5_VERSIONED(ROW)                                                      \
    ROW(open) ROW(free_memory) ROW(Aexists) ROW(Aget_space) ROW(Aget_type) ROW(Aopen) ROW(Aread)   \
    ROW(Aiterate2)                                                                                 \
    ROW(Dget_chunk_storage_size) ROW(Dget_create_plist) ROW(Dget_space) ROW(Dget_storage_size)     \
    ROW(Dget_type) ROW(Dread) ROW(Eclear2) ROW(Eset_auto2) ROW(Ewalk2) ROW(Fopen) ROW(Idec_ref)    \
    ROW(Iget_type) ROW(Oopen) ROW(PLset_loading_state) ROW(Pcreate) ROW(Pget_chunk)                \
    ROW(Pget_external_count) ROW(Pget_filter2) ROW(Pget_layout) ROW(Pget_nfilters)                 \
    ROW(Pset_elink_cb) ROW(Pset_vlen_mem_manager) ROW(Rdereference2) ROW(Screate_simple)           \
    ROW(Sget_simple_extent_dims) ROW(Sget_simple_extent_npoints) ROW(Sget_simple_extent_type)      \
    ROW(Sselect_hyperslab) ROW(Tencode) ROW(Tget_class) ROW(Tget_member_type) ROW(Tget_nmembers)   \
    ROW(Tget_sign) ROW(Tget_size) ROW(Tget_super) ROW(Tis_variable_str) ROW(Tvlen_create)          \
    ROW(Zfilter_avail) ROW(P_CLS_DATASET_XFER_ID_g) ROW(P_CLS_LINK_ACCESS_ID_g)                    \
    ROW(Pget_virtual_count) ROW(Pget_virtual_dsetname) ROW(Pget_virtual_filename)                  \
    ROW(Pget_virtual_srcspace) ROW(Pget_virtual_vspace) ROW(Sget_select_bounds)                    \
    ROW(Sget_select_npoints) ROW(Sget_select_type)                                                 \
    ROW(Dget_offset) ROW(Dread_chunk) ROW(Pget_chunk_opts) ROW(Tequal) ROW(Tget_offset)            \
    ROW(Tget_order) ROW(Tget_precision) ROW(Pset_cache) ROW(P_CLS_FILE_ACCESS_ID_g)                \
    ROW(T_IEEE_F32BE_g) ROW(T_IEEE_F32LE_g) ROW(T_IEEE_F64BE_g) ROW(T_IEEE_F64LE_g)                \
    ROW(T_NATIVE_DOUBLE_g) ROW(T_NATIVE_INT64_g) ROW(T_NATIVE_UINT64_g) ROW(T_STD_REF_OBJ_g)
// clang-format on

#define HDF5_MEMBER(name) __typeof__(H5##name) *(name);
typedef struct {
    HDF5_SYMBOLS(HDF5_MEMBER)
} Hdf5;

extern Hdf5 h5;

/* An identifier of any kind, which is closed when its scope ends. It is negative after a failure.
 */
#define HANDLE AUTO(hdf5_close) const hid_t
void hdf5_close(const hid_t *id);

/* "PLACE: WHAT (the library's reason for its last failure)", and false. */
bool hdf5_fail(const char *place, const char *what, Error *error);

hid_t hdf5_open_file(const char *path, Error *error);
/* For a reader that leaves many datasets open, each of which would else keep 1 MiB of chunks. */
hid_t hdf5_open_file_uncached(const char *path, Error *error);
/* It follows no link to another file. `place` starts the error. */
hid_t hdf5_open_object(hid_t from, const char *name, const char *place, Error *error);

/* The same for every name of an object. */
typedef struct {
    unsigned char bytes[16];
} Identity;

bool hdf5_identify(hid_t object, Identity *identity);

/* walk.c */

/* A dead end is a link that cannot be followed, and a circle is a group inside itself. */
typedef enum { GROUP, DATASET, DEAD_END, CIRCLE } EntryKind;

typedef struct {
    EntryKind kind;
    const char *name;    /* from the root, which is "", with no slash before it */
    const char *problem; /* of a dead end */
    Identity identity;
} Entry;

typedef struct {
    Entry *items;
    size_t count;
} Entries;

/* Every name but those of types, in order. The file owns them. `links` is NULL, or the name of a
 * group that links to other objects again. It comes last, with only what has no name outside it. */
bool hdf5_walk(DataFile *file, hid_t root, const char *links, Entries *entries, Error *error);

/* datasets.c */

/* Rows that a virtual dataset takes from another dataset. */
typedef struct {
    size_t start;
    size_t rows;
    size_t values;
    const char *path; /* of the source's file */
    const char *name;
    size_t source_start;
    bool is_whole; /* it takes all of the source */
} Band;

typedef struct {
    char *place; /* "FILE: NAME" */
    hid_t id;
    hid_t creation;
    hid_t type;
    hid_t space;
    Extent extent;
    bool is_virtual;
    Band *bands; /* then these, in the order of its rows */
    size_t band_count;
    bool gaps_are_zeros; /* else a row that is in no band is an error */
} Stored;

/* Fails if it is no dataset, or if its values are in other files. Free it either way. */
bool stored_open(hid_t root, const char *path, const char *name, Stored *stored, Error *error);
/* The same for a dataset of file->path, which may be a virtual one that joins rows of others. The
 * file must outlive it, and a slab of it must have no stride. */
bool stored_open_joined(DataFile *file, hid_t root, const char *name, Stored *stored, Error *error);
void stored_free(Stored *stored);

bool stored_chunk(const Stored *stored, size_t *chunk);      /* false if it has no chunks */
bool stored_has_filters(const Stored *stored, Error *error); /* that the library knows */
bool stored_fills_its_shape(const Stored *stored, Error *error);
bool stored_is_written(const Stored *stored, const Slab *slab);
bool stored_is_there(const Stored *stored, const Slab *slab, Error *error); /* all three */
/* The same, and that it is within the limit with so many bytes for each value. */
bool stored_is_ready(DataFile *file, const Stored *stored, const Slab *slab, size_t size,
                     Error *error);

bool is_number_type(hid_t type);
bool stored_holds_numbers(const Stored *stored, Error *error);
/* For a slab of numbers that is there. It takes the lock itself, and only for as long as it must.
 * Free the values either way. */
bool stored_values(const Stored *stored, const Slab *slab, SlabValues *values, Error *error);
/* The caller frees the values, either way. */
bool stored_numbers(DataFile *file, const Stored *stored, const Slab *slab, double **values,
                    Error *error);
/* The same for the indices of a mesh, which must be stored as integers. */
bool stored_integers(DataFile *file, const Stored *stored, const Slab *slab, int64_t **values,
                     Error *error);

/* source.c. False if only libhdf5 can make numbers of its type. */
bool stored_plain_type(const Stored *stored, StoredType *type);
/* For a dataset of numbers that is not virtual. It may take over what `stored` holds, and may read
 * from `stream`, which is the dataset's file. */
ArraySource *stored_source(Stored *stored, FILE *stream);

/* chunks.c: fills in values that have their room. False if that is better left to libhdf5, which
 * also words any damage. */
bool chunks_read(const Stored *stored, const Slab *slab, SlabValues *values);

/* virtual.c: for the functions on a Stored, if it is virtual. */

bool virtual_find_bands(DataFile *file, Stored *stored, Error *error);
/* Gives doubles, or else int64_t. The caller frees them. NULL on failure. */
void *virtual_read(DataFile *file, const Stored *stored, const Slab *slab, bool as_integers,
                   Error *error);
bool virtual_content(DataFile *file, const Stored *stored, Text *content);

/* attributes.c: adds those of a group or a dataset to the file's. */
bool hdf5_read_attributes(DataFile *file, hid_t root, const char *owner, Error *error);
/* The same for one that is open already. */
bool hdf5_read_attributes_of(DataFile *file, hid_t object, const char *owner, Error *error);

/* digests.c. Whether a type's bytes are its value, and not the place of one. */
bool is_flat_type(hid_t type);
/* Adds the bytes of all its values, with a zero after each string of any length. False if they
 * cannot be read. */
bool stored_content(DataFile *file, const Stored *stored, Text *content);
/* Sets the digest, if all that the dataset holds can be read. */
void stored_digest(DataFile *file, const Stored *stored, Hash *digest);

#endif
#endif
