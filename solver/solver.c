/* Making, viewing and freeing a solver. */
#include "kernel.h"
#include "state.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* CHOLMOD's indices are int, and a cell has up to ten matrix entries. */
static const double MAX_CELLS = 2e8;

machgate_status mg_fail(machgate_error *error, machgate_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

/* Records the first requirement that a problem misses. */
typedef struct {
    machgate_error *error;
    machgate_status status;
} Review;

static void require(Review *review, bool met, const char *requirement, double value) {
    if (review->status == MACHGATE_OK && !met) {
        review->status = mg_fail(review->error, MACHGATE_INVALID, "%s, not %g", requirement, value);
    }
}

static bool positive(double value) {
    return value > 0.0 && isfinite(value);
}

static bool review_problem(Review *review, const machgate_problem *p) {
    require(review, p->eps == 0.0 || positive(p->eps), "eps must be 0 or more", p->eps);
    require(review, p->gamma >= 1.0 && isfinite(p->gamma), "gamma must be 1 or more", p->gamma);
    require(review, positive(p->eta1), "eta1 must be positive", p->eta1);
    require(review, positive(p->mean_density), "the mean density must be positive",
            p->mean_density);
    require(review, (unsigned)p->linear_solver <= MACHGATE_CHOLMOD,
            "the linear solver must be 0, 1 or 2", (double)p->linear_solver);
    require(review, p->dimensions >= 1 && p->dimensions <= 3, "dimensions must be 1, 2 or 3",
            (double)p->dimensions);
    double cells = 1.0;
    for (size_t a = 0; review->status == MACHGATE_OK && a < p->dimensions; a++) {
        const machgate_axis *axis = &p->axes[a];
        cells *= axis->widths != NULL ? (double)axis->cells : 0.0;
        require(review, cells >= 1.0 && cells <= MAX_CELLS, "give 1 to 2e8 cells with widths",
                cells);
        for (size_t i = 0; review->status == MACHGATE_OK && axis->widths != NULL && i < axis->cells;
             i++) {
            require(review, positive(axis->widths[i]), "a width must be positive", axis->widths[i]);
        }
    }
    return review->status == MACHGATE_OK;
}

/* Hands out the next array of one block, or only counts it while there is no block. Arrays start a
 * few cache lines apart in their pages, so that a kernel's streams do not evict each other. */
static double *carve(double *block, size_t *used, size_t length) {
    const size_t start = *used;
    *used += (length + 511) / 512 * 512 + 40;
    return block != NULL ? block + start : NULL;
}

/* It is a field's first cell, not the ghost before it, that is aligned. */
static double *carve_field(double *block, size_t *used, const Grid *grid) {
    double *start = carve(block, used, grid->field_size + ROW_ALIGNMENT);
    return start != NULL ? start + ROW_ALIGNMENT - 1 : NULL;
}

static size_t carve_arrays(Solver *solver, double *block) {
    const Grid *grid = &solver->grid;
    size_t used = 0;
    Level *const levels[] = {&solver->now, &solver->next};
    for (size_t i = 0; i < 2; i++) {
        levels[i]->deviation = carve_field(block, &used, grid);
        levels[i]->pressure = carve_field(block, &used, grid);
        solver->earlier[i] = carve_field(block, &used, grid);
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        solver->now.velocity[axis] = carve_field(block, &used, grid);
        solver->next.velocity[axis] = carve_field(block, &used, grid);
        solver->flux[axis] = carve_field(block, &used, grid);
    }
    solver->residual = carve(block, &used, grid->count);
    solver->row_sums = carve(block, &used, grid->rows);
    solver->factor_softness = carve(block, &used, grid->count);
    return used;
}

/* With calloc, an array that a run never writes takes no memory. */
static bool allocate(Solver *solver, const machgate_problem *problem) {
    const bool by_fft = solver->grid.uniform && problem->linear_solver != MACHGATE_CHOLMOD;
    solver->storage = calloc(carve_arrays(solver, NULL) + ROW_ALIGNMENT, sizeof(double));
    if (solver->storage != NULL) {
        const size_t address = (uintptr_t)solver->storage / sizeof(double);
        carve_arrays(solver, solver->storage + (mg_padded(address) - address));
        /* Once there is a residual, the fluxes are not needed until they have been made anew. */
        solver->spectral = by_fft ? mg_spectral_create(&solver->grid, problem->axes,
                                                       solver->residual, solver->flux[0] + 1)
                                  : NULL;
    }
    solver->cholesky = mg_cholesky_create(&solver->grid);
    solver->gmres = mg_gmres_create(solver->grid.count);
    return solver->storage != NULL && solver->cholesky != NULL && solver->gmres != NULL &&
           (solver->spectral != NULL || !by_fft);
}

/* Copies the caller's values where `present` is not 0. The rest of the field stays 0. */
static void load(Review *review, const Grid *grid, const double *values, Metric present,
                 double *field) {
    for (size_t row = 0; values != NULL && row < grid->rows; row++) {
        for (size_t x = 0; x < grid->length; x++) {
            const double value = present[row][x] > 0.0 ? values[row * grid->length + x] : 0.0;
            require(review, isfinite(value), "initial values must be finite", value);
            field[grid->row_start[row] + x] = value;
        }
    }
    mg_fill_ghosts(grid, field);
}

static void start(Review *review, Solver *solver, const machgate_problem *problem) {
    const Grid *grid = &solver->grid;
    require(review, grid->fluid_volume > 0.0, "the fluid's volume must be positive",
            grid->fluid_volume);
    if (review->status == MACHGATE_OK && problem->linear_solver == MACHGATE_FFT && !grid->uniform) {
        review->status = mg_fail(review->error, MACHGATE_INVALID,
                                 "the FFT needs equal widths along each axis and no solid cell");
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        load(review, grid, problem->velocity[axis], grid->faces[axis].area,
             solver->now.velocity[axis]);
    }
    if (!is_limit(solver)) {
        const Level *now = &solver->now;
        require(review, isfinite(solver->law.stiffness),
                "the squared speed of sound must be finite", solver->law.stiffness);
        load(review, grid, problem->deviation, grid->volume, now->deviation);
        for (size_t i = 0; i < grid->field_size; i++) {
            const double density = problem->mean_density + now->deviation[i];
            require(review, density > 0.0, "the density must be positive", density);
        }
        mg_pressure(&solver->law, INFINITY, now->deviation, now->pressure, grid->field_size);
        mg_to_dense(grid, now->deviation, solver->correction);
        solver->conserved = mg_integral(grid, solver->correction);
    }
    mg_find_rate(solver);
}

machgate_status machgate_create(const machgate_problem *problem, machgate_solver **solver,
                                machgate_error *error) {
    Review review = {.error = error, .status = MACHGATE_OK};
    Solver *made = review_problem(&review, problem) ? calloc(1, sizeof *made) : NULL;
    if (made != NULL && mg_grid_build(&made->grid, problem) && allocate(made, problem)) {
        made->law = mg_pressure_law(problem->eps, problem->gamma, problem->mean_density);
        made->eta1 = problem->eta1;
        made->linear_solver = problem->linear_solver;
        start(&review, made, problem);
    } else if (review.status == MACHGATE_OK) {
        review.status = mg_fail(error, MACHGATE_NO_MEMORY, "out of memory for the grid");
    }
    *solver = review.status == MACHGATE_OK ? made : NULL;
    machgate_destroy(review.status == MACHGATE_OK ? NULL : made);
    return review.status;
}

void machgate_destroy(machgate_solver *solver) {
    if (solver != NULL) {
        mg_spectral_destroy(solver->spectral);
        mg_cholesky_destroy(solver->cholesky);
        mg_gmres_destroy(solver->gmres);
        free(solver->newton_storage);
        free(solver->forcing.mass);
        free(solver->storage);
        mg_grid_free(&solver->grid);
    }
    free(solver);
}

machgate_state mg_view(const Solver *solver, const Level *level, double dt) {
    const Grid *grid = &solver->grid;
    const size_t origin = grid->row_start[0];
    machgate_state state = {
        .deviation = level->deviation + origin,
        .pressure = level->pressure + origin,
        .time = solver->time,
        .dt = dt,
        .steps = solver->steps,
        .rejections = solver->rejections,
        .iterations = solver->iterations,
    };
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        state.stride[axis] = grid->stride[axis];
        state.velocity[axis] = level->velocity[axis] + origin;
    }
    return state;
}

machgate_state machgate_view(const machgate_solver *solver) {
    return mg_view(solver, &solver->now, solver->earlier_dt[0]);
}

size_t machgate_linear_solves(const machgate_solver *solver) {
    return solver->linear_solves;
}

void machgate_watch(machgate_solver *solver, machgate_watcher watcher, void *context) {
    solver->watcher = watcher;
    solver->watcher_context = context;
}
