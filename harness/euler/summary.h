/* The history's view of one state: mass, energy, the extremes of density, and the acoustic rate.
 * It is taken after every step, so it is written for speed. */
#ifndef HARNESS_EULER_SUMMARY_H
#define HARNESS_EULER_SUMMARY_H

#include "harness/euler/flow.h"

typedef struct {
    double mass;
    double energy; /* Σ |K| B(ρ|ρ̄)/ε² + Σ |D| ρ_D u²/2 */
    double kinetic_energy;
    double momentum[3];
    double rho_min;
    double rho_max;
    double eta_min;
    double eta_max;
    double acoustic_rate; /* max (|u| + c/ε)|σ|/|D|, or 0 at ε = 0 */
} Summary;

typedef struct Summariser Summariser;

/* The problem's grid and constants must outlive it; its arrays need not. */
Summariser *summariser_create(const Problem *problem);
void summariser_destroy(Summariser *summariser);

/* NaN anywhere in the flow makes the mass or the energy NaN. No bit depends on `threads`. */
Summary summarise(Summariser *summariser, const Flow *flow, size_t threads);

/* The fluid cell of least density. */
size_t emptiest_cell(const Grid *grid, const Flow *flow);

#endif
