/* The comparison of two files. It makes a case of results.json, with a check for each field, so the
 * reports and the exit codes are those of `run`. */
#ifndef HARNESS_COMPARING_PAIR_H
#define HARNESS_COMPARING_PAIR_H

#include "harness/comparing/choice.h"
#include "harness/comparing/side.h"
#include "harness/data/mesh/mesh_pairing.h"

enum { RESULT, REFERENCE, SIDES };

typedef struct {
    Choice *choice;
    const char *name;
    Side sides[SIDES];
    MeshTwins twins;
    MeshPairing domains; /* of the two meshes */
    MeshPairing annexes; /* the last two other meshes that were paired, such as patches */
    cJSON *entry;
    Words warnings;
    Words remarks;
    NameIndex said; /* the warnings and remarks so far */
} Pair;

/* Reads both files at once. Free the pair in any case. */
Pair *pair_read(Choice *choice, const char *name, const char *result, const char *reference);
void pair_compare(Pair *pair);
void pair_free(Pair *pair);

/* arrays.c: whether this array or attribute gave its side's time, and is matched as times are. */
bool is_compared_as_time(const Pair *pair, size_t side, const char *name);
/* attributes.c */
void compare_attributes(Pair *pair);

/* times.c */
void compare_at_each_time(Pair *pair, void (*compare)(Pair *pair));
/* Reads both sides again, at this time. It returns as on_both_sides does. */
size_t pair_read_time(Pair *pair, double time);
/* Notes which --tolerance patterns match the reference's names, for a file whose fields are not
 * compared. They would otherwise be refused as matching nothing. */
void mention_tolerances(Pair *pair);

/* Returns false, so that a function that fails can end with it. */
bool pair_add_check(Pair *pair, const char *name, const char *status, const char *format, ...)
    PRINTF_LIKE(4);
#define pair_fail(pair, name, ...) pair_add_check((pair), (name), "failed", __VA_ARGS__)

/* Each text is kept once, however many times are compared. */
void pair_warn(Pair *pair, const char *format, ...) PRINTF_LIKE(2);
void pair_remark(Pair *pair, const char *format, ...) PRINTF_LIKE(2);

/* Adds an error that makes the request wrong, and returns false. */
bool pair_add_unreadable(Pair *pair, const char *name, const char *message);

/* Does something to each side, at once if a core is spare. Returns the side that failed, the
 * reference first, or SIDES. Its reason is in `unread`. */
size_t on_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side));

#endif
