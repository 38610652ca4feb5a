#include "harness/checks/same_input.h"

#include "harness/base/hash.h"
#include "harness/case/plug_in.h"
#include "harness/case/resolved.h"

void sweep_of_inputs_read(Check *check, Word over) {
    check_sweep(check, over, 2);
    check->kind_data = TAKE(&check->c->arena, Hash, check->c->run_count);
}

/* A tolerance is no input. */
static void add_settings(Text *text, const cJSON *settings) {
    static const char *const TOLERANCES[] = {"rtol", "atol", "peak_rtol", NULL};
    JSON_EACH(item, settings) {
        if (position_in(TOLERANCES, item->string) < 0) {
            text_printf(text, "%s=%a:%s\n", item->string, json_value(item), json_string(item));
        }
    }
}

/* The digest is of all that the solver is handed, except input/problem.json. It also has where and
 * when the check looks, since a sweep may move a probe instead. */
void sweep_of_inputs_resolve(const Check *check, const Run *run) {
    if (!case_is_valid(run->c)) {
        return;
    }
    AUTO_JSON cJSON *problem = resolved_problem(run);
    AUTO_JSON cJSON *numbers = resolved_numbers(run, check->node, &check->constraints);
    if (run->c->driver->describe != NULL) {
        run->c->driver->describe(run, problem);
    }
    AUTO(text_free) Text text = {0};
    add_settings(&text, problem);
    add_settings(&text, numbers);
    const Solve solve = solve_of(run, &MAIN_SOLVE, 0);
    AUTO(recipe_free) Recipe recipe = {0};
    if (solve.driver->recipe != NULL && solve.driver->recipe(&solve, NULL, &recipe)) {
        text_add(&text, recipe_digest(&recipe).text);
    }
    Hash *inputs = check->kind_data;
    inputs[run->index] = hash_text(text_string(&text));
}

/* A solver may take the parameter by its name, or read it from input/problem.json. */
static bool took_it_itself(Judging *j, const Run *run) {
    if (!solver_can(j->c, TAKES_ANY_PARAMETER)) {
        bool taken = false;
        for (const char *const *name = PLUG_IN->parameters; *name != NULL; name++) {
            taken =
                taken || fabs(run_parameter(j->runs[0], *name) - run_parameter(run, *name)) > 0.0;
        }
        return taken;
    }
    const Dataset *dataset = judge_dataset(j, run, &MAIN_SOLVE);
    return dataset == NULL || dataset->notes.read_problem;
}

void require_different_inputs(Judging *j) {
    if (j->outcome != MET) {
        return;
    }
    const Hash *inputs = j->check->kind_data;
    for (size_t i = 0; i < j->run_count; i++) {
        if (took_it_itself(j, j->runs[i]) ||
            !same_text(inputs[j->runs[i]->index].text, inputs[j->runs[0]->index].text)) {
            return;
        }
    }
    judge_doubt(
        j, DOUBT_SAME_INPUT,
        worded(j, "%s never reaches the solver, so every run is the same run%s",
               j->check->over->name,
               !solver_can(j->c, TAKES_ANY_PARAMETER)
                   ? ""
                   : ": it is in no command, build, env, template or file that \"fill\" lists, "
                     "and nothing read input/problem.json"));
}
