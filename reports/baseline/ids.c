/* A measurement's id is CASE/CHECK/RUN/SUBJECT. Results from before there were ids have only the
 * words of each sentence, and the subjects of that time's checks were chosen to follow from those.
 */
#include "reports/baseline/changes.h"

#include <string.h>

/* The words from here on only quote keys. */
static size_t length_before_quotes(const char *what) {
    static const char *const QUOTING[] = {
        " less its mean", " on x = ",    " on y = ",    " on z = ",      " where ",
        " at t = ",       " up to t = ", " at the end", " over the run", " to its first value"};
    size_t length = strlen(what);
    for (size_t i = 0; i < COUNT(QUOTING); i++) {
        const char *found = strstr(what, QUOTING[i]);
        length = found != NULL && (size_t)(found - what) < length ? (size_t)(found - what) : length;
    }
    return length;
}

static void add_subject_of_words(Text *text, const char *what) {
    static const char *const SMALL[] = {"the",  "of",        "from",    "to",       "in",
                                        "any",  "norm",      "largest", "budget's", "step's",
                                        "over", "theorem's", "run",     "with",     NULL};
    const char *end = what + length_before_quotes(what);
    const char *joint = "";
    bool in_sweep = false; /* "n=8 to 16", whose values may be any text */
    for (const char *at = what; at < end; at += *at == ' ') {
        const int length = (int)strcspn(at, " ");
        AUTO_FREE char *word = formatted("%.*s", length, at);
        if (in_sweep && same_text(word, "to")) {
            joint = "-";
        } else if (in_sweep || position_in(SMALL, word) < 0) {
            text_printf(text, "%s%s", joint, word);
            in_sweep = in_sweep || strchr(word, '=') != NULL;
            joint = in_sweep ? " " : "-";
        }
        at += length;
    }
}

void add_subject_id(Text *text, const char *case_name, const char *check_name,
                    const cJSON *measurement) {
    const char *id = json_text(measurement, "id");
    const size_t before = strlen(case_name) + strlen(check_name) +
                          strlen(json_text(measurement, "run")) + strlen("///");
    const char *what = json_text(measurement, "what");
    if (strlen(id) > before) {
        text_add(text, id + before);
    } else if (same_text(what, "the least density of any row of the history")) {
        text_add(text, "least-density-step");
    } else {
        add_subject_of_words(text, what);
    }
}
