/* Reads the text in a plotfile's headers. The first error is kept, and every later call then gives
 * a harmless value, so a caller needs to look at `failed` only in loops and at its end. */
#ifndef HARNESS_FORMATS_AMREX_SCANNER_H
#define HARNESS_FORMATS_AMREX_SCANNER_H

#include "harness/formats/format.h"

typedef struct {
    const char *path;
    const char *start; /* of the text, or NULL if errors are to name no line */
    const char *at;
    Error *error;
    bool failed;
} Scanner;

/* A block of indices. An axis that the plotfile lacks has the one index 0. */
typedef struct {
    int64_t low[3];
    size_t shape[3];
    unsigned nodal; /* a bit for each axis along which it counts nodes, and not cells */
} IndexBox;

static inline size_t index_count(const IndexBox *box) {
    return box->shape[0] * box->shape[1] * box->shape[2];
}

bool same_indices(const IndexBox *a, const IndexBox *b);

/* Starts on the text file of this name in the plotfile. The arena gets the text. */
Scanner scanner_open(DataFile *file, const char *name, Arena *arena, Error *error);

/* Fails with the message unless the condition holds. Returns whether all is well so far. */
bool scan_require(Scanner *s, bool condition, const char *format, ...) PRINTF_LIKE(3);

bool scan_sees(const Scanner *s, const char *mark);
void scan_mark(Scanner *s, const char *mark);
/* `what` names the item for an error, as "the count of boxes". */
int64_t scan_integer(Scanner *s, const char *what, int64_t least, int64_t most);
double scan_real(Scanner *s, const char *what);
/* The text up to the first of these characters, with no blanks around it. */
const char *scan_text(Scanner *s, const char *what, const char *ends, Arena *arena);
/* As "(4,0)", of integers from `least` to `most`. */
void scan_tuple(Scanner *s, size_t count, int64_t least, int64_t most, int64_t *values);
/* As "((0,0) (15,15) (0,0))": the first index, the last, and whether each is a node's. */
IndexBox scan_box(Scanner *s, size_t dimensions);

#endif
