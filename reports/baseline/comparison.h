/* What the files behind results_compare share while they compare one case with its earlier self. */
#ifndef REPORTS_BASELINE_COMPARISON_H
#define REPORTS_BASELINE_COMPARISON_H

#include "reports/baseline/baseline.h"
#include "reports/baseline/values.h"

enum { BEFORE, AFTER };

typedef struct {
    Arena *arena;            /* for what is needed only while one check or problem is compared */
    cJSON *baseline;         /* the member of the results that the changes go into */
    const cJSON *entries[2]; /* the case on each side */
    const char *case_name;
    const char *check_name; /* "" while the case's problem is compared */
    bool problem_changed;
    bool expected_to_fail;   /* the check, as it is now */
    bool bounds_are_unknown; /* one side did not judge the check in full */
} Comparison;

/* A change that has no size, such as a run that is left out, has this weight and comes first. */
static const double HEAVIEST = 1e300;

/* baseline.c: half of a measurement's band, or the size of a bound that has one end. */
double room_of(const cJSON *measurement);

/* changes.c: records what was found. */
cJSON *note_change(const Comparison *c, ChangeKind kind, const char *format, ...) PRINTF_LIKE(3);
cJSON *note_redefined(const Comparison *c, const char *key, const char *text);
/* Notes a value if it moved. `room` is that of its bound, or 0 if it has none. */
void note_if_moved(const Comparison *c, const char *subject, double before, double after,
                   double room);
/* The end of a sentence about a value: EXPECTED_FAILURE_NOTE, or "". */
const char *expectation(const Comparison *c);

/* What one side may lack the data to compare. The summary then says so, and gives no assurance. */
typedef enum { UNKNOWN_PROBLEM, UNKNOWN_FILES, UNKNOWN_MEASUREMENTS, UNKNOWN_CHECKS } Unknown;

void note_unknown(const Comparison *c, Unknown what);
/* Adds the words for all that is unknown, and returns whether anything is. */
bool add_unknowns(Text *line, const cJSON *baseline);
/* For missing data that only the case's text or the options could have changed. */
void note_unknown_if_edited(const Comparison *c);

/* Gives the results a "baseline" in which every list is empty, and returns it. */
cJSON *changes_begin(cJSON *results, const cJSON *old);

/* Whether a change to this key of a check is seen as a loosened bound if it weakens the check. */
bool shows_if_loosened(const char *key);

typedef struct {
    double share;  /* how much more is let through, as a multiple of what was */
    double amount; /* the same, in the bound's own units */
    const char *text;
} Loosening;

/* The worst loosening of one bound among a check's runs. It starts as {0}. Either measure alone
 * could hide the worst: a bound that leaves 0 has an infinite share, however little it moves. */
typedef struct {
    Loosening by_share;
    Loosening by_amount;
} Worst;

void worst_offer(const Comparison *c, Worst *worst, Loosening size, const char *format, ...)
    PRINTF_LIKE(4);
bool note_worst(const Comparison *c, const Worst *worst); /* false if nothing was offered */

/* matching.c: finds, for an item of the baseline, the same item in a list of the new results. Items
 * are measurements, judged runs or problems. */
typedef struct {
    const Comparison *c;
    bool by_words; /* measurements are matched by their "what", for want of ids */
    struct KeyedItem *items;
    size_t count;
} Matcher;

Matcher matcher_for(const Comparison *c, const cJSON *new_list, bool by_words);
const cJSON *matcher_find(const Matcher *matcher, const cJSON *old_item); /* or NULL */
/* An id is CASE/CHECK/RUN/SUBJECT. This is its subject, or "" for an item that has no id. */
const char *subject_in_id(const Comparison *c, const cJSON *item);

/* accuracy.c: notes the errors and the orders of a check that moved. */
void compare_accuracy(const Comparison *c, const cJSON *old, const cJSON *new);

/* repinning.c: notes a "value" that was only brought up to date, and returns whether it was. */
bool note_if_repinned(const Comparison *c, const cJSON *old, const cJSON *new);

/* selection.c: what one side was asked to run, for the cases and checks that only the other has. */
typedef struct {
    const cJSON *results;
    const cJSON *request; /* NULL if it is not known */
    Words own_root;       /* the parts of two paths that lead to the same folder */
    Words other_root;
    bool sees_files; /* whether its case files can be found from the current folder */
} Selection;

Selection selection_of(const cJSON *results, const cJSON *other);
void selection_free(Selection *selection);
bool selects_case(const Selection *s, const cJSON *other_entry);
bool selects_check(const Selection *s, const cJSON *other_check);
/* Whether a check is in the results, but was left out by an option. */
bool check_is_left_out(const cJSON *check);

/* What a check's measurements have already shown, so that its runs need not repeat it. */
typedef struct {
    bool opened_bound;
    bool lost_measurements;
} AlreadyNoted;

/* runs.c: compares which runs a check judged, at which points, until when, and by which numbers. */
void compare_runs(const Comparison *c, const cJSON *old, const cJSON *new, AlreadyNoted noted);

/* problems.c: notes the sections in which the case's problem changed, and returns whether it did.
 */
bool compare_problems(const Comparison *c);

/* edited_files names the "files" of a case or a check that differ, and is NULL if none is known to.
 * run_suffix is " with n=8", or "" if nothing is swept. */
const char *edited_files(const Comparison *c, const cJSON *old, const cJSON *new);
const char *run_suffix(const Comparison *c, const cJSON *item);
const char *difference_words(const Comparison *c, const char *key, const cJSON *before,
                             const cJSON *after, const cJSON *run);

#endif
