#include "harness/running/run_list.h"

#include "harness/judging/extent.h"
#include "harness/running/kept_files.h"
#include "reports/results/results.h"

static double rounded_to_milliseconds(double seconds) {
    return round(1e3 * seconds) / 1e3;
}

static cJSON *add_solve(cJSON *list, const Solution *solution) {
    cJSON *run = json_put_object(list, NULL);
    json_put_text(run, "run", solution->solve.run->label);
    json_put_text(run, "solve", solution->solve.changes.name);
    json_put_number(run, "seconds", rounded_to_milliseconds(solution->seconds));
    return run;
}

static bool has_broken_down(const Job *job) {
    return job->status != SOLVED && !job->abandoned;
}

static void add_run(cJSON *entry, const Job *job, bool keeps_folder) {
    const Solution *solution = &job->solution;
    cJSON *run = add_solve(json_get(entry, "runs"), solution);
    if (solution->dataset.folder != NULL && (keeps_folder || job->status != SOLVED)) {
        json_put_text(run, "folder", solution->dataset.folder);
    }
    json_put_copy(run, "skipped_lines", solution->dataset.notes.skipped_lines);
    if (has_broken_down(job)) {
        json_put_text(run, "failure", solution->failure);
    }
    if (job->failed_build != NULL) {
        json_put_text(run, "failed_build", job->failed_build);
    }
    if (job->failed_prerequisite != NULL) {
        json_put_text(run, "failed_prerequisite", job->failed_prerequisite);
    }
    if (job->status == SOLVE_INVALID && is_essential(job)) {
        json_put_flag(entry, "invalid", true);
    } else if (job->status == SOLVE_UNWRITABLE) {
        json_put_flag(entry, "unwritable", true);
    }
}

/* Extra solves are listed apart from the runs, since no verdict rests on them. */
static void add_extra_run(cJSON *entry, const Job *job) {
    cJSON *list = json_get(entry, "extra_runs");
    add_solve(list != NULL ? list : json_put_array(entry, "extra_runs"), &job->solution);
}

void list_runs(const Plan *plan, cJSON *entry) {
    AUTO_FREE bool *kept = folders_that_show_failure(plan, is_failure(entry));
    double seconds = 0.0;
    bool abandoned = false;
    bool broken = false;
    json_put_array(entry, "runs");
    for (size_t i = 0; i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        if (job->solution.is_extra) {
            add_extra_run(entry, job);
            continue;
        }
        seconds += job->solution.seconds;
        abandoned = abandoned || job->abandoned;
        broken = broken || has_broken_down(job);
        if (!is_abridged(plan->c) || has_broken_down(job) || kept[i]) {
            add_run(entry, job, kept[i]);
        }
    }
    json_put_number(entry, "seconds", rounded_to_milliseconds(seconds));
    json_put_flag(entry, "unfinished", abandoned && !broken);
}
