#include "harness/euler/audit/equations.h"

static State state_create(Arena *arena, const Grid *grid) {
    State state = {.d = TAKE(arena, double, grid->count), .pi = TAKE(arena, double, grid->count)};
    for (size_t a = 0; a < grid->dimensions; a++) {
        state.u[a] = TAKE(arena, double, grid->count);
    }
    return state;
}

static void state_load(const Problem *problem, const Flow *flow, const State *state) {
    flow_gather(&problem->grid, flow, flow->deviation, state->d);
    flow_pressure(problem, flow, state->pi);
    for (size_t a = 0; a < problem->grid.dimensions; a++) {
        flow_gather(&problem->grid, flow, flow->velocity[a], state->u[a]);
    }
}

Equations equations_create(const Problem *problem) {
    const Grid *grid = &problem->grid;
    const double eps = problem->eps;
    Equations e = {.problem = problem};
    e.unit = eps > 0.0 ? pow(problem->mean_density, problem->gamma) / eps / eps : 0.0;
    e.volume = TAKE(&e.arena, double, grid->count);
    e.perimeter = TAKE(&e.arena, double, grid->count);
    e.old = state_create(&e.arena, grid);
    e.new = state_create(&e.arena, grid);
    for (size_t a = 0; a < grid->dimensions; a++) {
        e.faces[a] = TAKE(&e.arena, Face, grid->count);
        for (size_t i = 0; i < grid->count; i++) {
            const double width = grid_width(grid, i, a);
            e.volume[i] = grid_volume(grid, i);
            e.perimeter[i] += 2.0 / width;
            e.faces[a][i] = (Face){.below = grid_below(grid, i, a),
                                   .above = grid_above(grid, i, a),
                                   .area = grid_is_open(grid, i, a) ? e.volume[i] / width : 0.0,
                                   .dual_volume = grid_dual_volume(grid, i, a)};
        }
    }
    const Flow start = flow_of_problem(problem);
    state_load(problem, &start, &e.old);
    return e;
}

void equations_free(Equations *e) {
    sources_free(&e->sources);
    arena_free(&e->arena);
}

void equations_force(Equations *e, const Sources *sources) {
    const Grid *grid = &e->problem->grid;
    const double mean = grid_mean(grid, sources->parts[0]);
    sources_free(&e->sources);
    for (size_t part = 0; part <= grid->dimensions && part < SOURCE_PARTS; part++) {
        e->sources.parts[part] = duplicate(sources->parts[part], grid->count, sizeof(double));
    }
    for (size_t i = 0; i < grid->count; i++) {
        e->sources.parts[0][i] -= mean;
    }
}

/* F = |σ|(ρ_K v₊ + ρ_L v₋) */
static void set_flux(Equations *e, size_t axis, size_t l) {
    Face *face = &e->faces[axis][l];
    const State *new = &e->new;
    const size_t k = face->below;
    const double mean = e->problem->mean_density;
    face->eta = e->problem->eta1 / density_on(e, &e->old, axis, l);
    const double response = face->eta * e->dt * face->area / face->dual_volume;
    const double u = e->old.u[axis][l];
    face->shift = response * (new->pi[l] - new->pi[k]);
    face->flux = face->area * ((mean + new->d[k]) * carrying_forward(u, face->shift) +
                               (mean + new->d[l]) * carrying_backward(u, face->shift));
    const double density = mean + (new->d[k] > new->d[l] ? new->d[k] : new->d[l]);
    face->gross_flux =
        face->area * density * (fabs(u) + response * (fabs(new->pi[k]) + fabs(new->pi[l])));
    raise_to(&e->mass_scale, face->gross_flux);
}

void equations_load(Equations *e, const Flow *flow, double dt) {
    const Grid *grid = &e->problem->grid;
    state_load(e->problem, flow, &e->new);
    e->dt = dt;
    e->mass_scale = 0.0;
    for (size_t i = 0; i < grid->count; i++) {
        raise_to(&e->mass_scale, e->volume[i] * (fabs(e->new.d[i]) + fabs(e->old.d[i])) / dt);
        raise_to(&e->mass_scale, e->volume[i] * fabs(mass_source(e, i)));
        for (size_t a = 0; a < grid->dimensions; a++) {
            if (e->faces[a][i].area > 0.0) {
                set_flux(e, a, i);
            }
        }
    }
}

void equations_advance(Equations *e) {
    const State spare = e->old;
    e->old = e->new;
    e->new = spare;
}

double mass_balance(const Equations *e, size_t cell) {
    double balance = e->volume[cell] * (e->new.d[cell] - e->old.d[cell]) / e->dt -
                     e->volume[cell] * mass_source(e, cell);
    for (size_t a = 0; a < e->problem->grid.dimensions; a++) {
        balance += e->faces[a][e->faces[a][cell].above].flux - e->faces[a][cell].flux;
    }
    /* A solid cell has no balance, but it must stay at the mean density. So must any at ε = 0. */
    const bool fixed = e->volume[cell] == 0.0 || e->problem->eps == 0.0;
    return fixed && e->new.d[cell] != 0.0 ? INFINITY : balance;
}
