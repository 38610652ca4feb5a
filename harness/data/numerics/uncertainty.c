#include "harness/data/numerics/uncertainty.h"

#include "harness/base/memory.h"

#include <math.h>
#include <stdbool.h>

/* The orders that are searched. One at either end is no order. */
static const double LEAST_ORDER = -2.0;
static const double MOST_ORDER = 16.0;

typedef struct {
    const double *h;
    const double *values;
    size_t count;
    bool weighted; /* by 1/h */
} Grids;

typedef struct {
    const char *model;
    double order;
    double value;
    double finest; /* the fit there */
    double deviation;
} Fitted;

static double inner(const Grids *g, const double *a, const double *b) {
    double sum = 0.0;
    double total = 0.0;
    for (size_t i = 0; i < g->count; i++) {
        const double weight = g->weighted ? 1.0 / g->h[i] : 1.0;
        sum += weight * a[i] * b[i];
        total += weight;
    }
    return sum / total;
}

/* Least squares for φ₀ + Σ αₖ h^powers[k], by Gram-Schmidt. Each column has one more entry, which
 * is its value at h = 0 and takes no part in the sums. */
static Fitted fit_powers(const Grids *g, const char *model, const double *powers, size_t terms,
                         size_t unknowns) {
    const size_t n = g->count;
    const double base = g->values[n - 1];
    AUTO_FREE double *columns = NEW(double, (terms + 2) * (n + 1));
    for (size_t k = 0; k < terms + 2; k++) {
        double *column = columns + k * (n + 1);
        for (size_t i = 0; i < n; i++) {
            column[i] = k > terms ? g->values[i] - base
                                  : pow(g->h[i] / g->h[0], k > 0 ? powers[k - 1] : 0.0);
        }
        column[n] = k == 0 ? 1.0 : 0.0;
        for (size_t m = 0; m < k; m++) {
            const double *earlier = columns + m * (n + 1);
            const double share = inner(g, column, earlier) / inner(g, earlier, earlier);
            for (size_t i = 0; i <= n; i++) {
                column[i] -= share * earlier[i];
            }
        }
    }
    const double *left = columns + (terms + 1) * (n + 1);
    return (Fitted){model, powers[0], base - left[n], base - left[n - 1],
                    sqrt((double)n * inner(g, left, left) / (double)(n - unknowns))};
}

static Fitted fit_order(const Grids *g, double order) {
    return fit_powers(g, "h^p", &order, 1, 3);
}

static Fitted better(Fitted a, Fitted b) {
    return b.deviation < a.deviation || isnan(a.deviation) ? b : a;
}

/* A scan that steps over 0, and then ever finer ones about its best. */
static Fitted fit_free_order(const Grids *g) {
    enum { SCAN = 180, NARROWINGS = 40 };
    double step = (MOST_ORDER - LEAST_ORDER) / (double)SCAN;
    Fitted best = {.deviation = NAN};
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
    const Grids both[] = {{h, values, count, false}, {h, values, count, true}};
    const Fitted none = {.deviation = NAN};
    Fitted observed = none;
    Fitted trusted = none;
    for (size_t w = 0; w < COUNT(both); w++) {
        const Fitted fit = fit_free_order(&both[w]);
        observed = better(observed, fit);
        trusted = fit.order >= 0.5 && fit.order <= 2.0 ? better(trusted, fit) : trusted;
    }
    const bool is_trusted = !isnan(trusted.deviation);
    const double order = is_trusted                  ? trusted.order
                         : isnan(observed.deviation) ? NAN
                                                     : observed.order;
    Fitted chosen = trusted;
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
    const double safety = order >= 0.5 && order < 2.1 && sigma < step ? 1.25 : 3.0;
    return (Uncertainty){order,
                         chosen.model,
                         chosen.value,
                         sigma,
                         safety,
                         sigma < step || step == 0.0 ? safety * error + scatter
                                                     : 3.0 * sigma / step * (error + scatter)};
}
