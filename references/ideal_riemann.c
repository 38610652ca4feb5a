#include "references/exact_solvers.h"

#include <math.h>

static double sound_speed(double gamma, IdealGas gas) {
    return sqrt(gamma * gas.p / gas.rho);
}

/* The mass that crosses a unit of a shock in a unit of time, with the pressure p behind it. */
static double mass_flux(double gamma, IdealGas side, double p) {
    return sqrt(0.5 * side.rho * ((gamma + 1.0) * p + (gamma - 1.0) * side.p));
}

/* The fall in velocity across a left wave, or the rise across a right one, to the pressure p. */
static double velocity_change(double gamma, IdealGas side, double p) {
    if (p >= side.p) {
        return p > side.p ? (p - side.p) / mass_flux(gamma, side, p) : 0.0;
    }
    const double half = 0.5 * (gamma - 1.0);
    return sound_speed(gamma, side) * expm1(half / gamma * log(p / side.p)) / half;
}

/* Rises with p, and is 0 at the contact. */
static double mismatch(const IdealRiemann *r, double p) {
    return velocity_change(r->gamma, r->sides[0], p) + velocity_change(r->gamma, r->sides[1], p) +
           (r->sides[1].u - r->sides[0].u);
}

static double density_behind(double gamma, IdealGas side, double p) {
    if (p <= side.p) {
        return side.rho * pow(p / side.p, 1.0 / gamma);
    }
    const double thinnest = (gamma - 1.0) / (gamma + 1.0);
    return side.rho * (p + thinnest * side.p) / (thinnest * p + side.p);
}

IdealRiemann ideal_riemann_solve(double gamma, IdealGas left, IdealGas right) {
    IdealRiemann r = {.gamma = gamma, .sides = {left, right}};
    if (left.rho == 0.0 || right.rho == 0.0 || mismatch(&r, 0.0) >= 0.0) {
        return r;
    }
    /* Bisection of the exponent cannot fail, and its cost is paid once. */
    double low = 1e-300;
    double high = 1e300;
    for (int halving = 0; halving < 100; halving++) {
        const double middle = sqrt(low) * sqrt(high);
        if (mismatch(&r, middle) < 0.0) {
            low = middle;
        } else {
            high = middle;
        }
    }
    const double p = mismatch(&r, low) < 0.0 ? 0.5 * (low + high) : NAN; /* it underflows */
    const double u = 0.5 * ((left.u + right.u) +
                            (velocity_change(gamma, right, p) - velocity_change(gamma, left, p)));
    r.stars[0] = (IdealGas){density_behind(gamma, left, p), u, p};
    r.stars[1] = (IdealGas){density_behind(gamma, right, p), u, p};
    return r;
}

/* Samples the left wave. The right one is its mirror image. */
static IdealGas sample_left(double gamma, IdealGas side, IdealGas star, double speed) {
    const IdealGas vacuum = {0.0, speed, 0.0};
    if (side.rho == 0.0) {
        return vacuum;
    }
    if (star.p > side.p) {
        return speed < side.u - mass_flux(gamma, side, star.p) / side.rho ? side : star;
    }
    const double c = sound_speed(gamma, side);
    if (speed <= side.u - c) {
        return side;
    }
    /* In the fan, u − c = speed and u + 2c/(γ − 1) keeps its value. */
    const double half = 0.5 * (gamma - 1.0);
    const double fall = half * (speed - (side.u - c)) / (1.0 + half); /* of c */
    const double thinning = fall < c ? log1p(-fall / c) / half : -INFINITY;
    const IdealGas fan = {side.rho * exp(thinning), speed + c - fall,
                          side.p * exp(gamma * thinning)};
    if (star.rho > 0.0 && fan.p <= star.p) {
        return star;
    }
    return fall < c ? fan : vacuum;
}

static IdealGas mirrored(IdealGas gas) {
    return (IdealGas){gas.rho, -gas.u, gas.p};
}

IdealGas ideal_riemann_sample(const IdealRiemann *solution, double speed) {
    const IdealGas star = solution->stars[0];
    const IdealGas on_left = sample_left(solution->gamma, solution->sides[0], star, speed);
    if (star.rho > 0.0 ? speed <= star.u : on_left.rho > 0.0) {
        return on_left;
    }
    return mirrored(sample_left(solution->gamma, mirrored(solution->sides[1]),
                                mirrored(solution->stars[1]), -speed));
}
