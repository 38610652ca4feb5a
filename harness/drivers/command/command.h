/* The driver of another solver, which the section "solver" describes. This header is for the files
 * of that driver. */
#ifndef HARNESS_DRIVERS_COMMAND_COMMAND_H
#define HARNESS_DRIVERS_COMMAND_COMMAND_H

#include "harness/base/descendants.h"
#include "harness/drivers/command/supplied.h"
#include "harness/drivers/driver.h"

/* section.c reads the section once, into these types. A cJSON member is a value of the case file,
 * or NULL if the file leaves it out. */

/* An item of "fill". */
typedef struct {
    const cJSON *node;
    const char *file; /* its path in the run's folder */
    const char *from; /* its source beside the case, or NULL if it is one of the copied files */
    bool braces;      /* it has {name} in place of @name@ */
} FilledFile;

typedef struct {
    const cJSON *node, *file, *header;
    const cJSON *columns, *patterns, *pointers; /* it has at most one of these */
    Words ignored;                              /* in the case's arena */
} HistorySection;

typedef struct {
    const cJSON *node, *file, *pattern, *pointer;
    const char *name;
} ScalarSection;

typedef struct {
    const cJSON *node, *source, *commands, *env, *exclude, *cores, *timeout;
} BuildSection;

struct SolverSection {
    const cJSON *node;
    const cJSON **commands; /* each is a list of words */
    size_t command_count;
    const cJSON *env, *timeout, *copy, *cores;
    BuildSection build;
    FilledFile *filled;
    size_t filled_count;
    const cJSON *result_files, *derive; /* formats/result.h reads the result's other keys */
    bool one_per_cell;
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
/* input_files.c: its `digest_inputs`. */
void command_digest_inputs(const Case *c, size_t run_count, cJSON *digests);

/* templates.c fills in a run's values for {name} in a solver's commands, environment and paths, and
 * for @name@ or {name} in the files that "fill" lists. */
typedef struct {
    const Run *run;
    const Changes *changes; /* of the solve, which may replace parameters; or NULL */
    bool keeps_case_dir; /* {case_dir} and {env:NAME} stay as they are, since they differ by machine
                          */
    const char *file_dir; /* of a filled file. In a case's own strings, it was rewritten already. */
    bool is_for_build;    /* {cores} is then the build's, and there is no {after} */
    /* While these are NULL or 0, {build}, {after} and a build's {cores} stay as they are. */
    const char *build;
    const char *after;
    size_t cores;
    Words *names; /* gets each name that is filled in; may be NULL */
} Expansion;

/* Whether a parameter or a define has this name, which then means nothing else. */
bool is_users_name(const Case *c, const char *name);
/* What solver.cores comes to, or 1. */
size_t run_cores(const Run *run);

/* These two add to `expanded`. */
bool expand_text(Expansion how, const char *source, Text *expanded, Error *error);
bool expand_file(Expansion how, const FilledFile *file, Text *expanded, Error *error);

/* Adds the items of a list, or the members of an object as NAME=VALUE. */
bool expand_words(Expansion how, const cJSON *list, Words *words, Error *error);

/* For a string of the case whose mistakes are reported elsewhere. The caller frees it. */
char *expanded_string(Expansion how, const cJSON *string);
/* The folder that "copy" names in a run. The caller frees it. */
char *copied_folder(Expansion how);

/* build.c */
bool command_recipe(const Solve *solve, const BuildPlace *place, Recipe *recipe);
char *build_source(Expansion how);   /* absolute; the caller frees it */
void build_mark_parameters(Case *c); /* those that only choose the build */

/* One execution of the solver's commands, from writing their input to reading their output. */
typedef struct {
    const Solve *solve;
    const SolverSection *solver;
    Expansion how;
    Dataset *dataset;
    Snapshot start; /* the state in input/, which may be empty, on the grid if there is one */
    SuppliedFiles supplied;
    const Words *withheld; /* the paths of files that are not to be supplied this time */
    time_t began;
    Scanner *scalars; /* these two look for patterns in the log, and may be NULL */
    Scanner *history;
    Words inherited_pipes; /* which every command gets from the worker */
    cJSON *known_times;    /* as in a ResultSource */
    Arena arena;
    bool found_output;
    bool unwritable; /* what failed was a write of ours, and not the case or its solver */
} Execution;

/* Goes around each write, and passes on whether it succeeded. */
static inline bool wrote(Execution *e, bool succeeded) {
    e->unwritable = !succeeded;
    return succeeded;
}

/* run.c */
SolveStatus command_run(const Solve *solve, Dataset *dataset, Error *error);

/* copying.c: copies solver.copy and writes the filled files, into a folder that has its input/
 * already. */
bool supply_files(Execution *e, Error *error);

/* after.c: copies the prerequisite's folder to AFTER_FOLDER in the run's, and once the commands
 * have ended, notes what they may have taken from it. */
extern const char AFTER_FOLDER[];
bool supply_prerequisite(Execution *e, Error *error);
void review_prerequisite_files(Execution *e);

/* log.c: copies a command's `output` until it and all that it started have ended. False unless it
 * exited with 0 and its output is whole. The error is to follow the command's name. */
bool follow_command(const Execution *e, pid_t command, int output, int log, Error *error);

/* outputs.c: reads all that the solver left, so that a NaN or a broken file anywhere fails every
 * check. */
bool collect_outputs(Execution *e, Error *error);
/* A "file" of the case with its names filled in, in the execution's arena. */
const char *file_named(Execution *e, const cJSON *file);
/* Records why a part is missing, which is an error only if a check asks for that part. The reason
 * is in `error`. */
bool note_absence(Execution *e, size_t part, Error *error);

/* How reading the fields for one time went. Those for an earlier time may be missing, but they may
 * not be broken. */
typedef enum { FIELDS_READ, FIELDS_MISSING, FIELDS_BROKEN } FieldsStatus;

/* result.c: the fields that solver.result describes. */
FieldsStatus read_result(Execution *e, size_t time_index, Snapshot *snapshot, Error *error);

/* derive.c: solver.result.derive. */
void derive_check(Case *c);
bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error);

/* numbers.c. The scanners are made before the commands start. */
void begin_scanning(Execution *e);
bool collect_scalars(Execution *e, Error *error);
bool collect_history(Execution *e, Error *error);

#endif
