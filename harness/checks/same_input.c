#include "harness/checks/same_input.h"

#include "harness/case/plug_in.h"
#include "harness/case/resolved.h"

/* All that a run's solver is handed, except input/problem.json. It also has where and when the
 * check looks, since a sweep may move a probe instead. The caller deletes it. */
static cJSON *setting_of(const Judging *j, const Run *run) {
    cJSON *setting = resolved_problem(run);
    if (j->c->driver->describe != NULL) {
        j->c->driver->describe(run, setting);
    }
    cJSON *numbers =
        json_put(setting, "check", resolved_numbers(run, j->check->node, &j->check->constraints));
    static const char *const TOLERANCES[] = {"rtol", "atol", "peak_rtol"};
    for (size_t i = 0; i < COUNT(TOLERANCES); i++) {
        cJSON_DeleteItemFromObjectCaseSensitive(numbers, TOLERANCES[i]);
    }
    return setting;
}

/* A solver may take the parameter by its name, or read it from input/problem.json. */
static bool took_it_itself(Judging *j, const Run *run) {
    const char *name = j->check->over->name;
    if (!solver_can(j->c, TAKES_ANY_PARAMETER)) {
        return position_in(PLUG_IN->parameters, name) >= 0;
    }
    const Dataset *dataset = judge_dataset(j, run, &MAIN_SOLVE);
    return dataset == NULL || dataset->notes.read_problem;
}

void require_different_inputs(Judging *j) {
    if (j->outcome != MET) {
        return;
    }
    AUTO_JSON cJSON *first = setting_of(j, j->runs[0]);
    for (size_t i = 0; i < j->run_count; i++) {
        AUTO_JSON cJSON *setting = setting_of(j, j->runs[i]);
        if (took_it_itself(j, j->runs[i]) || !json_equal(first, setting)) {
            return;
        }
    }
    judge_doubt(j, DOUBT_SAME_INPUT,
                worded(j, "%s never reaches the solver, so every run is the same run%s",
                       j->check->over->name,
                       !solver_can(j->c, TAKES_ANY_PARAMETER)
                           ? ""
                           : ": it is in no command, env, template or file that \"fill\" lists, "
                             "and nothing read input/problem.json"));
}
