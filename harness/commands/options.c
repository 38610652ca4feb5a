#include "harness/commands/options.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const Option OPTION_TABLE[OPTIONS] = {
    [OPT_LABEL] = {"--label", TAKES_TEXT, "LABEL",
                   "Only cases with exactly this label. Repeat it to require several.",
                   .letter = "-L", .repeats = true},
    [OPT_NAME] = {"--name", TAKES_TEXT, "TEXT", "Only cases with this text in their name.",
                  .letter = "-k", .repeats = true},
    [OPT_CHECK] = {"--check", TAKES_TEXT, "TEXT",
                   "Only checks with this text in their name. Repeat it to require several.",
                   .repeats = true},
    [OPT_BUNDLED] = {"--bundled", TAKES_CHOICE, "gate|paper", "Take an installed suite.",
                     .repeats = true},
    [OPT_SET] = {"--set", TAKES_TEXT, "NAME=VALUE[,VALUE...]", "Replace a parameter.",
                 .repeats = true},
    [OPT_LINEAR_SOLVER] = {"--linear-solver", TAKES_CHOICE, "auto|fft|cholmod",
                           "Replace each case's linear solver."},
    [OPT_WITHOUT] = {"--without", TAKES_TEXT, "KIND",
                     "Leave out the checks of this kind. The word pinned stands for those with a "
                     "value or a golden, and scheme for those and the audit's. The reports say so.",
                     .repeats = true},
    [OPT_DRAWS] = {"--draws", TAKES_COUNT, "N",
                   "Draw this many problems in each case that has drawn parameters."},
    [OPT_SIMPLEST] =
        {"--simplest", TAKES_NOTHING, NULL,
         "Draw nothing: each drawn parameter that --set leaves has its simplest value."},
    [OPT_JOBS] = {"--jobs", TAKES_COUNT, "N",
                  "How many cores to keep busy. By default, all that are usable.", .letter = "-j"},
    [OPT_THREADS] = {"--threads", TAKES_COUNT, "N",
                     "Threads for each run of the built-in solver that is large enough. By "
                     "default, runs share the cores that -j leaves idle."},
    [OPT_TIMEOUT] = {"--timeout", TAKES_POSITIVE, "SECONDS", "The time allowed for each run."},
    [OPT_LAUNCHER] = {"--launcher", TAKES_TEXT, "COMMAND",
                      "Start each run through this, such as \"srun --nodes=1 --ntasks=1 "
                      "--cpus-per-task={cores} --exact\"."},
    [OPT_OUT] = {"--out", TAKES_TEXT, "DIR", "Where to write.", .letter = "-o"},
    [OPT_BUILDS] = {"--builds", TAKES_TEXT, "DIR",
                    "Where the cases' builds are kept. By default machgate-builds."},
    [OPT_REBUILD] = {"--rebuild", TAKES_NOTHING, NULL, "Start the cases' builds afresh."},
    [OPT_SHARD] = {"--shard", TAKES_TEXT, "I/N", "Do only share I, from 1, of N even shares."},
    [OPT_RERUN_FAILED] =
        {"--rerun-failed", TAKES_NOTHING, NULL,
         "Repeat the cases that failed last time in DIR, and carry the rest over."},
    [OPT_FAIL_FAST] =
        {"--fail-fast", TAKES_NOTHING, NULL,
         "Cheapest case first. After a failure that is not of a golden or a pinned value, run only "
         "the cases that may name its cause."},
    [OPT_BISECT] = {"--bisect", TAKES_NOTHING, NULL,
                    "For git bisect run: exit with 125 if nothing is found wrong and something "
                    "cannot be judged, as when the solver does not build."},
    [OPT_NO_DIAGNOSIS] = {"--no-diagnosis", TAKES_NOTHING, NULL,
                          "Make no extra run that only explains a failure."},
    [OPT_EXTRA_SECONDS] = {"--extra-seconds", TAKES_POSITIVE, "SECONDS",
                           "The time that those runs may take for each case, if it is more than "
                           "five times the case's own. By default 2."},
    [OPT_BASELINE] = {"--baseline", TAKES_TEXT, "DIR", "Report what moved since these results."},
    [OPT_RECORD] = {"--record", TAKES_TEXT, "FILE",
                    "Add a line with every measurement to this file, and show each check's past."},
    [OPT_COVERAGE] = {"--coverage", TAKES_TEXT, "DIR",
                      "Link the report to what `machgate coverage` wrote there."},
    [OPT_STRICT] = {"--strict", TAKES_NOTHING, NULL, "Take a warning for a failure."},
    [OPT_RESOLVED] = {"--resolved", TAKES_NOTHING, NULL,
                      "Print each case as JSON, as it is after merging with its bases."},
    [OPT_VERBOSE] = {"--verbose", TAKES_NOTHING, NULL,
                     "Print every case and every failure, and not only the findings.",
                     .letter = "-v"},
    [OPT_REASON] = {"--reason", TAKES_TEXT, "TEXT",
                    "Why the results may change. It is stored with them."},
    [OPT_PINNED] = {"--pinned", TAKES_NOTHING, NULL,
                    "Also rewrite each plain-number value that moved, in its case file. Nothing "
                    "is written if an unpinned check fails."},
    [OPT_FORMAT] = {"--format", TAKES_CHOICE, "markdown|csv|latex", "By default markdown."},
    [OPT_ATOL] = {"--atol", TAKES_NUMBER, "X",
                  "The difference allowed at every point. By default 0."},
    [OPT_RTOL] = {"--rtol", TAKES_NUMBER, "X",
                  "More, as a fraction of the reference at that point."},
    [OPT_PEAK_RTOL] = {"--peak-rtol", TAKES_NUMBER, "X",
                       "More, as a fraction of the reference's largest size."},
    [OPT_POSITION] = {"--position", TAKES_TEXT, "COLUMN[,COLUMN...]",
                      "The columns that rows are matched by. By default x, y and z, or t."},
    [OPT_IN_ORDER] = {"--in-order", TAKES_NOTHING, NULL,
                      "Match rows by their order, and compare every column as a field."},
    [OPT_FIELD] = {"--field", TAKES_TEXT, "NAME",
                   "Compare only this field. Repeat it for more; * stands for any text.",
                   .repeats = true},
    [OPT_IGNORE] =
        {"--ignore", TAKES_TEXT, "NAME",
         "Leave out this field or file, or with # a table's skipped lines. Repeat it for more.",
         .repeats = true},
    [OPT_TOLERANCE] = {"--tolerance", TAKES_TEXT, "NAME:rtol=X,atol=X",
                       "One field's own tolerances, in place of all the others.", .repeats = true},
    [OPT_HEADER] = {"--header", TAKES_TEXT, "N|none",
                    "The line of a table's names, in place of the guess."},
    [OPT_JUNIT] = {"--junit", TAKES_TEXT, "FILE", "Write JUnit XML to this file."},
    [OPT_SOURCE] = {"--source", TAKES_TEXT, "DIR",
                    "The solver's source tree. By default that of the cases' builds, or else the "
                    "current folder."},
    [OPT_FILES] =
        {"--files", TAKES_TEXT, "PATTERN",
         "The solver's files, within the source. By default all, or solver/*.[ch] for mutate "
         "if no case has a build.",
         .repeats = true},
    [OPT_BUILD] = {"--build", TAKES_TEXT, "COMMAND",
                   "The shell command that builds the solver, if the cases do not. By default "
                   "machgate's own for "
                   "mutate, and a guess for init."},
    [OPT_THEN] = {"--then", TAKES_TEXT, "COMMAND|none",
                  "A shell command for what the cases leave, such as unit tests. For mutate "
                  "without --files and --build, the solver's own under the sanitizers."},
    [OPT_PROGRAM] = {"--program", TAKES_TEXT, "PATH",
                     "The machgate whose built-in solver is measured. For mutate it is the "
                     "build's, by default build/machgate."},
    [OPT_NAMED] = {"--named", TAKES_TEXT, "FILE",
                   "The named mutants. Without --files, solver/tests/named_mutants.json."},
    [OPT_HARMLESS] = {"--harmless", TAKES_TEXT, "FILE",
                      "Survivors that cannot change a result. Without --files, "
                      "solver/tests/harmless_mutants.json."},
    [OPT_ONLY] = {"--only", TAKES_CHOICE, "named|generated", "Take one kind of mutant."},
    [OPT_SAMPLE] = {"--sample", TAKES_COUNT, "N",
                    "Take a repeatable sample of the generated mutants."},
    [OPT_SEED] = {"--seed", TAKES_NUMBER, "S",
                  "Which draws or, for mutate, which sample. By default 1."},
    [OPT_SINCE] = {"--since", TAKES_TEXT, "REF",
                   "Mutate only the lines that changed since this git commit, or list those that "
                   "no case executes."},
    [OPT_THOROUGH] = {"--thorough", TAKES_NOTHING, NULL,
                      "Run every case on a named mutant, to see all the checks that catch it."},
    [OPT_MIN_SCORE] = {"--min-score", TAKES_NUMBER, "PERCENT",
                       "Fail below this score with no golden and no pinned value."},
    [OPT_MIN_RAW_SCORE] =
        {"--min-raw-score", TAKES_NUMBER, "PERCENT",
         "Fail below this score of the cases and the second command, with nothing excused."},
    [OPT_LIST] = {"--list", TAKES_NOTHING, NULL, "List the mutants, and build nothing."},
    [OPT_GCOV] = {"--gcov", TAKES_TEXT, "COMMAND",
                  "The gcov of the solver's compiler, such as \"llvm-cov gcov\". By default gcov."},
    [OPT_MIN_LINES] = {"--min-lines", TAKES_NUMBER, "PERCENT",
                       "Fail if the cases execute less of the solver's lines."},
    [OPT_MIN_ALL_LINES] = {"--min-all-lines", TAKES_NUMBER, "PERCENT",
                           "Fail if the cases and the second command execute less of all lines."},
    [OPT_MATCH] = {"--match", TAKES_TEXT, "TEXT",
                   "Only the values with this text in their id, and those even if they are steady.",
                   .repeats = true},
    [OPT_CI] = {"--ci", TAKES_CHOICE, "github|gitlab",
                "Write a pipeline that gates the cases at PATH."},
    [OPT_FROM] = {"--from", TAKES_TEXT, "URL[#REF]",
                  "The git repository from which the pipeline gets machgate."},
    [OPT_TIME] = {"--time", TAKES_NUMBER, "T", "Of a file with several times, read this one."},
    [OPT_CSV] = {"--csv", TAKES_CHOICE, "cells|nodes",
                 "Print a mesh's positions, volumes and values there as a table."},
    [OPT_JSON] = {"--json", TAKES_NOTHING, NULL, "Print JSON, for scripts."},
    [OPT_LANGUAGE] = {"--language", TAKES_CHOICE, "c|fortran|python", "By default c."},
    [OPT_CTEST] = {"--ctest-calls", TAKES_NOTHING, NULL, NULL},
    [OPT_PACE] = {"--pace", TAKES_TEXT, "DIR", NULL},
    [OPT_REPLACE_SOURCE] = {"--replace-source", TAKES_TEXT, "DIR", NULL, .repeats = true},
    [OPT_HELP] = {"--help", TAKES_NOTHING, NULL, "Show this help.", .letter = "-h"},
};

bool option_is_listed(OptionId id, const OptionId *list) {
    while (*list != id && *list != OPT_HELP) {
        list++;
    }
    return *list == id;
}

/* The count is 0 unless the text is I/N, with I from 1 to N. */
static Shard parse_shard(const char *text) {
    char *end = NULL;
    const size_t index = isdigit((unsigned char)text[0]) ? strtoul(text, &end, 10) : 0;
    const bool has_count = end != NULL && end[0] == '/' && isdigit((unsigned char)end[1]);
    const size_t count = has_count ? strtoul(end + 1, &end, 10) : 0;
    const bool sound = index >= 1 && index <= count && count <= 1000000 && *end == '\0';
    return (Shard){.index = index, .count = sound ? count : 0};
}

/* Returns what the option needs if the value is not that, and else NULL. */
static const char *wanted_instead(OptionId id, const char *value) {
    const Takes takes = OPTION_TABLE[id].takes;
    char *end = NULL;
    const double number = strtod(value, &end);
    const bool numeric = end > value && *end == '\0' && isfinite(number);
    const bool counting = numeric && number >= 1.0 && number <= 1e9 && number == floor(number);
    AUTO(words_free) Words choices = split_at(OPTION_TABLE[id].value, "|");
    const struct {
        bool applies;
        bool met;
        const char *wanted;
    } rules[] = {
        {takes == TAKES_COUNT, counting, "a whole number, 1 or more"},
        {id == OPT_HEADER, counting || same_text(value, "none"),
         "the number of a line, from 1, or none"},
        {takes == TAKES_NUMBER, numeric && number >= 0.0,
         "a number, 0 or more, with a decimal point"},
        {takes == TAKES_POSITIVE, numeric && number > 0.0,
         "a number above 0, with a decimal point"},
        {takes == TAKES_TEXT, value[strspn(value, " \t\n")] != '\0', "some text"},
        {id == OPT_SET, value[0] != '=' && strchr(value, '=') != NULL && !ends_with(value, "="),
         "NAME=VALUE"},
        {id == OPT_SHARD, parse_shard(value).count > 0, "I/N, with I from 1 to N"},
        {takes == TAKES_CHOICE, words_have(&choices, value), OPTION_TABLE[id].value},
        {takes == TAKES_NUMBER && same_text(OPTION_TABLE[id].value, "PERCENT"), number <= 100.0,
         "a percentage"},
    };
    for (size_t i = 0; i < COUNT(rules); i++) {
        if (rules[i].applies && !rules[i].met) {
            return rules[i].wanted;
        }
    }
    return NULL;
}

/* Sets *value to one that is joined on, as in --out=x or -j2. Names are never abbreviated: a later
 * option could make an abbreviation ambiguous. */
static bool identify(const char *argument, const OptionId *allowed, OptionId *found,
                     const char **value, Error *error) {
    const bool is_long = argument[1] == '-';
    AUTO_FREE char *name = formatted("%.*s", is_long ? (int)strcspn(argument, "=") : 2, argument);
    const char *rest = argument + strlen(name);
    *value = *rest != '\0' ? rest + is_long : NULL;
    *found = OPTIONS;
    AUTO(words_free) Words names = {0};
    for (OptionId id = 0; id < OPTIONS; id++) {
        const Option *option = &OPTION_TABLE[id];
        if (option_is_listed(id, allowed)) {
            *found = same_text(name, option->name) || same_text(name, option->letter) ? id : *found;
            words_add_once(&names, option->help != NULL ? option->name : "--help");
        }
    }
    AUTO_FREE char *hint = suggestion(name, &names);
    return *found < OPTIONS || fail(error, "unknown option %s; %s", name, hint);
}

static bool store(Options *options, OptionId id, const char *value, Error *error) {
    const Option *option = &OPTION_TABLE[id];
    const char *name = option->letter != NULL && id != OPT_OUT ? option->letter : option->name;
    if ((value != NULL) != (option->takes != TAKES_NOTHING)) {
        return value != NULL ? fail(error, "%s takes no value", name)
                             : fail(error, "%s needs a value: %s", name, option->value);
    }
    const char *wanted = value != NULL ? wanted_instead(id, value) : NULL;
    if (wanted != NULL) {
        return fail(error, "%s needs %s, not \"%s\"", name, wanted, value);
    }
    if (!option->repeats) {
        words_free(&options->values[id]);
    }
    words_add(&options->values[id], value != NULL ? value : "");
    return true;
}

/* After an empty variable, as in -L $LABEL --out DIR, that must not be taken for a value. */
static bool names_the_output(const char *argument) {
    return same_text(argument, "-o") || same_text(argument, "--out") ||
           starts_with(argument, "--out=") || same_text(argument, "--junit") ||
           starts_with(argument, "--junit=");
}

bool options_parse(int count, char *const *arguments, const OptionId *allowed, Options *options,
                   Error *error) {
    bool only_operands = false;
    bool good = true;
    for (int i = 0; i < count; i++) {
        const char *argument = arguments[i];
        OptionId id = OPTIONS;
        const char *value = NULL;
        if (only_operands || argument[0] != '-' || argument[1] == '\0') {
            words_add(&options->operands, argument);
        } else if (same_text(argument, "--")) {
            only_operands = true;
        } else if (!identify(argument, allowed, &id, &value, good ? error : IGNORED_ERROR)) {
            good = false;
        } else {
            const bool follows = value == NULL && OPTION_TABLE[id].takes != TAKES_NOTHING &&
                                 i + 1 < count && !names_the_output(arguments[i + 1]);
            good = store(options, id, follows ? arguments[++i] : value,
                         good ? error : IGNORED_ERROR) &&
                   good;
        }
    }
    return good;
}

void options_free(Options *options) {
    words_free(&options->operands);
    for (size_t id = 0; id < OPTIONS; id++) {
        words_free(&options->values[id]);
    }
}

bool option_given(const Options *options, OptionId id) {
    return options->values[id].count > 0;
}

const char *option_text(const Options *options, OptionId id, const char *fallback) {
    return option_given(options, id) ? options->values[id].items[0] : fallback;
}

double option_number(const Options *options, OptionId id, double fallback) {
    return option_given(options, id) ? strtod(options->values[id].items[0], NULL) : fallback;
}

Shard option_shard(const Options *options) {
    return parse_shard(option_text(options, OPT_SHARD, "1/1"));
}

void options_forward(const Options *options, const OptionId *list, Words *arguments) {
    for (; *list != OPT_HELP; list++) {
        const Words *values = &options->values[*list];
        for (size_t i = 0; i < values->count; i++) {
            words_add(arguments, OPTION_TABLE[*list].name);
            if (OPTION_TABLE[*list].takes != TAKES_NOTHING) {
                words_add(arguments, values->items[i]);
            }
        }
    }
}
