/* The comparison of two files. It makes a case of results.json, with a check for each field, so the
 * reports and the exit codes are those of `run`. */
#ifndef HARNESS_COMPARING_PAIR_H
#define HARNESS_COMPARING_PAIR_H

#include "harness/comparing/choice.h"
#include "harness/comparing/side.h"

enum { RESULT, REFERENCE, SIDES };

typedef struct {
    Choice *choice;
    const char *name;
    Side sides[SIDES];
    MeshTwins twins;
    cJSON *entry;
    Words warnings;
    Words remarks;
    NameIndex said; /* of both of those */
} Pair;

/* Reads both files at once. Free the pair in any case. */
Pair *pair_read(Choice *choice, const char *name, const char *result, const char *reference);
void pair_compare(Pair *pair);
void pair_free(Pair *pair);

/* For arrays.c, tables.c and meshes.c, which compare what was read. */
void compare_arrays(Pair *pair);
void compare_tables(Pair *pair);
void compare_meshes(Pair *pair);

/* arrays.c. The result is NULL if it lacks the array. */
void compare_array(Pair *pair, const NamedArray *result, const NamedArray *reference);
/* Whether this array or attribute of one side gave its time, which is matched as times are. */
bool is_compared_as_time(const Pair *pair, size_t side, const char *name);
/* attributes.c */
void compare_attributes(Pair *pair);

/* times.c */
void compare_at_each_time(Pair *pair, void (*compare)(Pair *pair));
/* Reads both sides again. It returns as on_both_sides does. */
size_t pair_read_time(Pair *pair, double time);
/* So that a pattern is not blamed for a file that could not be compared. */
void mention_tolerances(Pair *pair);

void pair_add_check(Pair *pair, const char *name, const char *status, const char *message);

/* Each text is kept once, however many times are compared. */
void pair_warn(Pair *pair, const char *format, ...) PRINTF_LIKE(2);
void pair_remark(Pair *pair, const char *format, ...) PRINTF_LIKE(2);

/* An error that makes the request wrong. */
void pair_add_unreadable(Pair *pair, const char *name, const char *message);

/* Does something to each side, at once if a core is spare. Returns the side that failed, the
 * reference first, or SIDES. Its reason is in `unread`. */
size_t on_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side));

/* How far apart values are that stand at the same places, and where. */
typedef struct {
    Match match;
    Tolerance tolerance;
    char *norms;
} Difference;

char *norms_text(Field difference);

/* It leaves their difference in `result`. */
Difference difference_of(const Support *on, double *result, const double *reference,
                         Tolerance tolerance);

/* Takes the difference and the place of its worst point. The caller frees the text. */
char *difference_text(Difference *difference, char *place);

#endif
