/* What a drawn parameter is drawn from: an object such as {"between": [1, 4]}. Its values are
 * numbers or strings. Only exactly rounded arithmetic makes them, so they are the same on every
 * machine. */
#ifndef HARNESS_CASE_DISTRIBUTION_H
#define HARNESS_CASE_DISTRIBUTION_H

#include "harness/case/keys.h"

#include <stdint.h>

extern const Key DISTRIBUTION_KEYS[];

/* Reports its problems. The other functions need one for which this was true. */
bool distribution_read(Document *document, cJSON *distribution);

/* The same lot gives the same value, which the caller frees. */
cJSON *distribution_draw(const cJSON *distribution, uint64_t lot);
bool distribution_has(const cJSON *distribution, const cJSON *value);
/* A new list of the values that it names one by one. It accepts NULL. */
cJSON *distribution_constants(const cJSON *distribution);
const cJSON *distribution_simplest(const cJSON *distribution);

/* For shrinking: adds the values to try in place of one, the simplest first. It returns false once
 * it has reached that value itself. */
bool distribution_add_simpler(const cJSON *distribution, const cJSON *value, cJSON *list);
/* A short number about half way to a value from a simpler one of its range. NaN if there is none
 * that is worth trying. */
double distribution_halfway(const cJSON *distribution, const cJSON *from, const cJSON *to);

#endif
