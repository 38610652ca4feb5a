/* What the user chose for a comparison: which fields, how closely, and how tables are read. */
#ifndef HARNESS_COMPARING_CHOICE_H
#define HARNESS_COMPARING_CHOICE_H

#include "harness/base/name_index.h"
#include "harness/data/numerics/match.h"
#include "harness/formats/table/table.h"

/* A name from the command line, in which * stands for any text. */
typedef struct {
    char *text;
    bool matched;
    Tolerance tolerance; /* for --tolerance */
} Pattern;

typedef struct {
    Pattern *items;
    size_t count;
} Patterns;

/* The files that held the values which were compared. */
typedef struct {
    Words of_result;
    Words of_reference;
} FilesRead;

typedef struct {
    FilesRead *files_read; /* gets them, unless it is NULL */
    Tolerance tolerance;
    Patterns only;
    Patterns ignored;
    Patterns own_tolerances;
    Words positions;
    bool in_order;
    bool timed; /* only `time` is compared */
    double time;
    TableHints hints;
    Words expected; /* what hints.expected points to */
    Words seen;     /* the names that were asked about, for a hint */
    NameIndex seen_index;
} Choice;

/* The name by which --field and --ignore know a table's skipped lines. */
extern const char SKIPPED_LINES_NAME[];

void patterns_add(Patterns *patterns, const char *text);

/* Reads NAME:rtol=1e-6,atol=0. */
bool choice_add_tolerance(Choice *choice, const char *text, Error *error);

/* Call it once the choice is complete. It must not move afterwards. */
void choice_expect_names(Choice *choice);
void choice_free(Choice *choice);

/* These note which patterns have matched. */
bool choice_ignores(Choice *choice, const char *name);
bool choice_ignores_file(Choice *choice, const char *name);
bool choice_takes(Choice *choice, const char *name);
Tolerance choice_tolerance(Choice *choice, const char *name);

/* Whether --field or --tolerance has this very name, which makes it a field and no position. */
bool choice_names(const Choice *choice, const char *name);

/* Whether it would take a name that the reference lacks. Only --ignore can match such a name. */
bool choice_wants_extra(Choice *choice, const char *name);

/* Fails on a pattern that has matched nothing. */
bool choice_all_matched(const Choice *choice, Error *error);

#endif
