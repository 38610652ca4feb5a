/* The velocity update written a second time. It is inlined, so that the loop over every face of
 * every step leaves out the members that only a diagnosis reads. */
#ifndef HARNESS_EULER_AUDIT_DUAL_CELL_H
#define HARNESS_EULER_AUDIT_DUAL_CELL_H

#include "harness/base/parallel.h"
#include "harness/euler/audit/equations.h"

/* What a face's dual cell sees. Those from `density` on are 0 on a closed face. */
typedef struct {
    double drag[3];    /* Σ (−G⁻)(u′ − uⁿ) over the two sides along each axis */
    double upwinding;  /* the part of all three that central fluxes would not have */
    double stirring;   /* Σ (−G⁻)(u′ − uⁿ)²/2 */
    double least_jump; /* of |u′ − uⁿ| over the sides through which anything can flow */
    double density;    /* ρ_Dⁿ⁺¹ */
    double eta;
    double response;     /* δt/(ρ_Dⁿ⁺¹ |D|) */
    double push;         /* δt ∂πⁿ⁺¹ */
    double force;        /* M */
    double added;        /* S_D */
    double inflow_share; /* of its mass, that flows in */
    double inflow_doubt; /* the rounding of that */
    double expected;     /* uⁿ⁺¹ */
    double scale;        /* the largest term of the update, before anything cancels */
    double rounding;     /* of uⁿ⁺¹ at this face alone */
} DualCell;

/* By how much an open face misses each of the energy theorem's conditions; below 0 if it holds. */
static inline double eta_excess(const DualCell *cell) {
    return 1.0 - cell->eta * cell->density;
}

static inline double inflow_excess(const DualCell *cell) {
    return 2.0 * cell->inflow_share - 1.0;
}

INLINED void add_sources(const Equations *e, size_t axis, size_t l, DualCell *cell) {
    const double u = e->old.u[axis][l];
    const double rate = e->dt / cell->density;
    cell->force = e->sources.parts[1 + axis][l];
    cell->added = grid_dual_mean(&e->problem->grid, e->sources.parts[0], l, axis);
    cell->expected += rate * (cell->force - u * cell->added);
    raise_to(&cell->scale, rate * (fabs(cell->force) + fabs(u * cell->added)));
}

/* uⁿ⁺¹ = uⁿ − (δt/ρ_Dⁿ⁺¹)(Σ G⁻(u′ − uⁿ)/|D| + ∂πⁿ⁺¹ − M + uⁿ S_D) */
INLINED DualCell dual_cell(const Equations *e, size_t axis, size_t l) {
    const Face *face = &e->faces[axis][l];
    const double *u = e->old.u[axis];
    DualCell cell = {.least_jump = INFINITY};
    double inflow = 0.0;
    double drag = 0.0;
    double gross_inflow = 0.0;
    double gross_drag = 0.0;
#pragma GCC unroll 6
    for (size_t side = 0; side < 6; side++) {
        if (side / 2 >= e->problem->grid.dimensions) {
            break;
        }
        const Face *across = e->faces[side / 2];
        const bool high = side % 2;
        const Face *of_k = &across[high ? across[face->below].above : face->below];
        const Face *of_l = &across[high ? across[l].above : l];
        const double outflow = (high ? 0.5 : -0.5) * (of_k->flux + of_l->flux);
        const double entering = positive_part(-outflow);
        const double jump = u[high ? across[l].above : across[l].below] - u[l];
        if (of_k->area + of_l->area > 0.0 && fabs(jump) < cell.least_jump) {
            cell.least_jump = fabs(jump);
        }
        inflow += entering;
        drag += entering * jump;
        cell.drag[side / 2] += entering * jump;
        cell.upwinding += 0.5 * fabs(outflow) * jump;
        cell.stirring += 0.5 * entering * jump * jump;
        const double gross = 0.5 * (of_k->gross_flux + of_l->gross_flux);
        gross_inflow += gross;
        gross_drag = gross * fabs(jump) > gross_drag ? gross * fabs(jump) : gross_drag;
    }
    if (face->area > 0.0) {
        const double *pi = e->new.pi;
        cell.density = density_on(e, &e->new, axis, l);
        cell.eta = face->eta;
        cell.response = e->dt / (cell.density * face->dual_volume);
        cell.push = e->dt * face->area * (pi[l] - pi[face->below]) / face->dual_volume;
        cell.inflow_share = cell.response * inflow;
        cell.inflow_doubt = FEW_ROUNDINGS * cell.response * gross_inflow;
        cell.expected = u[l] + cell.response * drag - cell.push / cell.density;
        cell.scale =
            fabs(u[l]) + cell.response * face->area * (fabs(pi[l]) + fabs(pi[face->below]));
        raise_to(&cell.scale, cell.response * gross_drag);
        if (e->sources.parts[0] != NULL) {
            add_sources(e, axis, l, &cell);
        }
        /* ρ_D = ρ̄ + d has the rounding of ρ̄. Near a vacuum that shows in the change of u, at this
         * face alone, so it is kept out of the scale that all faces share. */
        cell.rounding = FEW_ROUNDINGS *
                        positive_part(e->problem->mean_density / cell.density - 1.0) *
                        (cell.response * gross_drag + fabs(cell.push) / cell.density);
    }
    return cell;
}

#endif
