/* The tally of one block. judge_point is the rule. Nearly all points get no further than a survey
 * of their run, which is the same arithmetic in loops that vectorise. */
#include "harness/base/parallel.h"
#include "harness/data/numerics/tally.h"

#include <math.h>
#include <string.h>

/* A run's sums go over a fixed number of lanes, so that they are the same on any processor. */
enum { RUN = 512, LANES = 16 };

typedef struct {
    double sum;
    double sum_of_squares;
    double largest;
    double worst_ratio;
    size_t misses;
} Survey;

static size_t run_length(const ValueBlock *block, size_t start) {
    return block->count - start < RUN ? block->count - start : RUN;
}

static double larger_or_nan(double a, double b) {
    return isnan(a) || a >= b ? a : b;
}

INLINED double allowed_at(double expected, Tolerance tolerance) {
    return tolerance.atol + tolerance.rtol * fabs(expected);
}

INLINED double ratio_of(double difference, double allowed) {
    const double ratio = difference / allowed;
    return difference > 0.0 ? ratio : 0.0;
}

VECTOR_LOOP size_t count_measured(const double *measure, size_t count) {
    size_t measured = 0;
    for (size_t i = 0; i < count; i++) {
        measured += measure[i] > 0.0;
    }
    return measured;
}

VECTOR_LOOP double largest_size(const double *values, const double *measure, size_t count) {
    double largest = 0.0;
    size_t nans = 0;
#pragma omp simd reduction(max : largest) reduction(+ : nans)
    for (size_t i = 0; i < count; i++) {
        const double whole = fabs(values[i]);
        const double size = measure == NULL || measure[i] > 0.0 ? whole : 0.0;
        largest = size > largest ? size : largest;
        nans += isnan(size) != 0;
    }
    return nans > 0 ? NAN : largest;
}

double block_peak(const ValueBlock *block) {
    return largest_size(block->reference, block->measure, block->count);
}

VECTOR_LOOP Survey survey_run(const double *result, const double *reference, size_t count,
                              Tolerance tolerance) {
    double differences[RUN + LANES];
    double largest = 0.0;
    double worst_ratio = 0.0;
    size_t misses = 0;
#pragma omp simd reduction(max : largest, worst_ratio) reduction(+ : misses)
    for (size_t i = 0; i < count; i++) {
        const double difference = fabs(result[i] - reference[i]);
        const double allowed = allowed_at(reference[i], tolerance);
        const double ratio = ratio_of(difference, allowed);
        differences[i] = difference;
        largest = difference > largest ? difference : largest;
        worst_ratio = ratio > worst_ratio ? ratio : worst_ratio;
        misses += difference <= allowed ? 0 : 1;
    }
    double sums[LANES] = {0};
    double squares[LANES] = {0};
    memset(differences + count, 0, LANES * sizeof *differences);
    for (size_t i = 0; i < count; i += LANES) {
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += differences[i + lane];
            squares[lane] += differences[i + lane] * differences[i + lane];
        }
    }
    Survey survey = {.largest = largest, .worst_ratio = worst_ratio, .misses = misses};
    for (size_t lane = 0; lane < LANES; lane++) {
        survey.sum += sums[lane];
        survey.sum_of_squares += squares[lane];
    }
    return survey;
}

/* It is not if a value is NaN or infinite, or if the squares are beyond the range of a double. */
static bool is_sound(const Survey *survey) {
    return isfinite(survey->sum_of_squares) && (survey->largest == 0.0 || survey->largest > 1e-140);
}

/* Whether a point with this ratio and difference is at least as bad as the worst so far. */
static bool rivals_worst(const Tally *tally, double ratio, double difference) {
    return ratio > tally->worst_ratio ||
           (ratio == tally->worst_ratio && difference >= tally->worst_difference);
}

static bool is_worse(const Tally *tally, double ratio, double difference, Spot spot) {
    const Spot worst = tally->match.worst;
    if (ratio != tally->worst_ratio || difference != tally->worst_difference) {
        return rivals_worst(tally, ratio, difference);
    }
    return spot.part != worst.part ? spot.part < worst.part : spot.index < worst.index;
}

/* Makes the point the worst if it is. Returns whether it is within the tolerance. */
INLINED bool judge_point(const ValueBlock *block, size_t i, Tolerance tolerance, Tally *tally) {
    const double value = block->result[i];
    const double expected = block->reference[i];
    const bool finite = isfinite(value) && isfinite(expected);
    const double difference = finite ? fabs(value - expected) : INFINITY;
    const double allowed = allowed_at(expected, tolerance);
    const double ratio = finite ? ratio_of(difference, allowed) : INFINITY;
    if (rivals_worst(tally, ratio, difference)) {
        const Spot spot = {block->first.part, block->index_of != NULL
                                                  ? block->index_of(block->context, i)
                                                  : block->first.index + i};
        if (is_worse(tally, ratio, difference, spot)) {
            tally->worst_ratio = ratio;
            tally->worst_difference = difference;
            tally->match.worst = spot;
            tally->match.result = value;
            tally->match.reference = expected;
            tally->match.allowed = allowed;
        }
    }
    tally->match.finite = tally->match.finite && finite;
    return finite && difference <= allowed;
}

static void add_point_by_point(const ValueBlock *block, size_t start, Tolerance tolerance,
                               Tally *tally) {
    long double sum = 0.0L;
    long double sum_of_squares = 0.0L;
    for (size_t i = start, end = start + run_length(block, start); i < end; i++) {
        if (block->measure != NULL && !(block->measure[i] > 0.0)) {
            continue;
        }
        const double size = fabs(block->result[i] - block->reference[i]);
        tally->match.points++;
        tally->match.misses += !judge_point(block, i, tolerance, tally);
        tally->largest = larger_or_nan(tally->largest, size);
        if (isfinite(size)) {
            sum += size;
            sum_of_squares += (long double)size * size;
        }
    }
    tally->sum += sum;
    tally->sum_of_squares += sum_of_squares;
}

/* Adds all that the run gives but its worst point, and returns its survey. A run that was taken
 * point by point has given that too, and gets a survey that rivals nothing. */
static Survey add_run(const ValueBlock *block, size_t start, Tolerance tolerance, Tally *tally) {
    const size_t count = run_length(block, start);
    if (block->measure == NULL || count_measured(block->measure + start, count) == count) {
        const Survey survey =
            survey_run(block->result + start, block->reference + start, count, tolerance);
        if (is_sound(&survey)) {
            tally->match.points += count;
            tally->match.misses += survey.misses;
            tally->sum += survey.sum;
            tally->sum_of_squares += survey.sum_of_squares;
            tally->largest = larger_or_nan(tally->largest, survey.largest);
            return survey;
        }
    }
    add_point_by_point(block, start, tolerance, tally);
    return (Survey){.worst_ratio = -INFINITY};
}

static void search_run(const ValueBlock *block, size_t start, const Survey *survey,
                       Tolerance tolerance, Tally *tally) {
    if (rivals_worst(tally, survey->worst_ratio, survey->largest)) {
        for (size_t i = start, end = start + run_length(block, start); i < end; i++) {
            judge_point(block, i, tolerance, tally);
        }
    }
}

Tally block_tally(const ValueBlock *block, Tolerance tolerance) {
    const size_t runs = (block->count + RUN - 1) / RUN;
    AUTO_FREE Survey *surveys = NEW(Survey, runs);
    Tally tally = EMPTY_TALLY;
    size_t likeliest = 0; /* to hold the worst point */
    for (size_t r = 0; r < runs; r++) {
        surveys[r] = add_run(block, r * RUN, tolerance, &tally);
        const Survey *best = &surveys[likeliest];
        if (surveys[r].worst_ratio > best->worst_ratio ||
            (surveys[r].worst_ratio == best->worst_ratio && surveys[r].largest > best->largest)) {
            likeliest = r;
        }
    }
    if (runs > 0 && tally.largest == 0.0 && tally.match.points == block->count) {
        judge_point(block, 0, tolerance, &tally); /* all are alike, so the first is the worst */
        return tally;
    }
    for (size_t turn = 0; turn < runs; turn++) {
        const size_t r = (likeliest + turn) % runs;
        search_run(block, r * RUN, &surveys[r], tolerance, &tally);
    }
    return tally;
}

void tally_join(Tally *tally, const Tally *more) {
    Tally joined = is_worse(tally, more->worst_ratio, more->worst_difference, more->match.worst)
                       ? *more
                       : *tally;
    joined.match.finite = tally->match.finite && more->match.finite;
    joined.match.points = tally->match.points + more->match.points;
    joined.match.misses = tally->match.misses + more->match.misses;
    joined.sum = tally->sum + more->sum;
    joined.sum_of_squares = tally->sum_of_squares + more->sum_of_squares;
    joined.largest = larger_or_nan(tally->largest, more->largest);
    *tally = joined;
}
