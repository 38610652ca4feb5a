/* With a solution such as sin(x)*exp(-t), every error is a multiple of sin(x), so a wrong initial
 * state or end time looks just like a wrong term, even in a rerun. */
#include "harness/checks/terms/inquiry.h"

#include "harness/data/numerics/least_squares.h"
#include "harness/expression/algebra.h"

/* The solver carries and smooths what it starts with, so the likeness need not be close. */
static const double ALIKE = 0.25;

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
    const Scaling by_time = {scope_tree(study->j->c->scope, "t"), 0, 2.0};
    bool found = false;
    for (size_t k = 0; k < terms->term_count; k++) {
        const Expression *term = terms->parts[k].node;
        for (size_t i = 0; i < accused->count; i++) {
            found = found || (study->suspects->items[accused->suspects[i]].shares[k] != 0.0 &&
                              written_meaning(&terms->written, term, &by_time, 1) !=
                                  written_meaning(&terms->written, term, NULL, 0));
        }
    }
    return found;
}

/* Both errors go as the solution's rate of change, so a slower problem hardly tells them apart. */
bool may_be_overshoot(const Fit *fit, const Accusation *accused) {
    const Study *study = fit->study;
    const Basis *basis = &study->basis;
    Scope *scope = study->j->c->scope;
    if (!scales_a_rate(study, accused)) {
        return false;
    }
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
    const double whole = dot_product(fit->target, fit->target, count);
    const double along = dot_product(fit->target, rates, count);
    const double left = whole - along * along / dot_product(rates, rates, count);
    const double coarseness = 0.02; /* of the target, which is made of a coarse grid's responses */
    Accusation copy = *accused;
    return left <= 4.0 * fit_accusation(fit, &copy).squares + coarseness * coarseness * whole;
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

/* In a short run, the slower problem tells a lookalike from a term by only a few percent. */
bool is_too_rough_to_tell(const Fit *fit, const Accusation *accused) {
    const double fine_enough = 0.03;
    const Study *study = fit->study;
    const Block *block = study->basis.blocks;
    Scope *scope = study->j->c->scope;
    const double firm_enough = 0.2; /* for a limit that may itself be an error of extrapolation */
    bool is_rough = false;
    for (size_t i = 0; i < accused->count; i++) {
        const Estimate estimate = estimate_of(fit, accused, accused->suspects[i]);
        if (estimate.uncertainty > firm_enough * fabs(estimate.excess) &&
            !has_lasting_error(study)) {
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
