/* A mutant's outcome, and the journal that keeps it. An outcome has "status" (caught, survived or
 * not built), "unpinned" (caught with no golden and no pinned value) and "by". Those speak of the
 * cases alone. It may also have "then" (failed, timed out, passed or not tested) and "finding". */
#include "harness/base/files.h"
#include "harness/coverage/coverage.h"
#include "harness/mutation/campaign.h"
#include "reports/results/results.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* Every check of a run that broke down is an error, and that is one catch, not many. */
static void add_catches(const cJSON *entry, cJSON *outcome) {
    const char *failure = first_run_failure(entry);
    const char *breakdown =
        failure != NULL && strstr(failure, "timed out") != NULL ? "timeout" : "crash";
    bool breakdown_noted[2] = {false, false};
    JSON_EACH(check, json_get(entry, "checks")) {
        const bool pinned = json_flag(check, "pinned");
        const bool broke = failure != NULL && same_text(status_of(check), "error");
        if (!is_failure(check) || (broke && breakdown_noted[pinned])) {
            continue;
        }
        breakdown_noted[pinned] = breakdown_noted[pinned] || broke;
        cJSON *by = json_put_object(json_get(outcome, "by"), NULL);
        json_put_text(by, "case", json_text(entry, "name"));
        json_put_text(by, "check", broke ? breakdown : json_text(check, "name"));
        json_put_text(by, "kind", broke ? breakdown : json_text(check, "kind"));
        json_put_flag(by, "pinned", pinned);
        json_put_text(outcome, "status", "caught");
        json_put_flag(outcome, "unpinned", json_flag(outcome, "unpinned") || !pinned);
    }
}

/* The builds were made before the cases ran, but one is made again if a run changed its source. */
static bool has_failed_build(const cJSON *results) {
    bool failed = false;
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(run, json_get(entry, "runs")) {
            failed = failed || json_get(run, "failed_build") != NULL;
        }
    }
    return failed;
}

cJSON *outcome_not_built(void) {
    return cJSON_Parse("{\"status\": \"not built\"}");
}

cJSON *outcome_survived(void) {
    return cJSON_Parse("{\"status\": \"survived\", \"unpinned\": false, \"by\": []}");
}

bool outcome_add_results(cJSON **outcome, const cJSON *results, bool with_finding) {
    if (has_failed_build(results)) {
        cJSON_Delete(*outcome);
        *outcome = outcome_not_built();
        return true;
    }
    bool finished = true;
    bool written = results != NULL;
    JSON_EACH(entry, json_get(results, "cases")) {
        written = written && !json_flag(entry, "unwritable");
        finished = finished && !json_flag(entry, "unfinished");
        if (!json_flag(entry, "unfinished")) {
            add_catches(entry, *outcome);
        }
    }
    /* The unchanged copy's cases were valid, so one that no longer is has caught the mutant. */
    const bool is_complete = written && finished && results_exit_code(results) != 2;
    if (!written || !(is_complete || json_flag(*outcome, "unpinned"))) {
        return false;
    }
    const cJSON *first = json_first(json_get(results, "findings"));
    if (with_finding && first != NULL) {
        cJSON *finding = json_put_object(*outcome, "finding");
        json_put_text(finding, "text", json_text(first, "text"));
        json_put_text(finding, "stage", json_text(first, "stage"));
    }
    return true;
}

/* A last line that was cut short does not parse, and its mutant is tried again. */
static size_t recall_line(const char *line, const Mutants *mutants) {
    AUTO_JSON cJSON *record = cJSON_Parse(line);
    const cJSON *outcome = json_get(record, "outcome");
    const bool is_sound = json_number(record, "format") == 1.0 && cJSON_IsObject(outcome);
    const char *id = json_text(record, "id");
    size_t recalled = 0;
    for (Mutant *m = mutants->items; is_sound && m < mutants->items + mutants->count; m++) {
        if (m->outcome == NULL && same_text(m->id.text, id)) {
            m->outcome = cJSON_Duplicate(outcome, true);
            recalled++;
        }
    }
    return recalled;
}

size_t journal_recall(const char *folder, const char *digest, const Mutants *mutants) {
    AUTO(words_free) Words names = {0};
    size_t recalled = 0;
    AUTO_FREE char *prefix = formatted("journal-%s-", digest);
    list_folder(folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        if (!starts_with(names.items[i], prefix)) {
            continue;
        }
        AUTO(words_free) Words lines = source_text(folder, names.items[i]);
        for (size_t n = 0; n < lines.count; n++) {
            recalled += recall_line(lines.items[n], mutants);
        }
    }
    return recalled;
}

/* In one write, since the processes of a campaign share the file. */
bool journal_append(const char *path, const Mutant *mutant, Error *error) {
    AUTO_FREE char *outcome = json_line(mutant->outcome);
    AUTO_FREE char *line =
        formatted("\n{\"format\": 1, \"id\": \"%s\", \"outcome\": %s}", mutant->id.text, outcome);
    const int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    const bool added = file >= 0 && write(file, line, strlen(line)) == (ssize_t)strlen(line);
    const bool closed = file >= 0 && close(file) == 0;
    return (added && closed) || fail(error, "%s: cannot write it: %s", path, strerror(errno));
}
