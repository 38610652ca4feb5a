/* Numbers in a JSON file, by the pointers of RFC 6901. */
#ifndef HARNESS_FORMATS_JSON_NUMBERS_H
#define HARNESS_FORMATS_JSON_NUMBERS_H

#include "harness/base/json.h"

/* NULL on failure. The NaN and Infinity that Python writes are read past, as no numbers. */
cJSON *json_read_foreign(const char *path, Error *error);
cJSON *json_parse_foreign(Text *text, const char *path, Error *error); /* which it changes */

/* Adds the finite numbers that a pointer leads to: one, or with `several` those of a list. A * then
 * stands for each index of a list. The error has no file name. */
bool json_numbers(const cJSON *root, const char *pointer, bool several, double **values,
                  size_t *count, Error *error);

#endif
