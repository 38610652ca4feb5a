/* New numbers for the pinned values that moved. One "value" in a file may pin several runs, several
 * fields of a list and, in a base, several cases. Its new number must then serve them all. */
#ifndef HARNESS_CHECKS_PINS_H
#define HARNESS_CHECKS_PINS_H

#include "harness/case/rewriting.h"
#include "harness/judging/judging.h"

/* Why `bless --pinned` does not touch this pinned check, or NULL if it may. */
const char *reason_to_leave(const Check *check);

/* Starts as {0}. */
typedef struct {
    NumberEdit *edits;
    size_t count;
    Words refusals; /* a line for each value that no number can mend */
} Pins;

/* Adds an edit for each value that is missed in these readings, and may be touched. */
void pins_choose(Pins *pins, const Readings *readings);
void pins_free(Pins *pins);

/* "case.json:12". The caller frees it. */
char *place_words(NumberPlace place);

#endif
