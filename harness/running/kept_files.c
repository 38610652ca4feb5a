#include "harness/running/kept_files.h"

#include "harness/base/paths.h"
#include "harness/checks/verdict.h"
#include "harness/formats/grid_files.h"

#include <sys/stat.h>

/* Runs are judged beforehand each time that they have left this much. */
static const double BATCH_BYTES = 4 << 20;

/* With fewer jobs to come, the case is about to be judged anyway. */
enum { FEW_JOBS = 3 };

static double bytes_in(const char *folder) {
    AUTO(words_free) Words files = files_under(folder);
    double bytes = 0.0;
    for (size_t i = 0; i < files.count; i++) {
        AUTO_FREE char *path = path_join(folder, files.items[i]);
        struct stat status;
        bytes += lstat(path, &status) == 0 ? (double)status.st_size : 0.0;
    }
    return bytes;
}

static bool is_blamed(const Job *job) {
    return job->plan->solutions[job->solution.solve.run->index]->blamed;
}

/* Whether the run and every sweep that it is in have finished. */
static bool can_be_judged(const Case *c, const Run *run, const bool *unfinished) {
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        const Parameter *over = check_selects(check, run) ? check->over : NULL;
        for (size_t i = 0; over != NULL && i < over->count; i++) {
            if (unfinished[first_of_sweep(over, run->index) + i * over->stride]) {
                return false;
            }
        }
    }
    return !unfinished[run->index];
}

/* A flag for each run that still has its files, and can be judged. The caller frees them. */
static bool *runs_to_judge(const Plan *plan) {
    AUTO_FREE bool *unfinished = NEW(bool, plan->c->run_count);
    bool *ready = NEW(bool, plan->c->run_count);
    for (size_t i = 0; i < plan->job_count; i++) {
        unfinished[plan->jobs[i]->solution.solve.run->index] |= plan->jobs[i]->state != FINISHED;
    }
    for (size_t i = 0; i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        const Run *run = job->solution.solve.run;
        ready[run->index] |= job->status == SOLVED && !job->thinned && !is_blamed(job) &&
                             can_be_judged(plan->c, run, unfinished);
    }
    return ready;
}

void thin_out_files(const Job *solved, bool without_goldens) {
    Plan *plan = solved->plan;
    if (plan->unfinished < FEW_JOBS) {
        return;
    }
    plan->unjudged_bytes += bytes_in(solved->solution.dataset.folder);
    if (plan->unjudged_bytes < BATCH_BYTES) {
        return;
    }
    plan->unjudged_bytes = 0.0;
    AUTO_FREE bool *ready = runs_to_judge(plan);
    const VerdictOptions options = {
        .program = "", .arguments = "", .without_goldens = without_goldens, .only = ready};
    cJSON_Delete(judge_case(plan->c, plan->solutions, &options));
    for (size_t i = 0; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        dataset_unload(&job->solution.dataset);
        if (ready[job->solution.solve.run->index] && job->status == SOLVED && !is_blamed(job)) {
            remove_all_but(job->solution.dataset.folder, is_dataset_file);
            job->thinned = true;
        }
    }
}

/* For a folder that stays: what it reached is left in files that a person can open. */
static void keep_folder(Solution *solution) {
    const Run *run = solution->solve.run;
    Dataset *dataset = &solution->dataset;
    for (size_t t = 0; !solver_can(run->c, LEAVES_FILES) && t < run->time_count; t++) {
        const Snapshot *reached = dataset_snapshot(dataset, t, IGNORED_ERROR);
        if (reached != NULL && reached->on_grid) {
            grid_files_write(reached, output_folder(&dataset->arena, dataset, run, t),
                             IGNORED_ERROR);
        }
        dataset_unload(dataset);
    }
    dataset_remove_files(dataset);
}

/* A case may fail with no run to blame, as on a warning under --strict. */
bool *folders_that_show_failure(const Plan *plan, bool failed) {
    bool any_blamed = false;
    for (size_t i = 0; i < plan->job_count; i++) {
        any_blamed = any_blamed || is_blamed(plan->jobs[i]) || plan->jobs[i]->abandoned;
    }
    bool *shows = NEW(bool, plan->job_count);
    for (size_t i = 0; failed && solver_can(plan->c, LEAVES_FILES) && i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        shows[i] = !job->thinned && !job->solution.is_extra && (is_blamed(job) || !any_blamed);
    }
    return shows;
}

void settle_folders(const Plan *plan, bool failed, Words *spent) {
    AUTO_FREE bool *wanted = folders_that_show_failure(plan, failed);
    for (size_t i = 0; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        Dataset *dataset = &job->solution.dataset;
        dataset_unload(dataset);
        if (dataset->folder != NULL && !wanted[i] &&
            (job->status == SOLVED || job->solution.is_extra)) {
            words_add(spent, dataset->folder);
        } else if (dataset->folder != NULL) {
            keep_folder(&job->solution);
        }
    }
}
