/* "against": {"known": …}. An entry of the catalogue is a solution, which is known everywhere, or a
 * published table, which has its own points. Each is a Reference, and this is what they share. */
#ifndef HARNESS_TRUTH_KNOWN_ENTRY_H
#define HARNESS_TRUTH_KNOWN_ENTRY_H

#include "harness/known/known.h"
#include "harness/truth/reference.h"

/* The entry with one run's settings. Runs with the same settings share one. */
typedef struct {
    Known known;     /* a copy, whose memory belongs to the opened entry */
    Field published; /* of a table: the number or the profiles that the check compares with */
} Settled;

/* A check's reference_data. The entry is opened once, and settled when each run is resolved. */
typedef struct {
    Known known;
    Choices with;
    const char *column; /* of a table, for a check of a quantity */
    bool extruded;
    size_t along; /* the result's axis that is the entry's x, and the other way round */
    Hash digest;
    const Settled **of_run; /* NULL where the settings are at fault */
    const Settled *last;
} Entry;

static inline const Settled *settled_for(const Check *check, const Run *run) {
    const Entry *entry = check->reference_data;
    return entry != NULL ? entry->of_run[run->index] : NULL;
}

/* The entry's axis for one of the result's, and the result's for one of the entry's. */
static inline size_t turned_axis(const Entry *entry, size_t axis) {
    return axis == 0 ? entry->along : axis == entry->along ? 0 : axis;
}

/* rules.c: the keys, and the hooks that both kinds have. */
extern const Key KNOWN_KEYS[];
void entry_read(Check *check);
void entry_resolve(const Check *check, const Run *run);
const char *entry_details(Judging *j);
void entry_add_settings(const Check *check, const Run *run, cJSON *numbers);
void entry_add_digests(const Check *check, cJSON *digests);

/* solution.c. A bit for each field of an entry that goes into one of ours, or 0 if it has none. */
unsigned known_parts(const Entry *entry, const char *name);
/* Records why, unless the result has the entry's axes and components, and no source acts on it. */
bool entry_fits(Judging *j, const Run *run, Field viewed);

/* table.c. entry_read puts this in the place of KNOWN_REFERENCE when it finds a table. */
extern const Reference TABLE_REFERENCE;
Field published_field(Arena *arena, const Check *check, const Entry *entry);

#endif
