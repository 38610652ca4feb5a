/* The one way from a file's bytes to an array's values. A reader describes each array as a source,
 * from which any slab can be read. A check gets the whole array at once. `compare` and `inspect`
 * leave it in its file, and go through it tile by tile (array_tiles.h). */
#ifndef HARNESS_FORMATS_ARRAY_SOURCE_H
#define HARNESS_FORMATS_ARRAY_SOURCE_H

#include "harness/formats/hdf5/slabs.h"
#include "harness/formats/numbers.h"

/* How one value is stored. */
typedef struct {
    NumberType number;
    bool big_endian;
    bool is_boolean;
} StoredType;

/* The values of a slab, with its last index varying fastest. */
typedef struct {
    size_t count;
    double *values;
    bool *missing;  /* as in a NamedArray, or NULL */
    int16_t *rests; /* what each integer has beyond its double, or NULL if all are exact */
} SlabValues;

/* Has room for the values, which are not yet set. */
SlabValues slab_values_for(const Slab *slab);
/* For values that start with their stored bytes: turns those into doubles. */
void slab_values_decode(SlabValues *values, StoredType type);
/* Reorders the values of a slab of this extent, so that its first index varies fastest. */
void slab_values_turn(SlabValues *values, const Extent *extent);
void slab_values_free(SlabValues *values);
/* Fails if a double has rounded one of them, since a change in it could then go unseen. */
bool slab_values_are_exact(const SlabValues *values, const char *place, Error *error);

/* A reader puts this at the start of a struct of its own. */
struct ArraySource {
    char *place;            /* "FILE: NAME" */
    Extent extent;          /* as it is stored, with the last index varying fastest */
    bool is_reversed;       /* the array's first index is the extent's last, as in Fortran */
    size_t chunk[MAX_RANK]; /* the slab that is stored as one piece; all 0 if it has no chunks */
    bool is_packed;         /* so reading costs far more than a copy does */
    bool is_stream;         /* only one thread may read it, and going back means starting again */
    Notation notation;
    /* The slab has no stride. Free the values either way. */
    bool (*read)(ArraySource *source, const Slab *slab, SlabValues *values, Error *error);
    void (*release)(ArraySource *source); /* optional: frees what the reader has added */
};

/* Whether the file is to keep an array of so many values. If not, the array counts against the
 * limit on bytes. */
bool array_stays_in_file(const DataFile *file, size_t count);
/* Gives the item its shape, and either the source or its values. It takes over the source. */
bool array_take(const DataFile *file, ArraySource *source, NamedArray *item, Error *error);
/* The same, but the item always gets the values. */
bool array_load(ArraySource *source, NamedArray *item, Error *error);

/* A source for an array whose values are in memory, and must outlive it. NULL for any other. */
ArraySource *held_source_of(const NamedArray *item);

/* array_bytes.c: the `rests` of so many stored numbers. The caller frees them. */
int16_t *rests_of_integers(const unsigned char *bytes, NumberType type, bool big_endian,
                           size_t count);

/* array_flat.c: values that follow each other, with no chunks. */

typedef struct FlatSource FlatSource;
struct FlatSource {
    ArraySource source;
    StoredType type;
    size_t offset; /* of the first value */
    /* From one place along the first index to the next, or 0 if there is no gap between them. */
    size_t record_bytes;
    bool (*fetch)(FlatSource *flat, size_t offset, size_t size, void *bytes, Error *error);
    FILE *stream; /* for the usual `fetch` */
};

/* Reads from a file, which must stay open. Any other origin replaces `fetch`. */
FlatSource flat_source(FILE *stream, const char *place, const Extent *extent, StoredType type,
                       size_t offset);
/* Opens file->path until the file is freed. NULL on failure. */
FILE *data_file_stream(DataFile *file, size_t *length, Error *error);

#endif
