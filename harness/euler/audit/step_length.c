#include "harness/euler/audit/step_length.h"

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
