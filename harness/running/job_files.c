#include "harness/running/job_files.h"

#include "harness/base/hash.h"
#include "harness/checks/case_file.h"

#include <stdlib.h>
#include <string.h>

static const char JOB_FILE[] = ".machgate-job";
const char OUTCOME_FILE[] = ".machgate-outcome";
const char TIMED_OUT[] = "the run timed out";
const char PREREQUISITE_COUNTS[] = "MACHGATE_PREREQUISITE_COUNTS";

/* Paths and the case's text go byte for byte. The text goes along so that editing the file during a
 * run changes nothing. */
static void put_raw(cJSON *parent, const char *key, const char *bytes) {
    json_put(parent, key, cJSON_CreateString(bytes != NULL ? bytes : ""));
}

/* What every job has. */
static cJSON *new_job(const Job *job) {
    cJSON *json = cJSON_CreateObject();
    json_put_number(json, "timeout", job->timeout);
    json_put_number(json, "cores", (double)job->cores_held);
    json_put_flag(json, "others_wait", job->others_wait);
    put_raw(json, "job_folder", job->solution.dataset.folder);
    return json;
}

bool job_write(const Job *job, const cJSON *json, Error *error) {
    AUTO_FREE char *path = path_join(job->solution.dataset.folder, JOB_FILE);
    return json_write(path, json, error);
}

char *prerequisite_counts(const char *folder, const Case *c) {
    AUTO_FREE char *file = path_absolute(c->document.path);
    return path_join(folder, hash_text(file).text);
}

cJSON *job_to_json(const Job *job) {
    const Solve *solve = &job->solution.solve;
    const Case *c = solve->run->c;
    cJSON *json = new_job(job);
    cJSON *read = json_put_object(json, "case");
    cJSON *files = json_put_array(read, "files");
    for (size_t i = 0; i < c->document.file_count; i++) {
        cJSON *file = json_put_object(files, NULL);
        put_raw(file, "path", c->document.files[i].path);
        put_raw(file, "folder", c->document.files[i].folder);
        put_raw(file, "text", c->document.files[i].text.data);
    }
    cJSON *sets = json_put_array(read, "sets");
    for (size_t i = 0; i < c->settings->sets.count; i++) {
        put_raw(sets, NULL, c->settings->sets.items[i]);
    }
    json_put_number(read, "seed", case_seed(c));
    json_put_flag(read, "simplest", c->settings->simplest);
    put_raw(read, "linear_solver", c->settings->linear_solver);
    cJSON *after = json_put_array(json, "after");
    for (size_t i = 0; i < job->after_count; i++) {
        put_raw(after, NULL, job->after[i]->solution.dataset.folder);
    }
    if (job->build != NULL) {
        put_raw(json, "build", job->build->copy);
    }
    if (job->plan->prerequisite != NULL) {
        put_raw(json, "prerequisite",
                plan_main_job(job->plan->prerequisite)->solution.dataset.folder);
    }
    if (job->plan->is_unasked && getenv(PREREQUISITE_COUNTS) != NULL) {
        AUTO_FREE char *counts = prerequisite_counts(getenv(PREREQUISITE_COUNTS), c);
        put_raw(json, "counts", counts);
    }
    const size_t draw = solve->run->index / c->sweep_runs;
    json_put_number(json, "run", (double)(solve->run->index % c->sweep_runs));
    json_put_number(json, "draw", (double)draw);
    json_put_number(json, "attempt", (double)solve->run->attempt);
    json_put(json, "changes", changes_to_json(&solve->changes));
    json_put_number(json, "wants", solve->wants);
    json_put_number(json, "tolerance", solve->tolerance);
    return json;
}

bool build_job_write(const Build *build, Error *error) {
    AUTO(recipe_free) Recipe recipe = build_filled_recipe(build, build->job.cores_held);
    AUTO_JSON cJSON *json = new_job(&build->job);
    json_put(json, "recipe", recipe_to_json(&recipe));
    put_raw(json, "folder", build->folder);
    const BuildSettings *settings = &build->solve.run->c->settings->builds;
    json_put_number(json, "invoked", settings->invoked);
    json_put_flag(json, "rebuild", settings->rebuild);
    return job_write(&build->job, json, error);
}

void job_file_remove(const char *folder) {
    AUTO_FREE char *path = path_join(folder, JOB_FILE);
    remove(path);
}

/* Keeps the case, which the next job may be of too. */
static void forget_solve(ReceivedJob *job) {
    for (size_t i = 0; i < job->solve.after_count; i++) {
        dataset_free(&job->solve.after[i]);
    }
    free(job->solve.after);
    dataset_free(&job->dataset);
    recipe_free(&job->recipe);
    cJSON_Delete(job->json);
    *job = (ReceivedJob){.case_source = job->case_source, .settings = job->settings, .c = job->c};
}

static void read_case(ReceivedJob *job, cJSON *json) {
    received_job_free(job);
    *job = (ReceivedJob){.case_source = json};
    job->settings.sets = json_words(json_get(json, "sets"));
    const char *forced = json_text(json, "linear_solver");
    job->settings.linear_solver = forced[0] != '\0' ? forced : NULL;
    job->settings.simplest = json_flag(json, "simplest");
    job->settings.draws = 1; /* in whose place each job puts its own */
    job->settings.reseeded = true;
    job->settings.seed = json_number(json, "seed");
    AUTO(arena_free) Arena arena = {0};
    AUTO_FREE DocumentFile *files = NULL;
    size_t count = 0;
    JSON_EACH(file, json_get(json, "files")) {
        char *text = arena_printf(&arena, "%s", json_text(file, "text"));
        *APPEND(files, count) =
            (DocumentFile){.path = arena_printf(&arena, "%s", json_text(file, "path")),
                           .folder = arena_printf(&arena, "%s", json_text(file, "folder")),
                           .text = {.data = text, .length = strlen(text)}};
    }
    job->c = count > 0 ? case_reread(files, count, &job->settings) : NULL;
}

cJSON *job_read(const char *folder, Error *error) {
    AUTO_FREE char *path = path_join(folder, JOB_FILE);
    cJSON *json = json_read(path, error);
    if (json == NULL) {
        describe(error, "%s; a launcher needs a file system that its machines share", error->text);
        return NULL;
    }
    put_raw(json, "job_folder", folder); /* a launcher may have given it another path */
    return json;
}

const char *job_folder(const cJSON *json) {
    return json_text(json, "job_folder");
}

bool job_receive(cJSON *json, ReceivedJob *job, Error *error) {
    const char *folder = job_folder(json);
    const bool is_build = json_get(json, "recipe") != NULL;
    if (!is_build && (job->c == NULL || !json_equal(json_get(json, "case"), job->case_source))) {
        read_case(job, cJSON_DetachItemFromObjectCaseSensitive(json, "case"));
    }
    forget_solve(job);
    job->json = json;
    job->dataset.folder = copy_of(folder);
    job->timeout = json_number(json, "timeout");
    job->cores = json_size(json, "cores");
    job->others_wait = json_flag(json, "others_wait");
    if (is_build) {
        job->recipe = recipe_from_json(json_get(json, "recipe"));
        job->build_folder = json_text(json, "folder");
        job->invocation = (Invocation){json_number(json, "invoked"), json_flag(json, "rebuild")};
        return true;
    }
    if (json_get(json, "counts") != NULL) {
        setenv("GCOV_PREFIX", json_text(json, "counts"), 1);
    }
    const Changes changes = changes_from_json(json_get(json, "changes"));
    Case *c = job->c;
    if (c == NULL || json_size(json, "run") >= c->run_count ||
        (changes.driver != NULL && driver_named(changes.driver) == NULL)) {
        return fail(error, "%s: not a job from this machgate", folder);
    }
    if (declares_draws(c)) {
        parameters_fix(c, json_size(json, "draw"), json_size(json, "attempt"));
    }
    const Run *run = case_resolve_run(c, json_size(json, "run"));
    run = changes.end_time > 0.0 ? run_ending_at(&c->arena, run, changes.end_time) : run;
    job->solve = solve_of(run, &changes, (unsigned)json_size(json, "wants"));
    job->solve.tolerance = json_number(json, "tolerance");
    JSON_EACH(earlier, json_get(json, "after")) {
        *APPEND(job->solve.after, job->solve.after_count) =
            (Dataset){.folder = copy_of(json_string(earlier))};
    }
    job->solve.build = cJSON_GetStringValue(json_get(json, "build"));
    job->solve.prerequisite = cJSON_GetStringValue(json_get(json, "prerequisite"));
    return true;
}

void received_job_free(ReceivedJob *job) {
    if (job->c != NULL) {
        case_free(job->c);
    }
    forget_solve(job);
    words_free(&job->settings.sets);
    cJSON_Delete(job->case_source);
}

cJSON *outcome_to_json(const WorkerOutcome *outcome, const Notes *notes) {
    cJSON *json = cJSON_CreateObject();
    json_put_number(json, "status", outcome->status);
    put_raw(json, "message",
            outcome->status == SOLVED && outcome->built != BUILD_MADE ? "" : outcome->message.text);
    json_put_number(json, "seconds", outcome->seconds);
    json_put_number(json, "built", outcome->built);
    json_put_words(json, "warnings", &notes->warnings);
    json_put_copy(json, "skipped_lines", notes->skipped_lines);
    json_put_copy(json, "wrong_times", notes->wrong_times);
    json_put_flag(json, "read_problem", notes->read_problem);
    json_put_flag(json, "only_numbers", notes->only_numbers);
    return json;
}

bool outcome_write(const char *folder, const cJSON *json, Error *error) {
    AUTO_FREE char *path = path_join(folder, OUTCOME_FILE);
    return json_write(path, json, error);
}

cJSON *outcome_read(const char *folder) {
    AUTO_FREE char *path = path_join(folder, OUTCOME_FILE);
    return json_read(path, IGNORED_ERROR);
}

bool outcome_receive(cJSON *json, Dataset *dataset, WorkerOutcome *outcome) {
    const double number = json_number(json, "status");
    const bool known = number >= (double)SOLVED && number <= (double)SOLVE_UNWRITABLE;
    outcome->seconds = json_number(json, "seconds");
    outcome->built = (BuildResult)json_size(json, "built");
    outcome->status = known ? (SolveStatus)json_size(json, "status") : SOLVE_FAILED;
    describe(&outcome->message, "%s", json_text(json, "message"));
    dataset->notes.warnings = json_words(json_get(json, "warnings"));
    dataset->notes.skipped_lines = cJSON_DetachItemFromObjectCaseSensitive(json, "skipped_lines");
    dataset->notes.wrong_times = cJSON_DetachItemFromObjectCaseSensitive(json, "wrong_times");
    dataset->notes.read_problem = json_flag(json, "read_problem");
    dataset->notes.only_numbers = json_flag(json, "only_numbers");
    return known;
}
