#include "references/exact_solvers.h"

#include <math.h>
#include <stdbool.h>

static double sound_speed(const Riemann *r, double rho) {
    return sqrt(r->gamma * pow(rho, r->gamma - 1.0)) / r->eps;
}

/* ∫ c/ρ dρ from `from` to `to`: the change of velocity through a rarefaction. */
static double fan_integral(const Riemann *r, double from, double to) {
    const double half = 0.5 * (r->gamma - 1.0);
    const double logarithm = log(to / from);
    return sound_speed(r, from) * (half > 0.0 ? expm1(half * logarithm) / half : logarithm);
}

/* The fall in velocity across a left wave, or the rise across a right one, to the density rho.
 * Across a shock, (Δu)² = Δp Δ(−1/ρ). */
static double velocity_change(const Riemann *r, double side, double rho) {
    if (rho <= side) {
        return fan_integral(r, side, rho);
    }
    const double jump = pow(side, r->gamma) * expm1(r->gamma * log(rho / side));
    return sqrt(jump * (rho - side) / (rho * side)) / r->eps;
}

/* Rises with rho, and is 0 at the middle state. */
static double mismatch(const Riemann *r, double rho) {
    return velocity_change(r, r->sides[0].rho, rho) + velocity_change(r, r->sides[1].rho, rho) +
           r->sides[1].u - r->sides[0].u;
}

Riemann riemann_solve(double gamma, double eps, GasState left, GasState right) {
    Riemann r = {.gamma = gamma, .eps = eps, .sides = {left, right}};
    if (left.rho == 0.0 || right.rho == 0.0 || mismatch(&r, 0.0) >= 0.0) {
        return r;
    }
    /* Bisection of the exponent cannot fail, and its cost is paid once. */
    double low = 1e-150;
    double high = 1e150;
    for (int halving = 0; halving < 100; halving++) {
        const double middle = sqrt(low * high);
        if (mismatch(&r, middle) < 0.0) {
            low = middle;
        } else {
            high = middle;
        }
    }
    r.middle.rho = mismatch(&r, low) < 0.0 ? 0.5 * (low + high) : NAN; /* it underflows */
    r.middle.u = 0.5 * (left.u + right.u + velocity_change(&r, right.rho, r.middle.rho) -
                        velocity_change(&r, left.rho, r.middle.rho));
    return r;
}

/* Samples the left wave. The right one is its mirror image. */
static GasState sample_left(const Riemann *r, GasState side, GasState middle, double speed) {
    if (middle.rho > side.rho) {
        const double mass_flux =
            velocity_change(r, side.rho, middle.rho) * middle.rho / (middle.rho - side.rho);
        return speed < side.u - mass_flux ? side : middle;
    }
    const double c = sound_speed(r, side.rho);
    if (side.rho > 0.0 && speed <= side.u - c) {
        return side;
    }
    /* In the fan, u − c = speed and u + ∫ c/ρ dρ keeps its value. */
    const double half = 0.5 * (r->gamma - 1.0);
    const double depth = (speed - (side.u - c)) / (c * (1.0 + half));
    const bool empty = side.rho == 0.0 || half * depth >= 1.0;
    const double rho =
        empty ? 0.0 : side.rho * exp(half > 0.0 ? log1p(-half * depth) / half : -depth);
    if (middle.rho > 0.0 && rho <= middle.rho) {
        return middle;
    }
    return (GasState){rho, empty ? speed : speed + sound_speed(r, rho)};
}

GasState riemann_sample(const Riemann *solution, double speed) {
    const GasState middle = solution->middle;
    const GasState right = solution->sides[1];
    if (isnan(middle.rho)) {
        return middle;
    }
    const GasState on_left = sample_left(solution, solution->sides[0], middle, speed);
    if (middle.rho > 0.0 ? speed <= middle.u : on_left.rho > 0.0) {
        return on_left;
    }
    const GasState mirrored = sample_left(solution, (GasState){right.rho, -right.u},
                                          (GasState){middle.rho, -middle.u}, -speed);
    return (GasState){mirrored.rho, -mirrored.u};
}
