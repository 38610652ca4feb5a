/* Each reference solver against closed forms, or against its own convergence. */
#include "references/exact_solvers.h"
#include "references/finite_volumes.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

#define NEAR(value, wanted, allowed)                                                               \
    cr_assert(fabs((value) - (wanted)) <= (allowed), "%.17g is not %.17g", (value), (wanted))

Test(riemann, two_rarefactions_have_a_closed_form) {
    /* For γ = 2, u + 2c is constant through the left fan, with c = sqrt(2ρ)/ε. */
    const Riemann shallow = riemann_solve(2.0, 0.5, (GasState){2.0, -1.0}, (GasState){2.0, 1.0});
    NEAR(shallow.middle.rho, 3.5 * 3.5 / 8.0, 1e-14);
    NEAR(riemann_sample(&shallow, -4.0).u, -1.0 / 3.0, 1e-14);
    NEAR(riemann_sample(&shallow, 5.01).rho, 2.0, 0.0);
    /* For γ = 1 it is u + c ln ρ. */
    const Riemann isothermal = riemann_solve(1.0, 1.0, (GasState){1.0, -3.0}, (GasState){1.0, 3.0});
    NEAR(isothermal.middle.rho, exp(-3.0), 1e-15);
    NEAR(riemann_sample(&isothermal, 2.5).rho, exp(-1.5), 1e-15);
}

Test(riemann, isothermal_shocks_have_a_closed_form) {
    /* Δu = c (ρ − 1)/sqrt(ρ), so 1.5 gives ρ = 4, and the shocks move at 0.5. */
    const Riemann r = riemann_solve(1.0, 1.0, (GasState){1.0, 1.5}, (GasState){1.0, -1.5});
    NEAR(riemann_sample(&r, 0.499).rho, 4.0, 1e-13);
    NEAR(riemann_sample(&r, -0.501).rho, 1.0, 0.0);
}

Test(riemann, a_vacuum_opens_or_is_there_from_the_start) {
    const double edge = 3.0 - 2.0 * sqrt(2.0);
    const Riemann opening = riemann_solve(2.0, 1.0, (GasState){1.0, -3.0}, (GasState){1.0, 3.0});
    cr_assert(riemann_sample(&opening, 0.99 * edge).rho == 0.0 &&
              riemann_sample(&opening, -1.01 * edge).rho > 0.0);
    const Riemann dry = riemann_solve(2.0, 1.0, (GasState){0.0, 0.0}, (GasState){1.0, 0.0});
    NEAR(riemann_sample(&dry, 0.0).rho, 4.0 / 9.0, 1e-15); /* Ritter's dam break */
}

Test(riemann, random_problems_conserve_mass_and_momentum) {
    enum { POINTS = 40000 };
    unsigned short seed[] = {3, 1, 4};
    for (int trial = 0; trial < 24; trial++) {
        const double gamma = 1.0 + 0.5 * (trial % 4);
        const GasState l = {0.2 + 2.0 * erand48(seed), 8.0 * erand48(seed) - 4.0};
        const GasState r = {0.2 + 2.0 * erand48(seed), 8.0 * erand48(seed) - 4.0};
        const Riemann solution = riemann_solve(gamma, 1.0, l, r);
        double mass = 0.0;
        double momentum = 0.0;
        for (int i = 0; i < POINTS; i++) {
            const GasState s = riemann_sample(&solution, 20.0 * (i + 0.5) / POINTS - 10.0);
            mass += s.rho * 20.0 / POINTS;
            momentum += s.rho * s.u * 20.0 / POINTS;
        }
        /* The midpoint rule misses each shock by at most its jump times half a spacing. */
        NEAR(mass, 10.0 * (l.rho + r.rho) + l.rho * l.u - r.rho * r.u, 0.02);
        NEAR(momentum,
             l.rho * l.u * (10.0 + l.u) + r.rho * r.u * (10.0 - r.u) + pow(l.rho, gamma) -
                 pow(r.rho, gamma),
             0.05);
    }
}

/* A standing sound wave between walls along one axis, of an amplitude small enough to be linear. */
static double standing_wave_error(size_t axis, size_t n) {
    GasProblem p = {3, {2, 2, 2}, {2e3, 2e3, 2e3}, 1.4, 0.5, .courant = 0.5};
    p.cells[axis] = n;
    p.length[axis] = 1.0;
    p.wall[axis] = true;
    double *storage = calloc(16 * n, sizeof *storage);
    for (size_t q = 0; q < 4; q++) {
        p.state[q] = storage + 4 * n * q;
    }
    double error = 0.0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < 4 * n; i++) {
            const double shape = 1e-6 * cos(M_PI * ((double)((i >> axis) % n) + 0.5) / (double)n);
            error += pass * fabs(storage[i] - 1.0 - shape * cos(M_PI * sqrt(1.4) / 0.5 * 0.3)) /
                     (double)n;
            storage[i] = pass == 0 ? 1.0 + shape : storage[i];
        }
        cr_assert_null(rusanov_advance(&p, pass == 0 ? 0.3 : 0.0));
    }
    free(storage);
    return error;
}

Test(rusanov, sound_converges_at_first_order_along_each_axis) {
    for (size_t axis = 0; axis < 3; axis++) {
        NEAR(log2(standing_wave_error(axis, 100) / standing_wave_error(axis, 200)), 1.0, 0.05);
    }
}

Test(rusanov, shocks_meet_the_exact_solution_on_a_periodic_line) {
    enum { N = 2000 };
    static double rho[N];
    static double momentum[N];
    for (size_t i = 0; i < N; i++) {
        rho[i] = 1.0;
        momentum[i] = i < N / 2 ? -1.5 : 1.5; /* they collide where the ends meet */
    }
    GasProblem p = {1, {N, 1, 1}, {4.0}, 1.0, 1.0, {rho, momentum}, .courant = 0.9};
    cr_assert_null(rusanov_advance(&p, 0.4));
    NEAR(rho[50], 4.0, 1e-2);
    NEAR(rho[120], 1.0, 1e-6);
    p.dt = 0.1;
    cr_assert_not_null(rusanov_advance(&p, 0.4));
}

/* A uniform expansion u = r/(1 + t) thins the gas as (1 + t)^-d, and has no pressure gradient. */
Test(radial, a_uniform_expansion_has_a_closed_form) {
    enum { N = 400 };
    for (size_t d = 1; d <= 3; d++) {
        double rho[N];
        double momentum[N];
        for (size_t i = 0; i < N; i++) {
            rho[i] = 1.0;
            momentum[i] = 4.0 * ((double)i + 0.5) / N;
        }
        cr_assert_null(
            radial_advance(&(GasProblem){d, {N}, {4.0}, 1.4, 1.0, {rho, momentum}}, 0.5));
        NEAR(rho[150], pow(1.5, -(double)d), 1e-4);
    }
}

/* Linear spherical sound from rest is ((r − ct) f(r − ct) + (r + ct) f(r + ct))/(2r). */
static double spherical_wave_error(size_t n) {
    double *rho = calloc(2 * n, sizeof *rho);
    for (size_t i = 0; i < n; i++) {
        const double r = 2.0 * ((double)i + 0.5) / (double)n;
        rho[i] = 1.0 + 1e-7 * exp(-20.0 * r * r);
    }
    cr_assert_null(radial_advance(&(GasProblem){3, {n}, {2.0}, 1.0, 1.0, {rho, rho + n}}, 0.6));
    double error = 0.0;
    for (size_t i = 0; i < n; i++) {
        const double r = 2.0 * ((double)i + 0.5) / (double)n;
        const double exact = ((r - 0.6) * exp(-20.0 * (r - 0.6) * (r - 0.6)) +
                              (r + 0.6) * exp(-20.0 * (r + 0.6) * (r + 0.6))) /
                             (2.0 * r);
        error += fabs(rho[i] - 1.0 - 1e-7 * exact) / (double)n;
    }
    free(rho);
    return error;
}

Test(radial, spherical_sound_converges_at_second_order) {
    NEAR(log2(spherical_wave_error(200) / spherical_wave_error(400)), 2.0, 0.2);
}
