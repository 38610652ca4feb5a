/* The files that the solver reads and writes. Text has all the digits of a double, so that a check
 * can be as tight as rounding allows. Each function stops the program if it fails. */
#ifndef COMPRESSIBLE_FILES_H
#define COMPRESSIBLE_FILES_H

#include "flow.h"

#include <stdio.h>

/* history.txt has the totals over the box, in a row for each step. */
FILE *history_open(void);
void history_add(FILE *history, const Flow *flow);
void history_close(FILE *history);

/* fields.txt has a row for each cell. */
void fields_write(const Flow *flow);

/* checkpoint.bin has all that a later run needs to go on. */
void checkpoint_write(const Flow *flow);
void checkpoint_read(Flow *flow, const char *path);

#endif
