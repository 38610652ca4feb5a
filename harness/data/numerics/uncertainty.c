#include "harness/data/numerics/uncertainty.h"

#include "harness/base/memory.h"
#include "harness/data/numerics/least_squares.h"

#include <math.h>

/* The orders that are searched. One at either end is no order. */
static const double LEAST_ORDER = -2.0;
static const double MOST_ORDER = 16.0;

typedef struct {
    const double *h;
    const double *values;
    size_t count;
    double *scales; /* the roots of the weights */
    double *column;
    LeastSquares fit; /* its first term is the constant, which all fits share */
} Grids;

enum { MOST_TERMS = 3 };

/* The weights are 1/h, or else all alike. */
static Grids grids_of(Arena *arena, const double *h, const double *values, size_t count,
                      bool weighted) {
    Grids g = {h,
               values,
               count,
               .scales = TAKE(arena, double, count),
               .column = TAKE(arena, double, count),
               .fit = {.points = count, .q = TAKE(arena, double, count *MOST_TERMS)}};
    for (size_t i = 0; i < count; i++) {
        g.scales[i] = weighted ? sqrt(h[0] / h[i]) : 1.0;
    }
    least_squares_add(&g.fit, g.scales, 0.0);
    return g;
}

/* Fits φ₀ + Σ αₖ h^powers[k] to the values. `unknowns` counts φ₀, each αₖ, and the order if that
 * was searched for. The safety and the uncertainty are left for the fit that is chosen. */
static Uncertainty fit_powers(Grids *g, const char *model, const double *powers, size_t terms,
                              size_t unknowns) {
    const size_t n = g->count;
    const double finest = g->values[n - 1];
    const double *scales = g->scales;
    double *column = g->column;
    g->fit.terms = 1;
    for (size_t k = 0; k < terms; k++) {
        for (size_t i = 0; i < n; i++) {
            column[i] = scales[i] * pow(g->h[i] / g->h[0], powers[k]);
        }
        if (!least_squares_add(&g->fit, column, 0.0)) {
            return (Uncertainty){.model = model, .order = powers[0], .deviation = NAN};
        }
    }
    for (size_t i = 0; i < n; i++) {
        column[i] = scales[i] * (g->values[i] - finest);
    }
    double coefficients[MOST_TERMS];
    const double mean_square =
        least_squares_solve(&g->fit, column, coefficients).left / dot_product(scales, scales, n);
    return (Uncertainty){.model = model,
                         .order = powers[0],
                         .value = finest + coefficients[0],
                         .finest = finest - column[n - 1] / scales[n - 1],
                         .deviation = sqrt((double)n * mean_square / (double)(n - unknowns))};
}

static Uncertainty fit_order(Grids *g, double order) {
    return fit_powers(g, "h^p", &order, 1, 3);
}

static Uncertainty better(Uncertainty a, Uncertainty b) {
    return b.deviation < a.deviation || isnan(a.deviation) ? b : a;
}

/* A scan that steps over 0, and then ever finer ones about its best. */
static Uncertainty fit_free_order(Grids *g) {
    enum { SCAN = 180, NARROWINGS = 40 };
    double step = (MOST_ORDER - LEAST_ORDER) / (double)SCAN;
    Uncertainty best = {.deviation = NAN};
    for (int i = 0; i < SCAN; i++) {
        best = better(best, fit_order(g, LEAST_ORDER + (i + 0.5) * step));
    }
    for (int i = 0; i < NARROWINGS; i++) {
        const double middle = best.order;
        step *= 0.5;
        best = better(better(best, fit_order(g, middle - step)), fit_order(g, middle + step));
    }
    best.deviation = best.order > 0.0 && best.order < MOST_ORDER ? best.deviation : NAN;
    return best;
}

Uncertainty uncertainty_of(const double *h, const double *values, size_t count) {
    static const double POWERS[] = {1.0, 2.0};
    AUTO(arena_free) Arena arena = {0};
    Grids both[] = {grids_of(&arena, h, values, count, false),
                    grids_of(&arena, h, values, count, true)};
    Uncertainty observed = {.deviation = NAN};
    Uncertainty trusted = observed;
    for (size_t w = 0; w < COUNT(both); w++) {
        const Uncertainty fit = fit_free_order(&both[w]);
        observed = better(observed, fit);
        trusted = fit.order >= 0.5 && fit.order <= 2.0 ? better(trusted, fit) : trusted;
    }
    const bool is_trusted = !isnan(trusted.deviation);
    const Uncertainty best = is_trusted ? trusted : observed;
    const double order = isnan(best.deviation) ? NAN : best.order;
    Uncertainty chosen = trusted;
    for (size_t w = 0; !is_trusted && w < COUNT(both); w++) {
        chosen = better(chosen, fit_powers(&both[w], "h", POWERS, 1, 2));
        chosen = better(chosen, fit_powers(&both[w], "h^2", POWERS + 1, 1, 2));
        chosen =
            order > 2.0 ? chosen : better(chosen, fit_powers(&both[w], "h + h^2", POWERS, 2, 3));
    }
    double range[] = {INFINITY, -INFINITY};
    for (size_t i = 0; i < count; i++) {
        range[0] = fmin(range[0], values[i]);
        range[1] = fmax(range[1], values[i]);
    }
    const double step = (range[1] - range[0]) / (double)(count - 1);
    const double sigma = chosen.deviation;
    const double error = fabs(chosen.finest - chosen.value);
    const double scatter = sigma + fabs(values[count - 1] - chosen.finest);
    chosen.order = order;
    chosen.safety = order >= 0.5 && order < 2.1 && sigma < step ? 1.25 : 3.0;
    chosen.uncertainty = sigma < step || step == 0.0 ? chosen.safety * error + scatter
                                                     : 3.0 * sigma / step * (error + scatter);
    return chosen;
}
