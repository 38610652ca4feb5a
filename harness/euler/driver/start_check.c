/* A rough check of a problem's set-up that shares none of its arithmetic. A mean over a cell lies
 * between the values that a function has in that cell, so a state that is far outside them was not
 * made from the case's "initial". */
#include "harness/euler/driver/work_budget.h"

#include <float.h>
#include <math.h>
#include <stdint.h>

/* Samples can miss a function's peak, but not by this factor. */
static const double MARGIN = 3.0;

/* Few points nearly always show that a value is plausible. Many are tried before it is refused. */
static const double SAMPLE_COUNTS[] = {1.0, 64.0, 3e5};

typedef struct {
    double least;
    double most;
} Extremes;

/* Over a cell or, with `face` an axis, over the two cells at its low face on that axis. */
static Extremes sample(const Grid *grid, Function function, size_t cell, int face, double points) {
    const size_t side = (size_t)round(pow(points, 1.0 / (double)grid->dimensions)) | 1U;
    const size_t cells[] = {cell, face >= 0 ? grid_below(grid, cell, (size_t)face) : cell};
    AUTO(arena_free) Arena arena = {0};
    Extremes found = {.least = INFINITY, .most = -INFINITY};
    for (size_t n = 0; n < (face >= 0 ? 2U : 1U); n++) {
        const double *axes[3];
        size_t shape[3];
        size_t at[3];
        split_index(grid->cells, cells[n], at);
        for (size_t a = 0; a < 3; a++) {
            shape[a] = a < grid->dimensions ? side : 1;
            double *positions = TAKE(&arena, double, shape[a]);
            const double *edge = &grid->edges[a][at[a]];
            for (size_t i = 0; a < grid->dimensions && i < side; i++) {
                positions[i] = edge[0] + (edge[1] - edge[0]) * ((double)i + 0.5) / (double)side;
            }
            axes[a] = positions;
        }
        const size_t count = shape[0] * shape[1] * shape[2];
        double *values = TAKE(&arena, double, count);
        function.on_lattice(function.context, axes, shape, values);
        for (size_t i = 0; i < count; i++) {
            found = (Extremes){fmin(found.least, values[i]), fmax(found.most, values[i])};
        }
    }
    return found;
}

static bool check_velocity(const Run *run, const Problem *problem, size_t axis, Error *error) {
    const Grid *grid = &problem->grid;
    const double *u = problem->velocity[axis];
    size_t fastest = 0;
    for (size_t i = 1; i < grid->count; i++) {
        fastest = fabs(u[i]) > fabs(u[fastest]) ? i : fastest;
    }
    AUTO(arena_free) Arena arena = {0};
    const Function function = initial_function(&arena, run, VELOCITY_NAMES[axis]);
    double speed = 0.0;
    for (size_t i = 0; i < COUNT(SAMPLE_COUNTS) && fabs(u[fastest]) > MARGIN * speed; i++) {
        const Extremes found = sample(grid, function, fastest, (int)axis, SAMPLE_COUNTS[i]);
        speed = fmax(speed, fmax(found.most, -found.least));
    }
    return fabs(u[fastest]) <= MARGIN * speed ||
           fail(error, "it started with %s = %g beside the %s, where \"initial\" gives at most %g",
                VELOCITY_NAMES[axis], u[fastest], grid_place(grid, fastest).text, speed);
}

/* The mean density is within the range too. The two parts of the density are sampled apart, since
 * their sum may have lost the smaller one's digits. */
static bool check_density(const Run *run, const Problem *problem, Error *error) {
    static const char *const PARTS[] = {"rho", "rho_perturbation"};
    const Grid *grid = &problem->grid;
    const double *d = problem->deviation;
    size_t highest = SIZE_MAX;
    size_t lowest = SIZE_MAX;
    for (size_t i = 0; i < grid->count; i++) {
        if (!grid_is_solid(grid, i)) {
            highest = highest == SIZE_MAX || d[i] > d[highest] ? i : highest;
            lowest = lowest == SIZE_MAX || d[i] < d[lowest] ? i : lowest;
        }
    }
    const double range = highest != SIZE_MAX ? fmax(d[highest], 0.0) - fmin(d[lowest], 0.0) : 0.0;
    AUTO(arena_free) Arena arena = {0};
    double allowed = 0.0;
    for (size_t i = 0; i < COUNT(SAMPLE_COUNTS) && range > MARGIN * allowed; i++) {
        double sum = 0.0;
        for (size_t p = 0; p < COUNT(PARTS); p++) {
            const Function function = initial_function(&arena, run, PARTS[p]);
            const Extremes high = sample(grid, function, highest, -1, SAMPLE_COUNTS[i]);
            const Extremes low = sample(grid, function, lowest, -1, SAMPLE_COUNTS[i]);
            const double rounding = function.axes != 0 ? 4.0 * DBL_EPSILON * fabs(high.most) : 0.0;
            sum += fmax(0.0, high.most - low.least) + rounding;
        }
        allowed = fmax(allowed, sum);
    }
    return range <= MARGIN * allowed ||
           fail(error,
                "its densities and their mean started %g apart, where \"initial\" gives at most %g",
                range, allowed);
}

static bool check_length(const Run *run, const Grid *grid, size_t axis, Error *error) {
    double length = 0.0;
    for (size_t i = 0; i < grid->cells[axis]; i++) {
        length += grid->widths[axis][i];
    }
    return MARGIN * length >= run->high[axis] - run->low[axis] ||
           fail(error, "its cells along %s add up to %g, and the case's range is %g long",
                AXIS_NAMES[axis], length, run->high[axis] - run->low[axis]);
}

bool start_is_plausible(const Run *run, const Problem *problem, Error *error) {
    if (problem->gamma != run_parameter(run, "gamma")) { /* the flow's speed grows as ρ^(γ/2) */
        return fail(error, "its gamma is %g, and the case's is %g", problem->gamma,
                    run_parameter(run, "gamma"));
    }
    for (size_t a = 0; a < problem->grid.dimensions; a++) {
        if (!check_length(run, &problem->grid, a, error) ||
            !check_velocity(run, problem, a, error)) {
            return false;
        }
    }
    return check_density(run, problem, error);
}
