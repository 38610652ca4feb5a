/* A job gets the cores that it needs, and starts only after the jobs that it waits for. */
#include "harness/checks/case_file.h"
#include "harness/running/schedule.h"
#include "harness/tests/support.h"

SANDBOXED(jobs);

static const Settings USUAL = {0};

/* Three jobs, for n = 1, 2 and 3. Each notes in `events` when it starts and when it ends. */
static Plan *three_jobs(const char *then) {
    put("s.sh", "echo start $1 >> $2/events; %s; echo end $1 >> $2/events; echo q = 1\n", then);
    put_json("case.json", "{`parameters`: {`n`: [1, 2, 3]}, `solver`: {`command`: [`sh`, "
                          "`{case_dir}/s.sh`, `{n}`, `{case_dir}`], " SCALAR_Q "}, "
                          "`checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 2}]}");
    Case *c = case_read("case.json", &USUAL);
    case_resolve(c);
    Plan *plan = plan_for_checks(c);
    cr_assert_eq(plan->job_count, 3);
    return plan;
}

static bool keep_nothing(void *context, Plan *plan) {
    (void)context, (void)plan;
    return false;
}

/* The launcher starts the real worker, and notes the cores in each job's file. */
static void run_jobs(Plan *plan) {
    put("launch.sh",
        "grep -o '\"cores\": *[0-9]*' \"$3/.machgate-job\" | tr -dc '0-9\\n' >> cores\n"
        "exec machgate worker \"$3\"\n");
    Pool pool = {.cores = 3, .out = "out", .finished = keep_nothing};
    words_add_all(&pool.launcher, (const char *const[]){"sh", "launch.sh", NULL});
    Error error;
    cr_assert(pool_run(&pool, &plan, 1, &error), "%s", error.text);
    words_free(&pool.launcher);
}

static void free_jobs(Plan *plan) {
    Case *c = plan->c;
    plan_free(plan);
    case_free(c);
}

/* The third is the costliest, so it would start first. */
Test(jobs, a_job_starts_after_all_that_it_waits_for) {
    Plan *plan = three_jobs("[ $1 != 2 ] || sleep 0.2");
    job_wait_for(plan->jobs[2], plan->jobs[0]);
    job_wait_for(plan->jobs[2], plan->jobs[1]);
    plan->jobs[2]->cores.least = 5;
    run_jobs(plan);
    cr_assert(ends_with(contents("events"), "\nstart 3\nend 3\n"), "%s", contents("events"));
    cr_assert_str_eq(contents("cores"), "1\n1\n5\n");
    free_jobs(plan);
}

Test(jobs, a_job_fails_unstarted_if_any_that_it_waits_for_fails) {
    Plan *plan = three_jobs("[ $1 != 2 ] || exit 1");
    job_wait_for(plan->jobs[2], plan->jobs[0]);
    job_wait_for(plan->jobs[2], plan->jobs[1]);
    run_jobs(plan);
    LACKS(contents("events"), "start 3");
    cr_assert_eq(plan->jobs[0]->status, SOLVED);
    HAS(plan->jobs[2]->solution.failure, "the run that it waits for did not finish");
    free_jobs(plan);
}

/* Its check may do without it, as `terms` does without a second problem that the solver fails on.
 */
Test(jobs, a_further_solve_that_fails_holds_up_no_case_that_comes_after) {
    Plan *plan = three_jobs("[ $1 != 2 ] || exit 1");
    run_jobs(plan);
    Schedule schedule = {.pool = &(Pool){0}};
    plan->dependants = 1;
    plan->jobs[1]->is_further = true;
    pass_on_verdict(&schedule, plan, false);
    cr_assert_null(plan->failure, "%s", plan->failure);
    plan->jobs[1]->is_further = false;
    pass_on_verdict(&schedule, plan, false);
    HAS(plan->failure, "not run, because it comes after");
    free_jobs(plan);
}

Test(jobs, extra_solves_get_five_times_the_case_or_the_least_allowance_less_what_they_took) {
    Plan *plan = three_jobs("true");
    plan->jobs[0]->solution.seconds = 1.0;
    plan->jobs[1]->solution.seconds = 3.0;
    plan->jobs[2]->solution.seconds = 0.5;
    plan->jobs[2]->solution.is_extra = true;
    cr_assert_eq(seconds_for_extras(plan, 2.0), 19.5);
    cr_assert_eq(seconds_for_extras(plan, 60.0), 59.5);
    free_jobs(plan);
}
