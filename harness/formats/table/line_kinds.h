/* What a line of a table is on its own, before its neighbours are looked at. */
#ifndef HARNESS_FORMATS_TABLE_LINE_KINDS_H
#define HARNESS_FORMATS_TABLE_LINE_KINDS_H

#include "harness/formats/table/cells.h"

typedef enum {
    LINE_BLANK,
    LINE_EMPTY_ROW, /* separators alone */
    LINE_RULE,      /* -----, or a bracket or an & that ends a block */
    LINE_COMMENT,
    LINE_SETTING, /* Time = 0.5, or Tecplot's ZONE */
    LINE_PLAIN
} LineKind;

LineKind line_kind(Span line);
Span without_comment_marks(Span line);

/* Whether a line starts with this word, in any letter case. */
bool starts_with_word(Span line, const char *word);

/* The first word, by which the title of one block is known again above the next. */
Span first_word(Span line);

/* The name in a line such as "3  mx" or "1.4 ! gamma", or else an empty span. */
Span name_after_values(Span line);

/* Whether a line is whole numbers such as "64 32", or starts with some, and whether the first of
 * them or their product is that many rows. */
bool is_sizes(Span line);
bool starts_with_sizes(Span line);
bool sizes_give(Span line, size_t rows);

#endif
