#include "harness/running/plan.h"

#include "harness/base/memory.h"
#include "harness/checks/kind.h"
#include "harness/euler/reference.h"

#include <stdlib.h>
#include <string.h>

/* An audited step costs about this many plain ones, and a step with CHOLMOD this many. */
static const double AUDIT_COST = 5.0;
static const double CHOLMOD_COST = 6.0;

static Plan *plan_create(Case *c) {
    Plan *plan = NEW(Plan, 1);
    plan->c = c;
    plan->solutions = NEW(Solution *, c->run_count);
    return plan;
}

static Job *job_for(Plan *plan, const Run *run, Variant variant, const Check *check) {
    Solution *existing = solution_find(plan->solutions[run->index], variant, check);
    if (existing != NULL) {
        return (Job *)existing;
    }
    Job *job = *APPEND(plan->jobs, plan->job_count) = NEW(Job, 1);
    job->plan = plan;
    job->order.solution =
        (Solution){plan->c, run, variant, check, .next = plan->solutions[run->index]};
    plan->solutions[run->index] = &job->order.solution;
    case_bind(plan->c, run->index);
    job->cost = variant == VARIANT_REFERENCE
                    ? reference_cost(plan->c, run, json_get(check->node, "against"))
                    : run->cost * (variant == VARIANT_CHOLMOD ? CHOLMOD_COST : 1.0);
    return job;
}

static void add_needs(Plan *plan, const Check *check, const Run *run) {
    const Needs needs = check_needs(check);
    Job *main = job_for(plan, run, VARIANT_MAIN, check);
    main->order.audit.budget = main->order.audit.budget || needs.audit.budget;
    main->order.audit.residuals = main->order.audit.residuals || needs.audit.residuals;
    case_bind(plan->c, run->index);
    main->order.keeps_start = main->order.keeps_start || check_time_index(plan->c, check, run) == 0;
    for (Variant variant = VARIANT_MAIN; variant < VARIANTS; variant++) {
        if (needs.variants >> variant & 1U) {
            Job *job = job_for(plan, run, variant, check);
            job->after = variant == VARIANT_LIMIT ? main : NULL;
            job->unpinned = job->unpinned || !check_is_pinned(check);
        }
    }
}

static Plan *add_up(Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        const AuditScope audit = job->order.audit;
        const Solution *limit =
            solution_find(plan->solutions[job->order.solution.run->index], VARIANT_LIMIT, NULL);
        const bool awaited = limit != NULL && job->order.solution.variant == VARIANT_MAIN;
        job->cost *= audit.budget || audit.residuals ? AUDIT_COST : 1.0;
        job->urgency = job->cost + (awaited ? ((const Job *)limit)->cost : 0.0);
        plan->cost += job->cost;
    }
    plan->unfinished = plan->job_count;
    return plan;
}

Plan *plan_for_checks(Case *c) {
    Plan *plan = plan_create(c);
    for (size_t r = 0; case_is_valid(c) && r < c->run_count; r++) {
        for (size_t i = 0; i < c->check_count; i++) {
            if (check_selects(c, &c->checks[i], r)) {
                add_needs(plan, &c->checks[i], &c->runs[r]);
            }
        }
    }
    return add_up(plan);
}

Plan *plan_for_user(Case *c) {
    Plan *plan = plan_create(c);
    for (size_t r = 0; r < c->run_count; r++) {
        job_for(plan, &c->runs[r], VARIANT_MAIN, NULL)->order.for_user = true;
    }
    return add_up(plan);
}

void plan_free(Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        Solution *solution = &plan->jobs[i]->order.solution;
        solution_unload(solution);
        notes_free(&solution->notes);
        free(solution->folder);
        free(solution->failure);
        free(plan->jobs[i]);
    }
    free(plan->jobs);
    free(plan->solutions);
    free(plan);
}

typedef struct {
    double cost;
    const char *name;
    size_t index;
} Load;

static int costliest_first(const void *a, const void *b) {
    const Load *first = a;
    const Load *second = b;
    return first->cost != second->cost ? (first->cost < second->cost ? 1 : -1)
                                       : strcmp(first->name, second->name);
}

void assign_shards(Case *const *cases, size_t count, size_t shards, size_t *shard_of) {
    const size_t used = shards < count ? shards : count;
    Load *loads = NEW(Load, count);
    double *totals = NEW(double, used);
    for (size_t i = 0; i < count; i++) {
        Plan *plan = plan_for_checks(cases[i]);
        loads[i] = (Load){plan->cost + 1.0, cases[i]->name, i};
        plan_free(plan);
    }
    qsort(loads, count, sizeof *loads, costliest_first);
    for (size_t i = 0; i < count; i++) {
        size_t lightest = 0;
        for (size_t shard = 1; shard < used; shard++) {
            lightest = totals[shard] < totals[lightest] ? shard : lightest;
        }
        totals[lightest] += loads[i].cost;
        shard_of[loads[i].index] = lightest;
    }
    free(totals);
    free(loads);
}
