#include "harness/euler/changed_problem.h"

#include <math.h>
#include <string.h>

/* The density's power is even, and is held so that ρ^γ stays far inside the range of a double. With
 * densities R times and speeds V times what they were, the same flow has ε R^((γ − 1)/2)/V. */
void change_units(const Run *run, bool slow, Changes *changes) {
    const double gamma = run_parameter(run, "gamma");
    const int power = 2 * (int)fmin(15.0, 60.0 / fmax(1.0, gamma));
    const Units units = slow ? (Units){.length = 20, .density = 2 * power / 3, .speed = -30}
                             : (Units){.length = -30, .density = -power, .speed = 10};
    const double eps = run_parameter(run, "eps") * exp2(0.5 * units.density * (gamma - 1.0));
    changes->transformed = true;
    changes->transform = (Transform){.target = {0, 1, 2}, .units = units};
    changes->parameters = (NamedNumbers){{{"eps", ldexp(eps, -units.speed)}}};
}

static void transform_problem(const Transform *transform, Problem *problem) {
    const Grid *grid = &problem->grid;
    const double density = ldexp(1.0, transform->units.density);
    const double speed = ldexp(1.0, transform->units.speed);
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
    if (changes->transformed) {
        transform_problem(&changes->transform, problem);
    }
    problem->eps = changed_parameter(run, changes, "eps");
    if (problem->eps == 0.0 && problem->deviation != NULL) {
        memset(problem->deviation, 0, problem->grid.count * sizeof *problem->deviation);
    }
}

/* S is a density over a time, and M is that times a velocity. */
void transform_sources(const Transform *transform, const Grid *original, Sources *sources) {
    const double rate = ldexp(1.0, transform->units.density) / transform_time(transform, 1.0);
    Sources result = {{transform_values(transform, original, sources->parts[0], 0, rate)}};
    for (size_t a = 0; a < original->dimensions && a < 3; a++) {
        result.parts[1 + transform->target[a]] =
            transform_values(transform, original, sources->parts[1 + a], 1U << a,
                             ldexp(rate, transform->units.speed));
    }
    sources_free(sources);
    *sources = result;
}
