#include "harness/checks/verdict.h"
#include "harness/base/hash.h"
#include "harness/case/manufactured/manufactured.h"

#include "harness/checks/stages.h"
#include "harness/judging/extent.h"
#include "harness/judging/groups.h"
#include "harness/judging/trace.h"
#include "reports/results/warnings.h"

#include <stdlib.h>

char *command_for(const char *program, const char *subcommand, const Case *c) {
    Text command = {0};
    text_add_shell_word(&command, program);
    text_printf(&command, " %s %s", subcommand, c->document.path[0] == '-' ? "./" : "");
    text_add_shell_word(&command, c->document.path);
    return text_take(&command);
}

/* What became of one check's groups of runs. */
typedef struct {
    size_t groups;
    size_t with[UNJUDGED + 1]; /* the groups with each outcome */
    const char *spared;        /* why some were not run, or NULL */
    size_t held; /* a bound on the bytes in memory, counted over all of the case's checks */
} Tally;

/* If solves of this group were left out after a failure elsewhere, and none of its own failed, this
 * is the message that says so. Otherwise NULL. */
static const char *spared_by(const Judging *j) {
    const char *reason = NULL;
    for (size_t i = 0; i < j->run_count; i++) {
        AUTO(needs_free) Needs needs = check_needs(j->check, j->runs[i]);
        for (size_t k = 0; k <= needs.count; k++) {
            const Changes *other = k < needs.count ? &needs.others[k] : &MAIN_SOLVE;
            const Solution *s = solution_find(j->solutions[j->runs[i]->index], other);
            if (s != NULL && s->failure != NULL && !s->spared) {
                return NULL;
            }
            reason = s != NULL && s->spared ? s->failure : reason;
        }
        for (const Solution *s = j->solutions[j->runs[i]->index]; s != NULL; s = s->next) {
            const bool may_be_needed = j->check->kind->further_needs != NULL && !s->is_extra;
            reason = may_be_needed && s->spared ? s->failure : reason;
        }
    }
    return reason;
}

static void keep_best_diagnosis(const Judging *j) {
    for (size_t i = 0; i < j->run_count; i++) {
        const Solution *main = solution_find(j->solutions[j->runs[i]->index], &MAIN_SOLVE);
        AUTO_JSON cJSON *diagnosis = main != NULL ? dataset_diagnosis(&main->dataset) : NULL;
        if (diagnosis_outranks(diagnosis, json_get(j->result, "diagnosis"))) {
            json_put_text(diagnosis, "run", j->runs[i]->label);
            json_put_copy(j->result, "diagnosis", diagnosis);
        }
    }
}

/* Whether a solve of the group has no output for the check's time or for its end, but has one for
 * another time. */
static bool stopped_at_the_wrong_time(const Judging *j) {
    for (size_t i = 0; i < j->run_count; i++) {
        const Run *run = j->runs[i];
        for (const Solution *s = j->solutions[run->index]; s != NULL; s = s->next) {
            JSON_EACH(place, s->is_extra ? NULL : s->dataset.notes.wrong_times) {
                const size_t index = (size_t)json_value(place);
                if (index == check_time_index(j->check, run) || index + 1 == run->time_count) {
                    return true;
                }
            }
        }
    }
    return false;
}

static void judge_group(Judging *j, size_t first, Verdict *verdict, Tally *tally) {
    const char *spared = spared_by(j);
    if (spared != NULL) {
        tally->spared = spared;
        return;
    }
    const size_t before = j->arena.count;
    j->label = arena_keep(&j->arena, run_label(&j->c->runs[first], j->check->over));
    j->errors = 0;
    j->outcome = NOTHING_RECORDED;
    extent_begin(j);
    if (j->run_count >= j->check->least_runs) {
        j->check->kind->judge(j);
    } else {
        judge_error(j, NULL, "\"where\" leaves %zu of the %zu runs that it needs", j->run_count,
                    j->check->least_runs);
    }
    for (size_t i = 0; i < j->run_count; i++) {
        name_index_free(&j->viewed[i]);
    }
    if (j->outcome == NOTHING_RECORDED) {
        judge_error(j, NULL, "nothing was measured");
    }
    if (j->outcome > MET && !j->check->common.expect_failure.given) {
        keep_best_diagnosis(j);
        *APPEND(verdict->failed, verdict->failed_count) = (FailedGroup){first, j->outcome};
    }
    if (j->outcome == UNJUDGED && stopped_at_the_wrong_time(j)) {
        json_put_flag(j->result, "wrong_time", true);
    }
    if (is_abridged(j->c)) {
        extent_abridge(j);
    }
    const bool as_expected = j->outcome == (j->check->common.expect_failure.given ? MISSED : MET);
    for (size_t i = 0; !as_expected && i < j->run_count; i++) {
        j->solutions[j->runs[i]->index]->blamed = true;
    }
    tally->groups++;
    tally->with[j->outcome]++;
    release_if_large(j, &tally->held);
    j->label = "";
    arena_rewind(&j->arena, before);
}

/* The measurement that gives the check its message: the first with this status or, among passes,
 * the one with the least margin. `count` is how many have the status. */
static const cJSON *leading_measurement(const cJSON *result, const char *status, size_t *count) {
    const cJSON *leading = NULL;
    *count = 0;
    JSON_EACH(entry, json_get(result, "measurements")) {
        if (same_text(json_text(entry, "status"), status)) {
            const double margin = json_number(entry, "margin");
            const bool closer = same_text(status, "passed") && !isnan(margin) &&
                                !(json_number(leading, "margin") <= margin);
            leading = leading == NULL || closer ? entry : leading;
            ++*count;
        }
    }
    return leading;
}

static void put_verdict(const Judging *j, const char *status, const char *message) {
    json_put_text(j->result, "status", status);
    json_put_text(j->result, "message", message);
}

static void conclude(const Judging *j, const Tally *tally) {
    const bool expecting = j->check->common.expect_failure.given;
    const bool error = tally->with[UNJUDGED] > 0 || (tally->groups == 0 && tally->spared == NULL);
    const bool passed = !error && tally->with[expecting ? MISSED : MET] == tally->groups;
    const bool surprise = expecting && !error && !passed && tally->with[UNSOUND] == 0;
    if (passed && tally->spared != NULL) {
        put_verdict(j, "skipped", tally->spared);
        json_put_flag(j->result, "not_run", true);
        return;
    }
    const bool met_its_bounds = surprise || (passed && !expecting);
    const char *leading_status = error ? "error" : met_its_bounds ? "passed" : "failed";
    size_t count = 0;
    const cJSON *leading = leading_measurement(j->result, leading_status, &count);
    AUTO(text_free) Text message = {0};
    text_add(&message, surprise              ? "it was expected to fail, and did not: "
                       : expecting && passed ? "expected failure: "
                                             : "");
    text_add(&message, leading != NULL ? json_text(leading, "text") : "no run was judged");
    if (!passed && count > 1) {
        text_printf(&message, "; and %zu more", count - 1);
    }
    put_verdict(j, error ? "error" : passed ? "passed" : "failed", message.data);
    if (json_flag(leading, "inconclusive")) {
        json_put_flag(j->result, "inconclusive", true);
    }
    json_put_number(j->result, "margin", expecting ? NAN : json_number(leading, "margin"));
}

/* The check is an error until it has been judged. */
static void describe_check(Judging *j, cJSON *entry) {
    const Check *check = j->check;
    j->result = results_add_check(entry, check->name, check->kind->name, "error", "");
    json_put_text(j->result, "claim", check->kind->claim(j));
    window_add_to_claim(j);
    json_put_text(j->result, "description", check->common.description.text);
    json_put_text(j->result, "expect_failure", check->common.expect_failure.text);
    json_put_flag(j->result, "pinned", check->pinned);
    cJSON *keys =
        json_put(j->result, "keys", document_copy_as_written(&j->c->document, check->node));
    keys_strip_defaults(keys, check->kind->keys);
    subject_put_own(check, keys);
    json_put_array(j->result, "measurements");
    json_put_array(j->result, "figures");
}

static void judge_check(Judging *j, const VerdictOptions *options, Verdict *verdict, Tally *tally) {
    if (j->check->left_out != NULL) {
        put_verdict(j, "skipped", worded(j, "left out by --without %s", j->check->left_out));
        json_put_text(j->result, "without", j->check->left_out);
        return;
    }
    if (j->check->unselected && j->check->skipped) {
        put_verdict(j, "skipped", "not selected by --check");
        json_put_flag(j->result, "unselected", true);
        return;
    }
    if (j->check->skipped) {
        put_verdict(j, "skipped",
                    declares_draws(j->c) ? "none of these draws has the runs that it needs"
                                         : "--set took away the runs that it needs");
        return;
    }
    if (options->unfinished != NULL) {
        put_verdict(j, "error", options->unfinished);
        return;
    }
    j->viewed = TAKE(&j->arena, NameIndex, sweep_length(j->check));
    j->extents = TAKE(&j->arena, cJSON *, sweep_length(j->check));
    *tally = (Tally){.held = tally->held};
    json_put_array(j->result, "judged");
    for (size_t run = 0; run < j->c->run_count; run++) {
        const char *stop = interruption_reason(options->interruption);
        if (stop != NULL) {
            judge_error(j, NULL, "%s", stop);
            tally->with[UNJUDGED]++;
            break;
        }
        if (choose_group(j, run, options->only)) {
            judge_group(j, run, verdict, tally);
        }
    }
    if (j->check->kind->finish != NULL) {
        j->check->kind->finish(j);
    }
    extent_end(j);
    conclude(j, tally);
}

/* Sets j->result to the check's new entry in that of its case. A kind that is given no extra solves
 * cannot depend on them, so its verdict is the same in every round. */
static void add_verdict(Judging *j, const VerdictOptions *options, cJSON *entry, Verdict *verdict,
                        Tally *tally) {
    if (verdict->entry != NULL) {
        j->result =
            json_put(json_get(entry, "checks"), NULL, cJSON_Duplicate(verdict->entry, true));
        return;
    }
    const bool explains_itself = j->check->kind->explains_itself;
    j->extras = explains_itself ? options->extras : NULL;
    verdict->failed_count = 0;
    describe_check(j, entry);
    judge_check(j, options, verdict, tally);
    if (options->extras != NULL && !explains_itself) {
        verdict->entry = cJSON_Duplicate(j->result, true);
    }
}

static void add_checks(Case *c, Solution *const *solutions, const VerdictOptions *options,
                       cJSON *entry) {
    AUTO(verdicts_free) Verdicts own = {0};
    Verdicts *verdicts = options->verdicts != NULL ? options->verdicts : &own;
    if (verdicts->items == NULL) {
        *verdicts = (Verdicts){NEW(Verdict, c->check_count), c->check_count};
    }
    Tally tally = {0};
    Explaining explaining = {0};
    for (size_t i = 0; case_is_valid(c) && i < c->check_count; i++) {
        if (!options->without_goldens || !c->checks[i].kind->is_golden) {
            Judging j = {.c = c,
                         .check = &c->checks[i],
                         .solutions = solutions,
                         .readings = options->readings,
                         .program = options->program,
                         .label = ""};
            j.runs = TAKE(&j.arena, const Run *, sweep_length(j.check));
            add_verdict(&j, options, entry, &verdicts->items[i], &tally);
            explain_verdict(&j, &verdicts->items[i], options, &explaining);
            arena_free(&j.arena);
        }
    }
}

void verdicts_free(Verdicts *verdicts) {
    for (size_t i = 0; i < verdicts->count; i++) {
        cJSON_Delete(verdicts->items[i].entry);
        free(verdicts->items[i].failed);
    }
    free(verdicts->items);
    *verdicts = (Verdicts){0};
}

void find_further_needs(Case *c, Solution *const *solutions, ExtraSolves *needed) {
    size_t held = 0;
    for (size_t i = 0; case_is_valid(c) && i < c->check_count; i++) {
        const Check *check = &c->checks[i];
        if (check->kind->further_needs == NULL) {
            continue;
        }
        AUTO_JSON cJSON *scratch = cJSON_CreateObject();
        AUTO_FREE const Run **runs = NEW(const Run *, sweep_length(check));
        json_put_array(scratch, "measurements");
        Judging j = {.c = c,
                     .check = check,
                     .solutions = solutions,
                     .runs = runs,
                     .label = "",
                     .result = scratch};
        for (size_t run = 0; run < c->run_count; run++) {
            if (choose_group(&j, run, NULL) && j.run_count >= check->least_runs) {
                check->kind->further_needs(&j, needed);
                release_if_large(&j, &held);
                arena_rewind(&j.arena, 0);
            }
        }
        arena_free(&j.arena);
    }
}

static void add_invalidity(const Case *c, cJSON *entry) {
    AUTO_FREE char *problems = words_joined(&c->document.problems, "\n");
    cJSON *check = results_add_check(entry, "case file", CASE_FILE_KIND, "error", problems);
    json_put_text(check, "claim", "The case file is valid.");
}

/* Along every axis that its grid, its domain or its solution has. */
static bool is_periodic_throughout(const Case *c) {
    unsigned every_axis = (1U << c->dimensions) - 1U;
    for (size_t a = 0; case_is_valid(c) && a < 3; a++) {
        every_axis |= c->domain.axes[a] != NULL ? 1U << a : c->manufactured->live & 1U << a;
    }
    bool is_periodic = case_is_valid(c) && every_axis != 0;
    for (size_t i = 0; is_periodic && i < c->run_count; i++) {
        is_periodic = (periodic_axes(&c->runs[i]) & every_axis) == every_axis;
    }
    return is_periodic;
}

static bool has_checks_left_out(const Case *c) {
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].left_out != NULL || c->checks[i].unselected) {
            return true;
        }
    }
    return false;
}

/* Of the case's file and those that it extends. */
static Hash text_digest(const Case *c) {
    AUTO(text_free) Text all = {0};
    document_add_texts(&c->document, &all);
    return hash_text(text_string(&all));
}

cJSON *judge_case(Case *c, Solution *const *solutions, const VerdictOptions *options) {
    cJSON *entry = cJSON_CreateObject();
    AUTO_FREE char *command = command_for(options->program, "run", c);
    json_put_text(entry, "name", c->name);
    json_put_text(entry, "status", "error");
    json_put_text(entry, "title", json_text(c->document.root, "title"));
    json_put_text(entry, "description", json_text(c->document.root, "description"));
    json_put_text(entry, "file", c->document.path);
    json_put_text(entry, "text_digest", text_digest(c).text);
    json_put_words(entry, "labels", &c->labels);
    json_printf(entry, "command", "%s%s", command, options->arguments);
    json_put_flag(entry, "invalid", !case_is_valid(c));
    AUTO_FREE char *solver = c->driver->identify != NULL ? c->driver->identify(c) : NULL;
    json_put_text(entry, "solver", solver != NULL ? solver : c->driver->name);
    json_put_number(entry, "dimensions", (double)c->dimensions);
    if (is_periodic_throughout(c)) {
        json_put_flag(entry, "periodic", true);
    }
    if (c->draws > 0) {
        json_put_number(entry, "draws", (double)c->draws);
        json_put_number(entry, "seed", case_seed(c));
        json_put_number(entry, "redrawn", (double)c->redrawn);
    }
    if (has_checks_left_out(c)) {
        json_put_flag(entry, "partial", true);
    }
    json_put_array(entry, "checks");
    add_checks(c, solutions, options, entry);
    if (!case_is_valid(c)) {
        json_put_flag(entry, "invalid", true);
        add_invalidity(c, entry);
    } else if (options->unfinished == NULL && options->only == NULL &&
               interruption_reason(options->interruption) == NULL) {
        record_problems(c, entry);
    }
    words_sort(&c->document.warnings); /* runs finish in any order */
    if (options->strict && options->unfinished == NULL) {
        fail_on_warnings(entry, &c->document.warnings);
    }
    results_settle_case(entry);
    return entry;
}
