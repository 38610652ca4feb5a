/* What the files behind results_compare share while they compare one case with its earlier self. */
#ifndef REPORTS_CHANGES_H
#define REPORTS_CHANGES_H

#include "reports/baseline/baseline.h"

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

/* Whether a change to this key of a check shows as a loosened bound if it makes the check weaker.
 */
bool is_weighed(const char *key);

/* For a key of a check that changed. */
void note_redefined(const Comparison *c, const char *key, const char *text);
/* Notes a value if it moved. `room` is that of its bound, or 0 if it has none. */
void compare_values(const Comparison *c, const char *subject, double before, double after,
                    double room);

/* The weight of a loosening that has no size, such as a run that is left out. It is listed first.
 */
static const double HEAVIEST = 1e300;

/* loosening.c */
typedef struct {
    double share;  /* how much more is let through, as a multiple of what was */
    double amount; /* the same, in the bound's own units */
    char *text;
} Loosening;

/* Starts as {0}. Either measure alone could hide the worst: a bound that leaves 0 has an infinite
 * share, however little it moves. */
typedef struct {
    Loosening by_share;
    Loosening by_amount;
} Worst;

void worst_offer(Worst *worst, Loosening loosening, const char *text);
bool worst_note(const Comparison *c, const Worst *worst); /* false if nothing was offered */
void worst_free(Worst *worst);

/* baseline_files.c: says which of the "files" of a case or a check differ, or returns NULL. Where
 * the results cannot tell, it adds the case to "unknown_files". */
char *edited_files(const Comparison *c, const cJSON *old, const cJSON *new);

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

/* What a check's measurements have already shown, and its runs need not repeat. */
typedef struct {
    bool opened_bound;
    bool lost_measurements;
} Noted;

/* A check's runs: which were judged, at which points, until when, and by which numbers. */
void compare_extents(const Comparison *c, const cJSON *old, const cJSON *new, Noted noted);

/* Notes the sections in which the case's problem changed, and returns whether it did. */
bool compare_problems(const Comparison *c);

#endif
