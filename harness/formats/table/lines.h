/* Reads every line of a table, once its layout is known. */
#ifndef HARNESS_FORMATS_TABLE_LINES_H
#define HARNESS_FORMATS_TABLE_LINES_H

#include "harness/formats/table/layout.h"
#include "harness/formats/table/line_kinds.h"

/* Each line becomes data, names or a skipped line, or else is an error. */
bool read_table_lines(Lines top, const TableHints *hints, const TableLayout *layout, Table *table,
                      Error *error);

/* The first number that used a decimal mark, and whether any use of it cannot be a grouping. */
typedef struct {
    Span cell;
    size_t line;
    bool certain;
} MarkUse;

typedef struct {
    Table *table;
    size_t capacity;
    size_t *order;    /* the column of each place in a row */
    double **targets; /* room for the values of each of those columns */
    size_t place;     /* in the row that is being filled; 0 between rows */
    MarkUse points;
    MarkUse commas;
} RowWriter;

typedef struct {
    Span text;
    size_t line;
} BlockValue;

/* The state that lines.c and preamble.c share while they read. */
typedef struct {
    const TableHints *hints;
    const TableLayout *layout;
    Table *table;
    Lines at;
    Cells cells;  /* of the line that `at` is on */
    Cells anchor; /* of a line that is surely a row */
    Words titles; /* by which later blocks' titles are known */
    Lines sizes;  /* on a line that is skipped if it gives the number of rows */
    Span units;
    size_t names_line; /* the last that repeated the names */
    Lines heading_start;
    RowWriter rows;
    bool in_blocks; /* of a Tecplot zone, whose values wait in `block` */
    BlockValue *block;
    size_t block_count;
} LineReader;

void skip_line(LineReader *reader, SkipKind kind);

/* Skips it too, and remembers it for the blocks that follow. */
void skip_title(LineReader *reader);

/* For a line that is not plain. It fails on a kind of zone that cannot be read. */
bool skip_marked_line(LineReader *reader, LineKind kind, bool among_rows, Error *error);

void doubt_line(LineReader *reader, size_t line, const char *cause);
bool anchor_has_text(const LineReader *reader, size_t column);

/* preamble.c */
bool looks_like_a_unit(Span text);

/* Reads the lines above the rows, and leaves `at` on the last of them. */
bool read_preamble(LineReader *reader, Error *error);

/* What can be said of the line of sizes once the rows are counted. */
bool settle_sizes(LineReader *reader, Error *error);

/* rows.c: fills the table's columns, a cell at a time. */
RowWriter rows_begin(Table *table, const TableLayout *layout);
void rows_add_cell(RowWriter *writer, Span cell, char quote, size_t line);

/* Makes sure of room for so many more rows. */
void rows_make_room(RowWriter *writer, size_t more);

/* Fails if the decimal marks could be misread. */
bool rows_check_marks(const RowWriter *writer, char separator, Error *error);

/* plain_rows.c: reads on for as long as each line is a whole row of numbers in digits, which is
 * nearly all of a large table. It leaves any other line to lines.c. */
void read_plain_rows(LineReader *reader);

#endif
