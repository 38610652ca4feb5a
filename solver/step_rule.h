/* rule = min over open faces of  μ / (3 max(P_K, P_L) (|u| + sqrt(η |π_L − π_K|))),
 * with μ = min(ρ_K, ρ_L)/max(ρ_K, ρ_L), from the state at tⁿ. The step before works it out, while
 * it has that state at hand. */
#ifndef MACHGATE_STEP_RULE_H
#define MACHGATE_STEP_RULE_H

#include "kernel.h"

/* 1/rule at one face */
static inline double face_rate(double perimeter, double u, double eta, double pressure_jump,
                               double rho_k, double rho_l) {
    const double inverse_mu = larger(rho_k, rho_l) / smaller(rho_k, rho_l);
    return 3.0 * perimeter * inverse_mu * (fabs(u) + sqrt(eta * fabs(pressure_jump)));
}

#endif
