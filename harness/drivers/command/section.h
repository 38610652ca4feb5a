/* The section "solver", as it is read once. A cJSON member is a value of the case file, or NULL if
 * the file leaves it out. Strings may have {names}, which templates.h fills in for each run. */
#ifndef HARNESS_DRIVERS_COMMAND_SECTION_H
#define HARNESS_DRIVERS_COMMAND_SECTION_H

#include "harness/case/case.h"

/* An item of "fill". */
typedef struct {
    const cJSON *node;
    const char *file; /* its path in the run's folder */
    const char *from; /* its source beside the case, or NULL if it is one of the copied files */
    bool braces;      /* it has {name} in place of @name@ */
} FilledFile;

typedef struct {
    const cJSON *node; /* formats/result.h reads the other keys */
    const cJSON *files, *derive;
    bool one_per_cell;
} ResultSection;

typedef struct {
    const cJSON *node, *file, *header;
    const cJSON *columns, *patterns, *pointers; /* it has at most one of these */
    Words ignored;                              /* in the case's arena */
} HistorySection;

typedef struct {
    const cJSON *node, *file, *pattern, *pointer;
    const char *name;
} ScalarSection;

struct SolverSection {
    const cJSON *node;
    const cJSON **commands; /* each is a list of words */
    size_t command_count;
    const cJSON *env, *timeout, *copy;
    FilledFile *filled;
    size_t filled_count;
    ResultSection result;
    HistorySection history;
    ScalarSection *scalars;
    size_t scalar_count;
    const cJSON **outputs; /* every "file" of the result, the history and the scalars */
    size_t output_count;
    bool leaves_grid_files; /* its fields are NumPy files on the grid, as those of `solve` are */
};

/* rules.c: the rules between the keys, and those that depend on a run's values. */
void section_check(Case *c);
void section_check_run(Run *run);

/* identity.c: the driver's `describe` and `identify`. */
void section_describe(const Run *run, cJSON *problem);
char *section_identify(const Case *c);

#endif
