/* A format of files is one file here, and one row of FORMATS in formats.c. `run`, `compare` and
 * goldens all read through that table. */
#ifndef HARNESS_FORMATS_FORMAT_H
#define HARNESS_FORMATS_FORMAT_H

#include "harness/formats/arrays.h"
#include "harness/formats/points.h"

typedef struct Format Format;

/* What was read from a file. The reader fills in `table` or `arrays`. */
typedef struct {
    const char *path;
    const Format *format;
    const TableHints *hints; /* what the user said of the names of its columns */
    Table table;
    Archive arrays;
    Words names; /* of the arrays or columns, in their order; no two are the same */
} DataFile;

typedef enum { A_TABLE, ONE_ARRAY, NAMED_ARRAYS } Content;

struct Format {
    const char *noun; /* "a NumPy file" */
    Content content;
    const char *const *endings;            /* the list ends in NULL */
    bool (*recognises)(const Text *bytes); /* optional */
    /* It may change the bytes. An error starts with file->path. */
    bool (*read)(Text *bytes, DataFile *file, Error *error);
};

/* The format that has the path's ending, or NULL. */
const Format *format_named_by(const char *path, bool any_case);

/* What no format recognises is a text table or, with `trusts_ending`, what its ending says. The
 * path must outlive the file. Free it either way. */
bool data_file_read(const char *path, const TableHints *hints, bool trusts_ending, DataFile *file,
                    Error *error);
void data_file_free(DataFile *file);

/* Reads a file of one array, whose values the caller frees. */
bool array_read(const char *path, Array *array, Error *error);

/* The name of a first column that has none, as pandas and R write. */
extern const char INDEX_NAME[];

#endif
