/* cJSON without its traps: keys match by case, numbers print so that they read back exactly, and
 * what is added is valid UTF-8. Every getter accepts NULL and a value of the wrong type. */
#ifndef HARNESS_BASE_JSON_H
#define HARNESS_BASE_JSON_H

#include "harness/base/words.h"

#include <cjson/cJSON.h>

#define JSON_EACH(item, parent)                                                                    \
    for (cJSON * (item) = json_first(parent); (item) != NULL; (item) = (item)->next)

cJSON *json_first(const cJSON *parent);
cJSON *json_get(const cJSON *object, const char *key);
size_t json_count(const cJSON *parent);
const char *json_text(const cJSON *object, const char *key); /* or "" */
const char *json_string(const cJSON *item);                  /* or "" */
double json_number(const cJSON *object, const char *key);    /* or NaN */
double json_value(const cJSON *item);                        /* or NaN */
size_t json_size(const cJSON *object, const char *key);      /* or 0 */
bool json_flag(const cJSON *object, const char *key);
/* Whether it is this string, or has it as a value at any depth, as "end": "T" has T. */
bool json_has_string(const cJSON *item, const char *string);
Words json_words(const cJSON *array); /* the caller frees them */

/* These replace `key` in an object or, with a NULL key, append to an array, and return the item. */
cJSON *json_put(cJSON *parent, const char *key, cJSON *item);
cJSON *json_put_copy(cJSON *parent, const char *key, const cJSON *item);
cJSON *json_put_object(cJSON *parent, const char *key);
cJSON *json_put_array(cJSON *parent, const char *key);
cJSON *json_put_number(cJSON *parent, const char *key, double value); /* null unless finite */
cJSON *json_put_flag(cJSON *parent, const char *key, bool value);
cJSON *json_put_text(cJSON *parent, const char *key, const char *string);
cJSON *json_printf(cJSON *parent, const char *key, const char *format, ...) PRINTF_LIKE(3);
cJSON *json_put_words(cJSON *parent, const char *key, const Words *words);

/* A new object that refers to the members of another, so it must be deleted first. */
cJSON *json_shallow_copy(const cJSON *object);

/* Sorts an array. `order` is as for qsort, and is given pointers to `cJSON *`. */
void json_sort(cJSON *array, int (*order)(const void *, const void *));

/* Whether two values are the same, with numbers compared exactly and keys in any order. */
bool json_equal(const cJSON *a, const cJSON *b);

char *json_line(const cJSON *item); /* on one line */
char *json_page(const cJSON *item); /* indented */
/* The same, with no space or line break below so many levels of nesting. */
char *json_dense_page(const cJSON *item, int levels);

/* For files that machgate wrote. json_read returns NULL on failure. */
cJSON *json_read(const char *path, Error *error);
bool json_write(const char *path, const cJSON *item, Error *error);

/* Checks a stored file's "format" against the newest that this release reads. */
bool json_format_known(const cJSON *root, const char *path, int newest, Error *error);

#define AUTO_JSON AUTO(json_free)
void json_free(cJSON **item);
/* Makes cJSON allocate as the rest of the command does. */
void json_init(void);

#endif
