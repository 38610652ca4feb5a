/* The table of commands, and the way from a command line to one of them. */
#include "harness/base/helpers.h"
#include "harness/base/stamp.h"
#include "harness/commands/bisect.h"
#include "harness/commands/commands.h"
#include "harness/running/pool.h"

#include <math.h>
#include <stdint.h>

/* Options that several commands share. */
#define DRAWING OPT_DRAWS, OPT_SEED, OPT_SIMPLEST
#define READING OPT_LABEL, OPT_NAME, OPT_BUNDLED, OPT_SET, OPT_LINEAR_SOLVER, DRAWING
#define SOLVING OPT_JOBS, OPT_THREADS, OPT_TIMEOUT, OPT_LAUNCHER, OPT_OUT, OPT_BUILDS, OPT_REBUILD
#define REPORTING OPT_BASELINE, OPT_RECORD, OPT_COVERAGE, OPT_STRICT, OPT_VERBOSE
#define BUILDING OPT_SOURCE, OPT_FILES, OPT_THEN, OPT_PROGRAM, OPT_SINCE

static const OptionId ONLY_HELP[] = {OPT_HELP};

static int worker_command(Options *options, Error *error) {
    (void)error;
    return worker_main(&options->operands);
}

const Command COMMANDS[] = {
    {"run", "[PATH...]",
     "Run cases, by default those in suites/gate, and write the reports to machgate-out.", 0,
     SIZE_MAX,
     OPTION_LIST(READING, SOLVING, REPORTING, OPT_CHECK, OPT_WITHOUT, OPT_SHARD, OPT_RERUN_FAILED,
                 OPT_BISECT, OPT_FAIL_FAST, OPT_NO_DIAGNOSIS, OPT_EXTRA_SECONDS, OPT_PACE,
                 OPT_REPLACE_SOURCE),
     run_command, withdraw_run},
    {"list", "[PATH...]", "List cases.", 0, SIZE_MAX,
     OPTION_LIST(READING, OPT_CHECK, OPT_WITHOUT, OPT_SHARD, OPT_JSON, OPT_CTEST), list_command},
    {"validate", "[PATH...]", "Check case files without solving, and report every problem.", 0,
     SIZE_MAX, OPTION_LIST(READING, OPT_STRICT, OPT_RESOLVED), validate_command},
    {"solve", "CASE", "Solve one case and write its fields and history, with no checks.", 1, 1,
     OPTION_LIST(DRAWING, SOLVING, OPT_SET, OPT_LINEAR_SOLVER), solve_command},
    {"sources", "CASE",
     "Print a case's exact solution and its sources as functions, for your solver.", 1, 1,
     OPTION_LIST(DRAWING, OPT_SET, OPT_LANGUAGE, OPT_STRICT), sources_command},
    {"bless", "[PATH...]",
     "Record the goldens of the chosen cases, and with --pinned their pinned values, if their "
     "other checks pass.",
     0, SIZE_MAX,
     OPTION_LIST(SOLVING, OPT_LABEL, OPT_NAME, OPT_CHECK, OPT_LINEAR_SOLVER, OPT_WITHOUT,
                 OPT_REASON, OPT_PINNED, OPT_STRICT),
     bless_command},
    {"compare", "RESULT REFERENCE",
     "Compare two tables, meshes or files of arrays, or folders of them.", 2, 2,
     OPTION_LIST(OPT_ATOL, OPT_RTOL, OPT_PEAK_RTOL, OPT_TOLERANCE, OPT_POSITION, OPT_IN_ORDER,
                 OPT_FIELD, OPT_IGNORE, OPT_HEADER, OPT_TIME, OPT_JUNIT, OPT_OUT, OPT_STRICT),
     compare_command, withdraw_compare},
    {"inspect", "FILE",
     "Print what a file of results, or a quoted pattern with *, holds: its fields, times, cells, "
     "box and ranges.",
     1, 1, OPTION_LIST(OPT_TIME, OPT_CSV, OPT_JSON), inspect_command},
    {"report", "DIR...", "Merge result folders, such as shards, and write the reports again.", 1,
     SIZE_MAX, OPTION_LIST(REPORTING, OPT_OUT), report_command, withdraw_report},
    {"table", "DIR", "Print each convergence study in those results as one table.", 1, 1,
     OPTION_LIST(OPT_NAME, OPT_CHECK, OPT_FORMAT), table_command},
    {"trend", "FILE", "Show what stepped and what drifts in a record of `run --record`.", 1, 1,
     OPTION_LIST(OPT_OUT, OPT_MATCH), trend_command},
    {"coverage", "[PATH...]", "Show which cases execute each line of a solver.", 0, SIZE_MAX,
     OPTION_LIST(READING, BUILDING, OPT_JOBS, OPT_TIMEOUT, OPT_OUT, OPT_STRICT, OPT_GCOV,
                 OPT_MIN_LINES, OPT_MIN_ALL_LINES, OPT_BUILDS, OPT_REBUILD),
     coverage_command, withdraw_coverage},
    {"mutate", "[PATH...]",
     "Plant bugs in a copy of a solver's source, and count how many the cases catch.", 0, SIZE_MAX,
     OPTION_LIST(BUILDING, OPT_LABEL, OPT_NAME, OPT_SET, OPT_LINEAR_SOLVER, OPT_JOBS, OPT_TIMEOUT,
                 OPT_OUT, OPT_SHARD, OPT_WITHOUT, OPT_BUILD, OPT_NAMED, OPT_HARMLESS, OPT_ONLY,
                 OPT_SAMPLE, OPT_SEED, OPT_THOROUGH, OPT_MIN_SCORE, OPT_MIN_RAW_SCORE, OPT_LIST),
     mutate_command},
    {"known", "[NAME]", "List the catalogue of known solutions, or describe and prove one.", 0, 1,
     OPTION_LIST(OPT_JSON), known_command},
    {"init", "[PATH]",
     "Write a starter case that passes, by default case.json, or with --ci a pipeline.", 0, 1,
     OPTION_LIST(OPT_CI, OPT_FROM, OPT_BUILD), init_command},
    {"schema", "", "Print the JSON Schema of a case file, for editors.", 0, 0, ONLY_HELP,
     schema_command},
    {"reference", "keys|man", NULL, 1, 1, ONLY_HELP, manual_command},
    {"make-builds", "[PATH...]", NULL, 0, SIZE_MAX,
     OPTION_LIST(READING, OPT_WITHOUT, OPT_JOBS, OPT_TIMEOUT, OPT_BUILDS, OPT_REBUILD,
                 OPT_REPLACE_SOURCE),
     make_builds_command},
    {"worker", "FOLDER...", NULL, 1, SIZE_MAX, ONLY_HELP, worker_command},
    {0}};

void print_error(const Error *error) {
    fflush(stdout);
    print_line(stderr, "machgate: %s", error->text);
}

void print_json(const cJSON *json) {
    AUTO_FREE char *page = json_page(json);
    fputs(page, stdout);
}

static const Command *find_command(const char *name, Error *error) {
    AUTO(words_free) Words names = {0};
    const Command *found = NULL;
    for (const Command *command = COMMANDS; command->name != NULL; command++) {
        found = same_text(command->name, name) ? command : found;
        words_add_once(&names, command->help != NULL ? command->name : "run");
    }
    AUTO_FREE char *hint = suggestion(name, &names);
    describe(error, "unknown command \"%s\"; %s", name, hint);
    return found;
}

static int perform(const Command *command, int count, char *const *arguments, Options *options,
                   Error *error) {
    const bool parsed = options_parse(count - 2, arguments + 2, command->options, options, error);
    const bool help = option_given(options, OPT_HELP);
    const size_t operands = options->operands.count;
    if (parsed && help) {
        print_help(command);
        return 0;
    }
    if (!parsed || operands < command->least_operands || operands > command->most_operands) {
        if (command->withdraw != NULL && !help) {
            command->withdraw(options);
        }
        return parsed ? refusal(error, "usage: machgate %s %s; see machgate %s --help",
                                command->name, command->operands, command->name)
                      : REFUSED;
    }
    /* A worker has only the cores that the pool gives it. */
    const double cores = command->run == worker_command ? 1.0 : (double)usable_cores();
    helpers_allow((size_t)fmin(option_number(options, OPT_JOBS, INFINITY), cores));
    return command->run(options, error);
}

int dispatch(int count, char *const *arguments) {
    Error error;
    const char *first = count > 1 ? arguments[1] : "";
    if (same_text(first, "--version")) {
        printf("machgate %s\n", VERSION);
        return 0;
    }
    if (count < 2 || position_in(WORD_LIST("--help", "-h", "help"), first) >= 0) {
        print_help(count > 2 ? find_command(arguments[2], &error) : NULL);
        return count < 2 ? EXIT_WRONG_REQUEST : 0;
    }
    const Command *command = find_command(first, &error);
    AUTO(options_free) Options options = {.program = arguments[0]};
    const int code =
        command != NULL ? perform(command, count, arguments, &options, &error) : REFUSED;
    if (code != REFUSED) {
        return code;
    }
    print_error(&error);
    return option_given(&options, OPT_BISECT) ? EXIT_CANNOT_TELL : EXIT_WRONG_REQUEST;
}
