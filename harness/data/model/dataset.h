/* All that one solve gave: a snapshot for each of its times, and a history. A driver puts these
 * into the solve's folder in one normal form, whatever its solver wrote, and checks read them from
 * there. That form is no stored format: both ends are the same program. */
#ifndef HARNESS_DATA_MODEL_DATASET_H
#define HARNESS_DATA_MODEL_DATASET_H

#include "harness/base/files.h"
#include "harness/base/json.h"
#include "harness/data/model/history.h"

#include <stdint.h>

/* What reading a solver's files found that is no error. Files are named from the solve's folder, so
 * that the same warning from every run of a sweep is one warning. */
typedef struct {
    Words warnings;
    cJSON *skipped_lines; /* a list, or NULL */
    bool read_problem;    /* another solver read input/problem.json, or may have */
    bool only_numbers;    /* the solver has no fields, so there is no part for any time */
    cJSON *wrong_times;   /* NULL, or the places of the times whose output is of another time */
} Notes;

/* Some numbers that were worked out from a dataset. */
typedef struct {
    char *key;
    void *value;
    bool is_view; /* it points into what has been read */
} Memo;

/* Starts as {folder}, and owns that string. */
typedef struct {
    char *folder;
    Notes notes;
    Memo *memos;
    size_t memo_count;
    Arena arena;  /* what has been read */
    void **parts; /* the scalars, the history and then the snapshots; NULL until they are read */
    size_t part_count;
    size_t bytes; /* in the arena, roughly */
} Dataset;

/* The parts of a dataset are its snapshots, by the places of their times, and these. The scalars
 * are a snapshot too, whose components have one point. */
#define HISTORY_PART SIZE_MAX
#define SCALARS_PART (SIZE_MAX - 1)

bool dataset_put_snapshot(const Dataset *dataset, size_t part, const Snapshot *snapshot,
                          Error *error);
/* Takes the heading's columns, names and `reported`. The caller then writes rows of doubles, and
 * commits the output. */
bool dataset_put_history(const Dataset *dataset, const History *heading, Output *rows,
                         Error *error);
/* Says why a part is not there. That is an error only for a check that asks for it. */
bool dataset_put_absence(const Dataset *dataset, size_t part, const char *reason, Error *error);

/* What the driver saw go wrong first. It is put at once, so that it outlasts a crash or a hang.
 * The second returns a copy, or NULL. */
void dataset_put_diagnosis(const Dataset *dataset, const cJSON *diagnosis);
cJSON *dataset_diagnosis(const Dataset *dataset);

/* How another solver's commands ended, as drivers/command/ending.h describes it. It too is there
 * after a failure. The second returns a copy, or NULL. */
bool dataset_put_ending(const Dataset *dataset, const cJSON *ending, Error *error);
cJSON *dataset_ending(const Dataset *dataset);

/* NULL on failure. What they return lasts until the dataset is unloaded. */
const Snapshot *dataset_snapshot(Dataset *dataset, size_t part, Error *error);
History *dataset_history(Dataset *dataset, Error *error);

/* The error lists the columns that there are. */
bool dataset_series(Dataset *dataset, const char *name, Series *series, Error *error);

/* A failure is examined again after each round of extra solves. These two save working out
 * the same numbers each time, and from reading the dataset for that. The key must have all that the
 * numbers depend on. The second returns NULL if there are none for the key. */
void dataset_remember(Dataset *dataset, const char *key, const void *value, size_t bytes);
const void *dataset_recall(const Dataset *dataset, const char *key);
/* The same for a value that points into the dataset's arena, to which the caller has added so many
 * bytes for it. */
void dataset_remember_view(Dataset *dataset, const char *key, const void *value, size_t bytes,
                           size_t added_bytes);

/* The memos stay, but for those of views. */
void dataset_unload(Dataset *dataset);
bool is_dataset_file(const char *name);
void dataset_remove_files(const Dataset *dataset);
void dataset_free(Dataset *dataset);

#endif
