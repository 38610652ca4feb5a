#include "harness/checks/terms/moments.h"

#include "harness/data/mesh/mesh.h"
#include "harness/data/numerics/least_squares.h"
#include "harness/drivers/remade.h"
#include "harness/truth/reference.h"

#include <string.h>

/* Of the size of a field: what a solver's own arithmetic may leave in it after many steps. */
static const double ROUND_OFF = 1e-13;

Changes in_problem(Judging *j, const Changes *problem, const Changes *changes) {
    if (problem == NULL || same_changes(changes, &MAIN_SOLVE)) {
        return problem != NULL ? *problem : *changes;
    }
    Changes both = *problem;
    both.name = worded(j, "%s-%s", problem->name, changes->name);
    both.phrase = worded(j, "%s, for the second problem", changes->phrase);
    both.scaled = changes->scaled;
    if (changes->pace > 0.0) {
        both.pace = changes->pace * (problem->pace > 0.0 ? problem->pace : 1.0);
    }
    return both;
}

const char *block_key(Judging *j, const Block *block, const Run *run) {
    return worded(j, "%s = %p, output %zu at %a, region %p", block->exact->name,
                  (const void *)block->exact->tree, block->time_index, block->time,
                  (const void *)view_keys(j->check, run).region.tree);
}

static Solution *solution_of(Judging *j, const Block *block, const Run *run,
                             const Changes *changes) {
    const Changes solve = in_problem(j, block->problem, changes);
    return solution_find(j->solutions[run->index], &solve);
}

bool block_component(Judging *j, Arena *arena, const Block *block, const Run *run,
                     const Changes *changes, Component *part, Error *error) {
    Solution *solution = solution_of(j, block, run, changes);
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

/* `row` has the sums along x of some points that share their y and z. */
static void add_row(const Basis *basis, const double *position, const double *row,
                    double *moments) {
    double along_y[MOST_MODES] = {0.0};
    double along_z[MOST_MODES] = {0.0};
    waves_at(basis, 1, position[1], along_y);
    waves_at(basis, 2, position[2], along_z);
    for (size_t z = 0; z < basis->modes[2]; z++) {
        for (size_t y = 0; y < basis->modes[1]; y++, moments += basis->modes[0]) {
            for (size_t x = 0; x < basis->modes[0]; x++) {
                moments[x] += along_y[y] * along_z[z] * row[x];
            }
        }
    }
}

/* Each row of a lattice has the same waves along x. Anywhere else, a point is a row by itself. */
static void take_moments(const Basis *basis, const Support *on, const double *values,
                         double *moments) {
    const size_t width = on->kind == LATTICE ? on->shape[0] : 1;
    const size_t modes = basis->modes[0];
    AUTO_FREE double *along_x = NEW(double, modes *width);
    double measure = 0.0;
    for (size_t first = 0; first < on->count; first += width) {
        double position[3];
        double row[MOST_MODES] = {0.0};
        for (size_t i = 0; (first == 0 || on->kind != LATTICE) && i < width; i++) {
            support_position(on, first + i, position);
            waves_at(basis, 0, position[0], along_x + i * modes);
        }
        for (size_t i = first; i < first + width; i++) {
            if (on->measure[i] > 0.0) {
                const double *waves = along_x + (i - first) * modes;
                const double weighted = on->measure[i] * values[i];
                for (size_t m = 0; m < modes; m++) {
                    row[m] += weighted * waves[m];
                }
                measure += on->measure[i];
            }
        }
        support_position(on, first, position);
        add_row(basis, position, row, moments);
    }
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

typedef struct {
    double moments[MOST_PER_BLOCK];
    double norm;
    double rounding;
    Phrase digits; /* empty if the result has them all */
} BlockError;

static bool measure_error(Judging *j, const Basis *basis, const Block *block, const Run *run,
                          const Changes *changes, BlockError *measured, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    Component part;
    if (!block_component(j, &arena, block, run, changes, &part, error)) {
        const char *phrase = in_problem(j, block->problem, changes).phrase;
        return phrase != NULL && fail(error, "in %s, %s", phrase, error->text);
    }
    *measured = (BlockError){.rounding = rounding_of_moments(block, &part),
                             .digits = is_exact(&part.kept) ? (Phrase){""} : part.kept.words};
    const Expression *exact = remade_solution(j->c, changes, block->exact->tree);
    double *values = formula_on(j, &arena, part.on, tree_function(&arena, run, exact, block->time));
    for (size_t i = 0; i < part.on->count; i++) {
        values[i] = part.values[i] - values[i];
    }
    if (block->loses_mean) {
        remove_mean(part.on, values);
    }
    part.values = values;
    measured->norm = field_norm(field_of(&part), NORM_L2, NULL);
    if (!isfinite(measured->norm)) {
        return fail(error, "the error of %s is not finite, or it has no point in the region",
                    block->exact->name);
    }
    take_moments(basis, part.on, values, measured->moments);
    return true;
}

/* It is measured only once for each solve. NULL on failure. */
static const BlockError *error_of_block(Judging *j, const Basis *basis, const Block *block,
                                        const Run *run, const Changes *changes, Error *error) {
    AUTO(text_free) Text key = {0};
    text_printf(&key, "the error of %s: %d %d %a %a", block_key(j, block, run), block->loses_mean,
                samples_means(j->check), block->scale, block->size);
    for (size_t a = 0; a < 3; a++) {
        text_printf(&key, ", %zu waves from %a for %a", basis->modes[a], basis->low[a],
                    basis->length[a]);
    }
    Solution *solution = solution_of(j, block, run, changes);
    if (solution == NULL || dataset_recall(&solution->dataset, key.data) == NULL) {
        BlockError measured;
        if (!measure_error(j, basis, block, run, changes, &measured, error)) {
            return NULL;
        }
        dataset_remember(&solution->dataset, key.data, &measured, sizeof measured);
    }
    return dataset_recall(&solution->dataset, key.data);
}

bool moments_of_error(Judging *j, const Basis *basis, const Run *run, const Changes *changes,
                      ErrorMoments *moments, Error *error) {
    *moments = (ErrorMoments){.moments = TAKE(&j->arena, double, basis->count),
                              .norms = TAKE(&j->arena, double, basis->block_count),
                              .rounding = TAKE(&j->arena, double, basis->block_count)};
    for (size_t b = 0; b < basis->block_count; b++) {
        const BlockError *own = error_of_block(j, basis, &basis->blocks[b], run, changes, error);
        if (own == NULL) {
            return false;
        }
        memcpy(moments->moments + b * basis->per_block, own->moments,
               basis->per_block * sizeof(double));
        moments->norms[b] = own->norm;
        moments->rounding[b] = own->rounding;
        moments->digits = own->digits.text[0] != '\0' ? own->digits : moments->digits;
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
