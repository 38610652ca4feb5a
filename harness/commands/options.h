/* The command line. Parsing, --help and the manual page all follow the tables in options.c and
 * dispatch.c. */
#ifndef HARNESS_COMMANDS_OPTIONS_H
#define HARNESS_COMMANDS_OPTIONS_H

#include "harness/base/words.h"

typedef enum {
    OPT_LABEL,
    OPT_NAME,
    OPT_CHECK,
    OPT_BUNDLED,
    OPT_SET,
    OPT_LINEAR_SOLVER,
    OPT_WITHOUT,
    OPT_DRAWS,
    OPT_SIMPLEST,
    OPT_JOBS,
    OPT_THREADS,
    OPT_TIMEOUT,
    OPT_LAUNCHER,
    OPT_OUT,
    OPT_BUILDS,
    OPT_REBUILD,
    OPT_SHARD,
    OPT_RERUN_FAILED,
    OPT_FAIL_FAST,
    OPT_BISECT,
    OPT_NO_DIAGNOSIS,
    OPT_EXTRA_SECONDS,
    OPT_BASELINE,
    OPT_RECORD,
    OPT_COVERAGE,
    OPT_STRICT,
    OPT_RESOLVED,
    OPT_VERBOSE,
    OPT_REASON,
    OPT_PINNED,
    OPT_FORMAT,
    OPT_ATOL,
    OPT_RTOL,
    OPT_PEAK_RTOL,
    OPT_POSITION,
    OPT_IN_ORDER,
    OPT_FIELD,
    OPT_IGNORE,
    OPT_TOLERANCE,
    OPT_HEADER,
    OPT_JUNIT,
    OPT_SOURCE,
    OPT_FILES,
    OPT_BUILD,
    OPT_THEN,
    OPT_PROGRAM,
    OPT_NAMED,
    OPT_HARMLESS,
    OPT_ONLY,
    OPT_SAMPLE,
    OPT_SEED,
    OPT_SINCE,
    OPT_THOROUGH,
    OPT_MIN_SCORE,
    OPT_MIN_RAW_SCORE,
    OPT_LIST,
    OPT_GCOV,
    OPT_MIN_LINES,
    OPT_MIN_ALL_LINES,
    OPT_MATCH,
    OPT_CI,
    OPT_FROM,
    OPT_TIME,
    OPT_CSV,
    OPT_JSON,
    OPT_LANGUAGE,
    OPT_CTEST,
    OPT_PACE,
    OPT_REPLACE_SOURCE,
    OPT_HELP,
    OPTIONS
} OptionId;

/* A list of options. Every command has --help, so that marks the end. */
#define OPTION_LIST(...) ((const OptionId[]){__VA_ARGS__, OPT_HELP})

bool option_is_listed(OptionId id, const OptionId *list);

typedef enum {
    TAKES_NOTHING,
    TAKES_TEXT,
    TAKES_CHOICE, /* one of the words in its `value`, as in "github|gitlab" */
    TAKES_COUNT,
    TAKES_NUMBER,
    TAKES_POSITIVE
} Takes;

typedef struct {
    const char *name; /* "--jobs" */
    Takes takes;
    const char *value;  /* its name in the help */
    const char *help;   /* NULL for one that only machgate itself passes */
    const char *letter; /* "-j", or NULL */
    bool repeats;
} Option;

extern const Option OPTION_TABLE[OPTIONS];

typedef struct {
    const char *program; /* as the user typed it */
    Words operands;
    Words values[OPTIONS];
} Options;

/* It reports the first error, but still reads the other arguments, so that a refused request knows
 * which old reports to withdraw. Free the options either way. */
bool options_parse(int count, char *const *arguments, const OptionId *allowed, Options *options,
                   Error *error);
void options_free(Options *options);

bool option_given(const Options *options, OptionId id);
const char *option_text(const Options *options, OptionId id, const char *fallback);
double option_number(const Options *options, OptionId id, double fallback);

typedef struct {
    size_t index; /* from 1 */
    size_t count;
} Shard;

Shard option_shard(const Options *options); /* 1 of 1 without --shard */

/* Adds each use of the options in an OPTION_LIST to a command line. */
void options_forward(const Options *options, const OptionId *list, Words *arguments);

#endif
