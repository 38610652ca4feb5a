#include "harness/euler/changed_problem.h"

#include "harness/drivers/transform/dimensions.h"

#include <math.h>
#include <string.h>

/* A scale with the same leading bits, from 2^power to twice that. */
static void move_near(double *scale, int power) {
    int unused;
    *scale = ldexp(*scale > 0.0 ? 2.0 * frexp(*scale, &unused) : 1.0, power);
}

/* The density's power is even, and is held so that ρ^γ stays far inside the range of a double. */
static void choose_sizes(double gamma, bool slow, Transform *transform) {
    const int power = 2 * (int)fmin(15.0, 60.0 / fmax(1.0, gamma));
    const int length = slow ? 20 : -30;
    const int density = slow ? 2 * power / 3 : -power;
    const int speed = slow ? -30 : 10;
    move_near(&transform->scales[UNIT_LENGTH], length);
    move_near(&transform->scales[UNIT_MASS], density + 3 * length);
    move_near(&transform->scales[UNIT_TIME], length - speed);
}

static double scale_of(const Transform *transform, const char *field) {
    Dimension dimension = {0};
    usual_dimension(field, &dimension);
    return dimension_scale(transform, dimension);
}

/* With densities R times and speeds V times what they were, the same flow has ε R^((γ − 1)/2)/V. */
void change_units(const Run *run, bool slow, Changes *changes) {
    const double gamma = run_parameter(run, "gamma");
    if (run->c->units == NULL) {
        choose_sizes(gamma, slow, &changes->transform);
    }
    const double density = log2(scale_of(&changes->transform, "rho"));
    const double eps = run_parameter(run, "eps") * exp2(0.5 * density * (gamma - 1.0));
    changes->parameters = (NamedNumbers){{{"eps", eps / scale_of(&changes->transform, "u")}}};
}

static void transform_problem(const Transform *transform, Problem *problem) {
    const Grid *grid = &problem->grid;
    const double density = scale_of(transform, "rho");
    const double speed = scale_of(transform, "u");
    Problem result = *problem;
    result.grid = transform_grid(transform, grid);
    result.mean_density = density * problem->mean_density;
    result.deviation = transform_values(transform, grid, problem->deviation, 0, density);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        result.velocity[transform->target[a]] =
            transform_values(transform, grid, problem->velocity[a], 1U << a, speed);
    }
    problem_free(problem);
    *problem = result;
}

void problem_change(const Run *run, const Changes *changes, Problem *problem) {
    if (changes->transformed && problem->grid.count > 0) {
        transform_problem(&changes->transform, problem);
    }
    problem->eps = changed_parameter(run, changes, "eps");
    if (problem->eps == 0.0 && problem->deviation != NULL) {
        memset(problem->deviation, 0, problem->grid.count * sizeof *problem->deviation);
    }
}

/* S is a density over a time, and M is that times a velocity. */
void transform_sources(const Transform *transform, const Grid *original, Sources *sources) {
    const double rate = scale_of(transform, "rho") / transform_time(transform, 1.0);
    Sources result = {{transform_values(transform, original, sources->parts[0], 0, rate)}};
    for (size_t a = 0; a < original->dimensions && a < 3; a++) {
        result.parts[1 + transform->target[a]] = transform_values(
            transform, original, sources->parts[1 + a], 1U << a, rate * scale_of(transform, "u"));
    }
    sources_free(sources);
    *sources = result;
}
