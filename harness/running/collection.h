/* The cases that a command is asked about: found in files and folders, read, and chosen. */
#ifndef HARNESS_RUNNING_COLLECTION_H
#define HARNESS_RUNNING_COLLECTION_H

#include "harness/checks/choosing.h"
#include "harness/running/case_search.h"

typedef struct {
    Case **cases;
    size_t count;
} Collection;

typedef struct {
    Words labels;             /* all are required */
    Words name_parts;         /* all are required */
    bool needs_checks;        /* a case with none is invalid */
    bool keeps_missing_paths; /* a path that does not exist is an invalid case, and no error */
    CheckChoice checks;
} Filter;

/* Reads and resolves the cases, and keeps those that pass the filter. An invalid case is always
 * kept, because nothing in it can be trusted to exclude it. Finding none is an error. */
bool collection_gather(const Words *paths, const Settings *settings, const Filter *filter,
                       Collection *collection, Error *error);
void collection_free(Collection *collection);

#endif
