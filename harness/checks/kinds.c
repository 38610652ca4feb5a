#include "harness/checks/kind.h"

const CheckKind *const CHECK_KINDS[] = {&ENERGY_DECAY_CHECK,
                                        &POSITIVITY_CHECK,
                                        &DENSITY_DEVIATION_CHECK,
                                        &CONVERGENCE_CHECK,
                                        &LIMIT_AGREEMENT_CHECK,
                                        &EXPECT_CHECK,
                                        &ERROR_CHECK,
                                        &CONSERVATION_CHECK,
                                        &ENERGY_BUDGET_CHECK,
                                        &SCHEME_RESIDUAL_CHECK,
                                        &SPREAD_CHECK,
                                        &INVARIANCE_CHECK,
                                        &GOLDEN_CHECK,
                                        NULL};

Needs check_needs(const Check *check) {
    Needs needs = check->kind->needs != NULL ? check->kind->needs(check) : (Needs){0};
    needs.variants |= 1U << VARIANT_MAIN;
    return needs;
}

bool check_is_pinned(const Check *check) {
    return check->kind == &GOLDEN_CHECK || json_get(check->node, "value") != NULL;
}
