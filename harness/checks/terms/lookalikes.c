#include "harness/checks/terms/lookalikes.h"

#include "harness/checks/terms/second_problems.h"
#include "harness/data/numerics/least_squares.h"
#include "harness/expression/algebra.h"

/* The solver carries and smooths what it starts with, so the likeness need not be close. */
static const double ALIKE = 0.25;

enum { MOST_SLOW_RERUNS = 3 };

/* Leaves in `error` what the field's own shapes do not explain: a constant, and the field and its
 * slopes, at the start and at the block's time. */
static void take_out_own_shapes(const Study *study, const Block *block, double *error) {
    Judging *j = study->j;
    Forest *forest = scope_forest(j->c->scope);
    const Basis *basis = &study->basis;
    const Expression *shapes[VAR_T + 3] = {expression_number(forest, 1.0), block->exact->tree};
    for (size_t a = 0; a <= VAR_T; a++) {
        shapes[2 + a] = expression_derivative(forest, block->exact->tree,
                                              scope_tree(j->c->scope, RESERVED_NAMES[a]));
    }
    AUTO_FREE double *room = NEW(double, 2 * COUNT(shapes) * basis->per_block);
    LeastSquares squares = {basis->per_block, room};
    for (size_t i = 0; i < 2 * COUNT(shapes); i++) {
        const double time = i % 2 == 0 ? block->time : 0.0;
        least_squares_add(&squares,
                          moments_of_formula(j, basis, block, study->probed, shapes[i / 2], time),
                          1e-3);
    }
    if (squares.terms > 0) {
        least_squares_solve(&squares, error, (double[MOST_FITTED_TERMS]){0.0});
    }
}

bool has_lookalike(const Study *study) {
    const Basis *basis = &study->basis;
    const double *error = study->own.limit.value;
    double *left = COPY_IN(&study->j->arena, error, basis->count);
    for (size_t b = 0; b < basis->block_count; b++) {
        take_out_own_shapes(study, &basis->blocks[b], left + b * basis->per_block);
    }
    /* With one grid there is no further test, so only a close likeness stands in the way. */
    return relative_size(basis, left) <=
           (study->grids > 1 ? ALIKE : 0.1 * ALIKE) * relative_size(basis, error);
}

static bool scales_a_rate(const Study *study, const Accusation *accused) {
    const Terms *terms = study->suspects->terms;
    bool found = false;
    for (size_t k = 0; k < terms->term_count; k++) {
        for (size_t i = 0; i < accused->count; i++) {
            found = found || (study->suspects->items[accused->suspects[i]].shares[k] != 0.0 &&
                              has_time_derivative(terms, k));
        }
    }
    return found;
}

/* The fraction that is left of a fit's target, at the check's time, when a wrong end time is fitted
 * to it. That error is a multiple of the solution's rate of change. */
static double left_by_overshoot(const Fit *fit) {
    const Study *study = fit->study;
    const Basis *basis = &study->basis;
    Scope *scope = study->j->c->scope;
    const size_t count = basis->field_count * basis->per_block;
    AUTO_FREE double *rates = NEW(double, count);
    for (size_t b = 0; b < basis->field_count; b++) {
        const Block *block = &basis->blocks[b];
        const Expression *rate =
            expression_derivative(scope_forest(scope), block->exact->tree, scope_tree(scope, "t"));
        const double *moments =
            moments_of_formula(study->j, basis, block, study->probed, rate, block->time);
        for (size_t m = 0, i = b * basis->per_block; m < basis->per_block; m++, i++) {
            rates[i] = fit->weights[i] * moments[m];
        }
    }
    const double along = dot_product(fit->target, rates, count);
    const double squares = dot_product(fit->target, fit->target, count);
    return sqrt(fmax(0.0, 1.0 - along * along / (squares * dot_product(rates, rates, count))));
}

static double left_by_terms(const Fit *fit, Accusation accused) {
    return sqrt(fit_accusation(fit, &accused).squares /
                dot_product(fit->target, fit->target, fit->study->basis.count));
}

/* Whether the accused have a derivative by time, and a wrong end time fits the error as well.
 * Both errors go as the solution's rate of change, so a slower problem hardly tells them apart. The
 * end time is fitted to what the rerun makes of the error, and also to the error itself. */
static bool may_be_overshoot(const Fit *fit, const Accusation *accused) {
    const Study *study = fit->study;
    if (!scales_a_rate(study, accused)) {
        return false;
    }
    const double coarseness = 0.02; /* of a shape that is taken from a coarse grid */
    const double close = 0.1;
    const Fit own = fit_of(study, &study->own);
    const double in_rerun = left_by_overshoot(fit);
    const double in_own = left_by_overshoot(&own);
    return in_rerun <= hypot(2.0 * left_by_terms(fit, *accused), coarseness) ||
           in_own <= fmin(close, hypot(2.0 * left_by_terms(&own, *accused), coarseness));
}

/* Whether the first field's error is nearly a multiple of a formula at some time. */
static bool has_shape(const Study *study, const Expression *formula, double time) {
    const double least_cosine = 0.95;
    const Basis *basis = &study->basis;
    const double *error = study->own.limit.value;
    const double *shape =
        moments_of_formula(study->j, basis, basis->blocks, study->probed, formula, time);
    const size_t count = basis->per_block;
    return fabs(dot_product(error, shape, count)) >
           least_cosine * sqrt(dot_product(error, error, count) * dot_product(shape, shape, count));
}

/* Whether the error has the shape that a wrong start, end or extrapolation would give it, and the
 * factors are too uncertain for any rerun to rule those out. In a short run, the slower problem
 * tells a lookalike from a term by only a few percent. */
static bool is_too_rough_to_tell(const Fit *fit, const Accusation *accused) {
    const double fine_enough = 0.01;
    const Study *study = fit->study;
    const Block *block = study->basis.blocks;
    Scope *scope = study->j->c->scope;
    const double firm_enough = 0.2; /* for a limit that may itself be an error of extrapolation */
    bool is_rough = false;
    for (size_t i = 0; i < accused->count; i++) {
        const Estimate estimate = estimate_of(fit, accused, accused->suspects[i]);
        if (estimate.uncertainty > firm_enough * fabs(estimate.excess) &&
            (accused->count > 1 || !has_lasting_error(study))) {
            return true;
        }
        is_rough = is_rough || estimate.uncertainty > fine_enough * fabs(estimate.excess);
    }
    const Expression *exact = block->exact->tree;
    const Expression *rate =
        expression_derivative(scope_forest(scope), exact, scope_tree(scope, "t"));
    return is_rough && block->time > 0.0 &&
           (has_shape(study, exact, 0.0) || has_shape(study, exact, block->time) ||
            (scales_a_rate(study, accused) && has_shape(study, rate, block->time)));
}

static Lookalike try_on_slow_problem(const Fit *fit, const Accusation *accused) {
    const Study *study = fit->study;
    const Basis *basis = &study->basis;
    Trial slow;
    const ExtrasState state = study_run_trial(study, accused, SLOW_PACE, &slow);
    if (state != EXTRAS_SOLVED) {
        return state == EXTRAS_PENDING ? LOOKALIKE_PENDING : LOOKALIKE_POSSIBLE;
    }
    /* It may leave what the uncertainty of the factors explains. */
    for (size_t i = 0; i < accused->count; i++) {
        const double *response = study->responses[accused->suspects[i]].moments;
        const double off = estimate_of(fit, accused, accused->suspects[i]).uncertainty;
        const double spread = relative_size(basis, response);
        for (size_t m = 0; m < basis->count; m++) {
            const double scale = basis->blocks[m / basis->per_block].scale;
            slow.limit.reach[m] += 0.5 * off * (fabs(response[m]) + spread * scale);
        }
    }
    if (is_zero_limit(basis, &slow.limit)) {
        return LOOKALIKE_RULED_OUT;
    }
    const bool is_clear =
        relative_size(basis, slow.limit.value) > relative_size(basis, slow.limit.reach);
    return is_clear ? LOOKALIKE_FOUND : LOOKALIKE_POSSIBLE;
}

/* A wrong term stays wrong by the same factor in any problem, and a lookalike does not. Each rival
 * gets its turn, and the first that is not refuted is put first. */
static Lookalike try_rivals_on_slow_problem(const Fit *fit, Rivals *rivals) {
    for (size_t r = 0; r < rivals->count && r < MOST_SLOW_RERUNS; r++) {
        const Accusation rival = rivals->items[r];
        const Lookalike answer = try_on_slow_problem(fit, &rival);
        if (answer != LOOKALIKE_FOUND) {
            rivals->items[r] = rivals->items[0];
            rivals->items[0] = rival;
            return answer;
        }
    }
    return LOOKALIKE_FOUND;
}

/* Whether something that is no term could leave the same error, and so pass the rerun. */
static bool may_be_no_term(const Study *study) {
    if (study->grids == 1) {
        return has_lookalike(study);
    }
    const bool is_unsteady = study->basis.blocks[0].time > 0.0;
    const bool keeps_its_step = study->sweep[study->grids - 1].run->dt == study->sweep[0].run->dt;
    return is_unsteady && (keeps_its_step || has_lookalike(study));
}

Lookalike look_for_lookalike(const Fit *fit, Rivals *rivals) {
    Lookalike answer = LOOKALIKE_RULED_OUT;
    if (may_be_no_term(fit->study)) {
        answer =
            fit->study->grids > 1 ? try_rivals_on_slow_problem(fit, rivals) : LOOKALIKE_POSSIBLE;
    }
    if (answer == LOOKALIKE_RULED_OUT &&
        (may_be_overshoot(fit, rivals->items) || is_too_rough_to_tell(fit, rivals->items))) {
        return LOOKALIKE_POSSIBLE;
    }
    return answer;
}
