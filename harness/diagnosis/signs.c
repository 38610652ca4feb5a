#include "harness/diagnosis/signs.h"

#include "harness/base/sorting.h"

#include <float.h>
#include <stdlib.h>

/* The reference is differenced over this fraction of the run's time. */
static const double DIFFERENCE = 1e-5;

TimeShift time_shift_in(const Study *s, const Run *run, Field error, double time) {
    const double step = DIFFERENCE * run->end;
    Field before;
    Field after;
    if (!can_end_early(s) || !reference_of(s, run, &(Changes){.end_time = time}, error, &before) ||
        !reference_of(s, run, &(Changes){.end_time = time + step}, error, &after)) {
        return (TimeShift){0};
    }
    double rate_rate = 0.0;
    double rate_error = 0.0;
    double error_error = 0.0;
    for (size_t p = 0; p < error.count; p++) {
        const Component *part = &error.parts[p];
        for (size_t i = 0; i < part->on->count; i++) {
            const double measure = part->on->measure[i];
            if (measure > 0.0) {
                const double rate = (after.parts[p].values[i] - before.parts[p].values[i]) / step;
                rate_rate += measure * rate * rate;
                rate_error += measure * rate * part->values[i];
                error_error += measure * part->values[i] * part->values[i];
            }
        }
    }
    if (!(rate_rate > 0.0 && error_error > 0.0)) {
        return (TimeShift){.is_steady = rate_rate == 0.0};
    }
    return (TimeShift){.shift = rate_error / rate_rate,
                       .explained = rate_error * rate_error / (rate_rate * error_error)};
}

/* Round values, such as 0.5, are floats in any precision, and so show nothing. */
static bool are_floats(Field field) {
    size_t telling = 0;
    for (const Component *part = field.parts; part < field.parts + field.count; part++) {
        for (size_t i = 0; i < part->on->count; i++) {
            const double value = part->on->measure[i] > 0.0 ? part->values[i] : 0.0;
            int exponent = 0;
            if (fabs(value) > (double)FLT_MAX ||
                fabs(value - (double)(float)value) > 1e-13 * fabs(value)) {
                return false;
            }
            telling += fmod(ldexp(frexp(value, &exponent), 16), 1.0) != 0.0;
        }
    }
    return telling >= 8;
}

/* The deviation of noise that is independent from point to point, from sixth differences along the
 * first axis. Those of such noise have √924 times its deviation, and a median size of 0.6745 times
 * that. The median takes no notice of a wall or a seam. It is NaN if there is no lattice. */
static double noise_in(const Component *error) {
    static const double WEIGHTS[] = {1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0};
    const Support *on = error->on;
    AUTO_FREE double *sizes = NEW(double, on->count);
    size_t count = 0;
    for (size_t i = 0; on->kind == LATTICE && i < on->count; i++) {
        bool whole = i % on->shape[0] + COUNT(WEIGHTS) <= on->shape[0];
        double difference = 0.0;
        for (size_t k = 0; whole && k < COUNT(WEIGHTS); k++) {
            whole = on->measure[i + k] > 0.0;
            difference += WEIGHTS[k] * error->values[i + k];
        }
        if (whole) {
            sizes[count++] = fabs(difference);
        }
    }
    qsort(sizes, count, sizeof *sizes, by_rising_value);
    return count >= 8 ? sizes[count / 2] / (0.6745 * sqrt(924.0)) : NAN;
}

/* Rounding to a float leaves noise of about 0.3·FLT_EPSILON, which many operations add to or damp.
 * A smooth error has sixth differences too, but those fall a hundredfold from grid to grid. */
Graininess graininess_of(const Study *s) {
    const Errors *errors = &s->main;
    Spot worst;
    field_norm(errors->fine, NORM_LINF, &worst);
    const Component *result = &errors->result.parts[worst.part];
    const double size = field_norm(errors->result, NORM_L2, NULL);
    const double noise = noise_in(&errors->fine.parts[worst.part]);
    const double before = s->coarse != NULL ? noise_in(&errors->coarse.parts[worst.part]) : noise;
    const double epsilon = (double)FLT_EPSILON * size;
    const bool floats = are_floats(errors->result);
    if (noise > 0.01 * epsilon && noise < 100.0 * epsilon && !(before > 8.0 * noise) &&
        (floats || noise > largest_rounding(result))) {
        return (Graininess){floats, noise / size};
    }
    return (Graininess){floats, floats ? 0.3 * (double)FLT_EPSILON : 0.0};
}
