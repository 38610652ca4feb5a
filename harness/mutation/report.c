#include "harness/mutation/report.h"

#include "harness/coverage/coverage.h"
#include "harness/running/provenance.h"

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
    AUTO(words_free) Words stages = json_words(json_get(mutant, "stages"));
    return words_have(&stages, json_text(json_get(mutant, "finding"), "stage"));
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

static cJSON *add_mutant(cJSON *list, const Mutant *m) {
    cJSON *entry = json_put_copy(list, NULL, m->outcome);
    json_put_text(entry, "id", m->id.text);
    json_put_text(entry, "name", m->name != NULL ? m->name : "");
    json_put_text(entry, "description", m->description);
    json_put_words(entry, "stages", &m->stages);
    json_put_text(entry, "harmless", m->harmless != NULL ? m->harmless : "");
    cJSON *edits = json_put_array(entry, "edits");
    for (const Edit *edit = m->edits; edit < m->edits + m->edit_count; edit++) {
        cJSON *change = json_put_object(edits, NULL);
        json_put_text(change, "file", edit->file);
        json_put_number(change, "line", (double)edit->line);
        json_put_text(change, "was", edit->was);
        json_put_text(change, "now", edit->now);
    }
    return entry;
}

cJSON *mutation_report(const Campaign *campaign, const char *shard, const Words *without) {
    cJSON *report = cJSON_Parse("{\"format\": 1, \"generator\": \"machgate\"}");
    cJSON *scores = json_put_object(report, "scores");
    tally_mutant(json_put_object(scores, "named"), NULL);
    tally_mutant(json_put_object(scores, "generated"), NULL);
    tally_mutant(json_put_object(scores, "all"), NULL);
    provenance_add(report, campaign->tree->root);
    json_put_text(report, "shard", shard);
    json_put_text(report, "then", campaign->then != NULL ? campaign->then : "");
    json_put_flag(report, "thorough", campaign->thorough);
    json_put_words(report, "without", without);
    cJSON *list = json_put_array(report, "mutants");
    AUTO_JSON cJSON *diagnosis = cJSON_Parse("{\"labelled\": 0, \"right\": 0}");
    for (size_t i = 0; i < campaign->mutants->count; i++) {
        const Mutant *mutant = &campaign->mutants->items[i];
        const cJSON *entry = add_mutant(list, mutant);
        tally_mutant(json_get(scores, mutant->name != NULL ? "named" : "generated"), entry);
        tally_mutant(json_get(scores, "all"), entry);
        tally(diagnosis, "labelled", mutant_is_labelled(entry));
        tally(diagnosis, "right", mutant_is_diagnosed(entry));
    }
    json_put_copy(report, "diagnosis", campaign->thorough ? diagnosis : NULL);
    return report;
}

Phrase score_text(const cJSON *score, const char *caught, bool less_harmless) {
    const size_t total =
        json_size(score, "built") - (less_harmless ? json_size(score, "harmless") : 0);
    return total > 0 ? share_text((Share){json_size(score, caught), total}) : phrase("none");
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

void mutation_print(const cJSON *report, const char *folder) {
    const cJSON *all = json_get(json_get(report, "scores"), "all");
    JSON_EACH(score, json_get(report, "scores")) {
        if (score != all && (json_equal(score, all) || json_size(score, "built") == 0)) {
            continue;
        }
        print_line(stdout, "%s mutants: %zu built, %zu not built, %zu survivors listed as harmless",
                   score->string, json_size(score, "built"), json_size(score, "not_built"),
                   json_size(score, "harmless"));
        print_line(stdout, "  raw score, with nothing excused:          %s",
                   score_text(score, "together", false).text);
        if (json_text(report, "then")[0] != '\0') {
            print_line(stdout, "    caught by the cases:                    %s",
                       score_text(score, "unpinned", false).text);
            print_line(stdout, "    caught only by the second command:      %s",
                       score_text(score, "then", false).text);
        }
        print_line(stdout, "  the cases, with every check:              %s; less the harmless, %s",
                   score_text(score, "caught", false).text, score_text(score, "caught", true).text);
        print_line(stdout, "  the cases, no golden and no pinned value: %s; less the harmless, %s",
                   score_text(score, "unpinned", false).text,
                   score_text(score, "unpinned", true).text);
    }
    const cJSON *diagnosis = json_get(report, "diagnosis");
    if (json_size(diagnosis, "labelled") > 0) {
        print_line(stdout,
                   "the first finding names the right stage for %zu of %zu labelled named mutants",
                   json_size(diagnosis, "right"), json_size(diagnosis, "labelled"));
    }
    print_line(stdout, "report: %s/mutation.html", folder);
}
