#include "harness/running/plan.h"

#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

static Plan *plan_create(Case *c) {
    Plan *plan = NEW(Plan, 1);
    plan->c = c;
    plan->solutions = NEW(Solution *, c->run_count);
    return plan;
}

void job_wait_for(Job *job, Job *earlier) {
    for (size_t i = 0; i < job->after_count; i++) {
        if (job->after[i] == earlier) {
            return;
        }
    }
    *APPEND(job->after, job->after_count) = earlier;
}

static Job *job_for(Plan *plan, const Run *run, const Changes *changes) {
    Solution *planned = solution_find(plan->solutions[run->index], changes);
    if (planned != NULL) {
        return (Job *)planned; /* a job starts with its solution */
    }
    Job *job = *APPEND(plan->jobs, plan->job_count) = NEW(Job, 1);
    *job =
        (Job){.solution = {.solve = solve_of(run, changes, 0), .next = plan->solutions[run->index]},
              .plan = plan};
    job->solution.blamed = job->solution.next != NULL && job->solution.next->blamed;
    plan->solutions[run->index] = &job->solution;
    return job;
}

static void add_needs(Plan *plan, const Check *check, const Run *run) {
    AUTO(needs_free) Needs needs = check_needs(check, run);
    Job *main = job_for(plan, run, &MAIN_SOLVE);
    main->solution.solve.wants |= needs.wants;
    main->solution.solve.tolerance = fmin(main->solution.solve.tolerance, needs.tolerance);
    main->unpinned = main->unpinned || !check->pinned;
    for (size_t i = 0; i < needs.count; i++) {
        Job *job = job_for(plan, run, &needs.others[i]);
        if (waits_for_main(run, &needs.others[i])) {
            job_wait_for(job, main);
        }
        job->unpinned = job->unpinned || !check->pinned;
    }
}

/* Gives a cost to each new job, from `first` on. It goes from the last job to the first, so that
 * each has its whole urgency before it passes that on. */
static Plan *add_up(Plan *plan, size_t first) {
    for (size_t i = plan->job_count; i-- > first;) {
        Job *job = plan->jobs[i];
        const Solve *solve = &job->solution.solve;
        const Driver *driver = solve->driver;
        job->cost = driver->cost != NULL ? driver->cost(solve) : usual_cost(solve->run, 1.0);
        job->cores = driver->cores != NULL ? driver->cores(solve) : (Cores){.least = 1, .most = 1};
        job->urgency += job->cost;
        for (size_t k = 0; k < job->after_count; k++) {
            job->after[k]->urgency += job->urgency;
        }
        plan->cost += job->cost;
    }
    plan->unfinished = plan->job_count - first;
    return plan;
}

Plan *plan_for_checks(Case *c) {
    Plan *plan = plan_create(c);
    plan->has_checks = true;
    for (size_t r = 0; case_is_valid(c) && r < c->run_count; r++) {
        for (size_t i = 0; i < c->check_count; i++) {
            if (check_selects(&c->checks[i], &c->runs[r])) {
                add_needs(plan, &c->checks[i], &c->runs[r]);
            }
        }
    }
    return add_up(plan, 0);
}

Plan *plan_for_user(Case *c) {
    Plan *plan = plan_create(c);
    for (size_t r = 0; r < c->run_count; r++) {
        job_for(plan, &c->runs[r], &MAIN_SOLVE)->solution.solve.wants = WANTS_USERS_FILES;
    }
    return add_up(plan, 0);
}

Job *plan_main_job(const Plan *plan) {
    return (Job *)solution_find(plan->solutions[0], &MAIN_SOLVE);
}

void plan_add_main(Plan *plan) {
    if (plan_main_job(plan) == NULL) {
        Job *job = job_for(plan, &plan->c->runs[0], &MAIN_SOLVE);
        job->timeout = DEFAULT_TIMEOUT_SECONDS;
        job->unpinned = true;
        add_up(plan, plan->job_count - 1);
        plan->unfinished = plan->job_count;
    }
}

Plan *plan_for_prerequisite(Case *c, bool has_checks) {
    Plan *plan = has_checks ? plan_for_checks(c) : plan_create(c);
    plan_add_main(plan);
    for (size_t i = 0; i < plan->job_count; i++) {
        plan->jobs[i]->timeout =
            has_checks ? (double)DEFAULT_TIMEOUT_SECONDS : 0.0; /* `solve` has none */
    }
    return plan;
}

bool plan_add_further_needs(Plan *plan) {
    const size_t first = plan->job_count;
    if (!plan->has_checks || first == 0 || plan->jobs[first - 1]->solution.is_extra) {
        return false;
    }
    AUTO(extra_solves_free) ExtraSolves needed = {0};
    find_further_needs(plan->c, plan->solutions, &needed);
    for (size_t i = 0; i < needed.count; i++) {
        const ExtraSolve *solve = &needed.wanted[i];
        const Job *main = job_for(plan, solve->run, &MAIN_SOLVE);
        Job *job = job_for(plan, solve->run, &solve->changes);
        job->timeout = main->timeout;
        job->is_further = true;
    }
    add_up(plan, first);
    return needed.count > 0;
}

double seconds_for_extras(const Plan *plan, double least_allowance) {
    return seconds_for_extra_solves(plan->c, plan->solutions, least_allowance);
}

/* An extra solve that takes this many times as long as expected, and some seconds more, is ended.
 */
static const double EXTRA_PATIENCE = 5.0;
static const double EXTRA_PATIENCE_SECONDS = 10.0;

void plan_add_extras(Plan *plan, const ExtraSolves *extras) {
    const size_t first = plan->job_count;
    for (size_t i = 0; i < extras->count; i++) {
        const ExtraSolve *extra = &extras->wanted[i];
        const double expected = expected_seconds(plan->solutions, extra);
        Job *job = job_for(plan, extra->run, &extra->changes);
        job->solution.is_extra = true;
        job->timeout = ceil(EXTRA_PATIENCE * expected + EXTRA_PATIENCE_SECONDS);
    }
    add_up(plan, first);
}

void plan_free(Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        dataset_free(&plan->jobs[i]->solution.dataset);
        free(plan->jobs[i]->solution.failure);
        free(plan->jobs[i]->after);
        free(plan->jobs[i]);
    }
    verdicts_free(&plan->verdicts);
    free(plan->jobs);
    free(plan->solutions);
    free(plan->failure);
    free(plan);
}

/* About 50 ms of the built-in solver, which a case also needs to start and to write its reports.
 * Another solver's cost is only a guess. */
static const double COST_FOR_A_CORE = 4e6;

/* The most that any job of the plan, or a build that states its cores, cannot do without. */
static size_t most_needed(const Plan *plan) {
    size_t most = 1;
    for (size_t i = 0; i < plan->job_count; i++) {
        const Solve *solve = &plan->jobs[i]->solution.solve;
        AUTO(recipe_free) Recipe recipe = {0};
        if (solve->driver->recipe != NULL) {
            solve->driver->recipe(solve, NULL, &recipe);
        }
        most = MAX(most, MAX(plan->jobs[i]->cores.least, recipe.cores));
    }
    return most;
}

Cores case_cores(Case *c) {
    Plan *plan = plan_for_checks(c);
    double cores = 0.0;
    for (size_t i = 0; i < plan->job_count; i++) {
        cores += (double)plan->jobs[i]->cores.most;
    }
    if (solver_can(c, TAKES_THREADS)) {
        cores = fmin(cores, ceil(plan->cost / COST_FOR_A_CORE));
    }
    size_t least = most_needed(plan);
    plan_free(plan);
    for (Case *earlier = c->prerequisite; earlier != NULL && case_is_valid(c);
         earlier = earlier->prerequisite) {
        plan = plan_for_prerequisite(earlier, true);
        least = MAX(least, most_needed(plan));
        plan_free(plan);
    }
    return (Cores){.least = least, .most = MAX(least, (size_t)fmin(cores, (double)usable_cores()))};
}
