#include "solver/tests/problems.h"

void make_box(Box *box, const size_t *cells, unsigned walls, double eps) {
    *box = (Box){.problem = {.eps = eps,
                             .gamma = 1.4,
                             .eta1 = 1.5,
                             .mean_density = 1.3,
                             .deviation = box->deviation},
                 .count = 1};
    for (size_t a = 0; a < 3; a++) {
        box->cells[a] = cells[a] > 0 ? cells[a] : 1;
        box->count *= box->cells[a];
        box->problem.dimensions += cells[a] > 0;
        box->problem.axes[a] = (machgate_axis){cells[a], box->widths[a], walls >> a & 1U};
        box->problem.velocity[a] = box->velocity[a];
        for (size_t i = 0; i < MOST_CELLS; i++) {
            box->widths[a][i] = 0.1 + 0.05 * (double)a;
            box->velocity[a][i] = sin(0.7 * (double)(i + a));
            box->deviation[i] = 0.2 * eps * eps * cos(1.3 * (double)i);
        }
    }
}

machgate_solver *must_create(const machgate_problem *problem) {
    machgate_solver *solver = NULL;
    machgate_error error;
    cr_assert_eq(machgate_create(problem, &solver, &error), MACHGATE_OK, "%s", error.message);
    return solver;
}

void must_step(machgate_solver *solver, size_t steps) {
    machgate_error error;
    for (size_t i = 0; i < steps; i++) {
        cr_assert_eq(machgate_step(solver, 100.0, 0.0, &error), MACHGATE_OK, "%s", error.message);
    }
}

double distance(const Box *box, const machgate_solver *first, const machgate_solver *second) {
    const machgate_state a = machgate_view(first);
    const machgate_state b = machgate_view(second);
    double largest = fabs(a.time - b.time);
    for (size_t cell = 0; cell < box->count; cell++) {
        const size_t row = cell / box->cells[0];
        const size_t i = cell % box->cells[0] + row % box->cells[1] * a.stride[1] +
                         row / box->cells[1] * a.stride[2];
        for (size_t k = 0; k <= box->problem.dimensions; k++) {
            const double difference = fabs(k == 0 ? a.pressure[i] - b.pressure[i]
                                                  : a.velocity[k - 1][i] - b.velocity[k - 1][i]);
            largest = difference > largest || isnan(difference) ? difference : largest;
        }
    }
    return largest;
}

void roughen(Box *box) {
    for (size_t a = 0; a < 3; a++) {
        for (size_t i = 0; i < box->cells[a]; i++) {
            box->widths[a][i] *= 1.0 + 0.3 * sin((double)(2 * i + a));
        }
    }
    box->solid[5] = true;
    box->problem.solid = box->solid;
}

void make_even(Box *box, double speed) {
    for (size_t i = 0; i < MOST_CELLS; i++) {
        box->deviation[i] = box->velocity[1][i] = box->velocity[2][i] = 0.0;
        box->velocity[0][i] = speed;
    }
}

void begin_try(Solver *solver, double dt) {
    mg_find_rate(solver);
    solver->dt = dt;
    solver->iterations = 0;
    solver->linear_solves = 0;
    cr_assert(mg_guess(solver, false));
}

bool balance_mass(const Solver *solver) {
    const Maxima maxima =
        mg_sweep(solver, (const Stage[]){mg_set_first_fluxes, mg_set_residual}, 2);
    return mg_is_balanced(&maxima);
}

size_t place_of(const Solver *solver, size_t cell) {
    return solver->grid.row_start[cell / solver->grid.row_length] + cell % solver->grid.row_length;
}

double volume_of(const Solver *solver, size_t cell) {
    return solver->grid.volume[cell / solver->grid.row_length][cell % solver->grid.row_length];
}

double *saved(const machgate_solver *solver) {
    double *checkpoint = malloc(machgate_checkpoint_length(solver) * sizeof *checkpoint);
    machgate_save(solver, checkpoint);
    return checkpoint;
}

bool same_bits(const machgate_solver *first, const machgate_solver *second) {
    const size_t length = machgate_checkpoint_length(first);
    void *a = saved(first);
    void *b = saved(second);
    const bool same =
        length == machgate_checkpoint_length(second) && memcmp(a, b, length * sizeof(double)) == 0;
    free(a);
    free(b);
    return same;
}

double largest_gap(const double *a, const double *b, size_t count) {
    double largest = 0.0;
    for (size_t i = 0; i < count; i++) {
        const double gap = fabs(a[i] - (b != NULL ? b[i] : 0.0));
        largest = gap > largest || isnan(gap) ? gap : largest;
    }
    return largest;
}

void make_ripple(const Solver *solver, double *ripple) {
    double total = 0.0;
    double volume = 0.0;
    for (size_t cell = 0; cell < solver->grid.cell_count; cell++) {
        ripple[cell] = sin((double)(1 + cell * cell));
        total += volume_of(solver, cell) * ripple[cell];
        volume += volume_of(solver, cell);
    }
    for (size_t cell = 0; cell < solver->grid.cell_count; cell++) {
        ripple[cell] = volume_of(solver, cell) > 0.0 ? ripple[cell] - total / volume : 0.0;
    }
}

void apply_helmholtz(const Box *box, const double *compressibility, double mass, double diffusion,
                     const double *q, double *result) {
    const size_t stride[3] = {1, box->cells[0], box->cells[0] * box->cells[1]};
    memset(result, 0, box->count * sizeof *result);
    for (size_t cell = 0; cell < box->count; cell++) {
        double volume = box->solid[cell] ? 0.0 : 1.0;
        for (size_t a = 0; a < box->problem.dimensions && a < 3; a++) {
            volume *= box->widths[a][cell / stride[a] % box->cells[a]];
        }
        result[cell] +=
            mass * volume * (compressibility != NULL ? compressibility[cell] : 1.0) * q[cell];
        for (size_t a = 0; a < box->problem.dimensions && a < 3; a++) {
            const size_t i = cell / stride[a] % box->cells[a];
            const size_t j = (i + 1) % box->cells[a];
            const size_t above = cell - i * stride[a] + j * stride[a];
            if (!box->solid[above] && !(j == 0 && box->problem.axes[a].wall)) {
                const double gap = 0.5 * (box->widths[a][i] + box->widths[a][j]);
                const double flux =
                    diffusion * volume / box->widths[a][i] / gap * (q[cell] - q[above]);
                result[cell] += flux;
                result[above] -= flux;
            }
        }
    }
}
