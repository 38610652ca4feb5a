/* The velocities that carry mass through a face, shared by the mass balance and its Jacobian. */
#ifndef MACHGATE_MASS_H
#define MACHGATE_MASS_H

#include "kernel.h"

/* v₊ = (uⁿ)⁺ − s⁻, which carries ρ_K */
static inline double forward_velocity(double u, double velocity_shift) {
    return plus(u) - minus(velocity_shift);
}

/* v₋ = (uⁿ)⁻ − s⁺, which carries ρ_L */
static inline double backward_velocity(double u, double velocity_shift) {
    return minus(u) - plus(velocity_shift);
}

#endif
