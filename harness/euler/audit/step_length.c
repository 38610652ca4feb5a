#include "harness/euler/audit/step_length.h"

static double perimeter_of(const Equations *e, size_t cell) {
    const Grid *grid = &e->problem->grid;
    size_t at[3];
    double sum = 0.0;
    split_index(grid->cells, cell, at);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        sum += 2.0 / grid->widths[a][at[a]];
    }
    return sum;
}

/* 1/rule = max of 3 max(P_K, P_L)(|u| + sqrt(η |π_L − π_K|))/μ. Each π may be off by a few
 * roundings, so this gives the least that it can be, and the most. */
static void rule_rates(const Equations *e, double *rates) {
    const Problem *p = e->problem;
    const State *old = &e->old;
    AUTO_FREE double *perimeters = NEW(double, p->grid.count);
    for (size_t i = 0; i < p->grid.count; i++) {
        perimeters[i] = perimeter_of(e, i);
    }
    for (size_t a = 0; a < p->grid.dimensions; a++) {
        for (size_t l = 0; l < p->grid.count; l++) {
            const size_t k = e->faces[a][l].below;
            if (!(e->faces[a][l].area > 0.0)) {
                continue;
            }
            const double contrast = (p->mean_density + old->d[k]) / (p->mean_density + old->d[l]);
            const double weight = 3.0 * perimeters[perimeters[k] > perimeters[l] ? k : l] *
                                  (contrast > 1.0 ? contrast : 1.0 / contrast);
            const double eta = p->eta1 / density_on(e, old, a, l);
            const double jump = fabs(old->pi[l] - old->pi[k]);
            const double doubt = FEW_ROUNDINGS * (fabs(old->pi[l]) + fabs(old->pi[k]));
            const double speed = fabs(old->u[a][l]);
            raise_to(&rates[0], weight * (speed + sqrt(eta * positive_part(jump - doubt))));
            raise_to(&rates[1], weight * (speed + sqrt(eta * (jump + doubt))));
        }
    }
}

/* δt = left/max(1, ceil(left/rule − 1e-9)). Two right programs can differ in that count, since ρ_D
 * keeps few digits near a vacuum. */
double rule_length(const Equations *e, const StepRecord *step, double tried) {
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
