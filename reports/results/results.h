/* results.json, from which every report is made. docs/outputs.md describes it. */
#ifndef REPORTS_RESULTS_H
#define REPORTS_RESULTS_H

#include "harness/base/json.h"

enum { RESULTS_FORMAT = 1 };

/* The "kind" of two entries among a case's checks that no case file asks for. One holds the
 * problems of an invalid case, and the other holds the warnings that --strict makes a failure. */
#define CASE_FILE_KIND "case_file"
#define WARNINGS_KIND "warnings"

/* Counts of checks. */
typedef struct {
    size_t passed;
    size_t failed;
    size_t error; /* also any status that is not known */
    size_t skipped;
} Counts;

/* With no cases yet. */
cJSON *results_create(void);

/* What tells the run that judged a case from every other. A merged case has its own, and results
 * that have none are known by when they started. */
const char *run_id_of(const cJSON *results, const cJSON *entry);

/* Reads a folder's results.json, or the file itself, and works out its statuses again. */
cJSON *results_read(const char *path, Error *error);
bool results_check(const cJSON *results, const char *path, Error *error);

/* Set a case's status from its checks, and the summary from the cases. */
void results_settle_case(cJSON *entry);
void results_put_summary(cJSON *results);

Counts count_checks(const cJSON *entry);
Counts count_all(const cJSON *results);

/* passed, failed, error or skipped. */
const char *status_of(const cJSON *item);
bool has_passed(const cJSON *item);
bool is_failure(const cJSON *item);
bool expects_failure(const cJSON *check);
/* The check's own command, if it has one, or else its case's. */
const char *repeat_command(const cJSON *entry, const cJSON *check);
/* Whether a check lacks runs through a fault, its own or another's, and not by design. */
bool is_unjudged(const cJSON *check);

/* "PASSED", "FAILED" or, when no check ran, "NOTHING RAN". */
const char *verdict_word(const cJSON *results);

/* 0, 1 or 2, as the contract of `run` has them. */
int results_exit_code(const cJSON *results);

/* "3 passed, 1 failed", with the skipped if there are any. Errors count as failed. */
Numeral counts_line(Counts counts);

/* What a report with no baseline says of that. It is "" for a comparison of two files. */
const char *no_baseline_line(const cJSON *results);

/* Its first ten digits, and "-dirty" if it has that. */
Numeral short_commit(const char *commit);

/* Adds "from 1 to 1.12 (+12%)". Returns the digits that it took to tell the two apart. */
int add_change_words(Text *text, double before, double after);

/* "Left out by --without: golden (3 checks)." or "". The caller frees it. */
char *left_out_line(const cJSON *results);

/* The passes with the least margin, the closest first. */
typedef struct {
    const cJSON *entry;
    const cJSON *check;
} Located;

size_t closest_passes(const cJSON *results, Located *closest, size_t most);

/* Finds cases by name, in logarithmic time. */
typedef struct {
    cJSON **entries;
    size_t count;
} CaseIndex;

CaseIndex case_index(const cJSON *results);
cJSON *case_index_find(const CaseIndex *index, const char *name);

/* An item of a finding's "checks". Both members are NULL if the results lack it. */
Located finding_check(const CaseIndex *index, const cJSON *item);

/* For json_sort, of changes that have a "weight". */
int weightiest_first(const void *a, const void *b);

/* merge.c: joins result files, which it empties. It refuses a missing or a repeated shard. */
cJSON *results_merge(cJSON *const *parts, const Words *paths, Error *error);

#endif
