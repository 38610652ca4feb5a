/* The equations in d dimensions are
 *
 *     ∂t ρ + r¹⁻ᵈ ∂r(rᵈ⁻¹ ρu) = 0,    ∂t(ρu) + r¹⁻ᵈ ∂r(rᵈ⁻¹ ρu²) + ∂r p/ε² = 0
 *
 * They are solved to second order, with limited slopes, the Rusanov flux and Heun's method. Waves
 * leave through the outer end. */
#include "references/finite_volumes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Within the bound of 1/2 for limited slopes, and shared out over the sphere's innermost cell. */
const double RADIAL_COURANT = 0.3;

typedef struct {
    double rho;
    double u;
} Primitive;

/* Past the centre the flow is its own mirror image, and past the outer end it is constant. */
static Primitive cell_at(const GasProblem *p, const double *state, long i) {
    const long last = (long)p->cells[0] - 1;
    const long mirrored = i < 0 ? -1 - i : i;
    const size_t inside = (size_t)(mirrored < last ? mirrored : last);
    const double u = state[p->cells[0] + inside] / state[inside];
    return (Primitive){state[inside], i < 0 ? -u : u};
}

/* Van Leer's harmonic mean. */
static double limited_slope(double before, double here, double after) {
    const double product = (here - before) * (after - here);
    return product > 0.0 ? 2.0 * product / (after - before) : 0.0;
}

static Primitive edge_value(const GasProblem *p, const double *state, long i, double offset) {
    const Primitive before = cell_at(p, state, i - 1);
    const Primitive here = cell_at(p, state, i);
    const Primitive after = cell_at(p, state, i + 1);
    return (Primitive){here.rho + offset * limited_slope(before.rho, here.rho, after.rho),
                       here.u + offset * limited_slope(before.u, here.u, after.u)};
}

static double pressure_of(const GasProblem *p, double rho) {
    return pow(rho, p->gamma) / (p->eps * p->eps);
}

/* Sets the fluxes of mass and momentum through the edge below cell i, and returns its signal speed.
 */
static double edge_flux(const GasProblem *p, const double *state, long i, double *flux) {
    const Primitive l = edge_value(p, state, i - 1, 0.5);
    const Primitive r = edge_value(p, state, i, -0.5);
    const double p_l = pressure_of(p, l.rho);
    const double p_r = pressure_of(p, r.rho);
    const double signal =
        fmax(fabs(l.u) + sqrt(p->gamma * p_l / l.rho), fabs(r.u) + sqrt(p->gamma * p_r / r.rho));
    flux[0] = 0.5 * (l.rho * l.u + r.rho * r.u - signal * (r.rho - l.rho));
    flux[1] = 0.5 * (l.rho * l.u * l.u + p_l + r.rho * r.u * r.u + p_r -
                     signal * (r.rho * r.u - l.rho * l.u));
    return signal;
}

/* Sets the rate of change, and returns the fastest signal, or NaN if a density is not positive. */
static double rates(const GasProblem *p, const double *state, double *rate) {
    const double d = (double)p->dimensions;
    const double h = p->length[0] / (double)p->cells[0];
    double inner[2];
    double fastest = edge_flux(p, state, 0, inner);
    for (size_t i = 0; i < p->cells[0]; i++) {
        if (!(state[i] > 0.0)) {
            return NAN;
        }
        double outer[2];
        fastest = fmax(fastest, edge_flux(p, state, (long)i + 1, outer));
        const double r[] = {(double)i * h, (double)(i + 1) * h};
        const double area[] = {pow(r[0], d - 1.0), pow(r[1], d - 1.0)};
        const double volume = (area[1] * r[1] - area[0] * r[0]) / d;
        /* The pressure on a shell's flanks balances that on its unequal ends. */
        const double flanks = pressure_of(p, state[i]) * (area[1] - area[0]);
        rate[i] = (area[0] * inner[0] - area[1] * outer[0]) / volume;
        rate[p->cells[0] + i] = (area[0] * inner[1] - area[1] * outer[1] + flanks) / volume;
        memcpy(inner, outer, sizeof inner);
    }
    return fastest;
}

const char *radial_advance(const GasProblem *problem, double duration) {
    const size_t n = problem->cells[0];
    double *state = calloc(6 * n, sizeof *state);
    if (state == NULL) {
        return "out of memory";
    }
    double *trial = state + 2 * n;
    double *rate = state + 4 * n;
    memcpy(state, problem->state[0], n * sizeof *state);
    memcpy(state + n, problem->state[1], n * sizeof *state);
    double fastest = rates(problem, state, rate);
    for (double left = duration; left > 0.0 && isfinite(fastest);) {
        const double stable_dt = RADIAL_COURANT * problem->length[0] / (double)n / fastest;
        if (stable_dt < problem->least_dt) {
            free(state);
            return TOO_MANY_STEPS;
        }
        const double dt = fmin(left, stable_dt);
        for (size_t i = 0; i < 2 * n; i++) {
            trial[i] = state[i] + dt * rate[i];
        }
        fastest = rates(problem, trial, rate);
        for (size_t i = 0; i < 2 * n; i++) {
            state[i] = 0.5 * (state[i] + trial[i] + dt * rate[i]);
        }
        fastest = isfinite(fastest) ? rates(problem, state, rate) : fastest;
        left -= dt;
    }
    memcpy(problem->state[0], state, n * sizeof *state);
    memcpy(problem->state[1], state + n, n * sizeof *state);
    free(state);
    return isfinite(fastest) ? NULL : "a density stopped being positive";
}
