/* `machgate run`. Before anything is solved, the folder gets a report in which every check is
 * unfinished. However the process ends after that, no green report is left standing for it. */
#include "harness/checks/verdict.h"
#include "harness/commands/bisect.h"
#include "harness/commands/fail_fast.h"
#include "harness/commands/request.h"
#include "harness/diagnosis/explain.h"
#include "harness/diagnosis/findings.h"
#include "harness/running/provenance.h"
#include "harness/running/run_list.h"
#include "harness/running/shards.h"
#include "reports/baseline/baseline.h"
#include "reports/render/folder.h"
#include "reports/render/terminal.h"
#include "reports/results/packing.h"
#include "reports/results/warnings.h"
#include "reports/trend/trend.h"

/* For `mutate`: a run may take this many times as long as the unchanged solver's slowest, plus a
 * second. */
static const double PACE_FACTOR = 20.0;

/* The time of a very quick case is mostly that of starting processes, and too unsteady to go by. So
 * its extra solves are allowed this many seconds at least. */
static const double DEFAULT_EXTRA_SECONDS = 2.0;

typedef struct {
    Options *options;
    Request request;
    OutFolder out;
    Screen screen;
    cJSON *previous;
    cJSON *baseline;
    cJSON *pace;
    cJSON *results;
} RunCommand;

/* Reads the results that an option names, if it is given. Those of --rerun-failed are in --out. */
static bool read_optional(const Options *options, OptionId id, cJSON **results, Error *error) {
    const char *folder = option_text(options, id == OPT_RERUN_FAILED ? OPT_OUT : id, DEFAULT_OUT);
    *results = option_given(options, id) ? results_read(folder, error) : NULL;
    return *results != NULL || !option_given(options, id) ||
           fail(error, "%s: %s", OPTION_TABLE[id].name, error->text);
}

/* Whether runs may be made that only explain a failure. `mutate` has no use for them. */
static bool explains_failures(const RunCommand *s) {
    return !option_given(s->options, OPT_NO_DIAGNOSIS) && s->pace == NULL;
}

static cJSON *judge(const RunCommand *s, Plan *plan, const char *unfinished, ExtraSolves *extras) {
    AUTO_FREE char *arguments = repeating_arguments(s->options, plan->c);
    return judge_case(plan->c, plan->solutions,
                      &(VerdictOptions){s->options->program, arguments,
                                        .strict = option_given(s->options, OPT_STRICT),
                                        .unfinished = unfinished, .extras = extras,
                                        .verdicts = extras != NULL ? &plan->verdicts : NULL,
                                        .explain = s->pace == NULL ? explain_failure : NULL,
                                        .interruption = {pool_interruption, &s->request.pool}});
}

/* A case that --fail-fast cut short may yet be run in full, so its line waits. */
static bool is_shown_later(const RunCommand *s, const Plan *plan) {
    return option_given(s->options, OPT_FAIL_FAST) && was_cut_short(plan);
}

static void show_case(RunCommand *s, const Plan *plan) {
    if (!is_shown_later(s, plan)) {
        terminal_case(&s->screen, plan->entry);
    }
}

static bool case_finished(void *context, Plan *plan) {
    RunCommand *s = context;
    const double allowance = option_number(s->options, OPT_EXTRA_SECONDS, DEFAULT_EXTRA_SECONDS);
    const double seconds_left = seconds_for_extras(plan, allowance);
    AUTO(extra_solves_free) ExtraSolves extras = {.seconds_left = seconds_left};
    const bool may_ask = explains_failures(s) && s->request.pool.stopped == NULL;
    cJSON *entry = judge(s, plan, NULL, may_ask ? &extras : NULL);
    if (pool_interruption(&s->request.pool) != NULL && plan->job_count > 0 &&
        plan->jobs[plan->job_count - 1]->solution.is_extra) {
        cJSON_Delete(entry); /* the verdict from before the extra solves stands */
        show_case(s, plan);
        return true;
    }
    list_runs(plan, entry);
    json_put_copy(entry, "digest", json_get(plan->entry, "digest"));
    json_put_copy(entry, "position", json_get(plan->entry, "position"));
    cJSON_ReplaceItemViaPointer(json_get(s->results, "cases"), plan->entry, entry);
    plan->entry = entry;
    if (extras.count > 0) {
        plan_add_extras(plan, &extras);
        return true;
    }
    verdicts_free(&plan->verdicts);
    show_case(s, plan);
    if (s->request.pool.fail_fast && s->request.pool.stopped == NULL && fails_unpinned(entry)) {
        s->request.pool.stopped = STOPPED_AT_FAILURE;
    }
    return is_failure(entry);
}

static void set_timeouts(const Plan *plan, const CaseIndex *pace) {
    double slowest = NAN;
    JSON_EACH(run, json_get(case_index_find(pace, plan->c->name), "runs")) {
        slowest = fmax(slowest, json_number(run, "seconds"));
    }
    for (size_t i = 0; !isnan(slowest) && i < plan->job_count; i++) {
        plan->jobs[i]->timeout = ceil(1.0 + PACE_FACTOR * slowest);
    }
}

static void record_shard(const RunCommand *s, Shard own) {
    const Collection *all = &s->request.collection;
    AUTO(words_free) Words digests = {0};
    bool anything_runs = false;
    for (size_t i = 0; i < all->count; i++) {
        words_add(&digests, case_digest(all->cases[i], s->options).text);
        for (size_t k = 0; k < all->cases[i]->check_count; k++) {
            anything_runs = anything_runs || !all->cases[i]->checks[k].skipped;
        }
    }
    words_sort(&digests);
    AUTO_FREE char *joined = words_joined(&digests, " ");
    cJSON *shard = json_put_object(s->results, "shard");
    json_put_number(shard, "index", (double)own.index);
    json_put_number(shard, "count", (double)own.count);
    json_put_number(shard, "cases", (double)all->count);
    json_put_text(shard, "selection", hash_text(joined).text);
    json_put_flag(shard, "others_run", anything_runs);
}

/* Gives each case of this shard a plan and an unfinished entry, or else its carried entry. */
static void plan_cases(RunCommand *s) {
    const Collection *all = &s->request.collection;
    const Shard shard = option_shard(s->options);
    AUTO_FREE size_t *shard_of = NEW(size_t, all->count);
    if (option_given(s->options, OPT_SHARD)) {
        assign_shards(all->cases, all->count, shard.count, shard_of);
        record_shard(s, shard);
    }
    AUTO(case_index_free) CaseIndex previous = case_index(s->previous);
    AUTO(case_index_free) CaseIndex pace = case_index(s->pace);
    cJSON *cases = json_put_array(s->results, "cases");
    for (size_t i = 0; i < all->count; i++) {
        if (shard_of[i] + 1 != shard.index) {
            continue;
        }
        cJSON *entry = carried_entry(&previous, all->cases[i], s->options);
        if (entry == NULL) {
            Plan *plan = request_plan(&s->request, all->cases[i]);
            entry = plan->entry = judge(s, plan, "the run did not finish", NULL);
            json_put_flag(entry, "unfinished", true);
            set_timeouts(plan, &pace);
        }
        json_put_text(entry, "digest", case_digest(all->cases[i], s->options).text);
        json_put_number(entry, "position", (double)i);
        json_put(cases, NULL, entry);
    }
    carry_over(s->previous, s->results);
    if (option_given(s->options, OPT_STRICT)) {
        results_make_strict(s->results);
    }
    JSON_EACH(entry, cases) {
        if (json_flag(entry, "carried_over")) {
            terminal_case(&s->screen, entry);
        }
    }
}

/* Reads all that the options name, and begins the results. */
static bool read_request(RunCommand *s, Error *error) {
    Options *options = s->options;
    if (option_given(options, OPT_BISECT) && option_given(options, OPT_RERUN_FAILED)) {
        return fail(error, "--bisect cannot go with --rerun-failed, which would take the passes of "
                           "another commit for this one's; choose cases with -k or --check");
    }
    if (!read_optional(options, OPT_RERUN_FAILED, &s->previous, error)) {
        return false;
    }
    request_inherit(options, s->previous);
    if (!read_optional(options, OPT_BASELINE, &s->baseline, error) ||
        !read_optional(options, OPT_PACE, &s->pace, error) ||
        !request_gather(options, TO_JUDGE, &s->request, error) ||
        !keeps_earlier_failures(s->previous, &s->request.collection, error)) {
        return false;
    }
    s->results = results_create();
    if (s->pace == NULL) {
        provenance_add(s->results, s->request.collection.cases[0]->folder);
    }
    request_record(options, &s->request, s->results);
    json_put_number(s->results, "seconds", 0.0);
    return add_coverage_link(options, s->results, error) &&
           (!option_given(options, OPT_RECORD) ||
            record_prepare(option_text(options, OPT_RECORD, ""), error));
}

/* An existing folder is locked before it is read. A new one is made only for a sound request. */
static bool prepare(RunCommand *s, Error *error) {
    const char *folder = option_text(s->options, OPT_OUT, DEFAULT_OUT);
    const bool existed = path_exists(folder);
    if (existed && !out_open(&s->out, folder, error)) {
        return false;
    }
    if (!read_request(s, error)) {
        out_close(&s->out);
        withdraw_run(s->options);
        return false;
    }
    return existed || out_open(&s->out, folder, error);
}

/* `mutate` makes thousands of short runs, and reads only their verdicts. */
static bool write_results(const RunCommand *s, Error *error) {
    if (s->pace == NULL) {
        return out_publish(&s->out, s->results, error);
    }
    AUTO_JSON cJSON *packed = results_packed(s->results);
    return out_retire(&s->out, ALL_REPORTS, error) &&
           out_write_json(s->out.path, "results.json", packed, error);
}

static bool publish(RunCommand *s, double started, Error *error) {
    json_put_number(s->results, "seconds", round(1e3 * (clock_seconds() - started)) / 1e3);
    results_settle(s->results);
    if (s->baseline != NULL) {
        results_compare(s->results, s->baseline);
    }
    return write_results(s, error);
}

/* With --bisect, a case that cannot be judged must not hide a fault in another. */
static bool may_decide_the_commit(const Plan *plan, const cJSON *results) {
    (void)plan;
    return !shows_a_fault(results);
}

static bool run_plans(RunCommand *s, Error *error) {
    Request *request = &s->request;
    bool good = pool_run(&request->pool, request->plans, request->plan_count, error);
    if (good && option_given(s->options, OPT_BISECT)) {
        good = follow_up_failure(request, s->results, may_decide_the_commit, error);
    } else if (good && explains_failures(s)) {
        good = follow_up_failure(request, s->results, may_name_the_cause, error);
    }
    for (size_t p = 0; good && p < request->plan_count; p++) {
        if (is_shown_later(s, request->plans[p])) {
            terminal_case(&s->screen, request->plans[p]->entry);
        }
    }
    return good;
}

static bool carry_out(RunCommand *s, Error *error) {
    const double started = clock_seconds();
    s->request.pool.finished = case_finished;
    s->request.pool.context = s;
    /* `mutate` must learn what the cases catch with no golden and no pinned value. */
    s->request.pool.goes_on_after_pinned = s->pace != NULL;
    plan_cases(s);
    results_settle(s->results);
    if (!write_results(s, error) || !run_plans(s, error)) {
        return false;
    }
    for (size_t p = 0; p < s->request.plan_count; p++) {
        const Case *c = s->request.plans[p]->c;
        for (size_t i = 0; i < c->document.warnings.count; i++) {
            results_warn(s->results, c->name, c->document.warnings.items[i]);
        }
    }
    /* The verdicts are published even if the record fails, and before any shrinking, so that a run
     * that is killed then still has them. */
    const bool recorded =
        !option_given(s->options, OPT_RECORD) ||
        results_record(s->results, option_text(s->options, OPT_RECORD, ""), error);
    return publish(s, started, error) && recorded &&
           (!explains_failures(s) || !shrink_failures(&s->request, s->options) ||
            publish(s, started, error));
}

static int conclude(RunCommand *s) {
    const int code = results_exit_code(s->results);
    const Counts counts = count_all(s->results);
    if (code == EXIT_WRONG_REQUEST && counts.failed + counts.error == 0) {
        print_line(stderr, "machgate: no check ran: %s",
                   option_given(s->options, OPT_WITHOUT)
                       ? "--without left none that has its runs"
                       : "--set took away the runs that each of them needs");
    }
    terminal_summary(&s->screen, s->results, s->out.path);
    if (!option_given(s->options, OPT_BISECT)) {
        return code;
    }
    return pool_interruption(&s->request.pool) != NULL ? EXIT_CANNOT_TELL
                                                       : bisect_exit_code(s->results);
}

int run_command(Options *options, Error *error) {
    RunCommand s = {.options = options, .screen = {stdout, option_given(options, OPT_VERBOSE)}};
    hold_signals();
    const int code = prepare(&s, error) && carry_out(&s, error) ? conclude(&s) : REFUSED;
    words_free(&s.screen.held);
    cJSON_Delete(s.results);
    cJSON_Delete(s.pace);
    cJSON_Delete(s.baseline);
    cJSON_Delete(s.previous);
    out_close(&s.out);
    request_free(&s.request);
    return code;
}
