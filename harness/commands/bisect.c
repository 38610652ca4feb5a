#include "harness/commands/bisect.h"

#include "harness/base/process.h"

#include <string.h>

/* Only the first line is machgate's own. The solver's log follows it. */
static bool failure_says(const cJSON *run, const char *words) {
    const char *failure = json_text(run, "failure");
    const char *found = strstr(failure, words);
    return found != NULL && found < failure + strcspn(failure, "\n");
}

/* A program that cannot be started is one that the user's own build did not make. */
static bool never_started(const cJSON *run) {
    const bool waits_for_blessing =
        json_get(run, "failed_prerequisite") != NULL && failure_says(run, "record it with: ");
    return json_get(run, "failed_build") != NULL || failure_says(run, "cannot start ") ||
           waits_for_blessing;
}

static bool has_failed_verdict(const cJSON *check) {
    bool failed = same_text(status_of(check), "failed");
    JSON_EACH(measurement, json_get(check, "measurements")) {
        failed = failed || (same_text(status_of(measurement), "failed") && !expects_failure(check));
    }
    return failed;
}

/* An error is the solver's doing if a run broke down, or if all of them ended and their output
 * cannot be judged, as when it has NaN. */
static bool errors_are_the_solvers(const cJSON *entry) {
    if (json_flag(entry, "invalid") || json_flag(entry, "unwritable") ||
        json_flag(entry, "unfinished")) {
        return false;
    }
    bool all_started = true;
    JSON_EACH(run, json_get(entry, "runs")) {
        if (json_get(run, "failure") != NULL && !never_started(run)) {
            return true;
        }
        all_started = all_started && !never_started(run);
    }
    return all_started;
}

bool shows_a_fault(const cJSON *results) {
    JSON_EACH(entry, json_get(results, "cases")) {
        const bool blames_errors = errors_are_the_solvers(entry);
        JSON_EACH(check, json_get(entry, "checks")) {
            if (has_failed_verdict(check) ||
                (is_failure(check) && blames_errors && !json_flag(check, "lacks_reference"))) {
                return true;
            }
        }
    }
    return false;
}

int bisect_exit_code(const cJSON *results) {
    if (shows_a_fault(results)) {
        return EXIT_CHECK_FAILED;
    }
    return results_exit_code(results) == 0 ? 0 : EXIT_CANNOT_TELL;
}
