/* Moves the files of finished runs into the user's folder, in place of those of an earlier solve.
 * The folder has a list of our files, each with the digest of its content. A later solve replaces a
 * file only if it is on that list and is still as it was written. Whenever the process dies, every
 * file of ours in the folder is whole and is on the list. */
#ifndef HARNESS_RUNNING_DELIVERY_H
#define HARNESS_RUNNING_DELIVERY_H

#include "harness/base/words.h"

typedef struct {
    const char *out;
    Words earlier;  /* the entries of the list, sorted */
    Words arriving; /* those of the files to come */
    Words sources;  /* where each arriving file is now */
    Words places;   /* the folders in `out` that the runs fill; "." is `out` itself */
} Delivery;

/* Reads the folder's list. Free it either way. */
bool delivery_begin(Delivery *delivery, const char *out, Error *error);
void delivery_free(Delivery *delivery);

/* Notes the files in `from`, which are to go to `place`. It moves nothing yet. */
bool delivery_add(Delivery *delivery, const char *from, const char *place, Error *error);

/* Moves the files, and removes the earlier ones in the same places or, if `complete`, all of them.
 * What is in the way and may be the user's is moved aside. `left` is the number of earlier files
 * that stay because it is not complete. */
bool delivery_commit(Delivery *delivery, bool complete, size_t *left, Error *error);

#endif
