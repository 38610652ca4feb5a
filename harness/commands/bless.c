/* `machgate bless`. A golden is recorded only from finished runs that pass the other checks. */
#include "harness/checks/golden/blessing.h"
#include "harness/checks/verdict.h"
#include "harness/commands/request.h"
#include "reports/render/terminal.h"

#include <unistd.h>

typedef struct {
    const Options *options;
    const Pool *pool;
    size_t blessed;
    size_t refused;
    int code;
} BlessCommand;

static bool has_golden(const Case *c) {
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].kind->is_golden) {
            return true;
        }
    }
    return false;
}

/* Checks whose goldens are in one folder share a blessing. This finds the check's in `all`, or
 * begins it there. `all` has room for one for each check. */
static Blessing *blessing_for(Blessing *all, size_t *count, const Case *c, const Check *check,
                              const char *reason, Error *error) {
    AUTO_FREE char *folder = golden_folder(check);
    size_t i = 0;
    while (i < *count && !same_text(all[i].folder, folder)) {
        i++;
    }
    const bool ready = i < *count || blessing_begin(&all[(*count)++], c, folder, reason, error);
    return ready ? &all[i] : NULL;
}

/* " (without the checks a, b)", or "". */
static char *left_out_of(const Case *c) {
    AUTO(text_free) Text names = {0};
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].left_out != NULL) {
            text_join(&names, ", ", c->checks[i].name);
        }
    }
    return names.length > 0 ? formatted(" (without the checks %s)", names.data) : copy_of("");
}

/* Returns an exit code. Every folder of the case is built before any is replaced. */
static int record(const BlessCommand *command, const Plan *plan, Error *error) {
    Case *c = plan->c;
    AUTO_FREE char *unjudged = left_out_of(c);
    AUTO_FREE char *reason =
        formatted("%s%s", option_text(command->options, OPT_REASON, ""), unjudged);
    AUTO_FREE Blessing *all = NEW(Blessing, c->check_count);
    size_t count = 0;
    int code = 0;
    for (const Check *check = c->checks; code == 0 && check < c->checks + c->check_count; check++) {
        if (!check->kind->is_golden) {
            continue;
        }
        Blessing *blessing = blessing_for(all, &count, c, check, reason, error);
        code = blessing == NULL ? EXIT_WRONG_REQUEST : 0;
        for (size_t r = 0; blessing != NULL && code == 0 && r < c->run_count; r++) {
            if (pool_interruption(command->pool) != NULL) {
                describe(error, "%s", pool_interruption(command->pool));
                code = EXIT_CHECK_FAILED;
            } else if (check_selects(check, &c->runs[r]) &&
                       !blessing_add(blessing, check,
                                     solution_find(plan->solutions[r], &MAIN_SOLVE), error)) {
                code = blessing->unwritable ? EXIT_WRONG_REQUEST : EXIT_CHECK_FAILED;
            }
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (code == 0 && !blessing_commit(&all[i], error)) {
            code = EXIT_WRONG_REQUEST;
        } else if (code == 0) {
            print_line(stdout, "blessed %s into %s%s", c->name, all[i].folder, unjudged);
            for (size_t m = 0; m < all[i].moves.count; m++) {
                print_line(stdout, "  %s", all[i].moves.items[m]);
            }
        }
        blessing_free(&all[i]);
    }
    return code;
}

static bool others_pass(const BlessCommand *command, const Plan *plan, Error *why) {
    const Options *options = command->options;
    AUTO_FREE char *arguments = repeating_arguments(options, plan->c);
    AUTO_JSON cJSON *entry =
        judge_case(plan->c, plan->solutions,
                   &(VerdictOptions){options->program, arguments, .without_goldens = true,
                                     .interruption = {pool_interruption, command->pool}});
    if (is_failure(entry)) {
        terminal_case(&(Screen){stdout, true}, entry);
    }
    print_warnings(stdout, plan->c);
    if (is_failure(entry)) {
        return fail(why, "another of its checks fails, so the result cannot be trusted");
    }
    return plan->c->document.warnings.count == 0 || !option_given(options, OPT_STRICT) ||
           fail(why, "it has a warning, which --strict takes for a failure");
}

static bool bless_if_sound(void *context, Plan *plan) {
    BlessCommand *command = context;
    Error why;
    int code = 0;
    for (size_t i = 0; code == 0 && i < plan->job_count; i++) {
        const Job *job = plan->jobs[i];
        if (job->status != SOLVED) {
            const char *label = job->solution.solve.run->label;
            describe(&why, "a run did not finish: %s%s%s", label, label[0] != '\0' ? ": " : "",
                     job->solution.failure);
            code = job->status == SOLVE_FAILED ? EXIT_CHECK_FAILED : EXIT_WRONG_REQUEST;
        }
    }
    if (code == 0) {
        code = others_pass(command, plan, &why) ? record(command, plan, &why) : EXIT_CHECK_FAILED;
    }
    if (code != 0) {
        print_line(stdout, "refused %s: %s", plan->c->name, why.text);
    }
    command->blessed += code == 0;
    command->refused += code != 0;
    command->code = code > command->code ? code : command->code;
    return code != 0;
}

int bless_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    hold_signals();
    if (words_have(&options->values[OPT_WITHOUT], "golden")) {
        return refusal(error, "--without golden leaves nothing to bless");
    }
    if (!option_given(options, OPT_REASON)) {
        return refusal(
            error, "bless needs --reason TEXT, which tells a reviewer why the results may change");
    }
    if (!request_gather(options, TO_BLESS, &request, error)) {
        return REFUSED;
    }
    const Collection *all = &request.collection;
    BlessCommand command = {
        .options = options, .pool = &request.pool, .refused = print_problems(all)};
    command.code = command.refused > 0 ? EXIT_WRONG_REQUEST : 0;
    for (size_t i = 0; i < all->count; i++) {
        if (case_is_valid(all->cases[i]) && has_golden(all->cases[i])) {
            request_plan(&request, all->cases[i]);
        }
    }
    if (request.plan_count + command.refused == 0) {
        return refusal(error, "none of the chosen cases has a golden check");
    }
    request.pool.finished = bless_if_sound;
    request.pool.context = &command;
    const bool out_is_temporary = !path_exists(request.pool.out);
    const bool done = pool_run(&request.pool, request.plans, request.plan_count, error);
    if (out_is_temporary) {
        rmdir(request.pool.out);
    }
    if (done) {
        print_line(stdout, "%zu blessed, %zu refused", command.blessed, command.refused);
    }
    return done ? command.code : REFUSED;
}
