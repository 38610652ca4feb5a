/* A file that libnetcdf has open. Its nc_open is nc.open here. All is under the libraries' lock. */
#ifndef HARNESS_FORMATS_NETCDF_VARIABLES_H
#define HARNESS_FORMATS_NETCDF_VARIABLES_H

#include "harness/formats/hdf5/hdf5_files.h"

/* Fills in file->arrays and the times. */
bool netcdf_read_archive(DataFile *file, Error *error);

#ifdef MACHGATE_NETCDF_SONAME
#include <netcdf.h>

// clang-format off
#define NETCDF_SYMBOLS(ROW)                                                                        \
    ROW(close) ROW(free_string) ROW(get_att) ROW(get_vara) ROW(inq_att) ROW(inq_dim)               \
    ROW(inq_grpname) ROW(inq_grps) ROW(inq_nvars) ROW(inq_type) ROW(inq_unlimdims)                 \
    ROW(inq_user_type) ROW(inq_var) ROW(inq_var_chunking) ROW(inq_var_fill) ROW(inq_varndims)      \
    ROW(open) ROW(strerror) ROW(get_att_double) ROW(inq_attname) ROW(inq_varnatts) ROW(inq_dimid) \
    ROW(set_var_chunk_cache)
// clang-format on

#define NETCDF_MEMBER(name) __typeof__(nc_##name) *(name);
typedef struct {
    NETCDF_SYMBOLS(NETCDF_MEMBER)
} Netcdf;

extern Netcdf nc;

typedef struct {
    const char *name;  /* "group/name" */
    const char *place; /* "FILE: NAME" */
    int group;
    int id;
    nc_type type; /* for an enumeration, its integers' */
    size_t size;  /* of one value */
    Extent extent;
    int dimensions[MAX_RANK];
    const char *dimension_names[MAX_RANK];
    bool is_coordinate;    /* it has one dimension, and that one's name */
    bool starts_unlimited; /* of its first dimension */
    bool has_gaps;         /* in its storage */
    const char *problem;   /* or NULL */
} Variable;

typedef struct {
    int id; /* which no other has, in any group */
    const char *name;
    size_t length;
} NetcdfDimension;

typedef struct {
    bool open;
    int root;
    Variable *items;
    size_t count;
    NameIndex index;
    Variable *groups; /* each as the owner of its attributes, with the id NC_GLOBAL */
    size_t group_count;
    NetcdfDimension *dimensions; /* that some variable has */
    size_t dimension_count;
} Variables;

/* Free them either way. Their names are in the file's arena. */
bool variables_open(DataFile *file, const Archive *faulty, Variables *all, Error *error);
void variables_free(Variables *all);

bool netcdf_succeeded(int status, const char *place, Error *error);

/* For an enumeration, the type of its integers. Any other type stays as it is. */
nc_type plain_type(int group, nc_type type);

/* The variable that another means by a name: a path, or a name in its group or in one above. */
const Variable *variable_named(const Variables *all, const Variable *from, const char *name);

/* An attribute of text, or "". The caller frees it. */
char *variable_text(const Variable *variable, const char *name);

/* attributes.c: adds them to the file's. */
bool variable_add_attributes(DataFile *file, const Variable *variable, Error *error);

/* conventions.c */

/* From the least sure. */
typedef enum { NO_SIGN_OF_TIME, LIKELY_TIME, NAMED_AS_TIME, MARKED_AS_TIME } Timeliness;

Timeliness variable_timeliness(const DataFile *file, const Variable *variable);
/* What the conventions say of a variable, in the terms of a NamedArray. */
typedef struct {
    const char *placed_by[3];
    const char *measure;
    const char *bounds;
    bool is_longitude;
    char axis; /* if it is a coordinate */
} Conventions;

Conventions conventions_of(const Variables *all, const Variable *variable);
/* Gives an array that has been read its axis, and the names of the arrays that describe its cells.
 */
void apply_conventions(const Conventions *said, const Variable *variable, NamedArray *item);

/* values.c */

bool is_numeric(nc_type type);
NumberType variable_number_type(const Variable *variable);    /* of a numeric one */
bool variable_chunk(const Variable *variable, size_t *chunk); /* false if it has no chunks */
bool variable_is_readable(const Variable *variable, Error *error);
/* A slab's values as the library gives them. The caller frees them either way. */
bool variable_read_raw(DataFile *file, const Variable *variable, const Slab *slab, void **raw,
                       Error *error);
/* Adds values as the library gave them to a hash, and frees any strings among them. */
uint64_t hash_raw_values(uint64_t bits, nc_type type, void *raw, size_t count, size_t size);

#endif
#endif
