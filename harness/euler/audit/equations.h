/* The scheme written a second time: the terms of its equations for a pair of states. It is plain
 * before it is fast. */
#ifndef HARNESS_EULER_AUDIT_EQUATIONS_H
#define HARNESS_EULER_AUDIT_EQUATIONS_H

#include "harness/euler/flow.h"

#include <float.h>
#include <math.h>

/* How far two right programs may differ in a quantity that each makes in a few operations. */
#define FEW_ROUNDINGS (4.0 * DBL_EPSILON)

typedef struct {
    double *d;
    double *pi;
    double *u[3];
} State;

/* A cell's low face on one axis, with K below it and L the cell itself. */
typedef struct {
    size_t below;
    size_t above;
    double area;        /* 0 if closed */
    double dual_volume; /* 0 if closed */
    double eta;
    double shift; /* s = η δt ∂πⁿ⁺¹ */
    double flux;
    double gross_flux; /* its terms before anything cancels, which set its rounding */
} Face;

typedef struct {
    const Problem *problem;
    Arena arena;
    double unit; /* ρ̄^γ/ε², or 0 in the limit scheme */
    double *volume;
    double *perimeter; /* Σ 2/h */
    Face *faces[3];
    State old;
    State new;
    Sources sources; /* with S less its mean; all NULL for an unforced flow */
    double dt;
    double mass_scale; /* the largest term of the mass balance, before anything cancels */
} Equations;

/* The old state is the problem's initial one, and not the solver's copy of it. */
Equations equations_create(const Problem *problem);
void equations_free(Equations *e);

/* Sets the sources for the tries that follow. */
void equations_force(Equations *e, const Sources *sources);
/* Takes a flow for the new state, with the pressure of its density, and works out the fluxes. */
void equations_load(Equations *e, const Flow *flow, double dt);
void equations_advance(Equations *e); /* the new state becomes the old */

/* |K|(ρⁿ⁺¹ − ρⁿ)/δt + (sum of F out of K) − |K| S */
double mass_balance(const Equations *e, size_t cell);

/* ρ_D on an open face. */
static inline double density_on(const Equations *e, const State *state, size_t axis, size_t l) {
    const Face *face = &e->faces[axis][l];
    const double weighted =
        e->volume[face->below] * state->d[face->below] + e->volume[l] * state->d[l];
    return e->problem->mean_density + weighted / (2.0 * face->dual_volume);
}

static inline double mass_source(const Equations *e, size_t cell) {
    return e->sources.parts[0] != NULL ? e->sources.parts[0][cell] : 0.0;
}

/* With no branch, which the signs of a flow would make hard to predict. */
static inline double positive_part(double x) {
    return 0.5 * x + 0.5 * fabs(x);
}

/* v₊ and v₋, which carry ρ_K and ρ_L. */
static inline double carrying_forward(double u, double shift) {
    return positive_part(u) + positive_part(-shift);
}

static inline double carrying_backward(double u, double shift) {
    return -positive_part(-u) - positive_part(shift);
}

/* NaN wins, and stays. */
static inline bool raise_to(double *largest, double value) {
    const bool raised = !(value <= *largest) && !isnan(*largest);
    if (raised) {
        *largest = value;
    }
    return raised;
}

#endif
