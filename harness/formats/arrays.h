/* Arrays of numbers, as files hold them. In memory the first index varies fastest, whatever the
 * file's order. */
#ifndef HARNESS_FORMATS_ARRAYS_H
#define HARNESS_FORMATS_ARRAYS_H

#include "harness/base/hash.h"
#include "harness/base/name_index.h"
#include "harness/base/text.h"
#include "harness/data/model/notation.h"

enum { MAX_RANK = 32 }; /* as in HDF5 */

typedef struct {
    size_t rank;
    size_t shape[MAX_RANK]; /* past the rank it is 1 up to the third index, and then 0 */
    size_t count;
    double *values;
    Notation notation;
} Array;

/* Copies items of `size` bytes from C's order, in which the last index varies fastest, into that of
 * an array of this shape. */
void copy_from_c_order(const Array *like, size_t size, const void *from, void *to);
/* The indices of the value at this place. `at` needs room for MAX_RANK. */
void array_indices(const Array *array, size_t place, size_t *at);

/* What it means for a result that one of its arrays or columns cannot be used. */
typedef enum {
    NO_FIELD,     /* nothing: it is text, or numbers that belong to no points */
    UNREAD_FIELD, /* a check of all fields, such as a golden, would leave it out */
    BROKEN_FIELD  /* the result is not sound, as with NaN */
} Unusable;

typedef struct ArraySource ArraySource; /* see array_source.h */
void array_source_free(ArraySource **source);

typedef struct {
    char *name;
    Array array;
    ArraySource *source; /* if its values were left in the file, and array.values is NULL */
    bool is_timeless;    /* it is the same at each of its file's times */
    char *problem;       /* why it has no values, or NULL */
    Unusable use;        /* if it has a problem, or no points are found for it */
    Hash digest;         /* of its bytes, if it has a problem; or UNKNOWN_CONTENT */
    char *stored_shape;  /* if its values are listed flat, and the file has more indices; or NULL */
    char *text;          /* of an attribute that is text, or NULL */
    size_t namesakes;    /* later arrays that were given its name */
    size_t varies;       /* of such a one that differs: the place of the first, from 1; else 0 */
    /* What a format may know besides. Other arrays are given by their names, or are NULL. The file
     * owns these strings. */
    const char *dimensions[MAX_RANK]; /* for each index, its name */
    const char *along[MAX_RANK];      /* for each index, the list of its coordinates */
    const char *placed_by[3];         /* for x, y and z, any other array that gives that position */
    const char *measure;              /* the array of its cells' areas or volumes */
    bool *missing; /* where it has no valid value, or NULL. A fill value is NaN besides. */
    /* Of an array of coordinates. */
    char axis;           /* 'x', 'y' or 'z' if the file says which, else 0 */
    const char *bounds;  /* the array of its cells' corners */
    bool is_longitude;   /* so it repeats after 360 */
    bool counts_records; /* it is along the dimension by which its file grows */
} NamedArray;

typedef struct {
    NamedArray *items;
    size_t count;
    NameIndex index;
} Archive;

/* The digest of an array whose bytes could not be read. It is the same as no other array. */
#define UNKNOWN_CONTENT ((Hash){""})

static inline bool content_is_known(const NamedArray *item) {
    return item->digest.text[0] != '\0';
}

/* Adds an array that has only its name. The address lasts until the next is added. */
NamedArray *archive_add(Archive *archive, const char *name);
/* Keeps only the values at this place along an index, and drops that index. */
void array_cut(NamedArray *item, size_t index, size_t place);
void archive_free(Archive *archive);
const NamedArray *archive_find(const Archive *archive, const char *name);
/* For an item of `own` that only one piece of a mesh has: the array that all pieces of the other
 * file share under that name. NULL for any other item. */
const NamedArray *archive_find_shared(const Archive *other, const Archive *own,
                                      const NamedArray *item);

typedef struct {
    char text[160];
} ShapeText;

/* "(4, 3)" */
ShapeText shape_text(size_t rank, const size_t *shape);
/* The same without the ones at its end, and empty for what is then a plain list. */
ShapeText shape_unless_list(size_t rank, const size_t *shape);

#endif
