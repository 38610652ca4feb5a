#include "harness/mutation/report.h"

#include "harness/base/files.h"
#include "reports/render/terminal.h"

#include <math.h>

static const char *const GROUPS[] = {"named", "generated", "all"};

cJSON *mutation_create(void) {
    cJSON *report = cJSON_CreateObject();
    json_put_number(report, "format", 1.0);
    json_put_text(report, "generator", "machgate");
    json_put_object(report, "scores");
    return report;
}

bool mutant_caught_by_then(const cJSON *mutant) {
    const char *then = json_text(mutant, "then");
    return same_text(then, "failed") || same_text(then, "timed out");
}

bool mutant_survived(const cJSON *mutant) {
    return same_text(json_text(mutant, "status"), "survived") && !mutant_caught_by_then(mutant);
}

static bool is_built(const cJSON *mutant) {
    return !same_text(json_text(mutant, "status"), "not built");
}

bool mutant_is_labelled(const cJSON *mutant) {
    return is_built(mutant) && json_count(json_get(mutant, "stages")) > 0;
}

bool mutant_is_diagnosed(const cJSON *mutant) {
    JSON_EACH(stage, json_get(mutant, "stages")) {
        if (same_text(json_string(stage), json_text(json_get(mutant, "finding"), "stage"))) {
            return true;
        }
    }
    return false;
}

static void tally(cJSON *counts, const char *key, bool counted) {
    json_put_number(counts, key, (double)(json_size(counts, key) + counted));
}

/* With NULL for the mutant, it only makes each count exist. A listed mutant is harmless only if it
 * survived everything. */
static void tally_mutant(cJSON *score, const cJSON *mutant) {
    tally(score, "not_built", !is_built(mutant));
    tally(score, "built", mutant != NULL && is_built(mutant));
    tally(score, "caught", same_text(json_text(mutant, "status"), "caught"));
    tally(score, "unpinned", json_flag(mutant, "unpinned"));
    tally(score, "harmless", mutant_survived(mutant) && json_text(mutant, "harmless")[0] != '\0');
    tally(score, "then", mutant_caught_by_then(mutant));
    tally(score, "together", json_flag(mutant, "unpinned") || mutant_caught_by_then(mutant));
}

static void score_diagnosis(cJSON *report) {
    size_t labelled = 0;
    size_t right = 0;
    JSON_EACH(mutant, json_get(report, "mutants")) {
        labelled += mutant_is_labelled(mutant);
        right += mutant_is_diagnosed(mutant);
    }
    cJSON *diagnosis = json_put_object(report, "diagnosis");
    json_put_number(diagnosis, "labelled", (double)labelled);
    json_put_number(diagnosis, "right", (double)right);
}

void mutation_score(cJSON *report) {
    for (size_t g = 0; g < 3; g++) {
        cJSON *score = json_put_object(json_get(report, "scores"), GROUPS[g]);
        tally_mutant(score, NULL);
        JSON_EACH(mutant, json_get(report, "mutants")) {
            if (g == 2 || (json_text(mutant, "name")[0] != '\0') == (g == 0)) {
                tally_mutant(score, mutant);
            }
        }
    }
    if (json_flag(report, "thorough")) {
        score_diagnosis(report);
    }
}

/* Rounded down, so that no score is shown as one that it did not reach. */
Numeral score_text(const cJSON *score, const char *caught, bool less_harmless) {
    const double total =
        json_number(score, "built") - (less_harmless ? json_number(score, "harmless") : 0.0);
    Numeral text = {"none"};
    if (total > 0.0) {
        snprintf(text.text, sizeof text.text, "%.1f%% (%.0f of %.0f)",
                 floor(1000.0 * json_number(score, caught) / total) / 10.0,
                 json_number(score, caught), total);
    }
    return text;
}

static char *verdict_of_cases(const cJSON *outcome) {
    const bool unpinned = json_flag(outcome, "unpinned");
    JSON_EACH(by, json_get(outcome, "by")) {
        if (json_flag(by, "pinned") != unpinned) {
            return formatted("caught %sby %s › %s", unpinned ? "" : "only ", json_text(by, "case"),
                             json_text(by, "check"));
        }
    }
    return copy_of(json_text(outcome, "status"));
}

char *mutation_verdict(const cJSON *outcome) {
    const char *then = json_text(outcome, "then");
    if (mutant_caught_by_then(outcome)) {
        return formatted("caught by the second command, which %s", then);
    }
    AUTO_FREE char *verdict = verdict_of_cases(outcome);
    return formatted("%s%s", verdict,
                     same_text(then, "not tested") ? "; the second command could not test it" : "");
}

void mutation_print(FILE *stream, const cJSON *report, const char *folder) {
    const cJSON *scores = json_get(report, "scores");
    for (size_t g = 0; g < 3; g++) {
        const cJSON *score = json_get(scores, GROUPS[g]);
        if (g < 2 &&
            json_equal(score, json_get(scores, "all")) + (json_size(score, "built") == 0) > 0) {
            continue;
        }
        print_line(stream, "%s mutants: %zu built, %zu not built, %zu survivors listed as harmless",
                   GROUPS[g], json_size(score, "built"), json_size(score, "not_built"),
                   json_size(score, "harmless"));
        print_line(stream, "  raw score, with nothing excused:          %s",
                   score_text(score, "together", false).text);
        if (json_text(report, "then")[0] != '\0') {
            print_line(stream, "    caught by the cases:                    %s",
                       score_text(score, "unpinned", false).text);
            print_line(stream, "    caught only by the second command:      %s",
                       score_text(score, "then", false).text);
        }
        print_line(stream, "  the cases, with every check:              %s; less the harmless, %s",
                   score_text(score, "caught", false).text, score_text(score, "caught", true).text);
        print_line(stream, "  the cases, no golden and no pinned value: %s; less the harmless, %s",
                   score_text(score, "unpinned", false).text,
                   score_text(score, "unpinned", true).text);
    }
    const cJSON *diagnosis = json_get(report, "diagnosis");
    if (json_size(diagnosis, "labelled") > 0) {
        print_line(stream,
                   "the first finding names the right stage for %zu of %zu labelled named mutants",
                   json_size(diagnosis, "right"), json_size(diagnosis, "labelled"));
    }
    print_line(stream, "report: %s/mutation.html", folder);
}

bool mutation_retire(const OutFolder *out, Error *error) {
    const bool gone = out_remove(out, "mutation.json", error);
    return out_remove(out, "mutation.html", error) && gone;
}

bool mutation_publish(const OutFolder *out, const cJSON *report, Error *error) {
    AUTO_FREE char *html = render_mutation_html(report);
    AUTO_FREE char *html_path = path_join(out->path, "mutation.html");
    AUTO_FREE char *json_path = path_join(out->path, "mutation.json");
    return out_write_markup(html_path, html, error) && out_write_json(json_path, report, error);
}
