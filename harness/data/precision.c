#include "harness/data/precision.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

enum { FEWEST_DIGITS = 6, MOST_DIGITS = 12, SAMPLE = 4096 };

static bool has_digits(double value, int digits, double slack) {
    const double scaled = fabs(value) * pow(10.0, digits - 1 - floor(log10(fabs(value))));
    return !isfinite(scaled) || fabs(scaled - round(scaled)) <= slack * scaled;
}

/* Of many values a sample is enough, whose stride falls into step with no row or component. */
double precision_of(const double *values, size_t count) {
    bool single = true;
    for (size_t i = 0; single && i < count; i++) {
        single = !isfinite(values[i]) ||
                 (fabs(values[i]) <= (double)FLT_MAX && (double)(float)values[i] == values[i]);
    }
    const double slack = single ? (double)FLT_EPSILON : 8.0 * DBL_EPSILON;
    const int most = single ? FEWEST_DIGITS : MOST_DIGITS;
    int digits = FEWEST_DIGITS;
    for (size_t k = 0; digits <= most && k < count && k < SAMPLE; k++) {
        const size_t i = count <= SAMPLE
                             ? k
                             : (size_t)(fmod(0.6180339887498949 * (double)k, 1.0) * (double)count);
        while (digits <= most && values[i] != 0.0 && !has_digits(values[i], digits, slack)) {
            digits++;
        }
    }
    if (digits <= most) {
        return 5.0 * pow(10.0, -digits);
    }
    return single ? 0.5 * (double)FLT_EPSILON : 0.0;
}
