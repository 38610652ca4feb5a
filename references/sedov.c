/* Sedov's solution is a product of powers of four linear functions of u t/r. With the one that
 * vanishes at the origin called w, the others are 1 + slope (1 − w), and all are 1 at the shock. */
#include "references/exact_solvers.h"

#include <math.h>

typedef struct {
    double gamma, d;
    double slopes[3]; /* of the three others */
    double parting;   /* (slopes[1] − slopes[2])/(γ − 2) */
    double powers[3]; /* in the radius: of w, and of the first two others */
    double excess;    /* (−(d + 2) powers[2] − 2)/(2 − γ) */
} Similarity;

static Similarity similarity_of(double gamma, double d) {
    const double q = gamma - 1.0;
    const double spread = 2.0 + d * q;
    const double core = (2.0 - d) * gamma + 3.0 * d - 2.0;
    const double excess = (2.0 * d - ((d * d + 4.0) * q + 4.0 * d) / (2.0 * q + d)) / spread;
    return (Similarity){
        gamma,
        d,
        {-0.5 * q / gamma, spread * q / (gamma * core), 1.0 / gamma},
        d * (gamma + 1.0) / (gamma * core),
        {q / (2.0 * q + d), -2.0 / (d + 2.0), -(2.0 + (2.0 - gamma) * excess) / (d + 2.0)},
        excess};
}

/* ln w at a fraction of the shock's radius. */
static double log_w_at(const Similarity *s, double fraction) {
    const double wanted = log(fraction);
    double low = (wanted - s->powers[1] * log1p(s->slopes[0])) / s->powers[0];
    double high = 0.0;
    for (int halving = 0; halving < 60; halving++) {
        const double middle = 0.5 * (low + high);
        const double depth = -expm1(middle);
        if (s->powers[0] * middle + s->powers[1] * log1p(s->slopes[0] * depth) +
                s->powers[2] * log1p(s->slopes[1] * depth) <
            wanted) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return 0.5 * (low + high);
}

/* The state behind a shock of speed 1 in a gas of density 1. Two of the usual exponents are
 * infinite at γ = 2, so their factors are taken together, as `shared`. */
static IdealGas state_at(const Similarity *s, double fraction) {
    const double log_w = fraction > 0.0 ? log_w_at(s, fraction) : -INFINITY;
    const double depth = -expm1(log_w);
    const double first = 1.0 + s->slopes[0] * depth;
    const double second = 1.0 + s->slopes[1] * depth;
    const double third = 1.0 + s->slopes[2] * depth;
    const double gap = s->parting * depth / third;
    const double z = (s->gamma - 2.0) * gap;
    const double shared = s->excess * log(second) - 2.0 * gap * (z != 0.0 ? log1p(z) / z : 1.0);
    const double q = s->gamma - 1.0;
    const double jump = 2.0 / (s->gamma + 1.0);
    return (IdealGas){(s->gamma + 1.0) / q * exp(s->d / (2.0 * q + s->d) * log_w + shared),
                      jump * first * fraction,
                      jump * third * pow(first, -s->d * s->powers[1]) *
                          pow(second, 2.0 * s->powers[2]) * exp(shared)};
}

/* The tanh-sinh rule, whose points crowd into the origin and into the shell behind the shock. */
static double energy_inside(const Similarity *s) {
    const double step = 1.0 / 32.0;
    double sum = 0.0;
    for (int i = -104; i <= 104; i++) {
        const double odds = exp(M_PI * sinh(step * i));
        const double fraction = odds / (1.0 + odds);
        const IdealGas gas = state_at(s, fraction);
        sum += (0.5 * gas.rho * gas.u * gas.u + gas.p / (s->gamma - 1.0)) * pow(fraction, s->d) /
               (1.0 + odds) * M_PI * cosh(step * i) * step;
    }
    return sum;
}

Sedov sedov_solve(double gamma, double dimensions, double energy, double rho) {
    const Similarity s = similarity_of(gamma, dimensions);
    const double surface = dimensions == 1.0 ? 2.0 : 2.0 * M_PI * (dimensions - 1.0);
    const double alpha = surface * s.powers[1] * s.powers[1] * energy_inside(&s);
    return (Sedov){gamma, dimensions, energy, rho, alpha};
}

IdealGas sedov_sample(const Sedov *blast, double radius, double time) {
    const double power = 1.0 / (blast->dimensions + 2.0);
    const double shock = pow(blast->energy * time * time / (blast->alpha * blast->rho), power);
    if (radius >= shock) {
        return (IdealGas){blast->rho, 0.0, 0.0};
    }
    const Similarity s = similarity_of(blast->gamma, blast->dimensions);
    const IdealGas gas = state_at(&s, radius / shock);
    const double speed = 2.0 * power * shock / time;
    return (IdealGas){blast->rho * gas.rho, speed * gas.u, blast->rho * speed * speed * gas.p};
}
