#include "harness/euler/audit/terms.h"

#include "harness/euler/audit/dual_cell.h"

Breakdown breakdown_begin(Arena *arena, const Grid *grid, bool on_faces) {
    const size_t count = grid->count * (on_faces ? grid->dimensions : 1);
    return (Breakdown){grid, on_faces, count, TAKE(arena, double, count)};
}

static double *add_term(Arena *arena, Breakdown *b, Term term) {
    term.values = TAKE(arena, double, b->count);
    b->terms[b->term_count++] = term;
    return term.values;
}

/* A term as a whole, and its part along each axis. */
typedef struct {
    double *whole;
    double *along[3];
} AxisTerm;

static AxisTerm add_axis_term(Arena *arena, Breakdown *b, Term term) {
    AxisTerm parts = {add_term(arena, b, term)};
    const char *name = term.name;
    for (size_t a = 0; b->grid->dimensions > 1 && a < b->grid->dimensions && a < 3; a++) {
        term.name = arena_printf(arena, "%s along %s", name, AXIS_NAMES[a]);
        parts.along[a] = add_term(arena, b, term);
    }
    return parts;
}

static void add_along(const AxisTerm *term, size_t axis, size_t place, double value) {
    term->whole[place] += value;
    if (term->along[axis] != NULL) {
        term->along[axis][place] += value;
    }
}

/* A flux leaves K and enters L. */
static void add_flux(const AxisTerm *term, size_t axis, size_t k, size_t l, double flux) {
    add_along(term, axis, k, flux);
    add_along(term, axis, l, -flux);
}

Breakdown pressure_terms(Arena *arena, const Equations *e, const double *solvers_pressure) {
    const Problem *p = e->problem;
    Breakdown b = breakdown_begin(arena, &p->grid, false);
    double *whole = add_term(arena, &b, (Term){"value"});
    double *curved = add_term(arena, &b, (Term){"nonlinear part", "it is linear in the density"});
    for (size_t i = 0; i < b.count; i++) {
        b.miss[i] = solvers_pressure[i] - e->new.pi[i];
        whole[i] = e->new.pi[i];
        curved[i] = e->new.pi[i] - e->unit * p->gamma * e->new.d[i] / p->mean_density;
    }
    return b;
}

Breakdown mass_terms(Arena *arena, const Equations *e) {
    const Grid *grid = &e->problem->grid;
    const double mean = e->problem->mean_density;
    const double *d = e->new.d;
    Breakdown b = breakdown_begin(arena, grid, false);
    const AxisTerm shift = add_axis_term(arena, &b, (Term){"velocity shift"});
    const AxisTerm carried = add_axis_term(arena, &b, (Term){"convective flux"});
    double *change = add_term(arena, &b, (Term){"time derivative", .may_be_all = true});
    const AxisTerm flux = add_axis_term(arena, &b, (Term){"flux", .may_be_all = true});
    const AxisTerm upwinding = {
        add_term(arena, &b, (Term){"upwinding", "its flux is central, not upwind"})};
    const AxisTerm implicit = {add_term(
        arena, &b, (Term){"implicit part of the flux", "its flux carries the old density"})};
    double *source = add_term(arena, &b, (Term){"source"});
    for (size_t l = 0; l < grid->count; l++) {
        b.miss[l] = -mass_balance(e, l);
        source[l] = -e->volume[l] * mass_source(e, l);
        change[l] = e->volume[l] * (d[l] - e->old.d[l]) / e->dt;
        for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
            const Face *face = &e->faces[a][l];
            const size_t k = face->below;
            const double u = e->old.u[a][l];
            const double forward = face->area * carrying_forward(u, face->shift);
            const double backward = face->area * carrying_backward(u, face->shift);
            const double unshifted_forward = face->area * carrying_forward(u, 0.0);
            const double unshifted_backward = face->area * carrying_backward(u, 0.0);
            add_flux(&shift, a, k, l,
                     (forward - unshifted_forward) * (mean + d[k]) +
                         (backward - unshifted_backward) * (mean + d[l]));
            add_flux(&carried, a, k, l,
                     unshifted_forward * (mean + d[k]) + unshifted_backward * (mean + d[l]));
            add_flux(&flux, a, k, l, face->flux);
            add_flux(&upwinding, a, k, l, 0.5 * (forward - backward) * (d[k] - d[l]));
            add_flux(&implicit, a, k, l,
                     forward * (d[k] - e->old.d[k]) + backward * (d[l] - e->old.d[l]));
        }
    }
    return b;
}

Breakdown momentum_terms(Arena *arena, const Equations *e) {
    const Grid *grid = &e->problem->grid;
    Breakdown b = breakdown_begin(arena, grid, true);
    double *gradient = add_term(arena, &b, (Term){"pressure gradient"});
    const AxisTerm transport = add_axis_term(arena, &b, (Term){"transport"});
    double *own = add_term(arena, &b, (Term){"transport along its own axis"});
    double *across = add_term(arena, &b, (Term){"transport across its own axis"});
    double *upwinding =
        add_term(arena, &b, (Term){"upwinding", "its transport is central, not upwind"});
    double *change = add_term(arena, &b, (Term){"whole change"});
    double *new_pressure = add_term(
        arena, &b, (Term){"implicit part of the pressure gradient", "it takes the old pressure"});
    double *new_density = add_term(
        arena, &b, (Term){"implicit part of the density", "it divides by the old density"});
    double *force = add_term(arena, &b, (Term){"source"});
    double *diluting = add_term(arena, &b, (Term){"share of the source of mass"});
    for (size_t i = 0; i < b.count; i++) {
        const size_t axis = i / grid->count;
        const size_t l = i % grid->count;
        const Face *face = &e->faces[axis][l];
        const DualCell cell = dual_cell(e, axis, l);
        const double miss = e->new.u[axis][l] - cell.expected;
        b.miss[i] = fabs(miss) <= cell.rounding ? 0.0 : miss;
        if (!(face->area > 0.0)) {
            continue;
        }
        gradient[i] = -cell.push / cell.density;
        for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
            add_along(&transport, a, i, cell.response * cell.drag[a]);
        }
        own[i] = cell.response * cell.drag[axis];
        across[i] = transport.whole[i] - own[i];
        upwinding[i] = cell.response * cell.upwinding;
        force[i] = e->dt / cell.density * cell.force;
        diluting[i] = -e->dt / cell.density * e->old.u[axis][l] * cell.added;
        change[i] = gradient[i] + transport.whole[i] + force[i] + diluting[i];
        new_pressure[i] =
            gradient[i] + cell.response * face->area * (e->old.pi[l] - e->old.pi[face->below]);
        new_density[i] = change[i] * (1.0 - cell.density / density_on(e, &e->old, axis, l));
    }
    return b;
}
