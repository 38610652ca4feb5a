/* What a forced flow must obey in a box with no inlet. The solver would break each of these rules
 * in silence, and then converge to something else. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/manufactured/samples.h"
#include "harness/euler/forcing.h"
#include "harness/expression/algebra.h"

#include <math.h>

enum { WALL_TRIES = 1000 };

/* Shares of the run's length that fall in step with no oscillation. */
static const double MOMENTS[] = {1.0, 0.07, 0.23, 0.382, 0.59, 0.83};

/* Beside the size of what is tried: far above the rounding of sin(πx) at a wall, and far below any
 * error that a convergence check could measure. */
static const double NEGLIGIBLE = 1e-10;

typedef struct {
    const Run *run;
    const Grid *grid;
    Forest forest;
    Arena arena;
} Trial;

static void trial_free(Trial *t) {
    forest_free(&t->forest);
    arena_free(&t->arena);
}

static const Expression *tree_of(Trial *t, const Stated *stated) {
    return run_tree(&t->forest, t->run, stated->tree);
}

static double largest_of(Trial *t, const Expression *tree) {
    const SampleRange span = sample_range_of(t->run);
    const Samples samples = samples_in(&t->arena, &span);
    const double *values = sample_values(&t->arena, tree, samples);
    double largest = 0.0;
    for (size_t i = 0; i < samples.count; i++) {
        largest = isfinite(values[i]) ? fmax(largest, fabs(values[i])) : largest;
    }
    return largest;
}

/* The largest of the velocities, or of the momentum's sources. */
static double largest_component(Trial *t, Statements statements, const char *const *names) {
    double largest = 0.0;
    for (size_t a = 0; a < t->grid->dimensions; a++) {
        const Stated *part = stated_named(statements, names[a]);
        largest = part != NULL ? fmax(largest, largest_of(t, tree_of(t, part))) : largest;
    }
    return largest;
}

/* The middles of the closed sides of fluid cells along an axis. */
static Samples closed_sides(Trial *t, size_t axis) {
    const Grid *grid = t->grid;
    Samples sides = {0};
    for (int pass = 0; pass < 2; pass++) { /* the first counts them */
        sides = samples_create(&t->arena, sides.count);
        sides.count = 0;
        for (size_t i = 0; i < 2 * grid->count; i++) {
            const size_t cell = i / 2;
            if (grid_is_solid(grid, cell) ||
                grid_is_open(grid, i % 2 == 1 ? grid_above(grid, cell, axis) : cell, axis)) {
                continue;
            }
            size_t at[3];
            split_index(grid->cells, cell, at);
            for (size_t a = 0; pass == 1 && a < 3; a++) {
                sides.at[a][sides.count] =
                    a == axis ? grid->edges[a][at[a] + i % 2] : grid_centre(grid, a, at[a]);
            }
            sides.count++;
        }
    }
    return sides;
}

static bool stays_inside(Trial *t, size_t axis, double speed) {
    Case *c = t->run->c;
    const Stated *velocity = stated_named(c->manufactured->exact, VELOCITY_NAMES[axis]);
    const Samples sides = closed_sides(t, axis);
    const size_t rounds = velocity != NULL && sides.count > 0 ? 4 + WALL_TRIES / sides.count : 0;
    const Expression *tree = rounds > 0 ? tree_of(t, velocity) : NULL;
    for (size_t round = 0; round < rounds; round++) {
        for (size_t i = 0; i < sides.count; i++) { /* the golden ratio spreads the times evenly */
            const double share = fmod((double)(i * rounds + round) * 0.6180339887498949, 1.0);
            sides.at[VAR_T][i] = (1.0 - share) * t->run->end;
        }
        const double *through = sample_values(&t->arena, tree, sides);
        for (size_t i = 0; i < sides.count; i++) {
            if (!(fabs(through[i]) <= NEGLIGIBLE * speed)) {
                return refuse_case(
                    c, velocity->node,
                    "it is %.6g at %s%s, which is on a wall; the exact flow must not go "
                    "through one",
                    through[i], event_place(c, sample_at(sides, i)).text, with_run(t->run).text);
            }
        }
    }
    return true;
}

static bool repeats(Trial *t, const char *name, size_t axis) {
    Case *c = t->run->c;
    const Stated *field = stated_named(c->manufactured->exact, name);
    if (field == NULL || t->grid->solid != NULL) {
        return true;
    }
    const Expression *tree = tree_of(t, field);
    const double allowed = NEGLIGIBLE * largest_of(t, expression_gross(&t->forest, tree));
    const double *values[2];
    Samples ends;
    for (size_t high = 0; high < 2; high++) {
        SampleRange end = sample_range_of(t->run);
        end.low.at[axis] = end.high.at[axis] = high == 1 ? t->run->high[axis] : t->run->low[axis];
        ends = samples_in(&t->arena, &end);
        values[high] = sample_values(&t->arena, tree, ends);
    }
    for (size_t i = 0; i < ends.count; i++) {
        if (!(fabs(values[1][i] - values[0][i]) <= allowed)) {
            return refuse_case(
                c, field->node,
                "it is %.9g at %s%s, and %.9g at the other end of %s, which is periodic",
                values[1][i], event_place(c, sample_at(ends, i)).text, with_run(t->run).text,
                values[0][i], AXIS_NAMES[axis]);
        }
    }
    return true;
}

/* A box has its own few cells, so that the cost and the verdict do not follow the run's. */
static const Support *cells_for_means(Trial *t) {
    const Grid *grid = t->grid;
    if (grid->solid != NULL) {
        return support_on_grid(&t->arena, grid, 0);
    }
    const double n = (const double[]){0, 120, 12, 4}[grid->dimensions];
    return even_lattice(&t->arena, grid->dimensions, t->run->low, t->run->high,
                        (const double[]){n, n, n});
}

/* Two rules of quadrature tell a true mean from the error of one. */
static bool has_no_mean(Trial *t, const double *times, size_t count) {
    Case *c = t->run->c;
    const Stated *source = stated_named(c->manufactured->sources, SOURCE_NAMES[0]);
    if (source == NULL) {
        return true;
    }
    const Expression *tree = tree_of(t, source);
    const double size = largest_of(t, expression_gross(&t->forest, tree));
    const Support *on = cells_for_means(t);
    const size_t points = t->grid->solid != NULL ? 2 : 4;
    const Quadrature rules[] = {gauss_legendre(points), gauss_legendre(points + 1)};
    for (size_t m = 0; m < (tree->uses & USES_TIME ? count : 1); m++) {
        const double time = times[m];
        const Function f = tree_function(&t->arena, t->run, tree, time);
        AUTO_FREE double *rough = function_on(on, f, &rules[0]);
        AUTO_FREE double *fine = function_on(on, f, &rules[1]);
        double sums[3] = {0.0, 0.0, 0.0};
        for (size_t i = 0; i < on->count; i++) {
            sums[0] += on->measure[i];
            sums[1] += on->measure[i] * fine[i];
            sums[2] += on->measure[i] * fabs(fine[i] - rough[i]);
        }
        if (fabs(sums[1]) > 4.0 * sums[2] + NEGLIGIBLE * size * sums[0]) {
            return refuse_case(
                c, source->node,
                "the source of mass has a mean of %.6g at t = %.6g%s; the box is closed, "
                "so its mass must stay the same",
                sums[1] / sums[0], time, with_run(t->run).text);
        }
    }
    return true;
}

bool adds_no_mass(const Run *run, const Grid *grid, double time) {
    AUTO(trial_free) Trial t = {run, grid};
    return has_no_mean(&t, &time, 1);
}

static bool has_a_step(Trial *t, const Problem *problem) {
    Case *c = t->run->c;
    const double push = largest_component(t, c->manufactured->sources, SOURCE_NAMES + 1);
    const double at_rest = NEGLIGIBLE * push * t->run->end / problem->mean_density;
    bool limited = t->run->dt > 0.0;
    for (size_t a = 0; a < t->grid->dimensions; a++) {
        for (size_t i = 0; !limited && i < t->grid->count; i++) {
            limited = fabs(problem->velocity[a][i]) > at_rest;
        }
    }
    return limited || refuse_case(c, c->time.node,
                                  "a forced flow that starts at rest%s needs time.dt, since the "
                                  "step rule does not see the sources",
                                  with_run(t->run).text);
}

bool forcing_fits(const Run *run, const Problem *problem) {
    AUTO(trial_free) Trial t = {run, &problem->grid};
    const bool manufactured = run->c->equations != NULL;
    const double speed =
        manufactured ? largest_component(&t, run->c->manufactured->exact, VELOCITY_NAMES) : 0.0;
    bool good = true;
    for (size_t a = 0; good && manufactured && a < problem->grid.dimensions; a++) {
        static const char *const FIELDS[] = {"rho", "u", "v", "w", "pressure"};
        good = stays_inside(&t, a, speed);
        for (size_t f = 0; good && !problem->grid.wall[a] && f < COUNT(FIELDS); f++) {
            good = repeats(&t, FIELDS[f], a);
        }
    }
    double times[COUNT(MOMENTS)];
    for (size_t m = 0; m < COUNT(MOMENTS); m++) {
        times[m] = MOMENTS[m] * run->end;
    }
    return good && has_no_mean(&t, times, COUNT(times)) && has_a_step(&t, problem);
}
