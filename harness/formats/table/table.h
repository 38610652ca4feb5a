/* Text tables, as programs and people write them. docs/tables.md lists the forms.
 *
 * One rule holds: each line that is not blank is data, names, or a skipped line that the table
 * lists. A line that could be data is never skipped in silence. */
#ifndef HARNESS_FORMATS_TABLE_TABLE_H
#define HARNESS_FORMATS_TABLE_TABLE_H

#include "harness/base/json.h"
#include "harness/data/model/notation.h"
#include "harness/formats/table/cells.h"

#include <stdint.h>

/* What the user said of a table. */
typedef struct {
    const Words *expected; /* names that help to tell the header from other text; may be NULL */
    size_t header;         /* the line of the names, or 0 for a guess */
    bool no_header;
} TableHints;

/* Ends a message about an ambiguous file. */
extern const char HEADER_ADVICE[];

typedef struct {
    char *name;
    double *values;  /* NaN where a cell is not a number */
    size_t *text_at; /* NULL while all are numbers; see column_text */
    Text texts;
    size_t numbers; /* how many cells are */
    Notation notation;
} Column;

typedef enum {
    SKIPPED_REMARK, /* a comment, a title, or the heading of a block */
    SKIPPED_UNITS,
    SKIPPED_DECORATION, /* a rule, or separators alone */
    SKIPPED_STRAY       /* text among or after the rows, which nothing explains */
} SkipKind;

typedef struct {
    size_t line;
    SkipKind kind;
    char *text;
    const char *piece; /* the path of its file if the table has pieces, or else NULL */
} Skipped;

typedef struct {
    char *path;
    size_t end; /* the row after its last */
} TablePiece;

typedef struct {
    char *path;
    bool has_header; /* without one, the columns are named 1, 2, 3 and so on */
    bool joined;     /* its names are those of two lines, either of which could be the header */
    Column *columns;
    size_t column_count;
    size_t rows;
    uint32_t *lines;    /* each row's line in the file */
    TablePiece *pieces; /* if it was joined from several files */
    size_t piece_count;
    Skipped *skipped;
    size_t skipped_count;
    Words doubts; /* about skipped lines that may be data, each as "line: cause" */
} Table;

/* Free the table either way. */
bool table_parse(Text *content, const char *path, const TableHints *hints, Table *table,
                 Error *error);
void table_free(Table *table);

/* pieces.c: adds the rows of a file to a table that starts with only its path. It takes the piece's
 * skipped lines. */
bool table_add_piece(Table *table, Table *piece, Error *error);
/* The file that a row is from, and the row after that file's last. */
const char *table_path_of(const Table *table, size_t row);
size_t table_piece_end(const Table *table, size_t row);

/* A cell that is not a number, as it was written. NULL for a number. */
const char *column_text(const Column *column, size_t row);
CellKind column_kind(const Column *column, size_t row);

/* Whether most of its cells are words, and none is what is left of a number. */
bool column_is_text(const Column *column, size_t rows);

/* By name, in which letter case counts, or else by number from 1. NULL if there is none. */
const Column *table_find(const Table *table, const char *name);

/* The same, but a column that is missing, repeated or not all numbers is an error. */
const double *table_values(const Table *table, const char *name, Error *error);

/* Says that a cell is not a number, with its line. */
bool table_refuse_cell(const Table *table, const Column *column, size_t row, Error *error);

/* Adds the skipped lines to a list of results.json, under the name `file`. */
void table_list_skipped(const Table *table, const char *file, cJSON *list);

#endif
