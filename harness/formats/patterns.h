/* Numbers in a log, by patterns. A log is matched line by line as it comes, so it may be of any
 * length. */
#ifndef HARNESS_FORMATS_PATTERNS_H
#define HARNESS_FORMATS_PATTERNS_H

#include "harness/formats/number_pattern.h"
#include "harness/formats/table/table.h"

typedef struct Scanner Scanner;

/* `patterns` is an object from names to sound patterns. With `in_rows`, a row starts at each match
 * of t, and else all is one row. Each name gets its last match in a row. `name` is for messages. */
Scanner *scanner_create(const cJSON *patterns, bool in_rows, const char *name);

/* For a scanner with one row. The column of this name then has every match among its `numbers`, and
 * each must be finite. */
void scanner_keep_every_match(Scanner *scanner, const char *name);

/* Is shown each line, with its number from 1. */
typedef struct {
    void (*take)(void *context, const LogLine *line, size_t number);
    void *context;
} LineReader;

/* A scanner with no patterns, for a caller that looks at the lines itself. */
Scanner *scanner_for_lines(LineReader reader, const char *name);
/* From the first call on, its reader need only be shown lines that one of these patterns matches.
 */
void scanner_look_for(Scanner *scanner, const char *pattern);
void scanner_destroy(Scanner *scanner);

/* These three accept NULL. */
size_t scanner_matches(const Scanner *scanner); /* so far */
void scanner_feed(Scanner *scanner, const char *bytes, size_t count);
void scanner_end_line(Scanner *scanner); /* that was left open */
bool scanner_feed_file(Scanner *scanner, const char *path, Error *error);

/* False once it has failed, and so has stopped reading. */
bool scanner_is_sound(const Scanner *scanner, Error *error);

/* Hands over the rows, with a column for each pattern. Free the table either way. A pattern with no
 * match in a row is an error, and so is a last match that is no finite number. With `in_rows`, so
 * is any earlier NaN, infinity or run of stars. */
bool scanner_finish(Scanner *scanner, Table *table, Error *error);

/* After scanner_finish: whether the first row is what came before the first t, put at t = 0. */
bool scanner_inferred_start(const Scanner *scanner);

/* Whether a text has this whole line. A short number alone does not count. */
bool text_has_line(const Text *text, const Text *line);

/* After scanner_finish: whether a text has the whole line that any of the numbers came from or,
 * with `in_rows`, all the lines of the last row. */
bool scanner_ends_with_lines_of(const Scanner *scanner, const Text *text);

#endif
