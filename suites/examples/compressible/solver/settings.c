#include "settings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double MOST_CELLS = 4096.0;
static const double MOST_STEPS = 1e8;

void stop(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    exit(1);
}

typedef struct {
    int count;
    char *const *words;
} Arguments;

/* What follows the = in a word that sets this name. NULL if the word is another's. */
static const char *value_in(const char *word, const char *name) {
    const size_t length = strlen(name);
    return strncmp(word, name, length) == 0 && word[length] == '=' ? word + length + 1 : NULL;
}

static void refuse_unknown_names(Arguments given) {
    static const char *const NAMES[] = {"nx",    "ny",  "lx",      "ly",     "walls",
                                        "gamma", "R",   "Pr",      "mu0",    "T0",
                                        "dt",    "end", "problem", "resume", "checkpoint"};
    for (int i = 0; i < given.count; i++) {
        bool known = false;
        for (size_t n = 0; n < sizeof NAMES / sizeof NAMES[0]; n++) {
            known = known || value_in(given.words[i], NAMES[n]) != NULL;
        }
        if (!known) {
            stop("unknown setting %s", given.words[i]);
        }
    }
}

/* The last value that the name is given, or NULL. */
static const char *optional_text(Arguments given, const char *name) {
    const char *value = NULL;
    for (int i = given.count - 1; i >= 0 && value == NULL; i--) {
        value = value_in(given.words[i], name);
    }
    return value;
}

static const char *text(Arguments given, const char *name) {
    const char *value = optional_text(given, name);
    if (value == NULL) {
        stop("%s is missing", name);
    }
    return value;
}

static bool is_yes(Arguments given, const char *name) {
    const char *answer = optional_text(given, name);
    if (answer != NULL && strcmp(answer, "yes") != 0 && strcmp(answer, "no") != 0) {
        stop("%s must be yes or no, and is %s", name, answer);
    }
    return answer != NULL && strcmp(answer, "yes") == 0;
}

static double number(Arguments given, const char *name) {
    const char *digits = text(given, name);
    char *end = NULL;
    const double value = strtod(digits, &end);
    if (end == digits || *end != '\0' || !isfinite(value) || value < 0.0) {
        stop("%s must be a number that is not negative, and is %s", name, digits);
    }
    return value;
}

static double number_above(Arguments given, const char *name, double bound) {
    const double value = number(given, name);
    if (value <= bound) {
        stop("%s must be above %g, and is %g", name, bound, value);
    }
    return value;
}

static int cell_count(Arguments given, const char *name) {
    const double value = number(given, name);
    if (value < 2.0 || value > MOST_CELLS || value != floor(value)) {
        stop("%s must be a whole number from 2 to %g, and is %g", name, MOST_CELLS, value);
    }
    return (int)value;
}

Settings settings_read(int count, char *const *words) {
    const Arguments given = {.count = count, .words = words};
    refuse_unknown_names(given);
    const char *walls = text(given, "walls");
    if (strcmp(walls, "none") != 0 && walls[strspn(walls, "xy")] != '\0') {
        stop("walls must be none, x, y or xy, and is %s", walls);
    }
    const Settings settings = {
        .cells = {cell_count(given, "nx"), cell_count(given, "ny")},
        .length = {number_above(given, "lx", 0.0), number_above(given, "ly", 0.0)},
        .walls = {strchr(walls, 'x') != NULL, strchr(walls, 'y') != NULL},
        .gas = {.gamma = number_above(given, "gamma", 1.0),
                .R = number_above(given, "R", 0.0),
                .Pr = number_above(given, "Pr", 0.0),
                .mu0 = number(given, "mu0"),
                .T0 = number_above(given, "T0", 0.0)},
        .dt = number_above(given, "dt", 0.0),
        .end = number_above(given, "end", 0.0),
        .problem = text(given, "problem"),
        .checkpoint = is_yes(given, "resume") ? text(given, "checkpoint") : NULL,
    };
    if (settings.end / settings.dt > MOST_STEPS) {
        stop("end is more than %g steps of dt away", MOST_STEPS);
    }
    return settings;
}
