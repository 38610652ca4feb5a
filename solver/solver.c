/* Making, viewing and freeing a solver. */
#include "kernel.h"
#include "state.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* CHOLMOD's indices are int, and a cell has up to ten matrix entries. */
static const double MAX_CELLS = 2e8;

machgate_status mg_fail(machgate_error *error, machgate_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

/* Records the first requirement that a problem does not meet. */
typedef struct {
    machgate_error *error;
    machgate_status status;
} Validation;

static void require(Validation *v, bool met, const char *requirement, double value) {
    if (v->status == MACHGATE_OK && !met) {
        v->status = mg_fail(v->error, MACHGATE_INVALID, "%s, not %g", requirement, value);
    }
}

static bool is_positive(double value) {
    return value > 0.0 && isfinite(value);
}

static void validate_problem(Validation *v, const machgate_problem *p) {
    require(v, p->eps == 0.0 || is_positive(p->eps), "eps must be 0 or more", p->eps);
    require(v, p->gamma >= 1.0 && isfinite(p->gamma), "gamma must be 1 or more", p->gamma);
    require(v, is_positive(p->eta1), "eta1 must be positive", p->eta1);
    require(v, is_positive(p->mean_density), "the mean density must be positive", p->mean_density);
    require(v, (unsigned)p->linear_solver <= MACHGATE_CHOLMOD,
            "the linear solver must be 0, 1 or 2", (double)p->linear_solver);
    require(v, p->dimensions >= 1 && p->dimensions <= 3, "dimensions must be 1, 2 or 3",
            (double)p->dimensions);
    double cells = 1.0;
    for (size_t a = 0; v->status == MACHGATE_OK && a < p->dimensions; a++) {
        const machgate_axis *axis = &p->axes[a];
        cells *= axis->widths != NULL ? (double)axis->cells : 0.0;
        require(v, cells >= 1.0 && cells <= MAX_CELLS, "give 1 to 2e8 cells with widths", cells);
        for (size_t i = 0; v->status == MACHGATE_OK && axis->widths != NULL && i < axis->cells;
             i++) {
            require(v, is_positive(axis->widths[i]), "a width must be positive", axis->widths[i]);
        }
    }
}

/* Returns the next array of one block of memory. With a NULL block it only adds to `used`. Each
 * array takes whole pages of 512 doubles and five more cache lines, so that a kernel's arrays start
 * at different places in their pages and do not evict each other from the cache. */
static double *place_array(double *block, size_t *used, size_t length) {
    const size_t start = *used;
    *used += (length + 511) / 512 * 512 + 40;
    return block != NULL ? block + start : NULL;
}

/* A field's entry 0 is a ghost, so entry 1 is the one that is aligned to a cache line. */
static double *place_field(double *block, size_t *used, const Grid *grid) {
    double *start = place_array(block, used, grid->field_size + ROW_ALIGNMENT);
    return start != NULL ? start + ROW_ALIGNMENT - 1 : NULL;
}

static size_t place_arrays(Solver *solver, double *block) {
    const Grid *grid = &solver->grid;
    size_t used = 0;
    Level *const levels[] = {&solver->now, &solver->next};
    for (size_t i = 0; i < 2; i++) {
        levels[i]->deviation = place_field(block, &used, grid);
        levels[i]->pressure = place_field(block, &used, grid);
        solver->earlier[i] = place_field(block, &used, grid);
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        solver->now.velocity[axis] = place_field(block, &used, grid);
        solver->next.velocity[axis] = place_field(block, &used, grid);
        solver->flux[axis] = place_field(block, &used, grid);
    }
    solver->residual = place_array(block, &used, grid->cell_count);
    solver->row_sums = place_array(block, &used, grid->rows);
    solver->factor_compressibility = place_array(block, &used, grid->cell_count);
    return used;
}

/* A step passes over all of a large block, and is quicker if the processor has fewer pages to look
 * up. It is only advice, which the kernel may pass over. */
static void ask_for_huge_pages(double *block, size_t count) {
    const size_t huge_page = (size_t)2 << 20;
    const size_t to_first = huge_page - (uintptr_t)block % huge_page;
    if (count * sizeof *block > to_first + huge_page) {
        (void)madvise((char *)block + to_first, count * sizeof *block - to_first, MADV_HUGEPAGE);
    }
}

/* With calloc, an array that a run never writes takes no memory. */
static bool allocate(Solver *solver, const machgate_problem *problem) {
    const size_t count = place_arrays(solver, NULL) + ROW_ALIGNMENT;
    solver->storage = calloc(count, sizeof(double));
    solver->cholesky = mg_cholesky_create(&solver->grid);
    solver->gmres = mg_gmres_create(solver->grid.cell_count);
    if (solver->storage == NULL || solver->cholesky == NULL || solver->gmres == NULL) {
        return false;
    }
    ask_for_huge_pages(solver->storage, count);
    const size_t address = (uintptr_t)solver->storage / sizeof(double);
    place_arrays(solver, solver->storage + (mg_padded(address) - address));
    if (!solver->grid.suits_fft || problem->linear_solver == MACHGATE_CHOLMOD) {
        return true;
    }
    double *aligned_modes = solver->fft_modes + 1; /* see place_field */
    solver->spectral =
        mg_spectral_create(&solver->grid, problem->axes, solver->fft_values, aligned_modes);
    return solver->spectral != NULL;
}

/* Copies the caller's values where the volume or area is not 0. The rest of the field stays 0. */
static void load_field(Validation *v, const Grid *grid, const double *values, Metric measure,
                       double *field) {
    for (size_t row = 0; values != NULL && row < grid->rows; row++) {
        for (size_t x = 0; x < grid->row_length; x++) {
            const double value = measure[row][x] > 0.0 ? values[row * grid->row_length + x] : 0.0;
            require(v, isfinite(value), "initial values must be finite", value);
            field[grid->row_start[row] + x] = value;
        }
    }
    mg_fill_ghosts(grid, field);
}

/* The caller has taken the means over cells and dual cells that (4.5) asks for. */
static void set_initial_state(Validation *v, Solver *solver, const machgate_problem *problem) {
    const Grid *grid = &solver->grid;
    require(v, grid->fluid_volume > 0.0, "the fluid's volume must be positive", grid->fluid_volume);
    if (v->status == MACHGATE_OK && problem->linear_solver == MACHGATE_FFT && !grid->suits_fft) {
        v->status =
            mg_fail(v->error, MACHGATE_INVALID,
                    "the FFT needs equal widths along each axis but the last, and no solid cell");
    }
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        load_field(v, grid, problem->velocity[axis], grid->faces[axis].area,
                   solver->now.velocity[axis]);
    }
    if (!is_limit(solver)) {
        const Level *now = &solver->now;
        require(v, isfinite(solver->law.stiffness), "the squared speed of sound must be finite",
                solver->law.stiffness);
        load_field(v, grid, problem->deviation, grid->volume, now->deviation);
        for (size_t i = 0; i < grid->field_size; i++) {
            const double density = problem->mean_density + now->deviation[i];
            require(v, density > 0.0, "the density must be positive", density);
        }
        mg_pressure(&solver->law, INFINITY, now->deviation, now->pressure, grid->field_size);
        mg_to_dense(grid, now->deviation, solver->initial_deviation);
        solver->conserved_integral = mg_integral(grid, solver->initial_deviation);
    }
    mg_find_rate(solver);
}

machgate_status machgate_create(const machgate_problem *problem, machgate_solver **solver,
                                machgate_error *error) {
    *solver = NULL;
    Validation validation = {.error = error, .status = MACHGATE_OK};
    validate_problem(&validation, problem);
    if (validation.status != MACHGATE_OK) {
        return validation.status;
    }
    Solver *made = calloc(1, sizeof *made);
    if (made == NULL || !mg_grid_build(&made->grid, problem) || !allocate(made, problem)) {
        machgate_destroy(made);
        return mg_fail(error, MACHGATE_NO_MEMORY, "out of memory for the grid");
    }
    made->law = mg_pressure_law(problem->eps, problem->gamma, problem->mean_density);
    made->eta1 = problem->eta1;
    made->linear_solver = problem->linear_solver;
    set_initial_state(&validation, made, problem);
    if (validation.status != MACHGATE_OK) {
        machgate_destroy(made);
        return validation.status;
    }
    *solver = made;
    return MACHGATE_OK;
}

void machgate_destroy(machgate_solver *solver) {
    if (solver != NULL) {
        mg_spectral_destroy(solver->spectral);
        mg_cholesky_destroy(solver->cholesky);
        mg_gmres_destroy(solver->gmres);
        free(solver->newton_storage);
        free(solver->forcing.storage);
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
