/* A case with solver.after waits until that case has been judged, and keeps its folder from being
 * removed. A prerequisite that nobody asked for is run and judged here, and is in no report. */
#include "harness/checks/verdict.h"
#include "harness/running/kept_files.h"
#include "harness/running/schedule.h"
#include "reports/results/results.h"

static Plan *plan_of_file(const Schedule *s, const Case *c) {
    AUTO_FREE char *wanted = path_absolute(c->document.path);
    for (size_t p = 0; p < s->plan_count; p++) {
        const Case *other = s->plans[p]->c;
        AUTO_FREE char *path = path_absolute(other->document.path);
        if (case_is_valid(other) && other->run_count == 1 && same_text(path, wanted)) {
            return s->plans[p];
        }
    }
    return NULL;
}

/* It follows the chain. A plan that has nothing to solve needs no prerequisite. */
static void link_plan(Schedule *s, Plan *plan) {
    Case *earlier = plan->c->prerequisite;
    if (earlier == NULL || plan->job_count == 0 || plan->prerequisite != NULL) {
        return;
    }
    plan->prerequisite = plan_of_file(s, earlier);
    if (plan->prerequisite == NULL) {
        plan->prerequisite = plan_for_prerequisite(earlier, plan->has_checks);
        plan->prerequisite->is_unasked = true;
        *APPEND(s->plans, s->plan_count) = plan->prerequisite;
    }
    plan_add_main(plan->prerequisite);
    plan->prerequisite->dependants++;
    link_plan(s, plan->prerequisite);
}

/* So a long chain starts early. */
static void pass_on_urgency(const Plan *plan) {
    for (const Plan *earlier = plan->prerequisite; earlier != NULL;
         earlier = earlier->prerequisite) {
        for (size_t i = 0; i < earlier->job_count; i++) {
            earlier->jobs[i]->urgency += plan->cost;
        }
    }
}

void add_prerequisites(Schedule *s) {
    for (size_t p = 0; p < s->plan_count; p++) {
        link_plan(s, s->plans[p]);
        pass_on_urgency(s->plans[p]);
    }
}

static const Job *first_unsolved(const Plan *plan) {
    for (size_t i = 0; i < plan->job_count; i++) {
        if (plan->jobs[i]->status != SOLVED && is_essential(plan->jobs[i])) {
            return plan->jobs[i];
        }
    }
    return NULL;
}

bool judge_unasked(const Schedule *s, Plan *plan) {
    if (first_unsolved(plan) != NULL || !plan->has_checks) {
        return first_unsolved(plan) != NULL;
    }
    const VerdictOptions options = {.program = "machgate",
                                    .arguments = "",
                                    .without_goldens = s->pool->without_goldens,
                                    .interruption = {pool_interruption, s->pool}};
    plan->entry = judge_case(plan->c, plan->solutions, &options);
    JSON_EACH(check, json_get(plan->entry, "checks")) {
        if (is_failure(check)) {
            return true;
        }
    }
    return false;
}

/* What the cases that come after it are told. */
static char *failure_of(const Plan *plan) {
    const Job *unsolved = first_unsolved(plan);
    Text text = {0};
    text_printf(&text, "not run, because it comes after %s, which failed", plan->c->name);
    if (unsolved != NULL) {
        text_printf(&text, ": %s", unsolved->solution.failure);
        return text_take(&text);
    }
    JSON_EACH(check, json_get(plan->entry, "checks")) {
        if (is_failure(check)) {
            text_printf(&text, " its check %s: %s", json_text(check, "name"),
                        json_text(check, "message"));
            break;
        }
    }
    return text_take(&text);
}

static void settle_if_unneeded(Schedule *s, const Plan *plan) {
    if (plan->is_judged && plan->dependants == 0) {
        settle_folders(plan, plan->has_failed, &s->spent_folders);
    }
}

void pass_on_verdict(Schedule *s, Plan *plan, bool failed) {
    plan->is_judged = true;
    plan->has_failed = failed;
    const bool holds_up = s->pool->goes_on_after_pinned ? fails_unpinned(plan->entry) : failed;
    if (plan->dependants > 0 && (holds_up || first_unsolved(plan) != NULL)) {
        plan->failure = failure_of(plan);
    }
    settle_if_unneeded(s, plan);
    if (plan->prerequisite != NULL) {
        plan->prerequisite->dependants--;
        settle_if_unneeded(s, plan->prerequisite);
        plan->prerequisite = NULL;
    }
}
