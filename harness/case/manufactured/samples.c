#include "harness/case/manufactured/samples.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/algebra.h"

#include <math.h>
#include <stdio.h>

enum { LANDMARKS = 81 /* 3⁴ */, SAMPLES = 384 };

/* Beside its terms before they cancel. A thousand operations round by less. */
static const double ONLY_ROUNDING = 1e-12;

SampleRange sample_range_of(const Run *run) {
    const Case *c = run->c;
    SampleRange range = {.high.at[VAR_T] = run->end};
    for (size_t a = 0; a < COORDINATES; a++) {
        const cJSON *ends = NULL;
        if (a < 3) {
            ends = c->grid.axes[a].range != NULL ? c->grid.axes[a].range : c->domain.axes[a];
        }
        if (ends != NULL) {
            range.low.at[a] = run_value(run, cJSON_GetArrayItem(ends, 0));
            range.high.at[a] = run_value(run, cJSON_GetArrayItem(ends, 1));
        } else if (c->manufactured->live >> a & 1U && range.high.at[a] == 0.0) {
            range.guessed |= 1U << a;
            range.low.at[a] = a < 3 ? -3.0 : 0.0;
            range.high.at[a] = 3.0;
        }
    }
    return range;
}

Samples samples_create(Arena *arena, size_t count) {
    Samples samples = {count};
    for (size_t a = 0; a < COORDINATES; a++) {
        samples.at[a] = TAKE(arena, double, count);
    }
    return samples;
}

/* Multiples of irrational numbers fall in step with no wave. */
Samples samples_in(Arena *arena, const SampleRange *range) {
    static const double SQUARES[COORDINATES] = {2.0, 3.0, 5.0, 7.0};
    const Samples samples = samples_create(arena, SAMPLES);
    for (size_t i = 0; i < SAMPLES; i++) {
        for (size_t a = 0, digits = i; a < COORDINATES; a++, digits /= 3) {
            const double share = i < LANDMARKS ? 0.5 * (double)(digits % 3)
                                               : fmod((double)i * sqrt(SQUARES[a]), 1.0);
            samples.at[a][i] = (1.0 - share) * range->low.at[a] + share * range->high.at[a];
        }
    }
    return samples;
}

Event sample_at(Samples samples, size_t index) {
    Event event;
    for (size_t a = 0; a < COORDINATES; a++) {
        event.at[a] = samples.at[a][index];
    }
    return event;
}

double *sample_values(Arena *arena, const Expression *tree, Samples samples) {
    const double *const arrays[ARRAY_SLOTS] = {samples.at[0], samples.at[1], samples.at[2],
                                               samples.at[3]};
    double *values = TAKE(arena, double, samples.count);
    expression_evaluate(tree, (const double[ARRAY_SLOTS]){0.0}, arrays, samples.count, values);
    return values;
}

/* Against the largest size anywhere, since a sine at one of its zeros is all rounding. */
bool vanishes_on(Forest *forest, const Expression *tree, Samples samples) {
    AUTO(arena_free) Arena arena = {0};
    const double *values = sample_values(&arena, tree, samples);
    const double *gross = sample_values(&arena, expression_gross(forest, tree), samples);
    double largest = -1.0;
    double size = 0.0;
    for (size_t i = 0; i < samples.count; i++) {
        if (isfinite(values[i]) && isfinite(gross[i])) {
            largest = fmax(largest, fabs(values[i]));
            size = fmax(size, gross[i]);
        }
    }
    return largest >= 0.0 && largest <= ONLY_ROUNDING * size;
}

Place event_place(const Case *c, Event event) {
    AUTO(text_free) Text words = {0};
    for (size_t a = 0; a < COORDINATES; a++) {
        if (c->manufactured->live >> a & 1U) {
            text_join(&words, ", ", RESERVED_NAMES[a]);
            text_printf(&words, " = %.6g", event.at[a]);
        }
    }
    Place place;
    snprintf(place.text, sizeof place.text, "%s", words.length > 0 ? words.data : "every point");
    return place;
}
