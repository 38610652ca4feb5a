#include "harness/commands/options.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const Option OPTION_TABLE[OPTIONS] = {
    [OPT_LABEL] = {"--label", "-L", TAKES_TEXT, "LABEL",
                   "Only cases with exactly this label. Repeat it to require several.", true},
    [OPT_NAME] = {"--name", "-k", TAKES_TEXT, "TEXT", "Only cases with this text in their name.",
                  true},
    [OPT_BUNDLED] = {"--bundled", NULL, TAKES_CHOICE, "gate|paper", "Take an installed suite.",
                     true},
    [OPT_SET] = {"--set", NULL, TAKES_TEXT, "NAME=VALUE[,VALUE...]", "Replace a parameter.", true},
    [OPT_LINEAR_SOLVER] = {"--linear-solver", NULL, TAKES_CHOICE, "auto|fft|cholmod",
                           "Replace each case's linear solver.", false},
    [OPT_WITHOUT] = {"--without", NULL, TAKES_TEXT, "KIND",
                     "Leave out the checks of this kind, or with pinned those that have a value or "
                     "a golden. The reports say so.",
                     true},
    [OPT_DRAWS] = {"--draws", NULL, TAKES_COUNT, "N",
                   "Draw this many problems in each case that has drawn parameters.", false},
    [OPT_SIMPLEST] =
        {"--simplest", NULL, TAKES_NOTHING, NULL,
         "Draw nothing: each drawn parameter that --set leaves has its simplest value.", false},
    [OPT_JOBS] = {"--jobs", "-j", TAKES_COUNT, "N",
                  "How many cores to keep busy. By default, all that are usable.", false},
    [OPT_THREADS] = {"--threads", NULL, TAKES_COUNT, "N",
                     "Threads for each run of the built-in solver that is large enough. By "
                     "default, runs share the cores that -j leaves idle.",
                     false},
    [OPT_TIMEOUT] = {"--timeout", NULL, TAKES_POSITIVE, "SECONDS", "The time allowed for each run.",
                     false},
    [OPT_LAUNCHER] = {"--launcher", NULL, TAKES_TEXT, "COMMAND",
                      "Start each run through this, such as \"srun --nodes=1 --ntasks=1 --exact\".",
                      false},
    [OPT_OUT] = {"--out", "-o", TAKES_TEXT, "DIR", "Where to write.", false},
    [OPT_SHARD] = {"--shard", NULL, TAKES_TEXT, "I/N", "Do only share I, from 1, of N even shares.",
                   false},
    [OPT_RERUN_FAILED] = {"--rerun-failed", NULL, TAKES_NOTHING, NULL,
                          "Repeat the cases that failed last time in DIR, and carry the rest over.",
                          false},
    [OPT_FAIL_FAST] =
        {"--fail-fast", NULL, TAKES_NOTHING, NULL,
         "Cheapest case first, and stop at a failure that is not of a golden or a pinned value.",
         false},
    [OPT_BASELINE] = {"--baseline", NULL, TAKES_TEXT, "DIR",
                      "Report what moved since these results.", false},
    [OPT_RECORD] = {"--record", NULL, TAKES_TEXT, "FILE",
                    "Add a line with every measurement to this file, and show each check's past.",
                    false},
    [OPT_COVERAGE] = {"--coverage", NULL, TAKES_TEXT, "DIR",
                      "Link the report to what `machgate coverage` wrote there.", false},
    [OPT_STRICT] = {"--strict", NULL, TAKES_NOTHING, NULL, "Take a warning for a failure.", false},
    [OPT_VERBOSE] = {"--verbose", "-v", TAKES_NOTHING, NULL,
                     "Print every case and every failure, and not only the findings.", false},
    [OPT_REASON] = {"--reason", NULL, TAKES_TEXT, "TEXT",
                    "Why the results may change. It is stored with them.", false},
    [OPT_ATOL] = {"--atol", NULL, TAKES_NUMBER, "X",
                  "The difference allowed at every point. By default 0.", false},
    [OPT_RTOL] = {"--rtol", NULL, TAKES_NUMBER, "X",
                  "More, as a fraction of the reference at that point.", false},
    [OPT_PEAK_RTOL] = {"--peak-rtol", NULL, TAKES_NUMBER, "X",
                       "More, as a fraction of the reference's largest size.", false},
    [OPT_POSITION] = {"--position", NULL, TAKES_TEXT, "COLUMN[,COLUMN...]",
                      "The columns that rows are matched by. By default x, y and z, or t.", false},
    [OPT_IN_ORDER] = {"--in-order", NULL, TAKES_NOTHING, NULL,
                      "Match rows by their order, and compare every column as a field.", false},
    [OPT_FIELD] = {"--field", NULL, TAKES_TEXT, "NAME",
                   "Compare only this field. Repeat it for more; * stands for any text.", true},
    [OPT_IGNORE] =
        {"--ignore", NULL, TAKES_TEXT, "NAME",
         "Leave out this field or file, or with # a table's skipped lines. Repeat it for more.",
         true},
    [OPT_TOLERANCE] = {"--tolerance", NULL, TAKES_TEXT, "NAME:rtol=X,atol=X",
                       "One field's own tolerances, in place of all the others.", true},
    [OPT_HEADER] = {"--header", NULL, TAKES_TEXT, "N|none",
                    "The line of a table's names, in place of the guess.", false},
    [OPT_JUNIT] = {"--junit", NULL, TAKES_TEXT, "FILE", "Write JUnit XML to this file.", false},
    [OPT_SOURCE] = {"--source", NULL, TAKES_TEXT, "DIR",
                    "The solver's source tree. By default the current folder.", false},
    [OPT_FILES] = {"--files", NULL, TAKES_TEXT, "PATTERN",
                   "The solver's files, within the source. By default solver/*.[ch] for mutate, "
                   "and all for coverage.",
                   true},
    [OPT_BUILD] = {"--build", NULL, TAKES_TEXT, "COMMAND",
                   "The shell command that builds the solver. By default machgate's own for "
                   "mutate, and a guess for init.",
                   false},
    [OPT_THEN] = {"--then", NULL, TAKES_TEXT, "COMMAND|none",
                  "A shell command for what the cases leave, such as unit tests. For mutate "
                  "without --files and --build, the solver's own under the sanitizers.",
                  false},
    [OPT_PROGRAM] = {"--program", NULL, TAKES_TEXT, "PATH",
                     "The machgate whose built-in solver is measured. For mutate it is the "
                     "build's, by default build/machgate.",
                     false},
    [OPT_NAMED] = {"--named", NULL, TAKES_TEXT, "FILE",
                   "The named mutants. Without --files, solver/tests/named_mutants.json.", false},
    [OPT_HARMLESS] = {"--harmless", NULL, TAKES_TEXT, "FILE",
                      "Survivors that cannot change a result. Without --files, "
                      "solver/tests/harmless_mutants.json.",
                      false},
    [OPT_ONLY] = {"--only", NULL, TAKES_CHOICE, "named|generated", "Take one kind of mutant.",
                  false},
    [OPT_SAMPLE] = {"--sample", NULL, TAKES_COUNT, "N",
                    "Take a repeatable sample of the generated mutants.", false},
    [OPT_SEED] = {"--seed", NULL, TAKES_NUMBER, "S",
                  "Which draws or, for mutate, which sample. By default 1.", false},
    [OPT_SINCE] = {"--since", NULL, TAKES_TEXT, "REF",
                   "Mutate only the lines that changed since this git commit, or list those that "
                   "no case executes.",
                   false},
    [OPT_THOROUGH] = {"--thorough", NULL, TAKES_NOTHING, NULL,
                      "Run every case on a named mutant, to see all the checks that catch it.",
                      false},
    [OPT_MIN_SCORE] = {"--min-score", NULL, TAKES_NUMBER, "PERCENT",
                       "Fail below this score with no golden and no pinned value.", false},
    [OPT_MIN_RAW_SCORE] =
        {"--min-raw-score", NULL, TAKES_NUMBER, "PERCENT",
         "Fail below this score of the cases and the second command, with nothing excused.", false},
    [OPT_LIST] = {"--list", NULL, TAKES_NOTHING, NULL, "List the mutants, and build nothing.",
                  false},
    [OPT_GCOV] = {"--gcov", NULL, TAKES_TEXT, "COMMAND",
                  "The gcov of the solver's compiler, such as \"llvm-cov gcov\". By default gcov.",
                  false},
    [OPT_MIN_LINES] = {"--min-lines", NULL, TAKES_NUMBER, "PERCENT",
                       "Fail if the cases execute less of the solver's lines.", false},
    [OPT_MIN_ALL_LINES] = {"--min-all-lines", NULL, TAKES_NUMBER, "PERCENT",
                           "Fail if the cases and the second command execute less of all lines.",
                           false},
    [OPT_MATCH] = {"--match", NULL, TAKES_TEXT, "TEXT",
                   "Only the values with this text in their id, and those even if they are steady.",
                   true},
    [OPT_CI] = {"--ci", NULL, TAKES_CHOICE, "github|gitlab",
                "Write a pipeline that gates the cases at PATH.", false},
    [OPT_FROM] = {"--from", NULL, TAKES_TEXT, "URL[#REF]",
                  "The git repository from which the pipeline gets machgate.", false},
    [OPT_TIME] = {"--time", NULL, TAKES_NUMBER, "T", "Of a file with several times, read this one.",
                  false},
    [OPT_CSV] = {"--csv", NULL, TAKES_CHOICE, "cells|nodes",
                 "Print a mesh's positions, volumes and values there as a table.", false},
    [OPT_JSON] = {"--json", NULL, TAKES_NOTHING, NULL, "Print JSON, for scripts.", false},
    [OPT_LANGUAGE] = {"--language", NULL, TAKES_CHOICE, "c|fortran|python", "By default c.", false},
    [OPT_CTEST] = {"--ctest", NULL, TAKES_TEXT, "DIR", NULL, false},
    [OPT_PACE] = {"--pace", NULL, TAKES_TEXT, "DIR", NULL, false},
    [OPT_HELP] = {"--help", "-h", TAKES_NOTHING, NULL, "Show this help.", false},
};

bool option_is_listed(OptionId id, const OptionId *list) {
    while (*list != id && *list != OPT_HELP) {
        list++;
    }
    return *list == id;
}

static bool parse_shard(const char *text, size_t *index, size_t *count) {
    char *end = NULL;
    *index = isdigit((unsigned char)text[0]) ? strtoul(text, &end, 10) : 0;
    *count = end != NULL && end[0] == '/' && isdigit((unsigned char)end[1])
                 ? strtoul(end + 1, &end, 10)
                 : 0;
    return *index >= 1 && *index <= *count && *count <= 1000000 && *end == '\0';
}

/* Returns what the option needs if the value is not that, and else NULL. */
static const char *wanted_instead(OptionId id, const char *value) {
    const Takes takes = OPTION_TABLE[id].takes;
    char *end = NULL;
    const double number = strtod(value, &end);
    const bool numeric = end > value && *end == '\0' && isfinite(number);
    const bool counting = numeric && number >= 1.0 && number <= 1e9 && number == floor(number);
    size_t shard[2];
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
        {id == OPT_SHARD, parse_shard(value, &shard[0], &shard[1]), "I/N, with I from 1 to N"},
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
    Error later;
    for (int i = 0; i < count; i++) {
        const char *argument = arguments[i];
        OptionId id = OPTIONS;
        const char *value = NULL;
        if (only_operands || argument[0] != '-' || argument[1] == '\0') {
            words_add(&options->operands, argument);
        } else if (same_text(argument, "--")) {
            only_operands = true;
        } else if (!identify(argument, allowed, &id, &value, good ? error : &later)) {
            good = false;
        } else {
            const bool follows = value == NULL && OPTION_TABLE[id].takes != TAKES_NOTHING &&
                                 i + 1 < count && !names_the_output(arguments[i + 1]);
            good =
                store(options, id, follows ? arguments[++i] : value, good ? error : &later) && good;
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

void option_shard(const Options *options, size_t *index, size_t *count) {
    parse_shard(option_text(options, OPT_SHARD, "1/1"), index, count);
}

void option_forward(const Options *options, OptionId id, Words *arguments) {
    for (size_t i = 0; i < options->values[id].count; i++) {
        words_add(arguments, OPTION_TABLE[id].name);
        if (OPTION_TABLE[id].takes != TAKES_NOTHING) {
            words_add(arguments, options->values[id].items[i]);
        }
    }
}
