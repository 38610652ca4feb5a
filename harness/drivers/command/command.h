/* The driver of another solver, which the section "solver" describes. This header is for the files
 * of that driver. */
#ifndef HARNESS_DRIVERS_COMMAND_COMMAND_H
#define HARNESS_DRIVERS_COMMAND_COMMAND_H

#include "harness/base/descendants.h"
#include "harness/drivers/command/comparisons.h"
#include "harness/drivers/command/ending.h"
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

/* A scalar, or a column of the history, that is worked out from others. */
typedef struct {
    const char *name;
    const cJSON *formula;
    Words inputs; /* the names of those others, in the case's arena */
} DerivedNumber;

/* Once the case is checked, each comes after those that it uses. */
typedef struct {
    DerivedNumber *items;
    size_t count;
} DerivedNumbers;

typedef struct {
    const cJSON *node, *file, *header, *start;
    const cJSON *columns, *patterns, *pointers; /* it has at most one of these */
    Words ignored;                              /* in the case's arena */
    DerivedNumbers derived;
} HistorySection;

typedef struct {
    const cJSON *node, *file, *pattern, *pointer, *column, *header, *formula;
    const cJSON *reduce, *from, *to; /* for a column with no file, which is the history's */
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
    DerivedNumbers derived_scalars;
    const cJSON *fail_on;
    const ExpectedEnding **endings; /* these two are the heads of lists, to which checks add */
    const FileComparison **comparisons;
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
bool can_expand_build(Expansion how, Error *error);
char *build_source(Expansion how);   /* absolute; the caller frees it */
void build_mark_parameters(Case *c); /* those that only choose the build */

typedef struct LogWatch LogWatch;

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
    LogWatch *watch;
    size_t commands_ended;
    int exit_code; /* of the last of those */
    mode_t new_file_mode;
    const Words *inherited_pipes; /* which every command gets from the worker */
    cJSON *known_times;           /* as in a ResultSource */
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
SolveStatus command_run(const Solve *given, Dataset *dataset, Error *error);

/* copying.c: copies solver.copy and writes the filled files, into a folder that has its input/
 * already. */
bool supply_files(Execution *e, Error *error);

/* after.c: copies the prerequisite's folder to AFTER_FOLDER in the run's, and once the commands
 * have ended, notes what they may have taken from it. */
extern const char AFTER_FOLDER[];
bool supply_prerequisite(Execution *e, Error *error);
void review_prerequisite_files(Execution *e);

/* log.c: copies a command's `output` until it and all that it started have ended. False unless it
 * ended as it may and its output is whole. The error is to follow the command's name. */
bool follow_command(Execution *e, pid_t command, int output, int log, Error *error);

/* ending.c: the expected endings of the checks that select the run. NULL gives the first. */
const ExpectedEnding *next_ending(const Execution *e, const ExpectedEnding *before);
#define EACH_ENDING(expected, e)                                                                   \
    for (const ExpectedEnding *(expected) = next_ending(e, NULL); (expected) != NULL;              \
         (expected) = next_ending(e, expected))
/* A command must exit with 0 or, if it is the last, with a code that a check expects. */
bool accept_command_end(Execution *e, int status, Error *error);
/* After the last command: whether the run has failed in a way that a check expects. */
bool is_meant_to_fail(const Execution *e);
/* Whether any check judges the record, which the next function leaves. */
bool has_ending_to_record(const Execution *e);
bool record_ending(Execution *e, Error *error);
/* Whether a command wrote this file, or a file in this folder. */
bool was_written(Execution *e, const char *path, Error *why_not);

/* comparisons.c: fills in the record's "comparisons". */
void record_comparisons(Execution *e, cJSON *comparisons);

/* file_text.c: looks for the patterns of `text` and `not_text` in a file that a command wrote. */
void record_text(Execution *e, const ExpectedEnding *expected, const char *path, cJSON *found);

/* log_watch.c. It is made once input/ is written, and its scanner may be NULL. */
void text_patterns_check(Case *c, const cJSON *patterns, bool within_a_line);
LogWatch *log_watch_create(const Execution *e);
void log_watch_destroy(LogWatch *watch);
Scanner *log_watch_scanner(const LogWatch *watch);
/* False if a line matched solver.fail_on, and no check expects it. The error is to follow the
 * command's name. The second function says whether one that is expected did. */
bool log_watch_is_clean(const LogWatch *watch, Error *error);
bool log_watch_saw_failure(const LogWatch *watch);
/* Fills in the record's "lines". A copied log that has a wanted line becomes a suspect. */
void log_watch_record(const LogWatch *watch, SuppliedFiles *supplied, cJSON *lines);

/* outputs.c: reads all that the solver left, so that a NaN or a broken file anywhere fails every
 * check. */
bool collect_outputs(Execution *e, Error *error);
/* A "file" of the case with its names filled in, in the execution's arena. */
const char *file_named(Execution *e, const cJSON *file);
/* Records why a part is missing, which is an error only if a check asks for that part. The reason
 * is in `error`. */
bool note_absence(Execution *e, size_t part, Error *error);
/* Records that the solver did not stop at one of the run's times. What spoils the whole run or its
 * history counts for the last. */
void note_output_of_another_time(Execution *e, size_t time_index);

/* How reading the fields for one time went. Those for an earlier time may be missing, but they may
 * not be broken. */
typedef enum { FIELDS_READ, FIELDS_MISSING, FIELDS_BROKEN } FieldsStatus;

/* result.c: the fields that solver.result describes. */
FieldsStatus read_result(Execution *e, size_t time_index, Snapshot *snapshot, Error *error);

/* derive.c: solver.result.derive. */
void derive_check(Case *c);
bool derive_fields(Arena *arena, const Run *run, double time, Snapshot *snapshot, Error *error);
/* Checks a formula, lists the stored names that it uses, and returns the variables that it uses. */
unsigned formula_read(Case *c, const cJSON *formula, Words *inputs);
/* From scalars, or from the columns of a history. `made` comes with its name and its points. */
bool derive_number(Arena *arena, const Run *run, const cJSON *formula, const Snapshot *stored,
                   Component *made, Error *error);

/* derived_numbers.c. The last two add to what was read. */
void derived_numbers_check(Case *c);
bool derive_scalars(Execution *e, Snapshot *scalars, Error *error);
bool derive_columns(Execution *e, History *history, Error *error);

/* reduced_columns.c: a scalar from the history, which is in the dataset already. */
bool reduce_column(Execution *e, const ScalarSection *scalar, Component *number, Error *error);

/* numbers.c. The scanners are made before the commands start. */
void begin_scanning(Execution *e);
bool collect_history(Execution *e, Error *error);
/* scalars.c. It comes second, since a scalar may be taken from the history. */
bool collect_scalars(Execution *e, Error *error);

#endif
