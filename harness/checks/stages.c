#include "harness/checks/stages.h"

/* An audit sees every step, so its stages rank before these. */
enum { FIRST_GENERAL_RANK = 100, FIRST_RANK_OF_GUESSES = 200, RANK_WITHOUT_STAGE = 300 };

#define GENERAL(stage, ...)                                                                        \
    [stage] = {.rank = FIRST_GENERAL_RANK + 2 * (stage), .reach = EXPLAINS_UNTRACED, __VA_ARGS__}

const SolverStage GENERAL_STAGES[GENERAL_STAGE_COUNT] = {
    GENERAL(IN_A_TERM, .name = NULL),
    GENERAL(IN_PRECISION, .name = "precision"),
    GENERAL(IN_INITIAL_STATE, .name = "initial state"),
    GENERAL(IN_BOUNDARY, .name = "boundary"),
    GENERAL(IN_TIME_STEPPING, .name = "time stepping",
            .words = "the run does not stop at the time that is asked for, as when its last step "
                     "is not cut to fit"),
    GENERAL(IN_A_SETTING, .words = "the result depends on a parameter that should not matter"),
    GENERAL(IN_SPACE, .name = "space")};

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
    for (size_t s = 0; s < GENERAL_STAGE_COUNT; s++) {
        if (GENERAL_STAGES[s].name != NULL && stage_named(GENERAL_STAGES[s].name) == NULL) {
            *APPEND(names, count) = GENERAL_STAGES[s].name;
        }
    }
    *APPEND(names, count) = NULL;
    return names;
}

const SolverStage *stage_of_diagnosis(const cJSON *diagnosis) {
    if (diagnosis == NULL || json_get(diagnosis, "seen_in") != NULL) {
        return stage_named(json_text(diagnosis, "seen_in"));
    }
    for (size_t s = 0; s < GENERAL_STAGE_COUNT; s++) {
        if (same_text(GENERAL_STAGES[s].name, json_text(diagnosis, "stage"))) {
            return &GENERAL_STAGES[s];
        }
    }
    const bool of_terms = json_get(diagnosis, "term") != NULL || json_flag(diagnosis, "confirmed");
    return of_terms ? &GENERAL_STAGES[IN_A_TERM] : NULL;
}

const SolverStage *stage_shown_by(const cJSON *entry, const cJSON *check) {
    if (!same_text(json_text(check, "status"), "failed")) {
        return json_flag(check, "wrong_time") ? &GENERAL_STAGES[IN_TIME_STEPPING] : NULL;
    }
    const SolverStage *own = stage_named(stage_without_diagnosis(entry, check));
    const bool of_a_parameter = same_text(json_text(json_get(check, "keys"), "under"), "parameter");
    return own == NULL && of_a_parameter ? &GENERAL_STAGES[IN_A_SETTING] : own;
}

bool is_a_guess(const cJSON *diagnosis) {
    return cJSON_IsFalse(json_get(diagnosis, "confirmed"));
}

bool is_conclusive(const cJSON *diagnosis) {
    return diagnosis != NULL && diagnosis_rank(diagnosis) < GENERAL_STAGES[IN_A_SETTING].rank;
}

int rank_of_guess(const SolverStage *stage) {
    return stage->rank + FIRST_RANK_OF_GUESSES - FIRST_GENERAL_RANK;
}

int diagnosis_rank(const cJSON *diagnosis) {
    const SolverStage *stage = stage_of_diagnosis(diagnosis);
    if (stage == NULL) {
        return RANK_WITHOUT_STAGE;
    }
    if (stage == &GENERAL_STAGES[IN_A_TERM] && is_a_guess(diagnosis)) {
        return GENERAL_STAGES[IN_SPACE].rank - 1;
    }
    return is_a_guess(diagnosis) ? rank_of_guess(stage) : stage->rank;
}

bool diagnosis_outranks(const cJSON *diagnosis, const cJSON *other) {
    if (diagnosis == NULL || other == NULL) {
        return diagnosis != NULL;
    }
    const int rank = diagnosis_rank(diagnosis);
    return rank != diagnosis_rank(other)
               ? rank < diagnosis_rank(other)
               : json_size(diagnosis, "weight") > json_size(other, "weight");
}
