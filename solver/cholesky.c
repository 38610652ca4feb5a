#include "cholesky.h"

#include <cholmod.h>
#include <stdlib.h>
#include <string.h>

/* The matrix is singular at ε = 0, and as good as singular near it. Raising the diagonal by a
 * thousand roundings keeps every pivot positive; the caller removes the constant mode. */
static const double DIAGONAL_LIFT = 1.0 + 1e-13;

struct Cholesky {
    const Grid *grid;
    cholmod_common common;
    cholmod_factor *factor;
    cholmod_dense *solution;
    cholmod_dense *workspace[2];
};

Cholesky *mg_cholesky_create(const Grid *grid) {
    Cholesky *cholesky = calloc(1, sizeof *cholesky);
    if (cholesky != NULL) {
        cholesky->grid = grid;
        cholmod_start(&cholesky->common);
        cholesky->common.print = 0;
        cholesky->common.final_ll = 1; /* or a negative pivot goes unreported */
        /* Below three dimensions a simplicial factor solves twice as fast, and solves outnumber
         * factorisations by hundreds. */
        cholesky->common.supernodal = grid->dimensions < 3 ? CHOLMOD_SIMPLICIAL : CHOLMOD_AUTO;
    }
    return cholesky;
}

void mg_cholesky_destroy(Cholesky *cholesky) {
    if (cholesky != NULL) {
        cholmod_free_factor(&cholesky->factor, &cholesky->common);
        cholmod_free_dense(&cholesky->solution, &cholesky->common);
        cholmod_free_dense(&cholesky->workspace[0], &cholesky->common);
        cholmod_free_dense(&cholesky->workspace[1], &cholesky->common);
        cholmod_finish(&cholesky->common);
    }
    free(cholesky);
}

/* CHOLMOD sums repeated entries, and reflects those outside the triangle that it keeps. */
static void add_entry(cholmod_triplet *entries, size_t row, size_t column, double value) {
    ((int *)entries->i)[entries->nnz] = (int)row;
    ((int *)entries->j)[entries->nnz] = (int)column;
    ((double *)entries->x)[entries->nnz++] = value;
}

static void add_cell(const Grid *grid, cholmod_triplet *entries, size_t cell, double mass,
                     double diffusion) {
    const size_t row = cell / grid->row_length;
    const size_t x = cell % grid->row_length;
    const double volume = grid->volume[row][x];
    /* The tiny constant is the pivot of a cell that has no open face, such as a solid one. */
    add_entry(entries, cell, cell, volume * mass + 1e-200);
    for (size_t axis = 0; axis < grid->dimensions; axis++) {
        const Faces *faces = &grid->faces[axis];
        const size_t below = mg_grid_below(grid, cell, axis);
        const double weight = diffusion * faces->area[row][x] * faces->inverse_gap[row][x];
        if (faces->area[row][x] > 0.0 && below != cell) {
            add_entry(entries, cell, cell, DIAGONAL_LIFT * weight);
            add_entry(entries, below, below, DIAGONAL_LIFT * weight);
            add_entry(entries, below, cell, -weight);
        }
    }
}

machgate_status mg_cholesky_factor(Cholesky *cholesky, const double *compressibility, double mass,
                                   double diffusion) {
    const Grid *grid = cholesky->grid;
    cholmod_common *common = &cholesky->common;
    const size_t count = grid->cell_count;
    const size_t most_entries = (1 + 3 * grid->dimensions) * count;
    cholmod_triplet *entries =
        cholmod_allocate_triplet(count, count, most_entries, 1, CHOLMOD_REAL, common);
    for (size_t cell = 0; entries != NULL && cell < count; cell++) {
        add_cell(grid, entries, cell, mass * compressibility[cell], diffusion);
    }
    cholmod_sparse *matrix = entries != NULL ? cholmod_triplet_to_sparse(entries, 0, common) : NULL;
    cholmod_free_triplet(&entries, common);
    if (matrix != NULL && cholesky->factor == NULL) {
        cholesky->factor = cholmod_analyze(matrix, common);
    }
    const bool done = matrix != NULL && cholesky->factor != NULL &&
                      cholmod_factorize(matrix, cholesky->factor, common) && common->status >= 0;
    cholmod_free_sparse(&matrix, common);
    if (!done) {
        return MACHGATE_NO_MEMORY;
    }
    /* cholmod_factorize also returns true for a matrix that is not positive definite. */
    return cholesky->factor->minor == count ? MACHGATE_OK : MACHGATE_GAVE_UP;
}

bool mg_cholesky_solve(Cholesky *cholesky, const double *right_side, double *solution) {
    const size_t count = cholesky->grid->cell_count;
    /* CHOLMOD takes no const, so it is given a copy, in the place where the solution will go. */
    double *copy = memmove(solution, right_side, count * sizeof *solution);
    cholmod_dense given = {
        .nrow = count, .ncol = 1, .nzmax = count, .d = count, .x = copy, .xtype = CHOLMOD_REAL};
    const bool solved =
        cholmod_solve2(CHOLMOD_A, cholesky->factor, &given, NULL, &cholesky->solution, NULL,
                       &cholesky->workspace[0], &cholesky->workspace[1], &cholesky->common);
    if (solved) {
        memcpy(solution, cholesky->solution->x, count * sizeof *solution);
    }
    return solved;
}
