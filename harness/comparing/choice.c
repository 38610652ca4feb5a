#include "harness/comparing/choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char SKIPPED_LINES_NAME[] = "#";

/* A pattern for U takes U/walls too, and one for a group takes all that is in it. */
static bool covers(const char *pattern, const char *name) {
    AUTO_FREE char *inside = formatted("%s/*", pattern);
    return matches_pattern(pattern, name) || matches_pattern(inside, name);
}

/* The last that matches, or NULL. */
static const Pattern *match_all(const Patterns *patterns, const char *name) {
    const Pattern *last = NULL;
    for (size_t i = 0; i < patterns->count; i++) {
        if (covers(patterns->items[i].text, name)) {
            patterns->items[i].matched = true;
            last = &patterns->items[i];
        }
    }
    return last;
}

void patterns_add(Patterns *patterns, const char *text) {
    APPEND(patterns->items, patterns->count)->text = copy_of(text);
}

bool choice_add_tolerance(Choice *choice, const char *text, Error *error) {
    static const char *const KEYS[] = {"atol", "rtol", "peak_rtol", "peak-rtol", NULL};
    const char *colon = strrchr(text, ':');
    Tolerance tolerance = {0};
    double *const slots[] = {&tolerance.atol, &tolerance.rtol, &tolerance.peak_rtol,
                             &tolerance.peak_rtol};
    bool good = colon != NULL && colon > text;
    for (const char *at = colon; good && *at != '\0';) {
        AUTO_FREE char *key = formatted("%.*s", (int)strcspn(at + 1, "="), at + 1);
        const int which = position_in(KEYS, key);
        const char *equals = at + 1 + strlen(key);
        char *end = NULL;
        const double value = *equals == '=' ? strtod(equals + 1, &end) : NAN;
        good = which >= 0 && value >= 0.0 && isfinite(value) && end > equals + 1 &&
               (*end == ',' || *end == '\0');
        if (good) {
            *slots[which] = value;
            at = end;
        }
    }
    if (!good) {
        return fail(error,
                    "--tolerance needs a name and some of atol, rtol and peak_rtol, as in "
                    "u:rtol=1e-6,atol=0, not \"%s\"",
                    text);
    }
    *APPEND(choice->own_tolerances.items, choice->own_tolerances.count) =
        (Pattern){formatted("%.*s", (int)(colon - text), text), false, tolerance};
    return true;
}

void choice_expect_names(Choice *choice) {
    const Patterns *const lists[] = {&choice->only, &choice->ignored, &choice->own_tolerances};
    words_extend(&choice->expected, &choice->positions);
    if (choice->positions.count == 0) {
        words_add_all(&choice->expected, (const char *const[]){"x", "y", "z", "t", "time", NULL});
    }
    for (size_t l = 0; l < COUNT(lists); l++) {
        for (size_t i = 0; i < lists[l]->count; i++) {
            words_add_once(&choice->expected, lists[l]->items[i].text);
        }
    }
    choice->hints.expected = &choice->expected;
}

static void patterns_free(Patterns *patterns) {
    for (size_t i = 0; i < patterns->count; i++) {
        free(patterns->items[i].text);
    }
    free(patterns->items);
}

void choice_free(Choice *choice) {
    patterns_free(&choice->only);
    patterns_free(&choice->ignored);
    patterns_free(&choice->own_tolerances);
    words_free(&choice->positions);
    words_free(&choice->expected);
    words_free(&choice->seen);
    name_index_free(&choice->seen_index);
}

bool choice_ignores(Choice *choice, const char *name) {
    return match_all(&choice->ignored, name) != NULL;
}

/* "p*" is meant for fields, and must not take probes.csv with them. So a file is named in full, or
 * by a pattern with a point or a slash. */
bool choice_ignores_file(Choice *choice, const char *name) {
    bool ignored = false;
    for (size_t i = 0; i < choice->ignored.count; i++) {
        Pattern *pattern = &choice->ignored.items[i];
        if (strpbrk(pattern->text, "./") != NULL ? matches_pattern(pattern->text, name)
                                                 : same_text(pattern->text, name)) {
            ignored = pattern->matched = true;
        }
    }
    return ignored;
}

bool choice_takes(Choice *choice, const char *name) {
    enum { MOST_SEEN = 1000 };
    if (choice->seen.count < MOST_SEEN && !same_text(name, SKIPPED_LINES_NAME) &&
        name_index_find(&choice->seen_index, name) == NOT_INDEXED) {
        words_add(&choice->seen, name);
        name_index_add(&choice->seen_index, choice->seen.items[choice->seen.count - 1], 0);
    }
    const bool listed = match_all(&choice->only, name) != NULL || choice->only.count == 0;
    return !choice_ignores(choice, name) && listed;
}

bool choice_names(const Choice *choice, const char *name) {
    const Patterns *const lists[] = {&choice->only, &choice->own_tolerances};
    bool named = false;
    for (size_t l = 0; l < COUNT(lists); l++) {
        for (size_t i = 0; i < lists[l]->count; i++) {
            named = named || same_text(lists[l]->items[i].text, name);
        }
    }
    return named;
}

bool choice_wants_extra(Choice *choice, const char *name) {
    bool listed = choice->only.count == 0;
    for (size_t i = 0; i < choice->only.count; i++) {
        listed = listed || covers(choice->only.items[i].text, name);
    }
    return !choice_ignores(choice, name) && listed;
}

Tolerance choice_tolerance(Choice *choice, const char *name) {
    const Pattern *own = match_all(&choice->own_tolerances, name);
    return own != NULL ? own->tolerance : choice->tolerance;
}

static bool all_matched(const Patterns *patterns, const char *option, const Words *seen,
                        Error *error) {
    for (size_t i = 0; i < patterns->count; i++) {
        const char *text = patterns->items[i].text;
        if (!patterns->items[i].matched) {
            AUTO_FREE char *hint = words_have(seen, text)
                                       ? copy_of("--position makes that column a position")
                                       : suggestion(text, seen);
            return fail(error, "%s %s matches no field of the reference; %s", option, text, hint);
        }
    }
    return true;
}

bool choice_all_matched(const Choice *choice, Error *error) {
    return all_matched(&choice->only, "--field", &choice->seen, error) &&
           all_matched(&choice->ignored, "--ignore", &choice->seen, error) &&
           all_matched(&choice->own_tolerances, "--tolerance", &choice->seen, error);
}
