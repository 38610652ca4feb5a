/* `machgate bless`. A golden is recorded only from finished runs that pass the other checks.
 * Each case stands alone, but with --pinned nothing is written until every case is found sound. */
#include "harness/checks/golden/batch.h"
#include "harness/commands/bless_pinned.h"
#include "reports/render/terminal.h"

#include <unistd.h>

typedef struct {
    const Options *options;
    Request request;
    bool repins;
    Repinning repinning;
    GoldenBatch goldens; /* those that are built and not yet in place */
    size_t blessed;
    size_t refused;
    int code;
} BlessCommand;

static bool has_something_to_record(const BlessCommand *command, const Case *c) {
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        if (is_to_be_blessed(check) || (command->repins && check->pinned && !check->unselected)) {
            return true;
        }
    }
    return false;
}

static void add_left_out(Text *text, const Case *c) {
    AUTO(text_free) Text names = {0};
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].left_out != NULL) {
            text_join(&names, ", ", c->checks[i].name);
        }
    }
    if (names.length > 0) {
        text_printf(text, " (without the checks %s)", names.data);
    }
}

/* Prints what the goldens that are now in place hold. */
static void announce_goldens(BlessCommand *command) {
    for (size_t i = 0; i < command->goldens.count; i++) {
        const Blessing *blessing = &command->goldens.items[i];
        AUTO(text_free) Text unjudged = {0};
        add_left_out(&unjudged, blessing->c);
        print_line(stdout, "blessed %s into %s%s", blessing->c->name, blessing->folder,
                   text_string(&unjudged));
        for (size_t m = 0; m < blessing->moves.count; m++) {
            print_line(stdout, "  %s", blessing->moves.items[m]);
        }
        command->blessed += i == 0 || blessing[-1].c != blessing->c;
    }
}

static Interruption interruption_of(const BlessCommand *command) {
    return (Interruption){.reason = pool_interruption, .context = &command->request.pool};
}

/* Returns an exit code. The stored reason names each check that did not vouch for the results. */
static int build_goldens(BlessCommand *command, const Plan *plan, const Words *still_failing,
                         Error *why) {
    AUTO(text_free) Text reason = {0};
    text_add(&reason, option_text(command->options, OPT_REASON, ""));
    add_left_out(&reason, plan->c);
    if (still_failing->count > 0) {
        AUTO_FREE char *names = words_joined(still_failing, ", ");
        text_printf(&reason, " (while the checks %s fail)", names);
    }
    return golden_batch_add(&command->goldens, plan->c, plan->solutions, reason.data,
                            interruption_of(command), why);
}

static bool can_be_trusted(BlessCommand *command, const Plan *plan, Words *still_failing,
                           Error *why) {
    const Options *options = command->options;
    AUTO_FREE char *arguments = repeating_arguments(options, plan->c);
    AUTO_JSON cJSON *entry =
        judge_case(plan->c, plan->solutions,
                   &(VerdictOptions){options->program, arguments, .without_goldens = true,
                                     .readings = &command->repinning.readings,
                                     .interruption = interruption_of(command)});
    bool trusted = true;
    if (command->repins) {
        trusted = repinning_accept(&command->repinning, plan->c, entry, still_failing, why);
    } else if (is_failure(entry)) {
        terminal_case(&(Screen){stdout, true}, entry);
        trusted = fail(why, "another of its checks fails, so the result cannot be trusted");
    }
    print_warnings(stdout, plan->c);
    return trusted &&
           (plan->c->document.warnings.count == 0 || !option_given(options, OPT_STRICT) ||
            fail(why, "it has a warning, which --strict takes for a failure"));
}

/* Returns an exit code. */
static int require_finished_runs(const Plan *plan, Error *why) {
    for (size_t i = 0; i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        if (job->status != SOLVED) {
            const char *label = job->solution.solve.run->label;
            describe(why, "a run did not finish: %s%s%s", label, label[0] != '\0' ? ": " : "",
                     job->solution.failure);
            return job->status == SOLVE_FAILED ? EXIT_CHECK_FAILED : EXIT_WRONG_REQUEST;
        }
    }
    return 0;
}

static void count_refusal(BlessCommand *command, int code) {
    command->refused++;
    command->code = code > command->code ? code : command->code;
}

static bool bless_if_sound(void *context, Plan *plan) {
    BlessCommand *command = context;
    AUTO(words_free) Words still_failing = {0};
    Error why;
    int code = require_finished_runs(plan, &why);
    if (code == 0) {
        code = can_be_trusted(command, plan, &still_failing, &why)
                   ? build_goldens(command, plan, &still_failing, &why)
                   : EXIT_CHECK_FAILED;
    }
    if (!command->repins) {
        if (code == 0 && golden_batch_commit(&command->goldens, &why)) {
            announce_goldens(command);
        } else if (code == 0) {
            code = EXIT_WRONG_REQUEST;
        }
        golden_batch_free(&command->goldens);
    }
    if (code != 0) {
        print_line(stdout, "refused %s: %s", plan->c->name, why.text);
        count_refusal(command, code);
    }
    return code != 0;
}

/* With --pinned: writes every value and every golden, or nothing. */
static bool write_all(BlessCommand *command, Error *error) {
    Repinning *r = &command->repinning;
    if (command->refused == 0) {
        repinning_choose(r, &command->request);
    }
    for (size_t i = 0; i < r->pins.refusals.count; i++) {
        print_line(stdout, "refused %s", r->pins.refusals.items[i]);
        count_refusal(command, EXIT_CHECK_FAILED);
    }
    if (command->refused > 0) {
        print_line(stdout, "no value and no golden was written");
        return true;
    }
    if (!rewriting_prepare(&r->rewriting, r->pins.edits, r->pins.count, error) ||
        !rewriting_commit(&r->rewriting, error) || !golden_batch_commit(&command->goldens, error)) {
        describe(error, "nothing is blessed: %s", error->text);
        rewriting_undo(&r->rewriting, error);
        return false;
    }
    announce_goldens(command);
    repinning_print(r, option_text(command->options, OPT_REASON, ""));
    command->code = r->left.count > 0 ? EXIT_CHECK_FAILED : 0;
    return true;
}

/* With --pinned every chosen case is run, since any of them may show that the change is a bug. */
static bool plan_cases(BlessCommand *command, Error *error) {
    const Collection *all = &command->request.collection;
    command->refused = print_problems(all);
    command->code = command->refused > 0 ? EXIT_WRONG_REQUEST : 0;
    bool any = command->refused > 0;
    for (size_t i = 0; i < all->count; i++) {
        Case *c = all->cases[i];
        const bool records = case_is_valid(c) && has_something_to_record(command, c);
        if (command->repins ? command->refused == 0 : records) {
            request_plan(&command->request, c);
        }
        any = any || records;
    }
    return any || fail(error, "none of the chosen cases has a golden check%s",
                       command->repins ? " or a pinned value" : "");
}

static bool run_cases(BlessCommand *command, Error *error) {
    Request *request = &command->request;
    request->pool.finished = bless_if_sound;
    request->pool.context = command;
    const bool out_is_temporary = !path_exists(request->pool.out);
    const bool done = pool_run(&request->pool, request->plans, request->plan_count, error);
    if (out_is_temporary) {
        rmdir(request->pool.out);
    }
    return done;
}

int bless_command(Options *options, Error *error) {
    hold_signals();
    if (words_have(&options->values[OPT_WITHOUT], "golden")) {
        return refusal(error, "--without golden leaves nothing to bless");
    }
    if (!option_given(options, OPT_REASON)) {
        return refusal(
            error, "bless needs --reason TEXT, which tells a reviewer why the results may change");
    }
    BlessCommand command = {.options = options, .repins = option_given(options, OPT_PINNED)};
    const bool done = request_gather(options, TO_BLESS, &command.request, error) &&
                      plan_cases(&command, error) && run_cases(&command, error) &&
                      (!command.repins || write_all(&command, error));
    if (done && command.repins) {
        print_line(stdout, "%zu re-pinned, %zu left failing, %zu blessed, %zu refused",
                   command.refused == 0 ? command.repinning.pins.count : 0,
                   command.repinning.left.count, command.blessed, command.refused);
    } else if (done) {
        print_line(stdout, "%zu blessed, %zu refused", command.blessed, command.refused);
    }
    golden_batch_free(&command.goldens);
    repinning_free(&command.repinning);
    request_free(&command.request);
    return done ? command.code : REFUSED;
}
