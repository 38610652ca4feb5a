/* Fields from files of any format, as a case describes them in solver.result or in "against". */
#ifndef HARNESS_FORMATS_RESULT_H
#define HARNESS_FORMATS_RESULT_H

#include "harness/formats/matches.h"

typedef struct {
    const char *folder;
    const Words *files; /* from that folder; each may have a * */
    const cJSON *keys;  /* those of case/file_keys.h, and mapped_only and equal_weights */
    bool timed;         /* a file that holds times is read at `time`, and else at its last */
    double time;
    bool needs_time;  /* a file that holds none is an error */
    const char *root; /* these four are as for a DataFile */
    bool is_reference;
    double time_atol;
    bool wants_extras;
    bool may_leave_gaps; /* the domain is no box, so blocks need not fill one */
    bool lacks_domain;   /* nothing says how far the result must reach */
    /* These may be NULL. */
    Notes *notes;
    Words *sources;         /* gets the files that the values came from */
    cJSON *known_times;     /* keeps each file's times, for the next call */
    bool must_be_sound;     /* a broken field is an error, even if no check uses it */
    bool *found_broken;     /* or NULL. It is set if that is the error. */
    bool *found_wrong_time; /* as for a DataFile */
} ResultSource;

/* Every field is there under its own name, and under any that the case gives it. */
bool result_read(Arena *arena, const ResultSource *source, Snapshot *snapshot, Error *error);

/* Whether "ignore" has the name, or the vector, the group or the field that it is of. */
bool result_ignores(const cJSON *keys, const char *name);

/* Gives a table that is not from text so many rows, whose lines are counted from 1. */
void number_rows(Table *table, size_t rows);

/* For any table that a case names. `header` is a line's number, "none", or NULL. */
TableHints table_hints(const Words *expected, const cJSON *header);
/* Refuses text among the rows, since it may stand where a row should. The table's doubts and
 * skipped lines go to `notes`, which may be NULL. */
bool accept_table(const Table *table, const char *name, Notes *notes, Error *error);

/* The rest is for the files behind result_read. */

typedef struct {
    Arena *arena;
    const ResultSource *source;
    Words expected; /* the names by which a table's header is told from other text */
    TableHints hints;
    Words never_time; /* as in a DataFile */
    Component *parts;
    size_t count;
    NameIndex places; /* of the parts, once they are all there */
    Words left_out;   /* a line as in a snapshot's `unusable`, for each field that cannot be used */
    Words not_fields; /* the same for the rest */
    Words picked_dimensions; /* those of the case's "index" that a file has had */
    char *broken;            /* the error for the first broken field, or NULL */
    cJSON *extras;           /* NULL unless they are wanted */
} Gathering;

bool gather_ignores(const Gathering *g, const char *name);
void gather_unusable(Gathering *g, const char *name, Unusable use, const char *reason);
/* For an array of the file that lies on no points. */
void gather_no_field(Gathering *g, const DataFile *file, const NamedArray *item,
                     const char *reason);

/* result_extras.c: these add to g->extras such an array, and the file's units. */
void gather_numbers(const Gathering *g, const DataFile *file, const NamedArray *item);
void gather_meanings(const Gathering *g, const DataFile *file);

/* A name or a pattern of the case, without the slash that may start a path in a file's groups. */
const char *name_in_file(const cJSON *name);

/* result_files.c: opens what one entry of `files` stands for. Free the file either way. */
bool result_open(const Gathering *g, const char *name, DataFile *file, Error *error);

/* Fails if the pieces of a file are blocks that do not fit together. With no domain, it warns of
 * what it cannot see. */
bool require_fitting_blocks(const Gathering *g, const DataFile *file, const BlockPlaces *blocks,
                            Error *error);

/* point_fields.c and array_fields.c: the fields of a file with no mesh. */
bool gather_table(Gathering *g, const DataFile *file, Error *error);
bool gather_arrays(Gathering *g, DataFile *file, Error *error);

/* Whether it is x, y, z or volume. */
bool is_position_name(const char *ours);
/* The file's name for x, y, z or volume, or NULL if none is to be read. */
const char *position_name(const Gathering *g, const char *ours);

/* Arranges rows by positions, of which some may be NULL. A point of a lattice weighs its cell,
 * unless there are `volumes` or the case asks for equal weights. */
bool gather_points(Gathering *g, const Table *table, const double *const *positions,
                   const double *volumes, Points *points, Error *error);
/* Adds a component whose values are in the order of the rows. */
Component *gather_column(Gathering *g, const Points *points, const char *name,
                         const double *by_row);

/* field_names.c: groups U_x and U_y into U, and applies the case's "fields". */
bool name_fields(Gathering *g, Snapshot *snapshot, Error *error);

#endif
