/* What counts as a step, a drift and a steady value. Chance is seeded. */
#include "reports/trend/movement.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

enum { MOST = 1000 };

static double values[MOST];
static unsigned short seed[] = {2, 7, 1};

static double normal(void) {
    return sqrt(-2.0 * log(1.0 - erand48(seed))) * cos(2.0 * M_PI * erand48(seed));
}

typedef struct {
    size_t steps;
    size_t first_step;
    bool drifts;
    size_t since;
    double left;
} Found;

static Found found_in(size_t count, double min, double max) {
    static Sample samples[MOST];
    for (size_t i = 0; i < count; i++) {
        samples[i] = (Sample){i, i, values[i], min, max};
    }
    Movement m = movement_of(&(Track){NULL, samples, count});
    const Found found = {m.step_count, m.step_count > 0 ? m.steps[0].to.first : 0, m.drifts,
                         m.drift.from.first, m.commits_left};
    movement_free(&m);
    return found;
}

static void fill(size_t count, double start, double growth, double noise) {
    for (size_t i = 0; i < count; i++) {
        values[i] = start * pow(1.0 + growth, (double)i) * (1.0 + noise * normal());
    }
}

Test(movement, a_creep_is_a_drift_and_no_step_however_far_its_bound) {
    static const size_t LENGTHS[] = {4, 5, 8, 30, 200};
    for (size_t trial = 0; trial < 3 * COUNT(LENGTHS); trial++) {
        const size_t count = LENGTHS[trial / 3];
        const double unit = pow(1e100, (double)(trial % 3 == 1));
        fill(count, unit, 0.01, 0.0);
        const Found f = found_in(count, NAN, unit * (trial % 3 == 2 ? 1e6 : 10.0));
        cr_assert(f.drifts && f.steps == 0 && f.since == 0, "trial %zu", trial);
    }
    fill(20, 1.0, 0.01, 0.0);
    const double left = log(2.0 / values[19]) / log(1.01);
    /* A line meets the bound later than the exponential does, by under a half here. */
    cr_assert(found_in(20, NAN, 2.0).left > left && found_in(20, NAN, 2.0).left < 1.5 * left);
}

Test(movement, only_a_drift_towards_the_nearer_bound_counts) {
    fill(20, 1.0, -0.01, 0.0);
    cr_assert(!found_in(20, NAN, 2.0).drifts && !found_in(20, 0.0, 1.1).drifts);
    cr_assert(found_in(20, 0.0, NAN).drifts && found_in(20, 0.7, 1.2).drifts);
}

Test(movement, a_creep_in_some_commits_or_under_noise_is_a_drift) {
    for (size_t i = 0; i < 60; i++) {
        values[i] = pow(1.02, floor((double)i / 4.0));
    }
    cr_assert(found_in(60, NAN, 3.0).drifts && found_in(60, NAN, 3.0).steps == 0);
    for (size_t i = 60; i < 200; i++) {
        values[i] = values[59];
    }
    cr_assert(!found_in(200, NAN, 3.0).drifts && found_in(200, NAN, 3.0).steps == 14);
    for (int trial = 0; trial < 50; trial++) {
        fill(40, 1.0, 0.01, 0.02);
        cr_assert(found_in(40, NAN, 3.0).drifts, "trial %d", trial);
    }
}

Test(movement, a_creep_is_seen_soon_after_a_long_calm_and_forgotten_after_it_ends) {
    fill(MOST, 1.0, 0.0, 0.0);
    for (size_t i = MOST - 6; i < MOST; i++) {
        values[i] = 1.01 * values[i - 1];
    }
    cr_assert(found_in(MOST, NAN, 3.0).drifts);
    cr_assert_eq(found_in(MOST, NAN, 3.0).since, MOST - 7);
    for (size_t i = 0; i < MOST; i++) {
        values[i] = pow(1.01, fmin(20.0, (double)i));
    }
    cr_assert(!found_in(MOST, NAN, 3.0).drifts);
}

Test(movement, a_creep_that_is_taken_back_or_turns_round_is_over) {
    fill(30, 1.0, 0.01, 0.0);
    values[29] = values[28] = 1.0;
    cr_assert(!found_in(30, NAN, 3.0).drifts);
    fill(30, 1.0, 0.01, 0.0);
    for (size_t i = 24; i < 30; i++) {
        values[i] = 0.99 * values[i - 1];
    }
    cr_assert(!found_in(30, NAN, 3.0).drifts);
}

Test(movement, a_step_is_named_at_its_commit_with_noise_or_a_creep_beside_it) {
    for (size_t trial = 0; trial < 300; trial++) {
        const size_t count = (trial % 3 == 0 ? 2 : 12) + (size_t)(100.0 * erand48(seed));
        const size_t at = 1 + (size_t)((double)(count - 1) * erand48(seed));
        fill(count, 1.0, trial % 3 == 1 ? 0.01 : 0.0, trial % 3 == 2 ? 0.002 : 0.0);
        for (size_t i = at; i < count; i++) {
            values[i] *= trial % 2 == 0 ? 1.3 : 0.8;
        }
        const Found f = found_in(count, NAN, 100.0);
        /* Noise has a test of its own, and a step down may take a creep back. */
        const bool either = trial % 3 == 2 || (trial % 3 == 1 && trial % 2 == 1);
        cr_assert(f.steps == 1 && f.first_step == at && (either || f.drifts == (trial % 3 == 1)),
                  "trial %zu: %zu steps, the first at %zu and not %zu of %zu", trial, f.steps,
                  f.first_step, at, count);
    }
}

Test(movement, noise_and_round_off_are_steady) {
    size_t alarms = 0;
    for (size_t trial = 0; trial < 600; trial++) {
        const size_t count = trial % 2 == 0 ? 12 + trial / 10 : MOST;
        fill(count, 1.0, 0.0, 0.05);
        const Found f = found_in(count, NAN, 2.0);
        alarms += f.drifts || f.steps > 0;
    }
    cr_assert(alarms <= 6, "%zu of 600, where one in a hundred is allowed for chance", alarms);
    for (size_t i = 0; i < 100; i++) {
        values[i] = i < 40 ? 2e-16 : 1e-16 * (double)i;
    }
    cr_assert(found_in(100, NAN, 1e-12).steps == 0 && !found_in(100, NAN, 1e-12).drifts);
}

Test(movement, a_small_move_counts_in_a_narrow_band_or_across_the_bound) {
    fill(10, 1.0, 0.0, 0.0);
    values[9] = 1.0 + 3e-9;
    cr_assert_eq(found_in(10, 1.0 - 1e-8, 1.0 + 1e-8).steps, 1);
    cr_assert_eq(found_in(10, NAN, 2.0).steps, 0);
    cr_assert_eq(found_in(10, NAN, 1.0 + 1e-9).steps, 1);
    fill(10, -5e-4, 0.0, 0.0);
    values[9] += 1e-12;
    cr_assert_eq(found_in(10, NAN, 1e-13).steps, 0, "its room is its distance from the bound");
    values[9] = NAN;
    cr_assert_eq(found_in(10, NAN, 2.0).first_step, 9);
}
