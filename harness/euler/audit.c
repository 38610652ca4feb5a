#include "harness/euler/audit.h"

#include "harness/euler/gas.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* How far two right programs may differ in a quantity that each makes in a few operations. */
static const double FEW_ROUNDINGS = 4.0 * DBL_EPSILON;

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
    double flux;
    double gross_flux; /* its terms before anything cancels, which set its rounding */
} Face;

struct Audit {
    const Problem *problem;
    AuditScope scope;
    Gas gas;
    double *volume;
    double *perimeter;
    Face *faces[3];
    State old;
    State new;
};

static State state_create(const Grid *grid) {
    State state = {.d = NEW(double, grid->count), .pi = NEW(double, grid->count)};
    for (size_t a = 0; a < grid->dimensions; a++) {
        state.u[a] = NEW(double, grid->count);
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

Audit *audit_create(const Problem *problem, AuditScope scope) {
    const Grid *grid = &problem->grid;
    Audit *audit = NEW(Audit, 1);
    *audit = (Audit){problem,
                     scope,
                     gas_of(problem->gamma),
                     NEW(double, grid->count),
                     NEW(double, grid->count),
                     .old = state_create(grid),
                     .new = state_create(grid)};
    for (size_t a = 0; a < grid->dimensions; a++) {
        audit->faces[a] = NEW(Face, grid->count);
        for (size_t i = 0; i < grid->count; i++) {
            audit->volume[i] = grid_volume(grid, i);
            audit->perimeter[i] += 2.0 / grid_width(grid, i, a);
            audit->faces[a][i] = (Face){
                .below = grid_below(grid, i, a),
                .above = grid_above(grid, i, a),
                .area = grid_is_open(grid, i, a) ? audit->volume[i] / grid_width(grid, i, a) : 0.0,
                .dual_volume = grid_dual_volume(grid, i, a)};
        }
    }
    const Flow start = flow_of_problem(problem);
    state_load(problem, &start, &audit->old);
    return audit;
}

void audit_destroy(Audit *audit) {
    for (size_t a = 0; a < 3; a++) {
        free(audit->faces[a]);
        free(audit->old.u[a]);
        free(audit->new.u[a]);
    }
    free(audit->old.d);
    free(audit->old.pi);
    free(audit->new.d);
    free(audit->new.pi);
    free(audit->volume);
    free(audit->perimeter);
    free(audit);
}

/* NaN wins, and stays. */
static bool raise_to(double *largest, double value) {
    const bool raised = !isnan(*largest) && !(value <= *largest);
    *largest = raised ? value : *largest;
    return raised;
}

static double positive_part(double x) {
    return x > 0.0 ? x : 0.0;
}

static double ratio(double amount, double scale) {
    return amount == 0.0 ? 0.0 : amount / scale;
}

static double density_on(const Audit *audit, const State *state, const Face *face, size_t cell) {
    const double weighted =
        audit->volume[face->below] * state->d[face->below] + audit->volume[cell] * state->d[cell];
    return audit->problem->mean_density + weighted / (2.0 * face->dual_volume);
}

/* B(ρ̄ + d | ρ̄ + base)/ε², where `pi` is the pressure at `base`. It is 0 in the limit scheme. */
static double entropy_gap(const Audit *audit, double d, double base, double pi, double unit) {
    const Problem *p = audit->problem;
    const double density = p->mean_density + base;
    /* In a thin cell, the whole pressure is lost in the rounding of π. */
    const double whole =
        pi > -0.5 * unit ? unit + pi : unit * pow(density / p->mean_density, p->gamma);
    return p->eps > 0.0 ? whole * gas_excess(&audit->gas, (d - base) / density) : 0.0;
}

typedef struct {
    long double compression; /* the four losses of energy */
    long double mass_upwinding;
    long double momentum_upwinding;
    long double velocity_shift;
    double unit;        /* ρ̄^γ/ε² */
    double flux_scale;  /* the largest term of the mass balance, before anything cancels */
    double speed_scale; /* the same for the velocity update */
    double momentum_miss;
    size_t momentum_cell;
    double condition_excess;
} StepTotals;

/* F = |σ|(ρ_K v₊ + ρ_L v₋) */
static void tally_flux(Audit *audit, size_t axis, size_t l, double dt, StepTotals *tally) {
    Face *face = &audit->faces[axis][l];
    const State *new = &audit->new;
    const size_t k = face->below;
    const double mean = audit->problem->mean_density;
    const double response = audit->problem->eta1 / density_on(audit, &audit->old, face, l) * dt *
                            face->area / face->dual_volume;
    const double shift = response * (new->pi[l] - new->pi[k]);
    const double u = audit->old.u[axis][l];
    const double forward = positive_part(u) + positive_part(-shift);
    const double backward = -positive_part(-u) - positive_part(shift);
    face->flux = face->area * ((mean + new->d[k]) * forward + (mean + new->d[l]) * backward);
    const double density = mean + (new->d[k] > new->d[l] ? new->d[k] : new->d[l]);
    face->gross_flux =
        face->area * density * (fabs(u) + response * (fabs(new->pi[k]) + fabs(new->pi[l])));
    raise_to(&tally->flux_scale, face->gross_flux);
    if (audit->scope.budget) {
        const double mixing =
            forward * entropy_gap(audit, new->d[k], new->d[l], new->pi[l], tally->unit) -
            backward * entropy_gap(audit, new->d[l], new->d[k], new->pi[k], tally->unit);
        tally->mass_upwinding += (long double)(dt * face->area * mixing);
    }
}

/* The sides of a dual cell, and an open face's velocity update and the theorem's conditions. */
static void tally_face(const Audit *audit, size_t axis, size_t l, double dt, StepTotals *tally) {
    const Face *face = &audit->faces[axis][l];
    const double *u = audit->old.u[axis];
    double inflow = 0.0;
    double drag = 0.0;
    double stirring = 0.0;
    double gross_drag = 0.0;
    for (size_t side = 0; side < 2 * audit->problem->grid.dimensions; side++) {
        const Face *across = audit->faces[side / 2];
        const bool high = side % 2;
        const Face *of_k = &across[high ? across[face->below].above : face->below];
        const Face *of_l = &across[high ? across[l].above : l];
        const double outflow = (high ? 0.5 : -0.5) * (of_k->flux + of_l->flux);
        const double gross = 0.5 * (of_k->gross_flux + of_l->gross_flux);
        const double entering = positive_part(-outflow);
        const double jump = u[high ? across[l].above : across[l].below] - u[l];
        inflow += entering;
        drag += entering * jump;
        stirring += 0.5 * entering * jump * jump;
        raise_to(&gross_drag, gross * fabs(jump));
    }
    tally->momentum_upwinding += (long double)(dt * stirring);
    double expected = 0.0;
    double rounding = 0.0;
    if (face->area > 0.0) {
        const double *pi = audit->new.pi;
        const double density = density_on(audit, &audit->new, face, l);
        const double eta = audit->problem->eta1 / density_on(audit, &audit->old, face, l);
        const double response = dt / (density * face->dual_volume);
        const double push = dt * face->area * (pi[l] - pi[face->below]) / face->dual_volume;
        const double change = audit->new.u[axis][l] - u[l];
        expected = u[l] + response * drag - push / density;
        /* ρ_D = ρ̄ + d has the rounding of ρ̄. Near a vacuum that shows in the change of u, at this
         * face alone, so it is kept out of the scale that all faces share. */
        rounding = FEW_ROUNDINGS * positive_part(audit->problem->mean_density / density - 1.0) *
                   (response * gross_drag + fabs(push) / density);
        tally->velocity_shift +=
            (long double)(face->dual_volume *
                          (eta * push * push - 0.5 * density * change * change));
        raise_to(&tally->speed_scale,
                 fabs(u[l]) + response * face->area * (fabs(pi[l]) + fabs(pi[face->below])));
        raise_to(&tally->speed_scale, response * gross_drag);
        raise_to(&tally->condition_excess, 1.0 - eta * density);
        raise_to(&tally->condition_excess, 2.0 * response * inflow - 1.0);
    }
    if (raise_to(&tally->momentum_miss, fabs(audit->new.u[axis][l] - expected) - rounding)) {
        tally->momentum_cell = l;
    }
}

/* |K|(ρⁿ⁺¹ − ρⁿ)/δt + (sum of F out of K) */
static void tally_cells(const Audit *audit, double dt, StepTotals *tally, Row *row) {
    const Grid *grid = &audit->problem->grid;
    const double *before = audit->old.d;
    const double *d = audit->new.d;
    double miss = 0.0;
    for (size_t i = 0; i < grid->count; i++) {
        double balance = audit->volume[i] * (d[i] - before[i]) / dt;
        for (size_t a = 0; a < grid->dimensions; a++) {
            balance += audit->faces[a][audit->faces[a][i].above].flux - audit->faces[a][i].flux;
        }
        /* A solid cell has no balance, but it must stay at the mean density. */
        balance += audit->volume[i] == 0.0 && d[i] != 0.0 ? INFINITY : 0.0;
        raise_to(&tally->flux_scale, audit->volume[i] * (fabs(d[i]) + fabs(before[i])) / dt);
        if (raise_to(&miss, fabs(balance))) {
            row->value[MASS_RESIDUAL_CELL] = (double)i;
        }
        if (audit->scope.budget) {
            tally->compression +=
                (long double)(audit->volume[i] *
                              entropy_gap(audit, before[i], d[i], audit->new.pi[i], tally->unit));
        }
    }
    row->value[MASS_RESIDUAL] = ratio(miss, tally->flux_scale);
    if (audit->problem->eps == 0.0) {
        double peak = 0.0;
        for (size_t i = 0; i < grid->count; i++) {
            raise_to(&peak, fabs(audit->new.pi[i]));
        }
        /* The limit scheme's pressure is fixed by having zero mean. */
        const double dynamic =
            audit->problem->mean_density * tally->speed_scale * tally->speed_scale;
        raise_to(&row->value[MASS_RESIDUAL],
                 ratio(fabs(grid_mean(grid, audit->new.pi)), peak + dynamic));
    }
}

/* 1/rule = max of 3 max(P_K, P_L)(|u| + sqrt(η |π_L − π_K|))/μ, with each π off by the
 * fraction `error` of itself, so as to raise the rate or, if that is negative, to lower it. */
static double rule_rate(const Audit *audit, double error) {
    const Problem *p = audit->problem;
    const State *old = &audit->old;
    double rate = 0.0;
    for (size_t a = 0; a < p->grid.dimensions; a++) {
        for (size_t l = 0; l < p->grid.count; l++) {
            const Face *face = &audit->faces[a][l];
            const size_t k = face->below;
            if (face->area > 0.0) {
                const double contrast =
                    (p->mean_density + old->d[k]) / (p->mean_density + old->d[l]);
                const double jump = positive_part(fabs(old->pi[l] - old->pi[k]) +
                                                  error * (fabs(old->pi[l]) + fabs(old->pi[k])));
                const double kick = sqrt(p->eta1 * jump / density_on(audit, old, face, l));
                const double perimeter =
                    audit->perimeter[audit->perimeter[k] > audit->perimeter[l] ? k : l];
                raise_to(&rate, 3.0 * perimeter * (fabs(old->u[a][l]) + kick) *
                                    (contrast > 1.0 ? contrast : 1.0 / contrast));
            }
        }
    }
    return rate;
}

/* The steps left to the stop, at least or at most as `side` is −1 or 1. Two right programs can
 * differ in that: each rounds π a few times, and ρ_D keeps few digits near a vacuum. */
static double steps_left(const Audit *audit, const StepRecord *step, double side) {
    const bool fixed = step->fixed_dt > 0.0;
    const double rate = fixed ? 1.0 / step->fixed_dt : rule_rate(audit, side * FEW_ROUNDINGS);
    const double doubt = fixed ? 1e-15 : 1e-7;
    return ceil(((step->stop - step->start) * rate - 1e-9) * (1.0 + side * doubt));
}

/* How far δt is from the rule's, halved as often as the solver says, and t from its sum. */
static double step_residual(const Audit *audit, const StepRecord *step) {
    const double left = step->stop - step->start;
    const double unhalved = ldexp(step->dt, (int)step->halvings);
    const double taken = round(left / unhalved);
    const double least = steps_left(audit, step, -1.0);
    const double nearest = taken > least ? fmin(taken, steps_left(audit, step, 1.0)) : least;
    double miss = fabs(unhalved * fmax(1.0, nearest) / left - 1.0);
    raise_to(&miss, fabs(step->start + step->dt - step->arrival) / step->stop);
    return miss;
}

void audit_step(Audit *audit, const Flow *flow, const StepRecord *step, Row *row) {
    const Problem *p = audit->problem;
    const Grid *grid = &p->grid;
    state_load(p, flow, &audit->new);
    StepTotals tally = {.unit =
                            p->eps > 0.0 ? pow(p->mean_density, p->gamma) / p->eps / p->eps : 0.0};
    for (size_t a = 0; a < grid->dimensions; a++) {
        for (size_t i = 0; i < grid->count; i++) {
            if (audit->faces[a][i].area > 0.0) {
                tally_flux(audit, a, i, step->dt, &tally);
            }
        }
    }
    for (size_t a = 0; a < grid->dimensions; a++) {
        for (size_t i = 0; i < grid->count; i++) {
            tally_face(audit, a, i, step->dt, &tally);
        }
    }
    tally_cells(audit, step->dt, &tally, row);
    row->value[LOSS_COMPRESSION] = (double)tally.compression;
    row->value[LOSS_MASS_UPWINDING] = (double)tally.mass_upwinding;
    row->value[LOSS_MOMENTUM_UPWINDING] = (double)tally.momentum_upwinding;
    row->value[LOSS_VELOCITY_SHIFT] = (double)tally.velocity_shift;
    row->value[MOMENTUM_RESIDUAL] = ratio(tally.momentum_miss, tally.speed_scale);
    row->value[MOMENTUM_RESIDUAL_CELL] = (double)tally.momentum_cell;
    row->value[CONDITION_EXCESS] = tally.condition_excess;
    row->value[STEP_RESIDUAL] = audit->scope.residuals ? step_residual(audit, step) : NAN;

    const State spare = audit->old;
    audit->old = audit->new;
    audit->new = spare;
}
