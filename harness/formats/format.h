/* A format of files is one file or folder here, and one row of FORMATS in formats.c. `run`,
 * `compare`, `inspect` and goldens all read through that table. */
#ifndef HARNESS_FORMATS_FORMAT_H
#define HARNESS_FORMATS_FORMAT_H

#include "harness/data/mesh/mesh_twins.h"
#include "harness/formats/arrays.h"
#include "harness/formats/blocks.h"
#include "harness/formats/points.h"

typedef struct Format Format;
typedef struct MeshBuilder MeshBuilder;
struct DataFile;

/* A named number that may be a file's time. See stated_time.h. */
typedef struct {
    const char *name;
    double value;
} StatedTime;

/* What a reader has learnt of a series. It is kept between readings, so that reading each of the
 * times does not go through them all. After a reading that used it, file->times may be only a few.
 */
typedef struct {
    void *index;
    void (*release)(void *index);
    /* Optional. It reads the time that the file asks for, without opening the series again. */
    bool (*read_time)(void *index, struct DataFile *file, Error *error);
    const Format *format; /* of the series, if it has that */
} SeriesMemo;

/* What a reader keeps open for as long as the file's arrays may be read. */
typedef struct {
    void *handle; /* or NULL */
    void (*close)(void *handle);
} OpenedFile;

void opened_close(OpenedFile *opened);

typedef struct DataFile {
    /* What is asked for. The strings must outlive the file. */
    const char *path;
    const Format *format;    /* NULL to go by the content */
    const TableHints *hints; /* what the user said of the names of its columns */
    bool trusts_ending;      /* for a file that no format recognises; else it is a text table */
    bool timed;              /* `time` is wanted; else the last */
    double time;             /* afterwards, the one that was read */
    bool is_reference;       /* so another time is no fault of the run's */
    double time_atol;        /* by how much its time may differ from the wanted one */
    const char *root;        /* if not NULL, a folder outside which nothing is read */
    MeshTwins *twins;        /* or NULL */
    const char *time_name;   /* where the case says that the file keeps its time, or NULL */
    const Words *never_time; /* patterns of names that the case says are something else, or NULL */
    const cJSON *masked;     /* the case's "masked", or NULL if it has none */
    bool wants_only_times;   /* so a reader may stop when it has given those */
    bool wants_all;          /* as `compare` and `inspect` do: also what no check can use */
    bool wants_extras;       /* as a golden does: also fields on faces, and numbers on no points */
    bool wants_one_time;     /* of a table or of arrays that hold several, as a check does */
    bool wants_history;      /* of a format that keeps one beside its mesh: that, as a table */
    bool wants_blocks;       /* of a mesh: where each of its pieces lies */
    bool asks_if_piece;      /* so `whole` is wanted, which may take a look through its folder */
    bool leaves_arrays;      /* in the file, to be read through their sources */
    bool wants_only_changes; /* since another time, so a reader may leave out the attributes */
    SeriesMemo *memo;        /* or NULL */
    bool *found_wrong_time;  /* or NULL. It is set if the file, or an array, is of another time. */

    /* What was read. A reader fills in `table` or `arrays`, or hands over a mesh.
     * statements.h adds what else the file says to `arrays` and `attributes`. */
    Table table;
    Archive arrays;
    Archive attributes;
    const Mesh *mesh;
    Component *parts; /* of the fields on that mesh */
    size_t part_count;
    size_t pieces;
    BlockPlaces blocks;
    size_t ghosts;     /* cells that were left out */
    Words names;       /* of the arrays, columns or fields, in their order; no two are the same */
    NameIndex columns; /* the place of each of those names, in a table */
    double *times;     /* all that it holds, rising */
    size_t time_count;
    Words time_axes;         /* the variables that gave those, which are not among its arrays */
    const char *time_source; /* the name of the number that gave its one time, or NULL */
    bool counts_iterations;  /* its times are those of a steady solver */
    const char *time_doubt;  /* if it states two times and so has none: an error that says so */
    Words sources;           /* the files that hold its values, as against its mesh */
    Words not_compared;      /* what it says of the run that wrote it, such as who and when */
    const char *whole;       /* if it shows that it is one piece of several: what to read instead */

    Arena arena;
    OpenedFile opened;
    MeshBuilder *builder;
    StatedTime *stated_times;
    size_t stated_count;
    NameIndex stated_scopes; /* the first of those on each array or group */
    size_t time_choices;     /* calls of data_file_choose_time */
    size_t spent;            /* bytes, against the limit of data_file_reserve */
    double known_room;       /* that limit, as it was when it was last worked out */
    size_t on_disk;          /* the bytes of the files that it is read from */
    NameIndex on_disk_files; /* those files, so that none counts twice */
    size_t depth;            /* of files that name files */
    size_t time_depth;       /* from 1, that of the file which gave the times */
} DataFile;

typedef enum { A_TABLE, ONE_ARRAY, NAMED_ARRAYS, A_MESH } Content;

/* What the reader of a folder does with a file in it. */
typedef enum {
    FILE_IS_UNREAD,
    FILE_IS_READ,
    FILE_IS_OF_THE_SPLIT /* a piece's share of a file that is there whole, or its numbering */
} FileUse;

struct Format {
    const char *noun; /* "a NumPy file" */
    Content content;
    const char *const *endings;            /* the list ends in NULL */
    bool (*recognises)(const Text *bytes); /* by its first 64 KiB; optional */
    /* Optional. It looks into a file that is recognised, where formats share their first bytes. */
    bool (*confirms)(const char *path);
    /* It may change the bytes. An error starts with the path of the file that is at fault. */
    bool (*read)(Text *bytes, DataFile *file, Error *error);
    const char *name;         /* for result.format; optional */
    bool opens_itself;        /* `read` gets no bytes, and goes by file->path */
    bool has_no_usual_time;   /* no number is taken for the time unless the case names it */
    const Format *as_history; /* reads the same file for `wants_history`; optional */
    bool (*recognises_folder)(const char *path); /* optional */
    /* With that. `name` is a path from the folder, and a piece is a folder directly in it. */
    bool (*is_piece)(const char *name);
    FileUse (*use_of)(const char *folder, const char *name);
    bool (*split_alike)(const char *piece, const char *other_piece);
};

/* The format that has the path's ending, or NULL. */
const Format *format_named_by(const char *path, bool any_case);
const Format *format_called(const char *name);    /* or NULL */
const Format *format_of_folder(const char *path); /* or NULL */
Words format_names(void);

/* Reads what the file asks for. Free it either way. */
bool data_file_open(DataFile *file, Error *error);
/* The same of several files, which are the pieces of one mesh or of one table. */
bool data_file_open_pieces(DataFile *file, const Words *paths, Error *error);
/* The same of bytes, in file->format. */
bool data_file_parse(DataFile *file, Text *bytes, Error *error);
void data_file_free(DataFile *file);

/* Reads a file of one array, whose values the caller frees. */
bool array_read(const char *path, Array *array, Error *error);

/* The name of a first column that has none, as pandas and R write. */
extern const char INDEX_NAME[];

/* For a reader: adds the pieces of a mesh file that this one names. While that is read, it is
 * file->path. */
bool data_file_include(DataFile *file, const char *name, Error *error);

/* unread_formats.c: fails if a file that starts with these bytes, or a folder, is in a format that
 * machgate knows by sight and does not read. */
bool refuse_unread_format(const char *path, const Text *head, Error *error);

/* reading.c, for readers too. */

/* Counts `count` items of `size` bytes against the limit on what is read for one time. That is the
 * memory that the process may use, or less if the files are too small to hold so much. Call it
 * before allocating for data that is packed, or that the file only claims to have. */
bool data_file_reserve(DataFile *file, size_t count, size_t size, Error *error);
/* The same test, but it counts nothing. It is for data that the mesh builder counts later. */
bool data_file_has_room(DataFile *file, size_t count, size_t size, Error *error);
/* The test against memory alone, for what is needed to work on what has been read. */
bool data_file_fits_memory(const DataFile *file, double bytes, Error *error);
/* Adds a file's size to `on_disk` unless it is there already, and returns that size. Opening,
 * linking and loading do so themselves. */
size_t data_file_note_size(DataFile *file, const char *path);
/* The path of a name in file->path, which the file owns. NULL if it is missing or out of bounds. */
const char *data_file_link(DataFile *file, const char *name, Error *error);
/* Reads all of a file, if that is inside file->root and within the limit. */
bool data_file_load(DataFile *file, const char *path, Text *bytes, Error *error);
bool data_file_may_read(const DataFile *file, const char *path, Error *error);

/* Sorts them and drops repeats. Returns how many are left. */
size_t sort_distinct_times(double *times, size_t count);
/* Notes the times that it holds, in any order, and gives the place of the one to read: of equal
 * times, the last. It fails if that is not there. If the file that names this one has times, this
 * one may have only one, which is passed over. */
bool data_file_choose_time(DataFile *file, const double *times, size_t count, size_t *chosen,
                           Error *error);
/* For a time that is not the wanted one: sets `found_wrong_time`, and gives the error's start. */
const char *note_wrong_time(const DataFile *file);

#endif
