/* Goldens on disk. A golden is a folder with golden.json and, for each run and time, a folder of
 * fields: NumPy files as `solve` writes them, a CSV file for each field of a table, or a mesh
 * with its fields. Each column of a history is a CSV file there too. Scalars are in golden.json. */
#ifndef HARNESS_CHECKS_GOLDEN_STORE_H
#define HARNESS_CHECKS_GOLDEN_STORE_H

#include "harness/checks/histories.h"

/* A golden has the earliest format that can hold it. A reader of the first would pass over extras
 * and earlier outputs, and a reader of the second over histories. */
enum { PLAIN_GOLDEN_FORMAT = 1, GOLDEN_FORMAT_WITH_EXTRAS = 2, GOLDEN_FORMAT = 3 };
extern const char GOLDEN_MANIFEST[];

/* An entry with this flag holds the pressure as the solver gave it, and one without holds it less
 * its mean. */
extern const char RAW_PRESSURE_KEY[];

/* The entry of a run's end lists the places of the earlier times that were blessed with it. */
extern const char EARLIER_KEY[];

/* The check's folder, beside the case file as the user named it. */
char *golden_folder(const Check *check);
extern const Key GOLDEN_KEYS[];

/* The check's "quantities" or else, at the end of a run, every scalar. */
Words golden_quantities(const Check *check, const Run *run);
bool golden_lists_quantities(const Check *check);
/* Whether the case describes a history, and the check keeps nothing of it. */
bool golden_leaves_out_history(const Check *check);

/* A golden.json, whose entries can be found in logarithmic time. */
typedef struct {
    cJSON *manifest;
    void *entries; /* a search tree */
    size_t count;
} Golden;

/* Close it either way. */
bool golden_open(const char *folder, Golden *golden, Error *error);
void golden_close(Golden *golden);

/* Adds an entry with no fields, and a folder of its own. */
cJSON *golden_add_entry(Golden *golden, const cJSON *fingerprint, const char *run, double time);

/* The entry for a problem at a time, or NULL. */
cJSON *golden_entry(const Golden *golden, const cJSON *fingerprint, double time);

/* Says why there is none: how the nearest problem differs. */
void golden_explain(const Golden *golden, const cJSON *fingerprint, double time, Error *error);

/* An entry's fields have the form of the result's. `like` is the result's own field. */
bool golden_read(Arena *arena, const char *folder, const cJSON *entry, const Snapshot *result,
                 Field like, Field *stored, Error *error);
bool golden_write(Arena *arena, const char *folder, cJSON *entry, const Snapshot *result,
                  const Component *part, Error *error);

/* history_files.c. An entry lists the columns of the history that it holds under this key. */
extern const char HISTORIES_KEY[];
bool golden_holds_history(const cJSON *entry, const char *column);
bool golden_read_history(Arena *arena, const char *folder, const cJSON *entry, const char *column,
                         Series *stored, Error *error);
/* For the user: how a column differs from that of the entry, which may be NULL. */
const char *golden_history_move(Arena *arena, const char *folder, const cJSON *entry,
                                const char *column, Series series);
bool golden_write_history(const char *folder, cJSON *entry, const char *column, Series series,
                          Error *error);

/* Fails if the result's field has fewer components than the entry's had. */
bool golden_covers_as_much(const cJSON *entry, const char *name, Field field, Error *error);

/* The path of an entry's file for a name, with no ending. */
const char *golden_file_stem(Arena *arena, const char *folder, const cJSON *entry,
                             const char *name);

/* fingerprint.c: what identifies a run's problem in a golden. It has a hash for each section of the
 * case that defines the problem, and under "all" the hash of those. Layout, order, checks, titles
 * and the solver play no part. The first function hashes the sections into the check's kind_data,
 * and the second adds a run's parameters to a copy. */
void fingerprint_read(Check *check);
cJSON *problem_fingerprint(const Check *check, const Run *run);
/* The other hashes pass over white space, so this one has the parameters to the letter. It is not
 * part of "all", and an entry that lacks it stands for any spelling. */
extern const char SPELLING_KEY[];

/* extras.c: what a golden holds beside its fields and the case's scalars. They are the other
 * numbers of the result's files, their units and their time, in the form of a snapshot's `extras`.
 */
extern const char EXTRAS_KEY[];

/* The caller frees it. NULL if the check lists its fields, or the solver's files have no such. */
cJSON *extras_for(const Check *check, const Snapshot *snapshot);
/* The first number of `blessed` that `own` lacks, and that the case does not ignore; or NULL. */
const char *extras_lost_number(const Case *c, const cJSON *own, const cJSON *blessed);
/* Adds a line for the user, which starts with `lead`, for each that is new or has changed. */
void extras_list_moves(const cJSON *own, const cJSON *blessed, const char *lead, Words *moves);

void judge_extras(Judging *j, const Snapshot *result, const cJSON *entry, Counterpart golden);

#endif
