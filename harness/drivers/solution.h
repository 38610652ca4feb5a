/* What a run left in its folder, read when a check asks. This is the seam between solvers and
 * checks: the built-in solver and any other look the same from here. */
#ifndef HARNESS_DRIVERS_SOLUTION_H
#define HARNESS_DRIVERS_SOLUTION_H

#include "harness/case/case.h"
#include "harness/data/history.h"
#include "harness/euler/fields.h"

/* The solves that a check can ask for, for one run. */
typedef enum {
    VARIANT_MAIN,
    VARIANT_LIMIT, /* ε = 0, from the main solve's initial velocity and with its steps */
    VARIANT_FFT,
    VARIANT_CHOLMOD,
    VARIANT_RESTART,     /* saved half way, and resumed by a new solver */
    VARIANT_TRANSFORMED, /* as the check says */
    VARIANT_REFERENCE,   /* the reference solver that the check names */
    VARIANTS
} Variant;

extern const char *const VARIANT_NAMES[];

/* The built-in solver's history, as Rows. */
extern const char HISTORY_ROWS_FILE[];

typedef struct Solution {
    Case *c;
    const Run *run;
    Variant variant;
    const Check *check;    /* the first that asked for it */
    struct Solution *next; /* of the same run */
    char *folder;
    char *failure; /* why there is nothing to judge, or NULL */

    Grid grid;
    History history;
    Snapshot *snapshots; /* one for each of the run's times */
    Notes notes;
    bool inspected;
    bool history_noted;
} Solution;

/* Where the output for a time goes: at_0, at_1 and so on, and the folder itself for the end. */
char *output_folder(const char *folder, const Run *run, size_t time_index);

/* The file that the section "table" or "history" names, in that folder. */
char *solution_file(const Solution *solution, const char *section, const char *folder);

/* Finds a variant among the solutions of one run. NULL if it is not there. */
Solution *solution_find(Solution *first, Variant variant, const Check *check);

/* These return NULL on failure. */
const Grid *solution_grid(Solution *solution);
const Snapshot *solution_snapshot(Solution *solution, size_t time_index, Error *error);
History *solution_history(Solution *solution, Error *error);

/* Reads all that another solver left, so that a NaN or a broken file anywhere fails every check. */
bool solution_inspect(Solution *solution, Error *error);

/* The values held in memory, and a way to drop them. They are read again if needed. */
size_t solution_footprint(const Solution *solution);
void solution_unload(Solution *solution);

#endif
