#include "harness/checks/terms/fit.h"

#include "harness/data/numerics/least_squares.h"

/* The fraction by which a response may be off, since it is from a coarse grid. This matters only in
 * proportion to the error that is left, so a rerun with nearly the right factor removes it. */
static const double RESPONSE_ERROR = 0.2;
/* A factor's excess is not claimed to better than about this fraction of itself. */
static const double FINEST_SHARE = 1e-4;
/* It is seldom that all of a gap is of first order. Even then, an excess that is only this drift is
 * less than twice the noise, and so is not significant. */
static const double DRIFT_COUNTED = 0.8;

void add_slack(const Basis *basis, const double *moments, double fraction, double *slack) {
    const double overall = relative_size(basis, moments);
    for (size_t b = 0; b < basis->block_count; b++) {
        const double *own = moments + b * basis->per_block;
        const double rms = sqrt(dot_product(own, own, basis->per_block) / (double)basis->per_block);
        const double spread = hypot(0.5 * rms, 0.1 * overall * basis->blocks[b].scale);
        for (size_t m = 0; m < basis->per_block; m++) {
            slack[b * basis->per_block + m] += fraction * hypot(own[m], spread);
        }
    }
}

static double target_of(const Study *study, const Trial *trial, size_t moment) {
    double target = -trial->limit.value[moment];
    for (size_t i = 0; i < trial->tried.count; i++) {
        target +=
            trial->tried.excess[i] * study->responses[trial->tried.suspects[i]].moments[moment];
    }
    return target;
}

/* Each of two problems may leave terms alike that both together tell apart. If one of them had far
 * more weight, the errors of its responses would drown what the other shows. So the one with the
 * smaller noise is weighed down until the responses count the same in both. */
static void balance_problems(const Study *study, double *weights) {
    const Basis *basis = &study->basis;
    const size_t of_second = basis->second_blocks * basis->per_block;
    double squares[2] = {0.0, 0.0};
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const double *response = study->responses[k].moments;
        for (size_t m = 0; response != NULL && m < basis->count; m++) {
            squares[m < of_second] += weights[m] * response[m] * weights[m] * response[m];
        }
    }
    const double least = fmin(squares[0], squares[1]);
    for (size_t m = 0; least > 0.0 && m < basis->count; m++) {
        weights[m] *= sqrt(least / squares[m < of_second]);
    }
}

Fit fit_with_weights(Arena *arena, Fit fit, double *weights) {
    const Study *study = fit.study;
    const size_t count = study->basis.count;
    fit.weights = weights;
    fit.target = TAKE(arena, double, count);
    fit.columns = TAKE(arena, double *, study->suspects->terms->count);
    for (size_t m = 0; m < count; m++) {
        fit.target[m] = weights[m] * target_of(study, fit.trial, m);
    }
    for (size_t k = 0; k < study->suspects->terms->count; k++) {
        const double *response = study->responses[k].moments;
        fit.columns[k] = response != NULL ? TAKE(arena, double, count) : NULL;
        for (size_t m = 0; response != NULL && m < count; m++) {
            fit.columns[k][m] = fit.weights[m] * response[m];
        }
    }
    return fit;
}

Fit fit_of(const Study *study, const Trial *trial) {
    Arena *arena = &study->j->arena;
    const size_t count = study->basis.count;
    const Fit fit = {.study = study, .trial = trial, .slack = TAKE(arena, double, count)};
    AUTO_FREE double *target = NEW(double, count);
    for (size_t m = 0; m < count; m++) {
        target[m] = target_of(study, trial, m);
    }
    add_slack(&study->basis, trial->limit.value, RESPONSE_ERROR, fit.slack);
    add_slack(&study->basis, target, FINEST_SHARE, fit.slack);
    double *weights = TAKE(arena, double, count);
    for (size_t m = 0; m < count; m++) {
        const double spread = hypot(trial->limit.noise[m], fit.slack[m]);
        weights[m] = spread > 0.0 ? 1.0 / spread : 0.0;
    }
    if (study->basis.second_blocks > 0) {
        balance_problems(study, weights);
    }
    return fit_with_weights(arena, fit, weights);
}

/* Takes out of `values` what the accused explain, but for one of them. Those that add nothing to
 * the ones before them get a coefficient of 0. */
static void take_out(const Fit *fit, const Accusation *accused, size_t except, double *values,
                     double *coefficients) {
    const size_t count = fit->study->basis.count;
    AUTO_FREE double *room = NEW(double, MOST_ACCUSED *count);
    LeastSquares squares = {count, room};
    size_t places[MOST_ACCUSED] = {0};
    for (size_t i = 0; i < accused->count; i++) {
        coefficients[i] = 0.0;
        places[squares.terms] = i;
        if (accused->suspects[i] != except) {
            least_squares_add(&squares, fit->columns[accused->suspects[i]], least_new(fit));
        }
    }
    double found[MOST_ACCUSED] = {0.0};
    if (squares.terms > 0) {
        least_squares_solve(&squares, values, found);
    }
    for (size_t i = 0; i < squares.terms; i++) {
        coefficients[places[i]] = found[i];
    }
}

/* The estimate is Σ wₘ targetₘ, where w is a multiple of `own`. An error of extrapolation is
 * smooth, and often shaped like a term. So the moments' noises are added as if each had the worst
 * sign, and not as if they were independent. */
Estimate estimate_along(const Fit *fit, const double *own, size_t suspect) {
    const size_t count = fit->study->basis.count;
    const Limit *limit = &fit->trial->limit;
    const double squares = dot_product(own, fit->columns[suspect], count);
    double noise = 0.0;
    double rounding = 0.0;
    double drift = 0.0;
    double slack = 0.0;
    double left = 0.0;
    for (size_t m = 0; m < count; m++) {
        const double w = own[m] * fit->weights[m] / squares;
        noise += fabs(w) * limit->noise[m];
        rounding += fabs(w) * limit->rounding[m];
        drift += w * limit->drift[m];
        slack += w * fit->slack[m] * w * fit->slack[m];
        left += w * limit->value[m];
    }
    const bool lacks_digits = rounding > 0.5 * noise;
    noise = fmax(noise, DRIFT_COUNTED * fabs(drift));
    return (Estimate){.excess = dot_product(own, fit->target, count) / squares,
                      .noise = hypot(noise, sqrt(slack)),
                      .uncertainty = noise + fmax(sqrt(slack), RESPONSE_ERROR * fabs(left)),
                      .lacks_digits = lacks_digits};
}

Estimate estimate_of(const Fit *fit, const Accusation *accused, size_t suspect) {
    const double *column = fit->columns[suspect];
    const size_t count = fit->study->basis.count;
    if (column == NULL) {
        return UNKNOWN_ESTIMATE;
    }
    AUTO_FREE double *own = duplicate(column, count, sizeof *column);
    take_out(fit, accused, suspect, own, (double[MOST_ACCUSED]){0.0});
    const bool stands_apart = dot_product(own, own, count) >
                              least_new(fit) * least_new(fit) * dot_product(column, column, count);
    return stands_apart ? estimate_along(fit, own, suspect) : UNKNOWN_ESTIMATE;
}

Estimate implied_for_term(const Fit *fit, const Accusation *accused, size_t term) {
    Estimate implied = {0};
    for (size_t i = 0; i < accused->count; i++) {
        const double share = fit->study->suspects->items[accused->suspects[i]].shares[term];
        if (share != 0.0) {
            const Estimate own = estimate_of(fit, accused, accused->suspects[i]);
            implied.excess += share * own.excess;
            implied.noise += fabs(share) * own.noise;
            implied.uncertainty += fabs(share) * own.uncertainty;
            implied.lacks_digits |= own.lacks_digits;
        }
    }
    return implied;
}

Remainder fit_accusation(const Fit *fit, Accusation *accused) {
    const size_t count = fit->study->basis.count;
    AUTO_FREE double *left = duplicate(fit->target, count, sizeof *fit->target);
    take_out(fit, accused, SIZE_MAX, left, accused->excess);
    Remainder remainder = {.squares = dot_product(left, left, count), .is_noise = true};
    double beyond_noise = 0.0;
    for (size_t m = 0; m < count; m++) {
        const double beyond =
            fmax(0.0, fabs(left[m]) - 2.0 * fit->trial->limit.noise[m] * fit->weights[m]);
        beyond_noise += beyond * beyond;
        const double allowed = BEYOND_REACH * fit->trial->limit.reach[m] + 2.0 * fit->slack[m];
        remainder.is_noise = remainder.is_noise && fabs(left[m]) <= allowed * fit->weights[m];
    }
    remainder.share = sqrt(beyond_noise / dot_product(fit->target, fit->target, count));
    return remainder;
}

/* Of the mixtures of the two trials, it takes the one with the least error. */
void fit_by_secant(const Fit *fit, const Trial *earlier, Accusation *accused) {
    const size_t count = fit->study->basis.count;
    const double *error = fit->trial->limit.value;
    double along = 0.0;
    double squares = 0.0;
    for (size_t m = 0; m < count; m++) {
        const double change = fit->weights[m] * (error[m] - earlier->limit.value[m]);
        along += change * fit->weights[m] * error[m];
        squares += change * change;
    }
    const double back = squares > 0.0 ? along / squares : 0.0;
    AUTO_FREE double *target = NEW(double, count);
    for (size_t m = 0; m < count; m++) {
        target[m] = (1.0 - back) * fit->target[m] +
                    back * fit->weights[m] * target_of(fit->study, earlier, m);
    }
    take_out(fit, accused, SIZE_MAX, target, accused->excess);
}
