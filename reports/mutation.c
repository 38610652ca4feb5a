#include "reports/mutation.h"

#include "harness/base/files.h"
#include "reports/terminal.h"

#include <math.h>

static const char *const GROUPS[] = {"named", "generated", "all"};

cJSON *mutation_create(void) {
    cJSON *report = cJSON_CreateObject();
    json_put_number(report, "format", 1.0);
    json_put_text(report, "generator", "machgate");
    json_put_object(report, "scores");
    return report;
}

/* A listed mutant is left out only if it survived every check. One that was caught was not
 * harmless. */
void mutation_score(cJSON *report) {
    static const char *const COUNTS[] = {"not_built", "built", "caught", "unpinned", "harmless"};
    for (size_t g = 0; g < 3; g++) {
        double counts[5] = {0.0};
        JSON_EACH(mutant, json_get(report, "mutants")) {
            const char *status = json_text(mutant, "status");
            if (g == 2 || (json_text(mutant, "name")[0] != '\0') == (g == 0)) {
                counts[!same_text(status, "not built")]++;
                counts[2] += same_text(status, "caught");
                counts[3] += json_flag(mutant, "unpinned");
                counts[4] +=
                    same_text(status, "survived") && json_text(mutant, "harmless")[0] != '\0';
            }
        }
        cJSON *score = json_put_object(json_get(report, "scores"), GROUPS[g]);
        for (size_t i = 0; i < 5; i++) {
            json_put_number(score, COUNTS[i], counts[i]);
        }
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

char *mutation_verdict(const cJSON *outcome) {
    const bool unpinned = json_flag(outcome, "unpinned");
    JSON_EACH(by, json_get(outcome, "by")) {
        if (json_flag(by, "pinned") != unpinned) {
            return formatted("caught %sby %s › %s", unpinned ? "" : "only ", json_text(by, "case"),
                             json_text(by, "check"));
        }
    }
    return copy_of(json_text(outcome, "status"));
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
        print_line(stream, "  score with every check:                  %s; less the harmless, %s",
                   score_text(score, "caught", false).text, score_text(score, "caught", true).text);
        print_line(stream, "  score with no golden and no pinned value: %s; less the harmless, %s",
                   score_text(score, "unpinned", false).text,
                   score_text(score, "unpinned", true).text);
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
