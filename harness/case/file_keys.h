/* The keys that say how a file of fields is read, for a solver's result and for a reference. */
#ifndef HARNESS_CASE_FILE_KEYS_H
#define HARNESS_CASE_FILE_KEYS_H

#include "harness/case/case.h"

extern const Key NONEMPTY_TEXT; /* as the element of a map */
extern const Key FILE_KEYS[];
extern const Key FILE_TIME_KEYS[];
extern const Key HEADER_KEYS[];

/* The rules of each, and of a "file" that may be a list. `section` may be NULL. */
void file_keys_read(Case *c, const cJSON *section);
void header_read(Case *c, const cJSON *section);

extern const char FILE_LIST_SCHEMA[];

#endif
