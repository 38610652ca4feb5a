/* The tally of two fields, against the rule of match.h taken one point at a time. */
#include "harness/base/helpers.h"
#include "harness/data/numerics/tally.h"
#include "harness/tests/support.h"

#include <math.h>
#include <stdlib.h>

static Match plain_match(Field result, Field reference, Tolerance tolerance) {
    const double peak = field_norm(reference, NORM_LINF, NULL);
    const double base = tolerance.atol + (isfinite(peak) ? tolerance.peak_rtol * peak : 0.0);
    Match match = {.finite = true};
    double worst[] = {-1.0, -1.0};
    for (size_t p = 0; p < result.count; p++) {
        for (size_t i = 0; i < result.parts[p].on->count; i++) {
            if (result.parts[p].on->measure[i] == 0.0) {
                continue;
            }
            const double expected = reference.parts[p].values[i];
            const bool finite = isfinite(result.parts[p].values[i]) && isfinite(expected);
            const double gap = finite ? fabs(result.parts[p].values[i] - expected) : INFINITY;
            const double allowed = base + tolerance.rtol * fabs(expected);
            const double ratio = !finite ? INFINITY : gap > 0.0 ? gap / allowed : 0.0;
            match.points++;
            match.misses += !(finite && gap <= allowed);
            match.finite = match.finite && finite;
            if (ratio > worst[0] || (ratio == worst[0] && gap > worst[1])) {
                worst[0] = ratio;
                worst[1] = gap;
                match.worst = (Spot){p, i};
            }
        }
    }
    return match;
}

static size_t below(unsigned short *seed, size_t limit) {
    return (size_t)(erand48(seed) * (double)limit);
}

/* Often the first or the last point of a run or of a block. */
static size_t drawn_point(unsigned short *seed, size_t count) {
    const size_t places[] = {0, count - 1, 511, 512, BLOCK_VALUES - 1, BLOCK_VALUES};
    const size_t place = places[below(seed, COUNT(places))];
    return place < count && below(seed, 2) == 0 ? place : below(seed, count);
}

/* Whole multiples of a scale, so that many points are equally bad. */
static void draw_fields(Arena *arena, unsigned short *seed, size_t count, Field *fields) {
    static const double SCALES[] = {1.0, 1.0, 1.0, 1e-3, 1e-200, 1e200};
    static const double ODDITIES[] = {0.0, 7.0, 7.0, 9.0, NAN, INFINITY, -INFINITY};
    const double scale = SCALES[below(seed, COUNT(SCALES))];
    const size_t spread = 1 + below(seed, 3);
    double *measure = TAKE(arena, double, count);
    for (size_t i = 0; i < count; i++) {
        measure[i] = 1.0;
    }
    for (size_t holes = below(seed, 3); holes > 0; holes--) {
        measure[drawn_point(seed, count)] = 0.0;
    }
    const Support *on = support_measured(arena, &(Support){.kind = CLOUD, .count = count}, measure);
    Component *parts = TAKE(arena, Component, 4);
    for (size_t p = 0; p < 2; p++) {
        double *sides[] = {TAKE(arena, double, count), TAKE(arena, double, count)};
        for (size_t i = 0; i < count; i++) {
            sides[1][i] = scale * (double)below(seed, 5);
            sides[0][i] = sides[1][i] - scale * (double)below(seed, spread);
        }
        for (size_t odd = below(seed, 3); odd > 0; odd--) {
            double *side = sides[below(seed, 2)];
            side[drawn_point(seed, count)] = scale * ODDITIES[below(seed, COUNT(ODDITIES))];
        }
        parts[p] = (Component){.on = on, .values = sides[0]};
        parts[2 + p] = (Component){.on = on, .values = sides[1]};
    }
    fields[0] = (Field){2, parts};
    fields[1] = (Field){2, parts + 2};
}

Test(tally, drawn_fields_are_judged_as_one_point_at_a_time_would) {
    static const Tolerance TOLERANCES[] = {
        {0}, {.atol = 2.0}, {.rtol = 0.5}, {.peak_rtol = 0.3}, {1e-3, 0.25, 0.1}};
    unsigned short seed[] = {2, 9, 1};
    for (int draw = 0; draw < 400; draw++) {
        AUTO(arena_free) Arena arena = {0};
        const size_t count = draw % 40 == 0 ? BLOCK_VALUES + below(seed, 3) : 1 + below(seed, 1500);
        const Tolerance tolerance = TOLERANCES[below(seed, COUNT(TOLERANCES))];
        Field fields[2];
        draw_fields(&arena, seed, count, fields);
        const Tally tally = tally_fields(fields[0], fields[1], tolerance);
        const Match plain = plain_match(fields[0], fields[1], tolerance);
        cr_assert(tally.match.points == plain.points && tally.match.misses == plain.misses &&
                      tally.match.finite == plain.finite &&
                      tally.match.matches == (plain.points > 0 && plain.misses == 0),
                  "draw %d", draw);
        cr_assert(tally.match.worst.part == plain.worst.part &&
                      tally.match.worst.index == plain.worst.index,
                  "draw %d", draw);
        const Field difference = field_difference(&arena, fields[0], fields[1]);
        for (Norm norm = NORM_L1; norm <= NORM_LINF; norm++) {
            const double found = tally_norm(&tally, norm, 1.0);
            const double wanted = field_norm(difference, norm, NULL);
            /* A run's sum is rounded about fifty times, by 1e-16 each. */
            cr_assert(found == wanted || fabs(found - wanted) <= 1e-14 * wanted ||
                          (isnan(found) && isnan(wanted)),
                      "draw %d: %s is %.17g, not %.17g", draw, NORM_NAMES[norm], found, wanted);
        }
    }
}

Test(tally, no_bit_depends_on_the_number_of_threads) {
    const size_t count = 20 * BLOCK_VALUES + 3;
    AUTO_FREE double *values = NEW(double, count + 1);
    unsigned short seed[] = {4, 4, 1};
    for (size_t i = 0; i <= count; i++) {
        values[i] = exp(30.0 * erand48(seed));
    }
    const Support on = {.kind = CLOUD, .count = count};
    const Component parts[] = {{.on = &on, .values = values}, {.on = &on, .values = values + 1}};
    const Tolerance tolerance = {.peak_rtol = 0.5};
    const Tally alone = tally_fields(field_of(parts), field_of(parts + 1), tolerance);
    helpers_allow(3);
    const Tally shared = tally_fields(field_of(parts), field_of(parts + 1), tolerance);
    cr_assert(alone.sum == shared.sum && alone.sum_of_squares == shared.sum_of_squares);
    cr_assert(alone.match.points == count && alone.match.misses == shared.match.misses &&
              alone.match.worst.index == shared.match.worst.index);
}
