/* Goldens on disk. A golden is a folder with golden.json and, for each run and time, a folder of
 * fields: NumPy files as `solve` writes them, a CSV file for each field of a table, or a mesh
 * with its fields. Scalars are in golden.json. */
#ifndef HARNESS_CHECKS_GOLDEN_STORE_H
#define HARNESS_CHECKS_GOLDEN_STORE_H

#include "harness/judging/judging.h"

/* A golden has the later format only if it holds extras or earlier outputs, which a reader of the
 * first would pass over. */
enum { PLAIN_GOLDEN_FORMAT = 1, GOLDEN_FORMAT = 2 };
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

/* Fails if the result's field has fewer components than the entry's had. */
bool golden_covers_as_much(const cJSON *entry, const char *name, Field field, Error *error);

/* meshes.c. `stem` is the component's path with no ending, and `place` its member of this key. */
extern const char MESHES_KEY[];
bool golden_read_on_mesh(Arena *arena, const char *stem, const cJSON *place, Component *part,
                         Error *error);
bool golden_write_on_mesh(Arena *arena, const char *stem, cJSON *entry, const Component *part,
                          Error *error);

#endif
