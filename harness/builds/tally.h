/* Names, each with a count. */
#ifndef HARNESS_BUILDS_TALLY_H
#define HARNESS_BUILDS_TALLY_H

#include "harness/base/json.h"
#include "harness/base/name_index.h"

/* Starts as {0}. */
typedef struct {
    Words names;
    size_t *counts;
    NameIndex index;
} Tally;

void tally_add(Tally *tally, const char *name);
size_t tally_count(const Tally *tally, const char *name);
bool tally_has(const Tally *tally, const char *name);
/* Gives each name the larger of its two counts. */
void tally_merge(Tally *tally, const Tally *other);
void tally_free(Tally *tally);

cJSON *tally_to_json(const Tally *tally);
Tally tally_from_json(const cJSON *object);

#endif
