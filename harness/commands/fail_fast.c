#include "harness/commands/fail_fast.h"

#include "harness/base/sorting.h"
#include "harness/diagnosis/grouping.h"
#include "harness/truth/reference.h"

#include <stdlib.h>

bool was_cut_short(const Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        if (plan->jobs[i]->abandoned) {
            return true;
        }
    }
    return false;
}

/* The failure that leads the solver's first finding. Its `check` is NULL if there is none. */
static Failure leading_failure(const cJSON *results, const cJSON *of_solver) {
    AUTO_FREE Failure *failures = NULL;
    size_t count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        if (have_same_solver(entry, of_solver) && !json_flag(entry, "invalid") &&
            fails_unpinned(entry)) {
            add_failures_of(entry, &failures, &count);
        }
    }
    if (count == 0) {
        return (Failure){0};
    }
    qsort(failures, count, sizeof *failures, earliest_cause_first);
    return failures[0];
}

/* An audit always names an equation, but a simple problem shows too little. It may name no term, or
 * blame one component only because no other moves. And with more dimensions, a case can tell
 * whether the term is wrong along every axis. */
static bool leaves_nothing_to(const Case *c, const Failure *lead) {
    const cJSON *diagnosis = diagnosis_in(lead);
    if (json_get(diagnosis, "seen_in") == NULL) {
        return is_conclusive(diagnosis);
    }
    return json_get(diagnosis, "term") != NULL && json_get(diagnosis, "component") == NULL &&
           c->dimensions <= json_size(lead->entry, "dimensions");
}

/* Whether a failure of the check is followed by measuring the terms or by studying the error. */
static bool gets_diagnosis(const Check *check) {
    const Case *c = check->c;
    if (check->reference == NULL) {
        return check->kind->compares_with_exact;
    }
    return c->equations != NULL || (c->solver != NULL && check->over != NULL);
}

bool may_name_the_cause(const Plan *plan, const cJSON *results) {
    const Failure lead = leading_failure(results, plan->entry);
    if (lead.check == NULL || leaves_nothing_to(plan->c, &lead) || is_cleared(&lead)) {
        return false;
    }
    /* Only an audit learns anything from a run that breaks down. */
    const bool broke_down = first_run_failure(lead.entry) != NULL;
    const Case *c = plan->c;
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        if (!check->skipped &&
            (check->kind->audits_equations || (!broke_down && gets_diagnosis(check)))) {
            return true;
        }
    }
    return false;
}

static int cheapest_first(const void *a, const void *b) {
    return ORDER_OF((**(Plan * *const *)a)->cost, (**(Plan * *const *)b)->cost);
}

/* The cases run in batches that double in size, so that many cores are soon busy, and yet an answer
 * from a cheap case spares the costly ones. */
bool follow_up_failure(Request *request, const cJSON *results,
                       bool (*is_wanted)(const Plan *plan, const cJSON *results), Error *error) {
    Pool *pool = &request->pool;
    if (pool->stopped != STOPPED_AT_FAILURE) {
        return true;
    }
    pool->stopped = NULL;
    pool->fail_fast = false;
    const size_t total = request->plan_count;
    AUTO_FREE Plan ***places = NEW(Plan **, total);
    AUTO_FREE Plan **batch = NEW(Plan *, total);
    for (size_t p = 0; p < total; p++) {
        places[p] = &request->plans[p];
    }
    qsort(places, total, sizeof *places, cheapest_first);
    for (size_t next = 0, room = 1; next < total && pool->stopped == NULL; room *= 2) {
        size_t count = 0;
        for (; next < total && count < room; next++) {
            if (was_cut_short(*places[next]) && is_wanted(*places[next], results)) {
                batch[count++] = request_plan_again(places[next]);
            }
        }
        if (count > 0 && !pool_run(pool, batch, count, error)) {
            return false;
        }
    }
    return true;
}
