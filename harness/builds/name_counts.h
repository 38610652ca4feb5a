/* Names, each with a count. */
#ifndef HARNESS_BUILDS_NAME_COUNTS_H
#define HARNESS_BUILDS_NAME_COUNTS_H

#include "harness/base/json.h"
#include "harness/base/name_index.h"

/* Starts as {0}. */
typedef struct {
    Words names;
    size_t *counts;
    NameIndex index;
} NameCounts;

void count_name(NameCounts *all, const char *name);
size_t count_of_name(const NameCounts *all, const char *name);
bool has_name(const NameCounts *all, const char *name);
/* Gives each name the larger of its two counts. */
void name_counts_merge(NameCounts *all, const NameCounts *other);
void name_counts_free(NameCounts *all);

cJSON *name_counts_to_json(const NameCounts *all);
NameCounts name_counts_from_json(const cJSON *object);

#endif
