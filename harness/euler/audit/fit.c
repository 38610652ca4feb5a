/* Explains a residual by one term of its equation that has a wrong factor. */
#include "harness/euler/audit/terms.h"

/* A wrong factor explains a residual down to its noise, which must itself be a small share of it.
 * Fewer points than the last would fit some term by chance. */
static const long double UNEXPLAINED = 1e-8L;
static const long double MOST_NOISE = 1e-3L;
enum { LEAST_POINTS = 5 };

typedef struct {
    long double misses; /* Σ miss² */
    long double rest;   /* the same after the fit */
    size_t points;
    size_t loud; /* points above the noise */
    double factor;
} Squares;

static Squares least_squares(const double *miss, const bool *chosen, size_t count, double noise,
                             const double *term) {
    Squares s = {0.0L};
    long double along = 0.0L;
    long double own = 0.0L;
    for (size_t i = 0; i < count; i++) {
        if (chosen[i]) {
            along += (long double)miss[i] * (long double)term[i];
            own += (long double)term[i] * (long double)term[i];
            s.misses += (long double)miss[i] * (long double)miss[i];
            s.points++;
            s.loud += fabs(miss[i]) > noise;
        }
    }
    const long double slope = along / own;
    for (size_t i = 0; i < count; i++) {
        const long double left = (long double)miss[i] - slope * (long double)term[i];
        s.rest += chosen[i] ? left * left : 0.0L;
    }
    s.factor = (double)(1.0L + slope);
    return s;
}

Fit fit_term(const Breakdown *b, const bool *chosen, double noise) {
    Fit fit = {0};
    long double best = INFINITY;
    for (const Term *term = b->terms; term < b->terms + b->term_count; term++) {
        const Squares s = least_squares(b->miss, chosen, b->count, noise, term->values);
        const long double floor = (long double)noise * sqrtl((long double)s.points);
        const long double size = sqrtl(s.misses);
        const long double rest = sqrtl(s.rest);
        const bool empty = term->may_be_all && fabs(s.factor) < 1e-3;
        if (s.loud < LEAST_POINTS || empty || !(rest <= UNEXPLAINED * size + floor) ||
            !(floor <= MOST_NOISE * size)) {
            continue;
        }
        /* Unless one fits far better, there is no telling them apart. */
        if (fit.term == NULL || 100.0L * (rest + floor) < best) {
            fit = (Fit){term, s.factor};
            best = rest + floor;
        } else {
            fit.rivalled = fit.rivalled || rest + floor < 100.0L * best;
        }
    }
    return fit;
}
