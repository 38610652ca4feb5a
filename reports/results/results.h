/* results.json, from which every report is made. docs/results.md describes it. Throughout reports/,
 * `entry` is one of its "cases", and `check` is one of that entry's "checks". */
#ifndef REPORTS_RESULTS_RESULTS_H
#define REPORTS_RESULTS_RESULTS_H

#include "harness/base/json.h"
#include "harness/base/name_index.h"

enum { RESULTS_FORMAT = 1, PACKED_RESULTS_FORMAT = 2 }; /* see packing.h */

/* The "kind" of two entries among a case's checks that no case file asks for. One holds the
 * problems of an invalid case, and the other holds the warnings that --strict makes a failure. */
#define CASE_FILE_KIND "case_file"
#define WARNINGS_KIND "warnings"

/* Results with no cases yet. */
cJSON *results_create(void);

/* Adds a check to a case's entry, and returns it. */
cJSON *results_add_check(cJSON *entry, const char *name, const char *kind, const char *status,
                         const char *message);

/* Sets a case's status from its checks. */
void results_settle_case(cJSON *entry);

/* Reads a folder's results.json, or the file itself, and works out its statuses again. */
cJSON *results_read(const char *path, Error *error);
bool results_check(const cJSON *results, const char *path, Error *error);

/* merge.c: joins results, and takes the cases out of `parts`. It refuses a missing or a repeated
 * shard. The summary and the findings are left empty. */
cJSON *results_merge(cJSON *const *parts, const Words *paths, Error *error);

/* 0, 1 or 2, as `run` exits. */
int results_exit_code(const cJSON *results);

/* Identifies the invocation that judged a case. A merged case has an id of its own, and results
 * with no id are identified by when they started. */
const char *run_id_of(const cJSON *results, const cJSON *entry);

/* Of a case, a check or a measurement: passed, failed, skipped, or for anything else error. */
const char *status_of(const cJSON *item);
bool has_passed(const cJSON *item);
bool is_failure(const cJSON *item); /* failed or error */

bool expects_failure(const cJSON *check);
/* Whether a check lacks runs through a fault, its own or another's, and not by design. */
bool is_unjudged(const cJSON *check);
/* The check's own command, if it has one, or else its case's. */
const char *repeat_command(const cJSON *entry, const cJSON *check);

/* Whether a case fails a check that is neither a golden nor a pinned value. */
bool fails_unpinned(const cJSON *entry);
const char *first_run_failure(const cJSON *entry); /* NULL if no run of the case broke down */

/* `closest` is an object from subjects to passed measurements. This one is copied into it, unless
 * it has one of the same subject with no larger margin. */
void keep_if_closest(cJSON *closest, const cJSON *measurement);

/* Counts of checks. */
typedef struct {
    size_t passed;
    size_t failed;
    size_t error;
    size_t skipped;
    size_t total;
    size_t expected_failures; /* among those that passed */
} Counts;

Counts count_checks(const cJSON *entry);
Counts count_all(const cJSON *results);

/* Finds cases by name, in logarithmic time. Of two with one name, it finds the first. */
typedef struct {
    NameIndex places;
    cJSON **entries;
    size_t count;
} CaseIndex;

CaseIndex case_index(const cJSON *results);
cJSON *case_index_find(const CaseIndex *index, const char *name); /* or NULL */
void case_index_free(CaseIndex *index);

const cJSON *check_named(const cJSON *entry, const char *name); /* or NULL */

/* A check, with the case that it is in. */
typedef struct {
    const cJSON *entry;
    const cJSON *check;
} Located;

/* A member's key. It is "" if an edited file has a list where an object belongs. */
static inline const char *member_name(const cJSON *member) {
    return member->string != NULL ? member->string : "";
}

/* Whether two objects have the same text under a key. */
static inline bool same_key(const cJSON *a, const cJSON *b, const char *key) {
    return same_text(json_text(a, key), json_text(b, key));
}

/* Orders for json_sort: by the number under a key, and by "weight". */
int ascending_by(const void *a, const void *b, const char *key);
int heaviest_first(const void *a, const void *b);

/* What a measurement is of, after its run if it has one: "n=8: the error". The caller frees it. */
char *measurement_subject(const cJSON *measurement);

/* A commit's first ten digits, and "-dirty" if it has that. */
Phrase short_commit(const char *commit);

/* Adds "from 1 to 1.12 (+12%)". Returns the digits that it took to tell the two apart. */
int add_change_words(Text *text, double before, double after);

#endif
