#include "reports/results/results.h"

#include "harness/base/files.h"
#include "harness/base/sorting.h"
#include "reports/results/packing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

cJSON *results_create(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    cJSON *results = cJSON_CreateObject();
    json_put_number(results, "format", RESULTS_FORMAT);
    json_put_text(results, "generator", "machgate");
    json_printf(results, "run_id", "%lld.%09ld-%ld", (long long)now.tv_sec, now.tv_nsec,
                (long)getpid());
    json_put_object(results, "summary");
    json_put_array(results, "findings");
    json_put_array(results, "warnings");
    return results;
}

const char *run_id_of(const cJSON *results, const cJSON *entry) {
    if (json_get(entry, "run_id") != NULL) {
        return json_text(entry, "run_id");
    }
    return json_text(results, json_get(results, "run_id") != NULL ? "run_id" : "started");
}

const char *status_of(const cJSON *item) {
    static const char *const STATUSES[] = {"passed", "failed", "skipped", NULL};
    const int known = position_in(STATUSES, json_text(item, "status"));
    return known >= 0 ? STATUSES[known] : "error";
}

bool has_passed(const cJSON *item) {
    return same_text(json_text(item, "status"), "passed");
}

bool expects_failure(const cJSON *check) {
    return json_text(check, "expect_failure")[0] != '\0';
}

const char *repeat_command(const cJSON *entry, const cJSON *check) {
    return json_text(json_get(check, "command") != NULL ? check : entry, "command");
}

bool fails_unpinned(const cJSON *entry) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (is_failure(check) && !json_flag(check, "pinned")) {
            return true;
        }
    }
    return false;
}

const char *first_run_failure(const cJSON *entry) {
    JSON_EACH(run, json_get(entry, "runs")) {
        if (json_get(run, "failure") != NULL) {
            return json_text(run, "failure");
        }
    }
    return NULL;
}

bool is_failure(const cJSON *item) {
    return same_text(status_of(item), "failed") || same_text(status_of(item), "error");
}

bool is_unjudged(const cJSON *check) {
    return same_text(status_of(check), "error") || json_flag(check, "not_run");
}

void keep_if_closest(cJSON *closest, const cJSON *measurement) {
    const char *subject = path_name(json_text(measurement, "id"));
    const cJSON *rival = json_get(closest, subject);
    if (rival == NULL || json_number(measurement, "margin") < json_number(rival, "margin")) {
        json_put_copy(closest, subject, measurement);
    }
}

static void add_checks(Counts *counts, const cJSON *entry) {
    JSON_EACH(check, json_get(entry, "checks")) {
        const char *status = status_of(check);
        counts->passed += same_text(status, "passed");
        counts->failed += same_text(status, "failed");
        counts->error += same_text(status, "error");
        counts->skipped += same_text(status, "skipped");
        counts->total++;
        counts->expected_failures += same_text(status, "passed") && expects_failure(check);
    }
}

Counts count_checks(const cJSON *entry) {
    Counts counts = {0};
    add_checks(&counts, entry);
    return counts;
}

Counts count_all(const cJSON *results) {
    Counts counts = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        add_checks(&counts, entry);
    }
    return counts;
}

cJSON *results_add_check(cJSON *entry, const char *name, const char *kind, const char *status,
                         const char *message) {
    cJSON *check = json_put_object(json_get(entry, "checks"), NULL);
    json_put_text(check, "name", name);
    json_put_text(check, "kind", kind);
    json_put_text(check, "status", status);
    json_put_text(check, "message", message);
    return check;
}

void results_settle_case(cJSON *entry) {
    const Counts counts = count_checks(entry);
    json_put_text(entry, "status",
                  counts.error > 0    ? "error"
                  : counts.failed > 0 ? "failed"
                  : counts.passed > 0 ? "passed"
                                      : "skipped");
}

int results_exit_code(const cJSON *results) {
    const Counts counts = count_all(results);
    const bool other_shards_run = json_flag(json_get(results, "shard"), "others_run");
    bool refused = counts.total == counts.skipped && !other_shards_run;
    bool failed = counts.failed + counts.error > 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        refused = refused || json_flag(entry, "invalid") || json_flag(entry, "unwritable");
        JSON_EACH(check, json_get(entry, "checks")) {
            failed = failed || is_unjudged(check); /* even if what stopped it failed no check */
        }
    }
    return refused ? 2 : failed ? 1 : 0;
}

bool results_check(const cJSON *results, const char *path, Error *error) {
    if (!json_format_known(results, path, PACKED_RESULTS_FORMAT, error)) {
        return false;
    }
    bool whole = cJSON_IsArray(json_get(results, "cases"));
    JSON_EACH(entry, json_get(results, "cases")) {
        const cJSON *checks = json_get(entry, "checks");
        whole = whole && json_text(entry, "name")[0] != '\0' && cJSON_IsArray(checks) &&
                checks->child != NULL;
        JSON_EACH(check, checks) {
            whole = whole && cJSON_IsObject(check);
        }
    }
    return whole ||
           fail(error,
                "%s: not a result file: it needs \"cases\", each with a \"name\" and \"checks\"",
                path);
}

cJSON *results_read(const char *path, Error *error) {
    AUTO_FREE char *file = is_folder(path) ? path_join(path, "results.json") : copy_of(path);
    cJSON *results = json_read(file, error);
    if (results != NULL &&
        !(results_check(results, file, error) && results_unpack(results, file, error))) {
        cJSON_Delete(results);
        results = NULL;
    }
    JSON_EACH(entry, json_get(results, "cases")) {
        results_settle_case(entry);
    }
    return results;
}

CaseIndex case_index(const cJSON *results) {
    CaseIndex index = {.entries = NEW(cJSON *, json_count(json_get(results, "cases")))};
    JSON_EACH(entry, json_get(results, "cases")) {
        name_index_add(&index.places, json_text(entry, "name"), index.count);
        index.entries[index.count++] = entry;
    }
    return index;
}

cJSON *case_index_find(const CaseIndex *index, const char *name) {
    const size_t place = name_index_find(&index->places, name);
    return place != NOT_INDEXED ? index->entries[place] : NULL;
}

void case_index_free(CaseIndex *index) {
    name_index_free(&index->places);
    free(index->entries);
}

const cJSON *check_named(const cJSON *entry, const char *name) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (same_text(json_text(check, "name"), name)) {
            return check;
        }
    }
    return NULL;
}

int ascending_by(const void *a, const void *b, const char *key) {
    return ORDER_OF(json_number(*(cJSON *const *)a, key), json_number(*(cJSON *const *)b, key));
}

int heaviest_first(const void *a, const void *b) {
    return ascending_by(b, a, "weight");
}

char *measurement_subject(const cJSON *measurement) {
    const char *run = json_text(measurement, "run");
    return formatted("%s%s%s", run, run[0] != '\0' ? ": " : "", json_text(measurement, "what"));
}

Phrase short_commit(const char *commit) {
    const size_t digits = strspn(commit, "0123456789abcdef");
    return phrase("%.*s%s", digits >= 40 ? 10 : (int)digits, commit, commit + digits);
}

int add_change_words(Text *text, double before, double after) {
    const double ratio = after / before;
    const double relative = (after - before) / fabs(before);
    const double hidden = ceil(-log10(fabs(relative)));
    const int digits = (int)fmin(17.0, fmax(4.0, isfinite(hidden) ? hidden + 2.0 : 0.0));
    text_printf(text, "from %s to %s", numeral(before, digits).text, numeral(after, digits).text);
    if (fabs(relative) < 1e-4) {
        text_printf(text, " (a relative change of %s)", numeral(fabs(relative), 2).text);
    } else if (before > 0.0 && ratio > 0.1 && ratio < 10.0) {
        text_printf(text, " (%+.3g%%)", 100.0 * relative);
    } else if (ratio > 0.0 && isfinite(ratio)) { /* it neither changed its sign nor left 0 */
        text_printf(text, " (%s times as much)",
                    numeral(ratio, before < 0.0 ? digits - 1 : 2).text);
    }
    return digits;
}
