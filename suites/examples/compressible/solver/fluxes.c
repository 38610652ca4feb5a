#include "fluxes.h"

#include <math.h>

#ifndef LIMITER
#define LIMITER 0
#endif

/* The change across a cell, from the differences to its two neighbours. Van Leer's limiter takes
 * their harmonic mean, and 0 at an extremum. */
static double slope(double behind, double ahead) {
    if (!LIMITER) {
        return 0.5 * (behind + ahead);
    }
    return behind * ahead > 0.0 ? 2.0 * behind * ahead / (behind + ahead) : 0.0;
}

/* A cell's state on its side towards the cell that is `towards` away in the array. */
static Primitive at_side(const Primitive *cell, ptrdiff_t towards) {
    Primitive w;
    for (int k = 0; k < VARIABLES; k++) {
        const double behind = cell[0].of[k] - cell[-towards].of[k];
        const double ahead = cell[towards].of[k] - cell[0].of[k];
        w.of[k] = cell[0].of[k] + 0.5 * slope(behind, ahead);
    }
    return w;
}

static Conserved euler_flux(const Gas *gas, Primitive w, int axis) {
    const double speed = w.of[U + axis];
    const double p = pressure(gas, w);
    Conserved flux = to_conserved(gas, w);
    for (int k = 0; k < VARIABLES; k++) {
        flux.of[k] *= speed;
    }
    flux.of[MOMENTUM_X + axis] += p;
    flux.of[ENERGY] += p * speed;
    return flux;
}

static double fastest_wave(const Gas *gas, Primitive w, int axis) {
    return fabs(w.of[U + axis]) + sqrt(gas->gamma * gas->R * w.of[T]);
}

/* Rusanov's flux: the mean of the two sides' fluxes, less the fastest wave times half the jump. */
static Conserved inviscid_flux(const Gas *gas, const Face *face) {
    const Primitive left = at_side(face->above - face->across, face->across);
    const Primitive right = at_side(face->above, -face->across);
    const Conserved flux_left = euler_flux(gas, left, face->axis);
    const Conserved flux_right = euler_flux(gas, right, face->axis);
    const Conserved q_left = to_conserved(gas, left);
    const Conserved q_right = to_conserved(gas, right);
    const double wave =
        fmax(fastest_wave(gas, left, face->axis), fastest_wave(gas, right, face->axis));
    Conserved flux;
    for (int k = 0; k < VARIABLES; k++) {
        const double jump = q_right.of[k] - q_left.of[k];
        flux.of[k] = 0.5 * (flux_left.of[k] + flux_right.of[k]) - 0.5 * wave * jump;
    }
    return flux;
}

/* Of the two cells that share a face. */
static double mean(const Face *face, const Primitive *above, int k) {
    return 0.5 * (above[-face->across].of[k] + above[0].of[k]);
}

static double derivative_across(const Face *face, int k) {
    return (face->above[0].of[k] - face->above[-face->across].of[k]) / face->h_across;
}

static double derivative_along(const Face *face, int k) {
    const double ahead = mean(face, face->above + face->along, k);
    const double behind = mean(face, face->above - face->along, k);
    return (ahead - behind) / (2.0 * face->h_along);
}

/* The stress on the face, its work, and the conduction of heat. */
static Conserved viscous_flux(const Gas *gas, const Face *face) {
    const int normal = U + face->axis;
    const int tangent = U + (1 - face->axis);
    const double mu = gas->mu0 * sqrt(mean(face, face->above, T) / gas->T0);
    const double conductivity = mu * gas->gamma * gas->R / ((gas->gamma - 1.0) * gas->Pr);
    const double stretching = derivative_across(face, normal);
    const double widening = derivative_along(face, tangent);
    const double normal_stress = mu * (4.0 / 3.0 * stretching - 2.0 / 3.0 * widening);
    const double shear = mu * (derivative_across(face, tangent) + derivative_along(face, normal));
    const double work =
        normal_stress * mean(face, face->above, normal) + shear * mean(face, face->above, tangent);
    Conserved flux = {{0.0}};
    flux.of[MOMENTUM_X + face->axis] = normal_stress;
    flux.of[MOMENTUM_X + (1 - face->axis)] = shear;
    flux.of[ENERGY] = work + conductivity * derivative_across(face, T);
    return flux;
}

Conserved face_flux(const Gas *gas, const Face *face) {
    const Conserved viscous = viscous_flux(gas, face);
    Conserved flux = inviscid_flux(gas, face);
    for (int k = 0; k < VARIABLES; k++) {
        flux.of[k] -= viscous.of[k];
    }
    return flux;
}
