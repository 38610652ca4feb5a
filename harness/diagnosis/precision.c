/* Whether single precision is the floor that an error has come down to. */
#include "harness/base/sorting.h"
#include "harness/diagnosis/causes.h"
#include "harness/diagnosis/wording.h"

#include <float.h>
#include <stdlib.h>

/* Rounding also adds up to a smooth error, in a long run or a large linear system. An error of up
 * to the first multiple of the noise is put down to it, and one of up to the second as a guess. */
static const double SURELY_ROUNDING = 30.0;
static const double PERHAPS_ROUNDING = 300.0;

/* So many values give it to about 1%. */
enum { ENOUGH_FOR_A_MEDIAN = 10000 };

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
static double point_noise(const Component *error) {
    static const double WEIGHTS[] = {1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0};
    const Support *on = error->on;
    const size_t stride = (on->count / ENOUGH_FOR_A_MEDIAN) | 1U;
    AUTO_FREE double *sizes = NEW(double, on->count / stride + 1);
    size_t count = 0;
    for (size_t i = 0; on->kind == LATTICE && i < on->count; i += stride) {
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

typedef struct {
    bool are_floats; /* every value of the result is a number of single precision */
    double noise; /* from point to point, as a fraction of the field's size; 0 if not of floats */
    double error; /* in the l2 norm, as such a fraction */
} Graininess;

/* Rounding to a float leaves noise of about 0.3·FLT_EPSILON, which many operations add to or damp.
 * A smooth error has sixth differences too, but those fall a hundredfold from grid to grid. */
static Graininess graininess_of(const ErrorStudy *s) {
    const Errors *errors = &s->main;
    Spot worst;
    field_norm(errors->fine, NORM_LINF, &worst);
    const Component *result = &errors->result.parts[worst.part];
    const double size = field_norm(errors->result, NORM_L2, NULL);
    const double noise = point_noise(&errors->fine.parts[worst.part]);
    const double before =
        s->coarse != NULL ? point_noise(&errors->coarse.parts[worst.part]) : noise;
    const double error = field_norm(errors->fine, NORM_L2, NULL) / size;
    const double epsilon = (double)FLT_EPSILON * size;
    const bool floats = are_floats(errors->result);
    if (noise > 0.01 * epsilon && noise < 100.0 * epsilon && !(before > 8.0 * noise) &&
        (floats || noise > largest_rounding(result))) {
        return (Graininess){floats, noise / size, error};
    }
    return (Graininess){floats, floats ? 0.3 * (double)FLT_EPSILON : 0.0, error};
}

cJSON *blame_precision(const ErrorStudy *s) {
    const MemoPlace memo = memo_place(s, &s->main, "its graininess");
    const Graininess grain = REMEMBERED(memo, graininess_of(s));
    const double error = grain.error;
    if (!(error <= PERHAPS_ROUNDING * grain.noise) || is_respectable(s->main.order)) {
        return NULL;
    }
    const char *sign = grain.are_floats
                           ? worded(s->j,
                                    "the result is kept or written in single precision. Every "
                                    "value of %s is exactly a float",
                                    s->field)
                           : worded(s->j,
                                    "some variable is kept in single precision. %s has noise from "
                                    "point to point, of %.0e of its size",
                                    s->field, grain.noise);
    return diagnosis_of(IN_PRECISION, error <= SURELY_ROUNDING * grain.noise,
                        worded(s->j, "%s, and its error is only %.0e of its size.", sign, error));
}
