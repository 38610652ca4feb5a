/* What several reports say in the same words. */
#include "reports/render/render.h"

#include "reports/render/review.h"

#include <math.h>

const char *verdict_word(Counts counts) {
    return counts.failed + counts.error > 0 ? "FAILED"
           : counts.passed > 0              ? "PASSED"
                                            : "NOTHING RAN";
}

Phrase counts_line(Counts counts) {
    return phrase(counts.skipped > 0 ? "%zu passed, %zu failed, %zu skipped"
                                     : "%zu passed, %zu failed",
                  counts.passed, counts.failed + counts.error, counts.skipped);
}

char *counts_in_full(Counts counts) {
    const size_t expected = counts.expected_failures;
    return expected == 0
               ? copy_of(counts_line(counts).text)
               : formatted("%s (%zu of the passes %s)", counts_line(counts).text, expected,
                           expected == 1 ? "is an expected failure" : "are expected failures");
}

const char *no_baseline_line(const cJSON *results) {
    return json_get(results, "request") != NULL
               ? "There is no baseline, so this does not say what moved or whether a bound was "
                 "loosened."
               : "";
}

/* Merged results have only the request of their first part, so the checks are counted too. */
static void add_left_out_by_check(Text *line, const cJSON *results, size_t count) {
    AUTO(words_free) Words parts = json_words(json_get(json_get(results, "request"), "check"));
    if (parts.count > 0) {
        AUTO_FREE char *joined = words_joined(&parts, "\" and \"");
        text_printf(line, "Only the checks with \"%s\" in their name were run (--check).", joined);
    } else if (count > 0) {
        text_printf(line, "Left out by --check: %zu check%s.", count, plural(count));
    }
}

static void add_left_out_by_without(Text *line, const cJSON *counts) {
    if (counts->child != NULL) {
        text_join(line, " ", "Left out by --without: ");
    }
    JSON_EACH(count, counts) {
        text_printf(line, "%s (%.0f check%s)%s", count->string, count->valuedouble,
                    count->valuedouble > 1.0 ? "s" : "", count->next != NULL ? ", " : ".");
    }
}

char *left_out_line(const cJSON *results) {
    size_t unselected = 0;
    AUTO_JSON cJSON *without = cJSON_CreateObject(); /* a count for each kind */
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            const char *kind = json_text(check, "without");
            if (kind[0] != '\0') {
                json_put_number(without, kind, 1.0 + (double)json_size(without, kind));
            }
            unselected += json_flag(check, "unselected");
        }
    }
    Text line = {0};
    add_left_out_by_check(&line, results, unselected);
    add_left_out_by_without(&line, without);
    return text_take(&line);
}

size_t closest_passes(const cJSON *results, Located *closest, size_t most) {
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            const double margin = json_number(check, "margin");
            const double to_beat =
                count < most ? INFINITY : json_number(closest[most - 1].check, "margin");
            if (has_passed(check) && margin < to_beat) {
                count += count < most;
                size_t at = count - 1;
                for (; at > 0 && json_number(closest[at - 1].check, "margin") > margin; at--) {
                    closest[at] = closest[at - 1];
                }
                closest[at] = (Located){entry, check};
            }
        }
    }
    return count;
}

Located finding_check(const CaseIndex *index, const cJSON *item) {
    const cJSON *entry = case_index_find(index, json_text(item, "case"));
    return (Located){entry, check_named(entry, json_text(item, "check"))};
}

Numeral margin_text(double margin) {
    return isnan(margin) ? (Numeral){"–"} : numeral(margin, 3);
}

char *failure_details(const cJSON *entry, const cJSON *check, size_t most) {
    Text text = {0};
    size_t count = 0;
    JSON_EACH(measurement, json_get(check, "measurements")) {
        if (is_failure(measurement) && count++ < most) {
            text_join(&text, "\n", json_text(measurement, "text"));
        }
    }
    if (count > most) {
        text_printf(&text, "\nand %zu more", count - most);
    }
    if (count == 0 || expects_failure(check)) {
        text.length = 0;
        text_add(&text, json_text(check, "message"));
    }
    if (json_text(check, "claim")[0] != '\0' &&
        !same_text(json_text(check, "kind"), CASE_FILE_KIND)) {
        text_printf(&text, "\nclaim: %s", json_text(check, "claim"));
    }
    if (json_text(entry, "command")[0] != '\0') {
        const char *command = repeat_command(entry, check);
        text_printf(&text, "\n%s: %s",
                    runs_shrunk_problem(entry, command) ? SHRUNK_REPEAT : "repeat", command);
    }
    return text_take(&text);
}
