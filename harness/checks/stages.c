#include "harness/checks/stages.h"

static const SolverStage *stage_named(const char *name) {
    const SolverStage *stage = SOLVER_STAGES;
    while (stage->name != NULL && !same_text(stage->name, name)) {
        stage++;
    }
    return stage->name != NULL ? stage : NULL;
}

const char **stage_names(void) {
    const char **names = NULL;
    size_t count = 0;
    for (const SolverStage *stage = SOLVER_STAGES; stage->name != NULL; stage++) {
        *APPEND(names, count) = stage->name;
    }
    *APPEND(names, count) = NULL;
    return names;
}

const SolverStage *stage_of_diagnosis(const cJSON *diagnosis) {
    return stage_named(json_text(diagnosis, "seen_in"));
}

const SolverStage *stage_shown_by(const cJSON *entry, const cJSON *check) {
    return stage_named(stage_without_diagnosis(entry, check));
}

bool diagnosis_outranks(const cJSON *diagnosis, const cJSON *other) {
    const SolverStage *stage = stage_of_diagnosis(diagnosis);
    const SolverStage *rival = stage_of_diagnosis(other);
    if (stage == NULL || rival == NULL) {
        return diagnosis != NULL && rival == NULL;
    }
    return stage != rival ? stage->rank < rival->rank
                          : json_size(diagnosis, "weight") > json_size(other, "weight");
}
