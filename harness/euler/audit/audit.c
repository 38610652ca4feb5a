#include "harness/euler/audit/audit.h"

#include "harness/euler/audit/diagnosis.h"
#include "harness/euler/audit/dual_cell.h"
#include "harness/judging/worst_step.h"

#include <stdlib.h>

/* A rejected try can be millions of times too long, and then keeps fewer digits than a step. It
 * need only be near enough to a solution for its conditions to mean something. */
static const double SOLVED_TRY = 1e-6;

Audit *audit_create(const Problem *problem, unsigned wants, double tolerance) {
    Audit *audit = NEW(Audit, 1);
    *audit = (Audit){equations_create(problem), wants, tolerance, gas_of(problem->gamma)};
    audit->pressure = TAKE(&audit->e.arena, double, problem->grid.count);
    return audit;
}

void audit_destroy(Audit *audit) {
    equations_free(&audit->e);
    cJSON_Delete(audit->diagnosis);
    free(audit);
}

const cJSON *audit_diagnosis(const Audit *audit) {
    return audit->diagnosis;
}

void audit_force(Audit *audit, const Sources *sources) {
    equations_force(&audit->e, sources);
}

/* The largest difference of two arrays, relative to their largest entry. `cell` gets its place. */
static double distance(const Grid *grid, const double *a, const double *b, double allowed,
                       double *cell) {
    double miss = 0.0;
    double size = 0.0;
    for (size_t i = 0; i < grid->count; i++) {
        raise_to(&size, fabs(a[i]));
        raise_to(&size, fabs(b[i]));
        if (raise_to(&miss, fabs(a[i] - b[i]) - allowed)) {
            *cell = (double)i;
        }
    }
    return relative_to(miss, size);
}

/* A d/ρ̄ that underflows has no digits to hold its pressure to. */
static void judge_pressure_law(Audit *audit, const Flow *flow, Row *row) {
    const Equations *e = &audit->e;
    const Grid *grid = &e->problem->grid;
    flow_gather(grid, flow, flow->pressure, audit->pressure);
    row->value[PRESSURE_RESIDUAL] =
        distance(grid, audit->pressure, e->new.pi, (e->unit + 1.0) * DBL_MIN,
                 &row->value[PRESSURE_RESIDUAL_CELL]);
}

static void judge_mass(const Equations *e, double speed_scale, Row *row) {
    const Grid *grid = &e->problem->grid;
    double miss = 0.0;
    double peak = 0.0;
    for (size_t i = 0; i < grid->count; i++) {
        raise_to(&peak, fabs(e->new.pi[i]));
        if (raise_to(&miss, fabs(mass_balance(e, i)))) {
            row->value[MASS_RESIDUAL_CELL] = (double)i;
        }
    }
    row->value[MASS_RESIDUAL] = relative_to(miss, e->mass_scale);
    if (e->problem->eps == 0.0) { /* its pressure is fixed by having zero mean */
        const double dynamic = e->problem->mean_density * speed_scale * speed_scale;
        raise_to(&row->value[MASS_RESIDUAL],
                 relative_to(fabs(grid_mean(grid, e->new.pi)), peak + dynamic));
    }
}

/* What the dual cells of a step add up to. */
typedef struct {
    long double stirring;
    long double velocity_shift;
    long double work; /* δt Σ |D|(uⁿ M − S_D (uⁿ)²/2) */
    /* The energy of the mass that the rounding of the fluxes leaves unaccounted for. It is
     * round-off in the rule's step, and grows with the number of cells that a longer one crosses.
     */
    double rounding;
    double speed_scale;
    double miss;
    size_t miss_cell;
    double eta_excess;
    double inflow_excess;
    double possible_excess; /* the same, as another program may have rounded it: at most, */
    double certain_excess;  /* and at least */
    double fastest;         /* of the velocities that the update gives */
} DualTotals;

static DualTotals add_up_dual_cells(const Equations *e) {
    DualTotals totals = {.eta_excess = -INFINITY, .inflow_excess = -1.0, .possible_excess = -1.0};
    for (size_t a = 0; a < e->problem->grid.dimensions; a++) {
        for (size_t l = 0; l < e->problem->grid.count; l++) {
            const DualCell cell = dual_cell(e, a, l);
            const double change = e->new.u[a][l] - e->old.u[a][l];
            totals.stirring += (long double)(e->dt * cell.stirring);
            if (e->faces[a][l].area > 0.0) {
                totals.velocity_shift += (long double)(e->faces[a][l].dual_volume *
                                                       (cell.eta * cell.push * cell.push -
                                                        0.5 * cell.density * change * change));
                const double u = e->old.u[a][l];
                totals.work += (long double)(e->dt * e->faces[a][l].dual_volume * u *
                                             (cell.force - 0.5 * cell.added * u));
                totals.rounding +=
                    cell.inflow_doubt * e->faces[a][l].dual_volume * cell.density * 0.5 * u * u;
                raise_to(&totals.speed_scale, cell.scale);
                raise_to(&totals.eta_excess, eta_excess(&cell));
                raise_to(&totals.inflow_excess, inflow_excess(&cell));
                raise_to(&totals.possible_excess, inflow_excess(&cell) + 2.0 * cell.inflow_doubt);
                raise_to(&totals.certain_excess, inflow_excess(&cell) - 2.0 * cell.inflow_doubt);
                raise_to(&totals.fastest, fabs(cell.expected));
            }
            if (raise_to(&totals.miss, fabs(e->new.u[a][l] - cell.expected) - cell.rounding)) {
                totals.miss_cell = l;
            }
        }
    }
    return totals;
}

/* Terms  weight B(ρ̄ + d | ρ̄ + base)/ε², which wait to be worked out together. */
enum { GAPS = 128 };

typedef struct {
    size_t count;
    double largest;
    double ratios[GAPS];
    double weights[GAPS];
    long double sum;
} Gaps;

static double sum_gaps(const Audit *audit, Gaps *gaps) {
    double excess[GAPS];
    gas_excess(&audit->gas, gaps->largest, gaps->ratios, gaps->count, excess);
    long double sum = gaps->sum;
    for (size_t i = 0; i < gaps->count; i++) {
        sum += (long double)(gaps->weights[i] * excess[i]);
    }
    gaps->sum = sum;
    gaps->count = 0;
    gaps->largest = 0.0;
    return (double)sum;
}

/* The base is the new density in a cell. */
INLINED void add_gap(const Audit *audit, Gaps *gaps, double weight, double d, size_t base) {
    const Equations *e = &audit->e;
    const Problem *p = e->problem;
    const double density = p->mean_density + e->new.d[base];
    const double pi = e->new.pi[base];
    if (weight == 0.0) {
        return;
    }
    /* In a thin cell, the whole pressure is lost in the rounding of π. */
    const double whole =
        pi > -0.5 * e->unit ? e->unit + pi : e->unit * pow(density / p->mean_density, p->gamma);
    gaps->weights[gaps->count] = weight * whole;
    gaps->ratios[gaps->count] = (d - e->new.d[base]) / density;
    raise_to(&gaps->largest, fabs(gaps->ratios[gaps->count]));
    if (++gaps->count == GAPS) {
        sum_gaps(audit, gaps);
    }
}

/* The two losses of energy that the limit scheme does not have. */
static void add_up_entropy(const Audit *audit, Row *row) {
    const Equations *e = &audit->e;
    Gaps compression = {0};
    Gaps upwinding = {0};
    for (size_t l = 0; e->problem->eps > 0.0 && l < e->problem->grid.count; l++) {
        add_gap(audit, &compression, e->volume[l], e->old.d[l], l);
        for (size_t a = 0; a < e->problem->grid.dimensions; a++) {
            const Face *face = &e->faces[a][l];
            const size_t k = face->below;
            const double u = e->old.u[a][l];
            const double swept = e->dt * face->area;
            add_gap(audit, &upwinding, swept * carrying_forward(u, face->shift), e->new.d[k], l);
            add_gap(audit, &upwinding, -swept * carrying_backward(u, face->shift), e->new.d[l], k);
        }
    }
    row->value[LOSS_COMPRESSION] = sum_gaps(audit, &compression);
    row->value[LOSS_MASS_UPWINDING] = sum_gaps(audit, &upwinding);
}

/* δt Σ |K| S (ψ′(ρⁿ⁺¹) − ψ′(ρ̄))/ε². In the limit, π/ρ̄ stands for the quotient. */
static double work_of_mass_source(const Equations *e) {
    const Problem *p = e->problem;
    long double work = 0.0L;
    for (size_t i = 0; e->sources.parts[0] != NULL && i < p->grid.count; i++) {
        const double growth = log1p(e->new.d[i] / p->mean_density);
        const double power =
            p->gamma > 1.0 ? expm1((p->gamma - 1.0) * growth) / (p->gamma - 1.0) : growth;
        const double enthalpy = p->eps > 0.0 ? e->unit * p->gamma * power : e->new.pi[i];
        work +=
            (long double)(e->dt * e->volume[i] * mass_source(e, i) * enthalpy / p->mean_density);
    }
    return (double)work;
}

void audit_start(Audit *audit, const Flow *flow, Row *row) {
    Equations *e = &audit->e;
    const Grid *grid = &e->problem->grid;
    double *miss = &row->value[START_RESIDUAL];
    double ignored = 0.0;
    equations_load(e, flow, 1.0);
    *miss = distance(grid, e->new.d, e->old.d, 0.0, &ignored);
    for (size_t a = 0; a < grid->dimensions; a++) {
        raise_to(miss, distance(grid, e->new.u[a], e->old.u[a], 0.0, &ignored));
    }
    if (e->problem->eps == 0.0) {
        raise_to(miss, distance(grid, e->new.pi, e->old.pi, 0.0, &ignored));
    }
    judge_pressure_law(audit, flow, row);
    diagnose(audit, row, NULL);
}

static void note_length(Rejections *r, double dt) {
    if (r->count == 0) {
        r->first_dt = dt;
    } else {
        raise_to(&r->halving_miss, fabs(2.0 * dt / r->last_dt - 1.0));
    }
    r->last_dt = dt;
}

bool audit_rejection(Audit *audit, const Flow *flow, double dt) {
    Rejections *r = &audit->rejections;
    note_length(r, dt);
    r->count++;
    r->mass_residual = 0.0;
    if (flow != NULL) {
        Row row;
        equations_load(&audit->e, flow, dt);
        const DualTotals totals = add_up_dual_cells(&audit->e);
        judge_mass(&audit->e, totals.speed_scale, &row);
        r->mass_residual = row.value[MASS_RESIDUAL];
        /* A velocity that overflows is a third reason to reject a try. */
        if (r->mass_residual <= SOLVED_TRY && isfinite(totals.fastest) &&
            raise_to(&r->room, -fmax(totals.eta_excess, totals.possible_excess))) {
            r->inflow_share = 0.5 * (1.0 + totals.inflow_excess);
            r->eta_density = 1.0 - totals.eta_excess;
        }
    }
    const bool solved = flow != NULL && r->mass_residual <= SOLVED_TRY;
    r->unsolved += !solved;
    return solved;
}

/* 1/rule = max of 3 max(P_K, P_L)(|u| + sqrt(η |π_L − π_K|))/μ. Each π may be off by a few
 * roundings, so this gives the least that it can be, and the most. */
static void rule_rates(const Equations *e, double *rates) {
    const Problem *p = e->problem;
    const State *old = &e->old;
    const double *perimeters = e->perimeter;
    for (size_t a = 0; a < p->grid.dimensions; a++) {
        for (size_t l = 0; l < p->grid.count; l++) {
            const size_t k = e->faces[a][l].below;
            if (!(e->faces[a][l].area > 0.0)) {
                continue;
            }
            const double low = p->mean_density + (old->d[k] < old->d[l] ? old->d[k] : old->d[l]);
            const double high = p->mean_density + (old->d[k] > old->d[l] ? old->d[k] : old->d[l]);
            const double weight = 3.0 *
                                  (perimeters[k] > perimeters[l] ? perimeters[k] : perimeters[l]) *
                                  (high / low);
            const double eta = e->faces[a][l].eta;
            const double jump = fabs(old->pi[l] - old->pi[k]);
            const double doubt = FEW_ROUNDINGS * (fabs(old->pi[l]) + fabs(old->pi[k]));
            const double speed = fabs(old->u[a][l]);
            const double most = weight * (speed + sqrt(eta * (jump + doubt)));
            if (!(most <= rates[0])) {
                raise_to(&rates[0], weight * (speed + sqrt(eta * positive_part(jump - doubt))));
                raise_to(&rates[1], most);
            }
        }
    }
}

/* The length that a step should have had: δt = left/max(1, ceil(left/rule − 1e-9)). Two right
 * programs can differ in that count, since ρ_D keeps few digits near a vacuum. Where rounding
 * allows several lengths, this is the nearest to `tried`. */
static double rule_length(const Equations *e, const StepRecord *step, double tried) {
    const bool fixed = step->fixed_dt > 0.0;
    const double left = step->stop - step->start;
    const double doubt = fixed ? 1e-15 : 1e-7;
    double rates[] = {0.0, 0.0};
    if (fixed) {
        rates[0] = rates[1] = 1.0 / step->fixed_dt;
    } else {
        rule_rates(e, rates);
    }
    const double least = ceil((left * rates[0] - 1e-9) * (1.0 - doubt));
    const double most = ceil((left * rates[1] - 1e-9) * (1.0 + doubt));
    const double taken = round(left / tried);
    return isnan(least) ? NAN : left / fmax(1.0, taken > least ? fmin(taken, most) : least);
}

/* How far the first try is from the rule's, a later one from half of the one before, t from its
 * sum, and the solver's count of halvings from the tries that it showed. */
static double step_residual(const Rejections *r, const StepRecord *step, double rule_dt) {
    double miss = fabs(r->first_dt / rule_dt - 1.0);
    raise_to(&miss, r->halving_miss);
    raise_to(&miss, fabs(step->start + step->dt - step->arrival) / step->stop);
    raise_to(&miss, fabs((double)step->halvings - (double)r->count));
    return miss;
}

void audit_step(Audit *audit, const Flow *flow, const StepRecord *step, Row *row) {
    Equations *e = &audit->e;
    Rejections *r = &audit->rejections;
    audit->steps++;
    equations_load(e, flow, step->dt);
    note_length(r, step->dt);
    const DualTotals totals = add_up_dual_cells(e);
    audit->speed_scale = totals.speed_scale;
    judge_pressure_law(audit, flow, row);
    judge_mass(e, totals.speed_scale, row);
    row->value[LOSS_MOMENTUM_UPWINDING] = (double)totals.stirring;
    row->value[LOSS_VELOCITY_SHIFT] = (double)totals.velocity_shift;
    row->value[MOMENTUM_RESIDUAL] = relative_to(totals.miss, totals.speed_scale);
    row->value[MOMENTUM_RESIDUAL_CELL] = (double)totals.miss_cell;
    row->value[CONDITION_EXCESS] = 0.0;
    raise_to(&row->value[CONDITION_EXCESS], totals.eta_excess);
    raise_to(&row->value[CONDITION_EXCESS], totals.certain_excess);
    row->value[REJECTION_ROOM] = r->room;
    row->value[STEP_RESIDUAL] = 0.0;
    if (audit->wants & WANTS_BUDGET) {
        add_up_entropy(audit, row);
        row->value[WORK_OF_SOURCES] = (double)totals.work + work_of_mass_source(e);
        row->value[BUDGET_ROUNDING] = totals.rounding;
    }
    if (audit->wants & WANTS_RESIDUALS) {
        audit->rule_dt = rule_length(e, step, r->first_dt);
        row->value[STEP_RESIDUAL] = step_residual(r, step, audit->rule_dt);
    }
    diagnose(audit, row, step);
    *r = (Rejections){0};
    equations_advance(e);
}

/* The last try is the shortest, and so the one that should have been solved to the last digits. */
void audit_surrender(Audit *audit) {
    const Row row = {{[MASS_RESIDUAL] = audit->rejections.mass_residual,
                      [REJECTION_ROOM] = audit->rejections.room}};
    audit->steps++;
    diagnose(audit, &row, NULL);
    diagnose_surrender(audit);
}
