#include "harness/checks/terms/moments.h"

#include "harness/data/mesh/mesh.h"
#include "harness/data/numerics/least_squares.h"
#include "harness/drivers/remade.h"
#include "harness/truth/reference.h"

#include <string.h>

/* Of the size of a field: what a solver's own arithmetic may leave in it after many steps. */
static const double ROUND_OFF = 1e-13;

bool block_component(Judging *j, Arena *arena, const Block *block, const Run *run,
                     const Changes *changes, Component *part, Error *error) {
    Solution *solution = solution_find(j->solutions[run->index], changes);
    if (solution == NULL || solution->failure != NULL) {
        return fail(error, "%s", solution != NULL ? solution->failure : "nothing was solved");
    }
    const Snapshot *snapshot = dataset_snapshot(&solution->dataset, block->time_index, error);
    const Observer observer = observer_of(run, (List){0}, true);
    const Written region = view_keys(j->check, run).region;
    Field field;
    if (snapshot == NULL ||
        !find_field(arena, snapshot, block->exact->name, &observer, &field, error) ||
        !field_is_finite(field, error)) {
        return false;
    }
    *part = field.parts[0];
    return (field.count == 1 ||
            fail(error, "%s has %zu components in the result, and one in \"exact\"",
                 block->exact->name, field.count)) &&
           (!region.given ||
            restrict_to(arena, tree_function(arena, run, region.tree, block->time), part, error));
}

static double *formula_on(const Judging *j, Arena *arena, const Support *on, Function function) {
    const Quadrature rule = gauss_legendre(4);
    const bool means = samples_means(j->check);
    return arena_keep(arena,
                      means && on->mesh != NULL && on->part == OF_CELLS
                          ? function_in_cells(on, function)
                          : function_on(on, function, means && on->kind == LATTICE ? &rule : NULL));
}

/* sin(mπξ) for m = 1, 2, …, where ξ goes from 0 to 1 across the box. */
static void waves_at(const Basis *basis, size_t axis, double position, double *waves) {
    if (basis->length[axis] == 0.0) {
        waves[0] = 1.0;
        return;
    }
    const double angle = M_PI * (position - basis->low[axis]) / basis->length[axis];
    const double twice_cosine = 2.0 * cos(angle);
    waves[0] = sin(angle);
    for (size_t m = 1; m < basis->modes[axis]; m++) {
        waves[m] = twice_cosine * waves[m - 1] - (m > 1 ? waves[m - 2] : 0.0);
    }
}

/* `row` has the sums along x of some points that share their y and z. It is emptied. */
static void add_row(const Basis *basis, const double *position, double *row, double *moments) {
    double along_y[MOST_MODES] = {0.0};
    double along_z[MOST_MODES] = {0.0};
    waves_at(basis, 1, position[1], along_y);
    waves_at(basis, 2, position[2], along_z);
    for (size_t n = 0; n < basis->modes[1] * basis->modes[2]; n++) {
        const double across = along_y[n % basis->modes[1]] * along_z[n / basis->modes[1]];
        for (size_t m = 0; m < basis->modes[0]; m++) {
            moments[n * basis->modes[0] + m] += across * row[m];
        }
    }
    memset(row, 0, MOST_MODES * sizeof *row);
}

static void take_moments(const Basis *basis, const Support *on, const double *values,
                         double *moments) {
    double row[MOST_MODES] = {0.0};
    double along_x[MOST_MODES] = {0.0};
    double last[3] = {0.0, 0.0, 0.0};
    double measure = 0.0;
    for (size_t i = 0; i < on->count; i++) {
        if (!(on->measure[i] > 0.0)) {
            continue;
        }
        double position[3] = {0.0, 0.0, 0.0};
        support_position(on, i, position);
        if (position[1] != last[1] || position[2] != last[2]) {
            add_row(basis, last, row, moments);
            memcpy(last, position, sizeof last);
        }
        waves_at(basis, 0, position[0], along_x);
        for (size_t m = 0; m < basis->modes[0]; m++) {
            row[m] += on->measure[i] * values[i] * along_x[m];
        }
        measure += on->measure[i];
    }
    add_row(basis, last, row, moments);
    for (size_t m = 0; m < basis->per_block; m++) {
        moments[m] /= measure;
    }
}

/* Roundings mostly cancel in a mean, to about 0.6/√N of the largest, unless the field varies by
 * only a few of them. */
static double rounding_of_moments(const Block *block, const Component *part) {
    const double most = largest_rounding(part);
    const double cancelled = fmin(1.0, 0.6 / sqrt((double)points_kept(part->on)));
    return (block->scale > 100.0 * most ? cancelled * most : most) + ROUND_OFF * block->size;
}

bool moments_of_error(Judging *j, const Basis *basis, const Run *run, const Changes *changes,
                      ErrorMoments *moments, Error *error) {
    *moments = (ErrorMoments){.moments = TAKE(&j->arena, double, basis->count),
                              .norms = TAKE(&j->arena, double, basis->block_count),
                              .rounding = TAKE(&j->arena, double, basis->block_count)};
    for (size_t b = 0; b < basis->block_count; b++) {
        AUTO(arena_free) Arena arena = {0};
        const Block *block = &basis->blocks[b];
        Component part;
        if (!block_component(j, &arena, block, run, changes, &part, error)) {
            return changes->phrase != NULL &&
                   fail(error, "in %s, %s", changes->phrase, error->text);
        }
        moments->rounding[b] = rounding_of_moments(block, &part);
        moments->digits = is_exact(&part.kept) ? moments->digits : part.kept.words;
        const Expression *exact = remade_solution(j->c, changes, block->exact->tree);
        double *values =
            formula_on(j, &arena, part.on, tree_function(&arena, run, exact, block->time));
        for (size_t i = 0; i < part.on->count; i++) {
            values[i] = part.values[i] - values[i];
        }
        if (block->loses_mean) {
            remove_mean(part.on, values);
        }
        part.values = values;
        moments->norms[b] = field_norm(field_of(&part), NORM_L2, NULL);
        if (!isfinite(moments->norms[b])) {
            return fail(error, "the error of %s is not finite, or it has no point in the region",
                        block->exact->name);
        }
        take_moments(basis, part.on, values, moments->moments + b * basis->per_block);
    }
    return true;
}

const double *moments_of_formula(Judging *j, const Basis *basis, const Block *block, const Run *run,
                                 const Expression *formula, double time) {
    AUTO(arena_free) Arena arena = {0};
    double *moments = TAKE(&j->arena, double, basis->per_block);
    Component part;
    if (block_component(j, &arena, block, run, &MAIN_SOLVE, &part, IGNORED_ERROR)) {
        take_moments(basis, part.on,
                     formula_on(j, &arena, part.on, tree_function(&arena, run, formula, time)),
                     moments);
    }
    return moments;
}

double relative_size(const Basis *basis, const double *moments) {
    double largest = 0.0;
    for (size_t b = 0; b < basis->block_count; b++, moments += basis->per_block) {
        const double squares = dot_product(moments, moments, basis->per_block);
        if (basis->blocks[b].scale > 0.0) {
            largest =
                fmax(largest, sqrt(squares / (double)basis->per_block) / basis->blocks[b].scale);
        }
    }
    return largest;
}
