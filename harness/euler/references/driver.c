/* Runs the Rusanov or the radial solver. */
#include "harness/drivers/driver.h"
#include "harness/euler/references/setup.h"
#include "references/radial.h"
#include "references/rusanov.h"

static double cost(const Solve *solve) {
    const ReferenceSetup r = reference_setup(solve->run, &solve->changes);
    const double rate = 3.0 * r.cells[0] / (r.high[0] - r.low[0]) / r.eps;
    const double steps = solve->run->end * (r.dt > 0.0 ? 1.0 / r.dt : rate);
    return 1e5 + r.cells[0] * r.cells[1] * r.cells[2] * steps * (r.is_radial ? 20.0 : 0.5);
}

/* Returns why it stopped, or NULL. */
static const char *advance(const ReferenceSetup *r, double *const *unknowns, double duration) {
    const Case *c = r->run->c;
    const double least_dt = r->run->end / (r->most_steps + 1.0);
    if (r->is_radial) {
        const Radial problem = {.dimensions = c->dimensions,
                                .cells = (size_t)r->cells[0],
                                .radius = r->high[0],
                                .gamma = r->gamma,
                                .eps = r->eps,
                                .state = {unknowns[0], unknowns[1]},
                                .least_dt = least_dt};
        return radial_advance(&problem, duration);
    }
    Rusanov problem = {.dimensions = c->dimensions,
                       .gamma = r->gamma,
                       .eps = r->eps,
                       .dt = r->dt,
                       .courant = r->courant,
                       .state = {unknowns[0]},
                       .least_dt = least_dt};
    for (size_t a = 0; a < 3; a++) {
        problem.cells[a] = (size_t)r->cells[a];
        problem.spacing[a] = (r->high[a] - r->low[a]) / r->cells[a];
        problem.wall[a] = r->run->walls[a];
        problem.state[a + 1] = unknowns[a + 1];
    }
    return rusanov_advance(&problem, duration);
}

static SolveStatus run(const Solve *solve, Dataset *dataset, Error *error) {
    const double *times = solve->run->times;
    const ReferenceSetup r = reference_setup(solve->run, &solve->changes);
    AUTO(arena_free) Arena arena = {0};
    double *unknowns[4] = {NULL};
    const Snapshot state = reference_start(&arena, &r, unknowns);
    SolveStatus status = SOLVED;
    for (size_t t = 0; status == SOLVED && t < solve->run->time_count; t++) {
        const char *failure = advance(&r, unknowns, t > 0 ? times[t] - times[t - 1] : 0.0);
        const bool over = failure == RUSANOV_TOO_MANY_STEPS || failure == RADIAL_TOO_MANY_STEPS;
        if (failure != NULL) {
            describe(error, "the %s solver stopped by t = %g: %s%s%s", solve->driver->name,
                     times[t], failure, over ? ", over " : "", over ? r.limit : "");
            status = SOLVE_FAILED;
        } else if (!solve_put(solve, dataset, t, &state, error)) {
            status = SOLVE_UNWRITABLE;
        }
    }
    return status;
}

const Driver RUSANOV_DRIVER = {.name = "rusanov", .cost = cost, .run = run};
const Driver RADIAL_DRIVER = {.name = "radial", .cost = cost, .run = run};
