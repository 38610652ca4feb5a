#include "harness/data/model/times.h"

#include <float.h>
#include <math.h>

/* Six significant digits are what %g and many solvers print. */
static const double SIXTH_DIGIT = 5e-6;
/* What adding up a million steps in double precision may lose, as a fraction of the sum. */
static const double ADDED_ROUND_OFF = 1e-10;
/* A time that was not rounded is held to six digits up to t = 1000, and beyond that to this much,
 * so that a date, which counts from far back, is held to more digits. */
static const double LARGEST_DRIFT = 0.005;
/* Seconds and milliseconds since 1970 are below this. */
static const double LARGEST_CLOCK = 1e13;

/* Whether `rounded` is `time` in single precision, or printed with six to `most` digits. */
static bool is_rounded(double rounded, double time, int most) {
    if (fabs(time) <= (double)FLT_MAX && rounded == (double)(float)time) {
        return true;
    }
    for (int digits = 6; digits <= most; digits++) {
        const double unit = pow(10.0, floor(log10(fabs(time))) + 1.0 - digits);
        if (fabs(round(time / unit) * unit - rounded) <= 4.0 * DBL_EPSILON * fabs(time)) {
            return true;
        }
    }
    return false;
}

bool same_time(double a, double b, double spacing) {
    const double apart = fabs(a - b);
    const double size = fmax(fabs(a), fabs(b));
    if (!isfinite(apart) || apart > SIXTH_DIGIT * size) {
        return false;
    }
    if (apart <= 4.0 * DBL_EPSILON * size) {
        return true;
    }
    /* Two readings of a clock are exact, though 1600000000 looks like 1600000600 rounded. Only in
     * a series whose times are much further apart may one be the other. */
    if (a == floor(a) && b == floor(b) && size < LARGEST_CLOCK) {
        return isfinite(spacing) && apart <= 0.1 * spacing &&
               (is_rounded(a, b, 6) || is_rounded(b, a, 6));
    }
    if (is_rounded(a, b, DBL_DIG - 1) || is_rounded(b, a, DBL_DIG - 1)) {
        return apart <= 0.5 * spacing;
    }
    return apart <= 0.1 * spacing && apart <= fmax(LARGEST_DRIFT, ADDED_ROUND_OFF * size);
}

bool is_earlier(double time, double other) {
    return time < other && !same_time(time, other, INFINITY);
}

double time_spacing(const double *times, size_t count, size_t at) {
    size_t first = at;
    size_t last = at;
    while (first > 0 && times[first] == times[at]) {
        first--;
    }
    while (last + 1 < count && times[last] == times[at]) {
        last++;
    }
    return fmin(times[first] < times[at] ? times[at] - times[first] : INFINITY,
                times[last] > times[at] ? times[last] - times[at] : INFINITY);
}
