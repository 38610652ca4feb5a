#include "harness/mutation/trying.h"

#include "reports/results/results.h"

#include <stdlib.h>

/* Each `run` reads all of its cases before it solves any, so the groups are run in batches. A batch
 * takes as long as all before it together, and this many seconds more. */
static const double FIRST_BATCH_SECONDS = 0.03;

static bool is_settled(const cJSON *outcome) {
    return json_flag(outcome, "unpinned") || same_text(json_text(outcome, "status"), "not built");
}

/* Adds what the last run of cases found. */
static bool take_results(const Bench *bench, Mutant *mutant, Error *error) {
    AUTO_JSON cJSON *results = results_read(bench->results, IGNORED_ERROR);
    AUTO_FREE char *why = formatted("the cases could not be run on the mutant at %s:%zu",
                                    mutant->edits[0].file, mutant->edits[0].line);
    return outcome_add_results(&mutant->outcome, results,
                               runs_every_case(bench->campaign, mutant)) ||
           bench_fail(bench, why, error);
}

static void note_catch(const CaseGroups *groups, CaseOrder *order, size_t place) {
    JSON_EACH(by, json_get(order->mutants->items[place].outcome, "by")) {
        for (size_t group = 0; !json_flag(by, "pinned") && group < groups->count; group++) {
            if (words_have(&groups->items[group].names, json_text(by, "case"))) {
                order_note_catch(order, place, group);
                return;
            }
        }
    }
}

static bool run_in_batches(Bench *bench, const CaseGroups *groups, CaseOrder *order, size_t place,
                           Error *error) {
    Mutant *mutant = &bench->campaign->mutants->items[place];
    AUTO_FREE size_t *places = NEW(size_t, groups->count);
    const size_t count = order_groups(order, place, groups, places);
    double seconds = 0.0;
    for (size_t next = 0; next < count && !is_settled(mutant->outcome);) {
        const size_t first = next;
        const double limit = 2.0 * seconds + FIRST_BATCH_SECONDS;
        do {
            seconds += groups->items[places[next++]].seconds;
        } while (next < count && seconds + groups->items[places[next]].seconds <= limit);
        if (!run_groups(bench, groups, places + first, next - first, error) ||
            !take_results(bench, mutant, error)) {
            return false;
        }
    }
    note_catch(groups, order, place);
    return true;
}

/* What the second command, which has just run, made of the mutant. */
static const char *then_word(const Bench *bench) {
    if (bench->timed_out || bench_declines(bench)) {
        return bench->timed_out ? "timed out" : "not tested";
    }
    return bench->status == 0 ? "passed" : "failed";
}

bool try_mutant(Rebuilder *r, const CaseGroups *groups, CaseOrder *order, size_t place,
                Error *error) {
    Bench *bench = r->bench;
    const Campaign *campaign = bench->campaign;
    Mutant *mutant = &campaign->mutants->items[place];
    if (!rebuilder_build(r, mutant, error)) {
        return false;
    }
    if (bench->status != 0) {
        mutant->outcome = outcome_not_built();
        return true;
    }
    mutant->outcome = outcome_survived();
    const bool ran = runs_every_case(campaign, mutant)
                         ? bench_run_some_cases(bench, &campaign->arguments, error) &&
                               take_results(bench, mutant, error)
                         : run_in_batches(bench, groups, order, place, error);
    if (!ran || campaign->then == NULL || is_settled(mutant->outcome)) {
        return ran;
    }
    if (!rebuilder_run_then(r, error)) {
        return false;
    }
    json_put_text(mutant->outcome, "then", then_word(bench));
    return true;
}
