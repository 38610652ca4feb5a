/* Which cases execute each line of a solver that was built with --coverage. */
#ifndef HARNESS_COVERAGE_COVERAGE_H
#define HARNESS_COVERAGE_COVERAGE_H

#include "harness/base/json.h"

#include <stdint.h>

enum { COVERAGE_FORMAT = 1 };

/* In the place of a case's number. */
#define SECOND_COMMAND SIZE_MAX

typedef struct {
    bool has_code;
    bool by_second_command;
    bool changed;
    bool dropped; /* it has code, though gcov knows of none */
    double hits;
    size_t *cases; /* in order */
    size_t case_count;
    double *branches; /* how often each was taken */
    size_t branch_count;
} SourceLine;

typedef struct {
    const char *path;  /* from the root */
    bool chosen;       /* by --files */
    SourceLine *lines; /* by their numbers, from 1 */
    size_t count;
    const char *notes; /* the oldest .gcno file that names it, until check_build has seen that */
} SourceFile;

/* Starts with its root and its patterns. */
typedef struct {
    const char *root; /* absolute */
    const Words *patterns;
    SourceFile **files; /* in the order of their paths */
    size_t file_count;
    Words cases;
    Words unmeasured;        /* changed files with code that is in no program that ran */
    Words notes;             /* the .gcno files of the code that ran */
    const char *kept_builds; /* the folder of --builds, which is no part of the source */
    Words copies;            /* in which the cases' builds are made */
    Words copied;            /* the source of each of those */
    const char *started;     /* a file that was written before those builds began */
    Words failures;
    Words warnings;
    Arena arena;
} Coverage;

/* lines.c */
bool is_chosen(const Coverage *coverage, const char *path);
SourceFile *source_find(const Coverage *coverage, const char *path); /* or NULL */
SourceFile *source_for(Coverage *coverage, const char *path);
SourceLine *source_line(SourceFile *file, size_t number);
void line_credit(SourceLine *line, double hits, size_t who);
/* A file's lines, by their numbers from 0. Empty if it cannot be read. */
Words source_text(const char *root, const char *path);
void coverage_free(Coverage *coverage);

typedef struct {
    size_t executed;
    size_t lines;
} Share;

/* Of the chosen files by cases alone or, with `all`, of every file by anything. `only` may be NULL.
 */
Share share_of(const Coverage *coverage, const SourceFile *only, bool all);
/* "98.0% (490 of 500)", rounded down so that no share is shown as one that it did not reach. */
Phrase share_text(Share share);

/* compilers.c: changes our PATH, so that whatever is compiled under that folder of builds is
 * compiled with --coverage. */
bool instrument_compilers(const char *builds, Error *error);

/* counters.c: credits all that programs counted under this GCOV_PREFIX, and empties that folder.
 * `*found` is the number of files of counters. */
bool counters_collect(Coverage *coverage, const Words *gcov, const char *prefix, size_t who,
                      size_t *found, Error *error);

/* stale.c: notes that these counts of a file come from the build with this .gcno file. */
void source_built_with(Coverage *coverage, SourceFile *file, const char *notes);

/* Adds a failure for each file that has changed since the build whose counts were collected. */
void check_build(Coverage *coverage);

/* changes.c: marks the chosen lines with code that differ from a commit. */
bool mark_changes(Coverage *coverage, const char *commit, Error *error);

/* lcov.c: writes the folder lcov, with coverage.info and the pages of genhtml. */
bool lcov_write(const Coverage *coverage, const char *folder, const char *scratch, Error *error);

/* Removes the files that lcov_write made there, unless they have been changed since. */
void lcov_retire(const char *folder);

/* summary.c: coverage.json, and the same in Markdown. Floors are percentages, or NaN for none. */
cJSON *coverage_json(const Coverage *coverage, const char *since, const double *floors);
char *coverage_summary(const cJSON *json);

/* page.c */
char *coverage_page(const Coverage *coverage, const cJSON *json, bool has_lcov);

#endif
