/* The stages of the built-in solver, in the order of cause and effect. docs/built-in-findings.md
 * says when each is taken to be wrong. */
#include "harness/checks/stages.h"

const SolverStage SOLVER_STAGES[] = {
    {"initial state", .rank = 10, .reach = EXPLAINS_UNAUDITED},
    {"set-up", .rank = 20, .words = "the set-up is wrong before any step is taken"},
    {"pressure law", .rank = 30, .reach = EXPLAINS_UNAUDITED},
    {"mass", .rank = 40, .reach = EXPLAINS_UNAUDITED},
    {"momentum", .rank = 50, .reach = EXPLAINS_UNAUDITED},
    {"conditions", .rank = 60, .reach = EXPLAINS_UNAUDITED},
    {"step rule", .rank = 70, .reach = EXPLAINS_UNAUDITED},
    {"solve", .rank = 80, .words = "the solve of the mass balance is slow or fails",
     .file = "solver/density.c"},
    {"restart", .rank = 90, .reach = EXPLAINS_OWN_CASE,
     .words = "a run does not resume as it was saved", .file = "solver/checkpoint.c"},
    {0}};

const char *stage_without_diagnosis(const cJSON *entry, const cJSON *check) {
    static const char *const COUNTS_OF_WORK[] = {"iterations", "linear_solves", "failed_solves",
                                                 NULL};
    const cJSON *keys = json_get(check, "keys");
    if (!same_text(json_text(entry, "solver"), "built-in")) {
        return NULL;
    }
    if (json_number(json_first(json_get(check, "judged")), "time") == 0.0) {
        return "set-up";
    }
    if (position_in(COUNTS_OF_WORK, json_text(keys, "quantity")) >= 0) {
        return "solve";
    }
    return same_text(json_text(keys, "under"), "restart") ? "restart" : NULL;
}
