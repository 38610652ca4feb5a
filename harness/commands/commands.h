/* The subcommands. Each returns its exit code: 0 for success, 1 when a check failed or could not be
 * judged, and 2 when the request is wrong. It may return REFUSED in place of 2, and the reason in
 * its `error` is then printed. */
#ifndef HARNESS_COMMANDS_COMMANDS_H
#define HARNESS_COMMANDS_COMMANDS_H

#include "harness/base/json.h"
#include "harness/base/process.h"
#include "harness/commands/options.h"

enum { REFUSED = -1 };
#define refusal(error, ...) (describe((error), __VA_ARGS__), REFUSED)

typedef struct {
    const char *name;
    const char *operands;
    const char *help; /* NULL for one that only machgate and its build call */
    size_t least_operands;
    size_t most_operands;
    const OptionId *options; /* an OPTION_LIST */
    int (*run)(Options *options, Error *error);
    void (*withdraw)(const Options *options); /* after wrong usage; optional */
} Command;

/* Ends with {0}. */
extern const Command COMMANDS[];

/* Runs the command that a whole command line names, and returns its exit code. */
int dispatch(int count, char *const *arguments);

int run_command(Options *options, Error *error);
int list_command(Options *options, Error *error);
int validate_command(Options *options, Error *error);
int solve_command(Options *options, Error *error);
int sources_command(Options *options, Error *error);
int bless_command(Options *options, Error *error);
int compare_command(Options *options, Error *error);
int inspect_command(Options *options, Error *error);
int report_command(Options *options, Error *error);
int table_command(Options *options, Error *error);
int trend_command(Options *options, Error *error);
int coverage_command(Options *options, Error *error);
int mutate_command(Options *options, Error *error);
int known_command(Options *options, Error *error);
int init_command(Options *options, Error *error);
int schema_command(Options *options, Error *error);
int manual_command(Options *options, Error *error);
int make_builds_command(Options *options, Error *error);

/* A request that is refused must not leave an earlier report standing where its own would go. Each
 * of these removes what its command would have replaced, as far as the options could be read. */
void withdraw_run(const Options *options);
void withdraw_report(const Options *options);
void withdraw_compare(const Options *options);
void withdraw_coverage(const Options *options);

/* coverage.c: with --coverage, adds to the results a link to that report. */
bool add_coverage_link(const Options *options, cJSON *results, Error *error);

/* init_pipeline.c: `init --ci`. */
bool write_pipeline(const Options *options, Error *error);

/* help.c. With no command, the overview. */
void print_help(const Command *command);
void print_manual_page(void);

void print_error(const Error *error); /* "machgate: …", on standard error */
void print_json(const cJSON *json);

#endif
