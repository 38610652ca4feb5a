/* Accounting for every line of a table, under a layout. */
#ifndef HARNESS_FORMATS_TABLE_LINES_H
#define HARNESS_FORMATS_TABLE_LINES_H

#include "harness/formats/table/line_kinds.h"
#include "harness/formats/table/rows.h"

/* Each line becomes data, names or a skipped line, or else is an error. */
bool account_for_lines(Lines top, const TableHints *hints, const TableLayout *layout, Table *table,
                       Error *error);

typedef struct {
    Span text;
    size_t line;
} BlockValue;

/* What the two halves of that share. */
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
} Account;

void skip_line(Account *account, SkipKind kind);

/* Skips it too, and remembers it for the blocks that follow. */
void skip_title(Account *account);

/* For a line that is not plain. It fails on a kind of zone that cannot be read. */
bool skip_marked_line(Account *account, LineKind kind, bool among_rows, Error *error);

void doubt_line(Account *account, size_t line, const char *cause);
bool anchor_has_text(const Account *account, size_t column);

/* preamble.c */
bool looks_like_a_unit(Span text);

/* Accounts for the lines above the rows, and leaves `at` on the last of them. */
bool account_for_preamble(Account *account, Error *error);

/* What can be said of the line of sizes once the rows are counted. */
bool settle_sizes(Account *account, Error *error);

#endif
