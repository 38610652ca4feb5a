#include "harness/checks/terms/together.h"

#include "harness/data/numerics/least_squares.h"

/* No factor is taken to be further from 1 than this. Without such a limit, a term that is too small
 * to matter could stand in for any other. */
static const double LARGEST_MISTAKE = 10.0;
/* Keeps the products of columns that are exact multiples of each other invertible. */
static const double LEAST_RIDGE = 1e-8;
/* Responses that cancel to within this fraction may cancel exactly, since each comes from a finite
 * change on a coarse grid. */
static const double MAY_CANCEL = 0.02;
/* In two problems at once, they cancel only if the terms themselves do, and then on any grid. What
 * is left is that a response is not quite linear. That goes as the change that the term's solve
 * made in the result, and is taken to be this multiple of it, within these limits. */
static const double TIMES_THE_CHANGE = 10.0;
static const double LEAST_IN_TWO = 0.002;
static const double MOST_IN_TWO = 0.01;
/* A partner does at least this fraction of what the foremost one does. */
static const double LEAST_PART = 0.3;
/* No moment is dropped from a sharper estimate: its squared weight keeps this fraction. */
static const double LEAST_WEIGHT = 0.05;

enum { SHARPENING_ROUNDS = 5 };

/* The terms' columns, each divided by its length. */
typedef struct {
    const Fit *fit;
    size_t count;
    double *lengths; /* 0 for a term with no column */
    double *blurs;   /* the squared length of the error that a column may have */
    double *inverse; /* of the matrix of their products */
} Columns;

/* In place, by Gauss and Jordan's elimination. A positive definite matrix needs no pivoting. */
static void invert(double *matrix, size_t n) {
    for (size_t p = 0; p < n; p++) {
        double *pivot_row = matrix + p * n;
        const double pivot = pivot_row[p];
        pivot_row[p] = 1.0;
        for (size_t b = 0; b < n; b++) {
            pivot_row[b] /= pivot;
        }
        for (size_t a = 0; a < n; a++) {
            if (a != p) {
                const double share = matrix[a * n + p];
                matrix[a * n + p] = 0.0;
                add_multiple(matrix + a * n, -share, pivot_row, n);
            }
        }
    }
}

/* A field that the result lacks could take up the difference between two terms in any problem. */
static double may_cancel_within(const Study *study, size_t term, const double *response) {
    if (second_problem(study) == NULL || study->basis.lacks_a_field) {
        return MAY_CANCEL;
    }
    const double change =
        study->suspects->items[term].step * relative_size(&study->basis, response);
    return fmin(MOST_IN_TWO, fmax(LEAST_IN_TWO, TIMES_THE_CHANGE * change));
}

static double blur_of(const Fit *fit, size_t term) {
    const Basis *basis = &fit->study->basis;
    AUTO_FREE double *slack = NEW(double, basis->count);
    const double *gross = gross_response(&fit->study->responses[term]);
    add_slack(basis, gross, may_cancel_within(fit->study, term, gross), slack);
    for (size_t m = 0; m < basis->count; m++) {
        slack[m] *= fit->weights[m];
    }
    return dot_product(slack, slack, basis->count);
}

static Columns columns_of(Arena *arena, const Fit *fit, const bool *is_held) {
    const size_t n = fit->study->suspects->terms->term_count;
    const size_t moments = fit->study->basis.count;
    const Columns c = {.fit = fit,
                       .count = n,
                       .lengths = TAKE(arena, double, n),
                       .blurs = TAKE(arena, double, n),
                       .inverse = TAKE(arena, double, n *n)};
    for (size_t a = 0; a < n; a++) {
        const double *column = is_held != NULL && is_held[a] ? NULL : fit->columns[a];
        const double squares = column != NULL ? dot_product(column, column, moments) : 0.0;
        c.inverse[a * n + a] = 1.0 + LEAST_RIDGE;
        if (squares == 0.0) {
            continue;
        }
        c.lengths[a] = sqrt(squares);
        c.blurs[a] = blur_of(fit, a) / squares;
        c.inverse[a * n + a] += 1.0 / (squares * LARGEST_MISTAKE * LARGEST_MISTAKE);
        for (size_t b = 0; b < a; b++) {
            if (c.lengths[b] > 0.0) {
                c.inverse[a * n + b] = c.inverse[b * n + a] =
                    dot_product(column, fit->columns[b], moments) / (c.lengths[a] * c.lengths[b]);
            }
        }
    }
    invert(c.inverse, n);
    return c;
}

static void find_partners(const Columns *c, size_t term, JointEstimate *joint) {
    AUTO_FREE double *parts = duplicate(c->inverse + term * c->count, c->count, sizeof(double));
    parts[term] = 0.0;
    double least = 0.0;
    while (joint->partner_count < MOST_PARTNERS) {
        size_t foremost = term;
        for (size_t k = 0; k < c->count; k++) {
            foremost = fabs(parts[k]) > fabs(parts[foremost]) ? k : foremost;
        }
        if (!(fabs(parts[foremost]) > least)) {
            return;
        }
        least = fmax(least, LEAST_PART * fabs(parts[foremost]));
        joint->partners[joint->partner_count++] = foremost;
        parts[foremost] = 0.0;
    }
}

/* A term's row of the inverse has the combination of all columns that is left of its own when the
 * others are taken out of it. That is added to `own`. */
static JointEstimate joint_estimate_of(const Columns *c, size_t term, double *own) {
    double *cancelling = TAKE(&c->fit->study->j->arena, double, c->count);
    JointEstimate joint = {.estimate = UNKNOWN_ESTIMATE, .cancelling = cancelling};
    const size_t moments = c->fit->study->basis.count;
    const double *row = c->inverse + term * c->count;
    double blur = 0.0;
    for (size_t k = 0; c->lengths[term] > 0.0 && k < c->count; k++) {
        const double share = row[k] / row[term];
        if (c->lengths[k] > 0.0) {
            add_multiple(own, share / c->lengths[k], c->fit->columns[k], moments);
            cancelling[k] = share * c->lengths[term] / c->lengths[k];
            blur += share * share * c->blurs[k];
        }
    }
    if (c->lengths[term] > 0.0 && dot_product(own, c->fit->columns[term], moments) > 0.0) {
        joint.estimate = estimate_along(c->fit, own, term);
    }
    joint.may_cancel_exactly = dot_product(own, own, moments) <= blur;
    find_partners(c, term, &joint);
    return joint;
}

const JointEstimate *estimate_jointly(const Fit *fit, const bool *is_held) {
    AUTO(arena_free) Arena arena = {0};
    const Columns columns = columns_of(&arena, fit, is_held);
    JointEstimate *all = TAKE(&fit->study->j->arena, JointEstimate, columns.count);
    for (size_t k = 0; k < columns.count; k++) {
        AUTO_FREE double *own = NEW(double, fit->study->basis.count);
        all[k] = joint_estimate_of(&columns, k, own);
    }
    return all;
}

/* An uncertainty adds up the sizes of the moments' noises, but a fit makes the sum of their squares
 * least. So this weighs each moment by the root of its part in the last estimate, as in iteratively
 * reweighted least squares. A few rounds bring most of the gain. */
JointEstimate estimate_sharply(const Fit *fit, const bool *is_held, size_t term) {
    const size_t moments = fit->study->basis.count;
    AUTO_FREE double *weights = duplicate(fit->weights, moments, sizeof *weights);
    JointEstimate best = {.estimate = UNKNOWN_ESTIMATE};
    for (size_t round = 0; round < SHARPENING_ROUNDS; round++) {
        AUTO(arena_free) Arena arena = {0};
        const Fit reweighted = fit_with_weights(&arena, *fit, weights);
        const Columns columns = columns_of(&arena, &reweighted, is_held);
        double *parts = TAKE(&arena, double, moments);
        const JointEstimate joint = joint_estimate_of(&columns, term, parts);
        best = joint.may_cancel_exactly || joint.estimate.uncertainty > best.estimate.uncertainty
                   ? best
                   : joint;
        double mean = 0.0;
        for (size_t m = 0; m < moments; m++) {
            parts[m] = weights[m] > 0.0 ? fabs(parts[m]) * weights[m] / fit->weights[m] : 0.0;
            mean += parts[m] / (double)moments;
        }
        for (size_t m = 0; mean > 0.0 && m < moments; m++) {
            weights[m] = fit->weights[m] * sqrt(parts[m] / mean + LEAST_WEIGHT);
        }
    }
    return best;
}

double largest_hidden_mistake(const JointEstimate *joint) {
    return joint->may_cancel_exactly ? INFINITY : furthest_off(joint->estimate);
}
