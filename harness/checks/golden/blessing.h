/* Making a golden from a case's solutions. It is built beside the old one, and then takes its place
 * in one step, so a golden is always whole. */
#ifndef HARNESS_CHECKS_GOLDEN_BLESSING_H
#define HARNESS_CHECKS_GOLDEN_BLESSING_H

#include "harness/checks/golden/store.h"

typedef struct {
    const Case *c;
    char *folder;
    char *staging;
    Golden old; /* what is there; its manifest is NULL if nothing is */
    Golden new;
    Words moves; /* how far each field moves, as lines for the user */
    bool unwritable;
} Blessing;

/* Refuses a folder that holds anything but this case's golden. Free the blessing either way. */
bool blessing_begin(Blessing *blessing, const Case *c, const char *folder, const char *reason,
                    Error *error);

/* Adds the fields that one golden check needs of one run. NaN or infinity is an error, and so is
 * a result that covers less than the old golden of the same problem. */
bool blessing_add(Blessing *blessing, const Check *check, Solution *solution, Error *error);

bool blessing_commit(Blessing *blessing, Error *error);
/* After a commit: puts the old golden back, or takes the new one away if there was none. */
bool blessing_undo(Blessing *blessing);
void blessing_free(Blessing *blessing);

#endif
