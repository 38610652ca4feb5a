/* How a reader hands over what a file says beside its fields, so that none of it is lost:
 * `compare` judges each of these, and `inspect` lists them. */
#ifndef HARNESS_FORMATS_STATEMENTS_H
#define HARNESS_FORMATS_STATEMENTS_H

#include "harness/formats/format.h"

/* Adds numbers that belong to no cell or node to file->arrays. One number alone may be the time.
 * The pieces of a mesh may each repeat an array. A repeat with other content is kept too, as
 * "NAME (2)" and so on. */
bool data_file_add_numbers(DataFile *file, const char *name, const double *values, size_t count,
                           Error *error);

/* The same for numbers that may have several indices. `shape` is from shape_unless_list, and two
 * arrays are the same only if that is. */
bool data_file_add_shaped(DataFile *file, const char *name, const double *values, size_t count,
                          const char *shape, Error *error);

/* The same for what cannot be read as numbers, such as text. It is an error if a check uses it, and
 * `compare` goes by its bytes. With NULL for the bytes, it is the same as nothing else. */
void data_file_add_unread(DataFile *file, const char *name, const char *reason, const void *bytes,
                          size_t size);

/* Says that what was added under this name is a field. Without this it is harmless to a result. */
void data_file_mark_field(DataFile *file, const char *name, Unusable use);

/* Attributes go to file->attributes as "OWNER@NAME". The owner is a field or a group, or is "" for
 * the file. One number alone may be the time. */
void data_file_add_attribute(DataFile *file, const char *owner, const char *name,
                             const double *values, size_t count);
void data_file_add_shaped_attribute(DataFile *file, const char *owner, const char *name,
                                    const double *values, size_t count, const char *shape);
void data_file_add_text(DataFile *file, const char *owner, const char *name, const char *text);
/* An attribute of any other type, which is compared by its bytes. They may be NULL, as above. */
void data_file_add_opaque(DataFile *file, const char *owner, const char *name, const void *bytes,
                          size_t size);

/* An attribute of any type that was first read into another file. */
void data_file_copy_attribute(DataFile *file, const char *owner, const char *name,
                              const NamedArray *item);

static inline void data_file_set_units(DataFile *file, const char *field, const char *units) {
    data_file_add_text(file, field, "units", units);
}

#endif
