#include "harness/checks/stages.h"

extern const StageTable BUILT_IN_STAGES;
static const StageTable *const TABLES[] = {&BUILT_IN_STAGES};

static const SolverStage *stage_named(const char *name) {
    for (size_t t = 0; t < COUNT(TABLES); t++) {
        for (const SolverStage *stage = TABLES[t]->stages; stage->name != NULL; stage++) {
            if (same_text(stage->name, name)) {
                return stage;
            }
        }
    }
    return NULL;
}

const char **stage_names(void) {
    const char **names = NULL;
    size_t count = 0;
    for (size_t t = 0; t < COUNT(TABLES); t++) {
        for (const SolverStage *stage = TABLES[t]->stages; stage->name != NULL; stage++) {
            *APPEND(names, count) = stage->name;
        }
    }
    *APPEND(names, count) = NULL;
    return names;
}

const SolverStage *stage_of_diagnosis(const cJSON *diagnosis) {
    return stage_named(json_text(diagnosis, "seen_in"));
}

const SolverStage *stage_shown_by(const cJSON *entry, const cJSON *check) {
    const char *name = NULL;
    for (size_t t = 0; name == NULL && t < COUNT(TABLES); t++) {
        name = TABLES[t]->stage_shown_by != NULL ? TABLES[t]->stage_shown_by(entry, check) : NULL;
    }
    return stage_named(name);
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
