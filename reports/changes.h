/* What baseline.c and baseline_runs.c share while they compare one case with its earlier self. */
#ifndef REPORTS_CHANGES_H
#define REPORTS_CHANGES_H

#include "reports/results.h"

/* In the order of CHANGE_KEYS. */
typedef enum { VERDICTS, LOOSENED, PROBLEMS, REMOVED, REDEFINED, ADDED, MOVED } ChangeKind;

enum { BEFORE, AFTER };

typedef struct {
    cJSON *baseline;
    const cJSON *entries[2]; /* the case on each side */
    const char *case_name;
    const char *check_name;
    bool problem_changed;
} Comparison;

cJSON *note_change(const Comparison *c, ChangeKind kind, const char *format, ...) PRINTF_LIKE(3);

/* For a key of a check that changed. */
void note_redefined(const Comparison *c, const char *key, const char *text);

/* ids.c: adds the part of a measurement's id after its case, check and run. */
void add_subject_id(Text *text, const char *case_name, const char *check_name,
                    const cJSON *measurement);

struct Keyed {
    char *key;
    const cJSON *item;
};

/* The items of one side's list, by their run and, for measurements, the rest of their id. */
typedef struct {
    struct Keyed *items;
    size_t count;
} RunIndex;

RunIndex run_index(const Comparison *c, const cJSON *new_list);
const cJSON *run_index_find(const Comparison *c, const RunIndex *index, const cJSON *old_item);
void run_index_free(RunIndex *index);

/* A check's runs: which were judged, at which points, until when, and by which numbers. */
void compare_extents(const Comparison *c, const cJSON *old, const cJSON *new, bool loosened);

/* Notes the sections in which the case's problem changed, and returns whether it did. */
bool compare_problems(const Comparison *c);

#endif
