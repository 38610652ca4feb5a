/* The subcommands. Each returns its exit code: 0 for success, 1 when a check failed or could not be
 * judged, and 2 when the request is wrong. */
#ifndef HARNESS_COMMANDS_COMMANDS_H
#define HARNESS_COMMANDS_COMMANDS_H

#include "harness/base/json.h"
#include "harness/base/process.h"
#include "harness/commands/options.h"

typedef struct {
    const char *name;
    const char *operands;
    const char *help; /* NULL for one that only machgate and its build call */
    size_t least_operands;
    size_t most_operands;
    const OptionId *options; /* an OPTION_LIST */
    int (*run)(Options *options);
    void (*withdraw)(const Options *options); /* after wrong usage; optional */
} Command;

/* Ends with {0}. */
extern const Command COMMANDS[];

/* Runs the command that a whole command line names, and returns its exit code. */
int dispatch(int count, char *const *arguments);

int run_command(Options *options);
int list_command(Options *options);
int validate_command(Options *options);
int solve_command(Options *options);
int sources_command(Options *options);
int bless_command(Options *options);
int compare_command(Options *options);
int inspect_command(Options *options);
int report_command(Options *options);
int trend_command(Options *options);
int coverage_command(Options *options);
int mutate_command(Options *options);
int known_command(Options *options);
int init_command(Options *options);
int schema_command(Options *options);
int manual_command(Options *options);

/* coverage.c: removes its reports, and gives what --coverage adds to results, or NULL. */
void withdraw_coverage(const Options *options);
cJSON *coverage_link(const Options *options, Error *error);

/* init_pipeline.c: `init --ci`. */
bool write_pipeline(const Options *options, Error *error);

/* help.c. With no command, the overview. */
void print_help(const Command *command);
void print_manual_page(void);

/* Prints "machgate: …" and returns EXIT_WRONG_REQUEST. */
int refuse(const Error *error);

#endif
