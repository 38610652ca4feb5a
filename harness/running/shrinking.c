#include "harness/running/shrinking.h"

#include "harness/case/distribution.h"
#include "harness/case/rows.h"
#include "harness/checks/case_file.h"
#include "harness/checks/verdict.h"
#include "harness/diagnosis/failures.h"
#include "harness/running/collection.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const Shrinking *how;
    const Case *c;
    size_t check;
    const char *status; /* that of the first trial, with which it must go on failing */
    const char *folder;
    cJSON *values;       /* of the smallest failing problem so far, by name */
    const char *command; /* that runs it */
    const char *message; /* its check's */
    Arena arena;
    Words tried;    /* no problem is tried twice, so ranges that overlap cannot lead in a circle */
    cJSON *verdict; /* on the trial that is running */
    size_t trials;
    double trial_seconds; /* the most for each after the first */
    double deadline;
    bool cut_short;
} Shrinker;

static bool judge_trial(void *context, Plan *plan) {
    Shrinker *s = context;
    s->verdict = judge_case(plan->c, plan->solutions, &(VerdictOptions){"", ""});
    return false;
}

static void run_trial(Shrinker *s, Case *c) {
    Plan *plan = plan_for_checks(c);
    for (size_t i = 0; i < plan->job_count; i++) {
        plan->jobs[i]->timeout = s->how->timeout;
    }
    Pool *usual = s->how->pool;
    const double own = c->runs[0].timeout > 0.0 ? c->runs[0].timeout : s->how->timeout;
    const bool hurried =
        s->trials > 0 && s->trial_seconds < (usual->timeout > 0.0 ? usual->timeout : own);
    const double started = clock_seconds();
    Pool pool = {.cores = usual->cores,
                 .threads = usual->threads,
                 .timeout = hurried ? s->trial_seconds : usual->timeout,
                 .launcher = usual->launcher,
                 .out = s->folder,
                 .finished = judge_trial,
                 .context = s};
    /* The failure itself is reported whatever becomes of this. */
    s->cut_short = !pool_run(&pool, &plan, 1, IGNORED_ERROR) || pool.stopped != NULL;
    usual->stopped = pool.stopped != NULL ? pool.stopped : usual->stopped;
    for (size_t i = 0; i < plan->job_count; i++) {
        const SolveStatus status = plan->jobs[i]->status;
        if (s->cut_short || (hurried && plan->timeouts > 0) || status == SOLVE_INVALID ||
            status == SOLVE_UNWRITABLE) {
            cJSON_Delete(s->verdict); /* it says nothing about the solver */
            s->verdict = NULL;
        }
    }
    if (s->trials++ == 0) { /* a "simpler" problem that takes far longer is none */
        s->trial_seconds = 2.0 + 10.0 * (clock_seconds() - started);
    }
    plan_free(plan);
    remove_tree(s->folder);
}

static bool is_simplest(const Parameter *p, const cJSON *value) {
    return p->drawn && json_equal(value, distribution_simplest(p->distribution));
}

/* The case as the command line would give it with these values, and with only that check. */
static Case *case_with(const Shrinker *s, const cJSON *values, Settings *settings) {
    const Case *c = s->c;
    *settings = *c->settings;
    settings->sets = (Words){0};
    settings->simplest = true;
    for (size_t i = 0; i < c->settings->sets.count; i++) {
        const char *set = c->settings->sets.items[i];
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(set, "="), set);
        if (json_get(values, name) == NULL) {
            words_add(&settings->sets, set);
        }
    }
    JSON_EACH(value, values) {
        AUTO_FREE char *text = value_text(value);
        if (!is_simplest(case_parameter(c, value->string), value)) {
            words_adopt(&settings->sets, formatted("%s=%s", value->string, text));
        }
    }
    Case *trial = case_reread(c->document.files, c->document.file_count, settings);
    case_resolve(trial); /* with every check, which the command that repeats it will have */
    for (size_t i = 0; i < trial->check_count; i++) {
        trial->checks[i].skipped = trial->checks[i].skipped || i != s->check;
    }
    return trial;
}

/* Makes these values the smallest so far, if the check still fails with them. */
static bool still_fails(Shrinker *s, const cJSON *values) {
    AUTO_FREE char *key = json_line(values);
    s->cut_short = s->cut_short || pool_interruption(s->how->pool) != NULL ||
                   (s->trials > 0 && clock_seconds() > s->deadline);
    if (s->cut_short || words_have(&s->tried, key)) {
        return false;
    }
    Settings settings;
    Case *trial = case_with(s, values, &settings);
    s->verdict = NULL;
    if (case_is_valid(trial)) {
        run_trial(s, trial);
    }
    const cJSON *check = cJSON_GetArrayItem(json_get(s->verdict, "checks"), (int)s->check);
    const bool fails = check != NULL && is_failure(check) &&
                       (s->status == NULL || same_text(status_of(check), s->status));
    if (fails) {
        s->status = status_of(check);
        const char *message = json_text(check, "message");
        cJSON_Delete(s->values);
        s->values = cJSON_Duplicate(values, true);
        s->command = arena_keep(&s->arena, s->how->command(s->how->context, trial));
        s->message = arena_printf(&s->arena, "%.*s", (int)strcspn(message, "\n"), message);
    }
    words_add(&s->tried, key);
    cJSON_Delete(s->verdict);
    case_free(trial);
    words_free(&settings.sets);
    return fails;
}

static bool fails_with(Shrinker *s, const Parameter *p, const cJSON *value) {
    AUTO_JSON cJSON *values = cJSON_Duplicate(s->values, true);
    json_put_copy(values, p->name, value);
    return still_fails(s, values);
}

/* Tries the simpler values, and with `finely` then bisects between the last of them and the one
 * that fails. Returns whether it moved. */
static bool shrink_parameter(Shrinker *s, const Parameter *p, bool finely) {
    cJSON *passing = NULL;
    AUTO_JSON cJSON *simpler = cJSON_CreateArray();
    distribution_add_simpler(p->distribution, json_get(s->values, p->name), simpler);
    JSON_EACH(value, simpler) {
        if (fails_with(s, p, value)) {
            return true;
        }
        passing = value;
    }
    bool moved = false;
    while (finely && passing != NULL && !s->cut_short) {
        const double middle =
            distribution_halfway(p->distribution, passing, json_get(s->values, p->name));
        AUTO_JSON cJSON *value = cJSON_CreateNumber(middle);
        if (isnan(middle)) {
            break;
        }
        if (fails_with(s, p, value)) {
            moved = true;
        } else {
            cJSON_SetNumberHelper(passing, middle);
        }
    }
    return moved;
}

/* One parameter may be free to move only once another has. */
static void shrink_all(Shrinker *s) {
    const Parameter *end = s->c->parameters + s->c->parameter_count;
    for (bool finely = false, done = false; !done && !s->cut_short;) {
        bool moved = false;
        for (const Parameter *p = s->c->parameters; p < end; p++) {
            moved = (p->drawn && shrink_parameter(s, p, finely)) || moved;
        }
        done = finely && !moved;
        finely = !moved;
    }
}

/* The run of a measurement's label. Of a sweep, any run stands for all. */
static const Run *run_named(const Case *c, const Check *check, const char *label) {
    const size_t draw = strtoul(label + strcspn(label, "0123456789"), NULL, 10);
    for (size_t r = 0; draw >= 1 && draw <= c->draws && r < c->sweep_runs; r++) {
        const Run *run = &c->runs[(draw - 1) * c->sweep_runs + r];
        AUTO_FREE char *shared = run_label(run, check->over);
        if (same_text(label, shared) || same_text(label, run->label)) {
            return run;
        }
    }
    return NULL;
}

/* The failing run of fewest cells. One that missed a bound is quicker to try than one that may have
 * hung. */
static const Run *failing_run(const Case *c, const Check *check, const cJSON *result) {
    const Run *best = NULL;
    for (const char *const *status = WORD_LIST("failed", "error"); best == NULL && *status != NULL;
         status++) {
        JSON_EACH(measurement, json_get(result, "measurements")) {
            const Run *run = same_text(status_of(measurement), *status)
                                 ? run_named(c, check, json_text(measurement, "run"))
                                 : NULL;
            if (run != NULL && (best == NULL || run_cells(run) < run_cells(best))) {
                best = run;
            }
        }
    }
    return best;
}

/* --set would take a comma in a swept text for a list, so such a sweep stays whole. */
static cJSON *values_of(const Run *run, const Check *check) {
    cJSON *values = cJSON_CreateObject();
    for (size_t n = 0; n < run->c->parameter_count; n++) {
        const Parameter *p = &run->c->parameters[n];
        const cJSON *value = parameter_value(p, run->index);
        const char *text = cJSON_IsString(value) ? json_string(value) : "number";
        if (p->drawn || (p->count > 1 && !move_together(p, check->over) && text[0] != '\0' &&
                         strchr(text, ',') == NULL)) {
            json_put_copy(values, p->name, value);
        }
    }
    return values;
}

static void record(const Shrinker *s, const Run *run, cJSON *entry) {
    cJSON *smallest = json_put_object(entry, "smallest");
    json_put_text(smallest, "check", s->c->checks[s->check].name);
    json_put_text(smallest, "from", run->label);
    json_put_copy(smallest, "parameters", s->values);
    cJSON *needs = json_put_array(smallest, "needs");
    AUTO(words_free) Words words = {0};
    for (size_t n = 0; n < s->c->parameter_count; n++) {
        const Parameter *p = &s->c->parameters[n];
        const cJSON *value = json_get(s->values, p->name);
        if (p->drawn && !is_simplest(p, value)) {
            AUTO_FREE char *text = value_text(value);
            AUTO_FREE char *setting = formatted("%s = %s", p->name, text);
            const char *meaning = json_text(p->distribution, "means");
            json_put_text(needs, NULL, p->name);
            words_add_once(&words, meaning[0] != '\0' ? meaning : setting);
        }
    }
    AUTO_FREE char *all = words_joined(&words, ", ");
    json_printf(smallest, "text", "%s%s%s",
                words.count > 0 ? "with " : "even in the simplest problem", all,
                s->cut_short ? " (shrinking was cut short)" : "");
    json_put_text(smallest, "message", s->message);
    json_put_text(smallest, "command", s->command);
    json_put_number(smallest, "trials", (double)s->trials);
    json_put_flag(smallest, "cut_short", s->cut_short);
    JSON_EACH(check, json_get(entry, "checks")) { /* the others may well pass on that problem */
        if (!same_text(json_text(check, "name"), json_text(smallest, "check"))) {
            json_put_text(check, "command", json_text(entry, "command"));
        }
    }
    json_put_text(entry, "command", s->command);
}

/* A smaller problem has no golden, and would not miss a bound for the reason that is expected. */
static const Failure *worth_shrinking(const Case *c, const Failure *failures, size_t count,
                                      size_t *check) {
    for (size_t n = 0; n < count; n++) {
        const Failure *f = &failures[n];
        const bool ran =
            f->cause != INVALID_CASE && f->failed_build == NULL && f->failed_prerequisite == NULL;
        for (*check = 0; ran && *check < c->check_count; ++*check) {
            const Check *own = &c->checks[*check];
            if (same_text(own->name, json_text(f->check, "name")) && !own->kind->is_golden &&
                !own->common.expect_failure.given) {
                return f;
            }
        }
    }
    return NULL;
}

void shrink_failure(const Shrinking *how, const Case *c, cJSON *entry) {
    AUTO_FREE Failure *failures = NULL;
    size_t count = 0;
    add_failures_of(c->draws > 0 ? entry : NULL, &failures, &count);
    if (count == 0) {
        return;
    }
    qsort(failures, count, sizeof *failures, earliest_cause_first);
    Shrinker s = {how, c, .deadline = clock_seconds() + how->seconds};
    const Failure *lead = worth_shrinking(c, failures, count, &s.check);
    const Run *run = lead != NULL ? failing_run(c, &c->checks[s.check], lead->check) : NULL;
    if (run == NULL) {
        return;
    }
    AUTO_FREE char *runs = path_join(how->pool->out, RUNS_FOLDER);
    AUTO_JSON cJSON *values = values_of(run, &c->checks[s.check]);
    s.folder = arena_keep(&s.arena, path_join(runs, "shrinking"));
    if (still_fails(&s, values)) {
        shrink_all(&s);
        record(&s, run, entry);
    }
    rmdir(runs); /* it stays if a run's folder was kept */
    cJSON_Delete(s.values);
    words_free(&s.tried);
    arena_free(&s.arena);
}
