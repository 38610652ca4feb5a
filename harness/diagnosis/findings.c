#include "harness/diagnosis/findings.h"

#include "harness/data/numerics/site.h"
#include "harness/diagnosis/conditions.h"
#include "harness/diagnosis/doubts.h"
#include "harness/diagnosis/identities.h"

#include <stdlib.h>
#include <string.h>

/* What a lead with no diagnosis suggests. It may add nothing. */
static void add_suggestion(Text *text, const Group *g, cJSON *finding) {
    const Failure *lead = g->members[0];
    const CheckKind *kind = kind_in_results(lead->check);
    if (lead->stage != NULL && lead->stage->file != NULL) {
        text_printf(text, "%s (%s)", lead->stage->words, lead->stage->file);
        json_put_text(finding, "file", lead->stage->file);
    } else if (lead->stage != NULL) {
        text_add(text, lead->stage->words);
    } else if (is_inconclusive(lead->check) || add_guess_from_misses(text, g, finding)) {
        return; /* after an inconclusive check, the solver may be right */
    } else if (lead->cause == kind->cause && kind->hint != NULL) {
        const char *hint = kind->hint(json_get(lead->check, "keys"));
        text_add(text, hint != NULL ? hint : "");
    }
}

/* The worst point is left out if the message has it already. */
static void add_places(Text *text, const char *places) {
    const char *worst = strstr(places, MOST_IN);
    const bool is_said = worst != NULL && strstr(text->data, worst + strlen(MOST_IN)) != NULL;
    text_printf(text, "; the error sits %.*s",
                (int)(is_said ? (size_t)(worst - places) : strlen(places)), places);
}

/* Says what the lead shows, and copies into the finding what is known of the cause. */
static void add_lead_words(Text *text, const Group *g, cJSON *finding) {
    static const char *const COPIED[] = {
        "stage",    "equation",     "component", "term", "factor", "uncertainty", "terms",
        "constant", "alternatives", "confirmed", "axis", "step",   "places",      "file"};
    const Failure *lead = g->members[0];
    const cJSON *diagnosis = json_get(lead->check, "diagnosis");
    const cJSON *source = diagnosis != NULL ? diagnosis : lead->check;
    const char *message = json_text(lead->check, "message");
    for (size_t k = 0; k < COUNT(COPIED); k++) {
        json_put_copy(finding, COPIED[k], json_get(source, COPIED[k]));
    }
    if (lead->contradicted_by != NULL) {
        text_printf(text, "%s%s But the failure of %s points elsewhere.",
                    is_a_guess(diagnosis) ? "" : "a guess: ", json_text(diagnosis, "text"),
                    json_text(lead->contradicted_by, "name"));
        json_put_flag(finding, "confirmed", false);
        return;
    }
    if (diagnosis != NULL) {
        text_add(text, json_text(diagnosis, "text"));
        return;
    }
    add_suggestion(text, g, finding);
    text_add(text, text->length > 0 ? ": " : "");
    text_printf(text, "in %s › %s, %.*s", json_text(lead->entry, "name"),
                json_text(lead->check, "name"), (int)strcspn(message, "\n"), message);
    if (json_get(finding, "places") != NULL) {
        add_places(text, json_text(finding, "places"));
    }
}

/* A failed build or prerequisite has nothing to do with the checks that it kept from running. */
static void add_unstarted_words(Text *text, const Group *g) {
    const char *failure = first_run_failure(g->members[0]->entry);
    AUTO(words_free) Words cases = {0};
    for (size_t i = 0; i < g->count; i++) {
        words_add_once(&cases, json_text(g->members[i]->entry, "name"));
    }
    failure = failure != NULL ? failure : "";
    text_printf(text, "%.*s. So %s", (int)strcspn(failure, "\n"), failure,
                json_text(g->members[0]->entry, "name"));
    if (cases.count > 1) {
        text_printf(text, " and %zu more case%s", cases.count - 1, plural(cases.count - 1));
    }
    text_add(text, " could not run.");
}

/* Ends the last sentence, and counts the checks. */
static void add_count(Text *text, size_t count) {
    const bool is_ended = ends_with(text_string(text), ".") || ends_with(text_string(text), "?");
    if (count > 1) {
        text_printf(text, "%s %zu checks fail with it.", is_ended ? "" : ";", count);
    } else if (!is_ended) {
        text_add(text, ".");
    }
}

/* A parameter that matters says where to look, and the time stepping says for what. */
static void add_timing(Text *text, const Group *g) {
    for (size_t i = 1; is_in(g->members[0], IN_A_SETTING) && i < g->count; i++) {
        const Failure *f = g->members[i];
        if (is_in(f, IN_TIME_STEPPING) && is_inferred(f)) {
            text_printf(text,
                        " In %s the order returns with a steady solution, so a guess is that some "
                        "value is out of date, or taken at the wrong time.",
                        json_text(f->entry, "name"));
            return;
        }
    }
}

/* The case whose shrunk problem has the fewest axes, and then the fewest needs. */
static const cJSON *case_with_smallest(const Group *g) {
    const cJSON *best = NULL;
    size_t least = 0;
    for (size_t i = 0; i < g->count; i++) {
        const cJSON *entry = g->members[i]->entry;
        const cJSON *smallest = json_get(entry, "smallest");
        const size_t size =
            1000 * json_size(entry, "dimensions") + json_count(json_get(smallest, "needs"));
        if (smallest != NULL && g->members[i]->cause == g->members[0]->cause &&
            g->members[i]->stage == g->members[0]->stage &&
            same_text(json_text(smallest, "check"), json_text(g->members[i]->check, "name")) &&
            (best == NULL || size < least)) {
            best = entry;
            least = size;
        }
    }
    return best;
}

/* Shrinking finds one small problem that fails. Others may well fail too. */
static void add_example(Text *text, const Failure *lead, const cJSON *entry) {
    const cJSON *smallest = json_get(entry, "smallest");
    const bool has_needs = json_first(json_get(smallest, "needs")) != NULL;
    text_printf(text, " %s %s.", has_needs ? "The smallest example found is the one" : "It shows",
                json_text(smallest, "text"));
    if (entry != lead->entry) {
        text_printf(text, " That example is from %s, and the rest of this finding from %s.",
                    json_text(entry, "name"), json_text(lead->entry, "name"));
    }
}

static void add_finding(cJSON *results, const Group *g) {
    const Failure *lead = g->members[0];
    const cJSON *shrunk_case = case_with_smallest(g);
    const cJSON *smallest = json_get(shrunk_case, "smallest");
    cJSON *finding = json_put_object(json_get(results, "findings"), NULL);
    AUTO(text_free) Text text = {0};
    if (lead->stage != NULL && lead->stage->name != NULL) {
        json_put_text(finding, "stage", lead->stage->name);
    }
    if (lead->failed_build != NULL) {
        json_put_text(finding, "build", lead->failed_build);
    }
    if (lead->failed_build != NULL || lead->failed_prerequisite != NULL) {
        add_unstarted_words(&text, g);
    } else {
        add_lead_words(&text, g, finding);
        add_count(&text, g->count);
        add_timing(&text, g);
        add_what_is_conserved(&text, lead, results);
    }
    add_conditions(&text, lead, results);
    if (smallest != NULL) {
        add_example(&text, lead, shrunk_case);
        json_put_copy(finding, "needs", json_get(smallest, "needs"));
    }
    json_put_text(finding, "text", text.data);
    json_put_text(finding, "command",
                  smallest != NULL ? json_text(smallest, "command")
                                   : repeat_command(lead->entry, lead->check));
    cJSON *checks = json_put_array(finding, "checks");
    for (size_t i = 0; i < g->count; i++) {
        cJSON *item = json_put_object(checks, NULL);
        json_put_text(item, "case", json_text(g->members[i]->entry, "name"));
        json_put_text(item, "check", json_text(g->members[i]->check, "name"));
    }
}

static void add_findings(cJSON *results) {
    AUTO_FREE Failure *failures = NULL;
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        add_failures_of(entry, &failures, &count);
    }
    if (count > 1) {
        raise_doubts(failures, count);
        qsort(failures, count, sizeof *failures, earliest_cause_first);
    }
    AUTO(groups_free) Groups groups = groups_of(failures, count);
    json_put_array(results, "findings");
    for (size_t g = 0; g < groups.count; g++) {
        add_finding(results, &groups.items[g]);
    }
}

void results_settle(cJSON *results) {
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            if (kind_in_results(check)->has_gauge) {
                json_put_flag(check, "gauge", true);
            }
        }
    }
    const Counts counts = count_all(results);
    cJSON *summary = json_put_object(results, "summary");
    json_put_number(summary, "passed", (double)counts.passed);
    json_put_number(summary, "failed", (double)counts.failed);
    json_put_number(summary, "error", (double)counts.error);
    json_put_number(summary, "skipped", (double)counts.skipped);
    add_findings(results);
}
