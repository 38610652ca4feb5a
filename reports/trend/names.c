/* What a recorded value is, in words. A record knows it by its id, CASE/CHECK/RUN/SUBJECT, of which
 * each part but the last may have slashes of its own. */
#include "reports/trend/movement.h"

#include <ctype.h>
#include <string.h>

/* The length of the longest start of the id that names a recorded case, or else of its first part.
 */
static size_t case_length(const Record *record, const char *id) {
    size_t length = strcspn(id, "/");
    for (const char *slash = strchr(id, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        AUTO_FREE char *name = formatted("%.*s", (int)(slash - id), id);
        length = track_named(&record->seconds, name) != NULL ? (size_t)(slash - id) : length;
    }
    return length;
}

/* The slash before the run, which is empty or starts with "NAME=". NULL if there is none. */
static const char *slash_before_run(const char *check) {
    for (const char *slash = strchr(check, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        const size_t name = strcspn(slash + 1, "=/ ");
        if (slash[1] == '/' || (slash[1 + name] == '=' && strchr(slash + 1, '/') != NULL)) {
            return slash;
        }
    }
    return NULL;
}

/* For a record that lacks the words: "l2-error-u" becomes "l2 error u", and 1e-06 stays whole. */
static char *subject_as_words(const char *subject) {
    char *words = copy_of(subject);
    for (char *dash = strchr(words, '-'); dash != NULL; dash = strchr(dash + 1, '-')) {
        *dash = isdigit((unsigned char)dash[1]) ? '-' : ' ';
    }
    return words;
}

char *track_words(const Record *record, const Track *track) {
    const char *id = track->name;
    const char *after_case = id + case_length(record, id);
    const char *before_run = *after_case != '\0' ? slash_before_run(after_case + 1) : NULL;
    if (before_run == NULL) {
        return copy_of(id);
    }
    const char *before_subject = strrchr(id, '/');
    const int run = (int)(before_subject - before_run - 1);
    AUTO_FREE char *what =
        track->what != NULL ? copy_of(track->what) : subject_as_words(before_subject + 1);
    return formatted("%.*s › %.*s: %s%s%.*s", (int)(after_case - id), id,
                     (int)(before_run - after_case - 1), after_case + 1, what,
                     run > 0 ? ", with " : "", run, before_run + 1);
}
