#include "harness/truth/reference.h"

#include <stdlib.h>

#define KINDS(ROW)                                                                                 \
    ROW(ENERGY_DECAY_CHECK)                                                                        \
    ROW(POSITIVITY_CHECK)                                                                          \
    ROW(DENSITY_DEVIATION_CHECK)                                                                   \
    ROW(CONVERGENCE_CHECK)                                                                         \
    ROW(TERMS_CHECK)                                                                               \
    ROW(LIMIT_AGREEMENT_CHECK)                                                                     \
    ROW(EXPECT_CHECK)                                                                              \
    ROW(ERROR_CHECK)                                                                               \
    ROW(CONSERVATION_CHECK)                                                                        \
    ROW(ENERGY_BUDGET_CHECK)                                                                       \
    ROW(SCHEME_RESIDUAL_CHECK)                                                                     \
    ROW(SPREAD_CHECK)                                                                              \
    ROW(INVARIANCE_CHECK)                                                                          \
    ROW(SYMMETRY_CHECK)                                                                            \
    ROW(RUNS_CHECK)                                                                                \
    ROW(COMPARE_CHECK)                                                                             \
    ROW(GOLDEN_CHECK)

#define DECLARE(kind) extern const CheckKind kind;
#define ADDRESS(kind) &(kind),
KINDS(DECLARE)
const CheckKind *const CHECK_KINDS[] = {KINDS(ADDRESS) NULL};

void needs_add(Needs *needs, Changes solve) {
    *APPEND(needs->others, needs->count) = solve;
}

void needs_add_all(Needs *needs, const Changes *solves, size_t count) {
    for (size_t i = 0; i < count; i++) {
        needs_add(needs, solves[i]);
    }
}

void needs_free(Needs *needs) {
    free(needs->others);
}

Needs check_needs(const Check *check, const Run *run) {
    Needs needs = {check->kind->wants | (check_time_index(check, run) == 0 ? WANTS_START : 0), NAN};
    if (check->subject.quantity.given) {
        needs.wants |= quantity_wants(check->c, check->subject.quantity.text);
    }
    if (check->reference != NULL && check->reference->needs != NULL) {
        check->reference->needs(check, run, &needs);
    }
    if (check->kind->needs != NULL) {
        check->kind->needs(check, run, &needs);
    }
    return needs;
}
