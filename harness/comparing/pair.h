/* The comparison of two files. It makes a case of results.json, with a check for each field, so the
 * reports and the exit codes are those of `run`. */
#ifndef HARNESS_COMPARING_PAIR_H
#define HARNESS_COMPARING_PAIR_H

#include "harness/comparing/choice.h"
#include "harness/data/mesh/mesh_pairing.h"
#include "harness/formats/format.h"

enum { RESULT, REFERENCE, SIDES };

typedef struct {
    DataFile file;
    Error unread;  /* empty if it was read */
    Points points; /* a table's rows, in the order in which they are compared */
    SeriesMemo memo;
    MeshTwins earlier; /* has this side's kept mesh as the first of the two */
    Arena arena;
} Side;

/* Most series have one mesh for all their times. It is kept, so that it is measured and paired only
 * once. Each time's mesh is still read, and is checked to be the same bit for bit. */
typedef struct {
    const Mesh *meshes[SIDES]; /* NULL if none are kept */
    MeshPairing pairing;       /* of those, once it has been made */
    Arena arena;
} KeptMeshes;

typedef struct {
    Choice *choice;
    const char *name;
    Side sides[SIDES];
    Words positions;       /* the columns that rows are matched by; none means by their order */
    bool is_between_times; /* so what has no time was compared at the first, and will be again */
    MeshTwins twins;
    KeptMeshes kept;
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

/* Reads both sides anew, at `time` or else at their last. It returns as on_both_sides does. */
size_t pair_read_sides(Pair *pair, bool timed, double time);
/* Keeps the meshes that were last read, for the next readings. Those must come before any further
 * use of the files. */
void pair_keep_meshes(Pair *pair);
/* Whether the meshes that were last read are the kept ones. */
bool pair_has_kept_meshes(const Pair *pair);
/* Notes which --tolerance patterns match the reference's names, for a file whose fields are not
 * compared. They would otherwise be refused as matching nothing. */
void mention_tolerances(Pair *pair);

/* Returns false, so that a function that fails can end with it. */
bool pair_add_check(Pair *pair, const char *name, const char *status, const char *format, ...)
    PRINTF_LIKE(4);
#define pair_fail(pair, name, ...) pair_add_check((pair), (name), "failed", __VA_ARGS__)

/* Adds to the warnings or the remarks. Each text is kept once, however many times are compared. */
void pair_say(Pair *pair, Words *list, const char *format, ...) PRINTF_LIKE(3);
#define pair_warn(pair, ...) pair_say((pair), &(pair)->warnings, __VA_ARGS__)
#define pair_remark(pair, ...) pair_say((pair), &(pair)->remarks, __VA_ARGS__)

/* Adds an error that makes the request wrong, and returns false. */
bool pair_add_unreadable(Pair *pair, const char *name, const char *message);

/* Does something to each side, at once if a core is spare. Returns the side that failed, the
 * reference first, or SIDES. Its reason is in `unread`. */
size_t on_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side));

/* times.c: compares two meshes, or two files of arrays. */
void compare_at_each_time(Pair *pair);
/* Whether this array or attribute gave its side's time, and is matched as times are. */
bool is_compared_as_time(const Pair *pair, size_t side, const char *name);

/* Each of these has a file of its own. They add a check for each chosen field of the reference. */
void compare_tables(Pair *pair);
void compare_meshes(Pair *pair);
void compare_arrays(Pair *pair);
void compare_attributes(Pair *pair);

/* skipped_lines.c: lists the skipped lines of two tables, and reports if they differ or if one may
 * be data. If the rows are `paired`, it also reports a row that is in another block. */
void compare_skipped_lines(Pair *pair, bool paired);

/* texts.c: compares two files that hold no fields, as text if both are, and else by bytes. */
void compare_other_files(Pair *pair);
bool same_line(const char *result, const char *reference, Tolerance tolerance);

#endif
