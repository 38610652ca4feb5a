/* The benchmark's baselines on a grid of 256², in seconds. `baselines fft` times a forward and back
 * transform, and `baselines umfpack` the least that a plain Newton step costs. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <umfpack.h>

enum { N = 256, CELLS = N * N, STENCIL = 5 };

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double fft_pair(void) {
    enum { PAIRS = 1000 };
    double *in = fftw_alloc_real(CELLS);
    double *out = fftw_alloc_real(CELLS);
    fftw_complex *modes = fftw_alloc_complex((size_t)N * (N / 2 + 1));
    fftw_plan forward = fftw_plan_dft_r2c_2d(N, N, in, modes, FFTW_ESTIMATE);
    fftw_plan back = fftw_plan_dft_c2r_2d(N, N, modes, out, FFTW_ESTIMATE);
    for (int i = 0; i < CELLS; i++) {
        in[i] = sin(i);
    }
    const double start = seconds();
    for (int pair = 0; pair < PAIRS; pair++) {
        fftw_execute(forward);
        fftw_execute(back);
    }
    return (seconds() - start) / (double)PAIRS;
}

/* A periodic five-point matrix, a little unsymmetric as upwinding makes it. Its pattern is analysed
 * before the clock starts, since a solver would do that only once. */
static double umfpack_step(void) {
    static int rows[STENCIL * CELLS];
    static int columns[STENCIL * CELLS];
    static double entries[STENCIL * CELLS];
    static double right_side[CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
        const int x = cell % N;
        const int neighbours[] = {cell, cell - x + (x + 1) % N, cell - x + (x + N - 1) % N,
                                  (cell + N) % CELLS, (cell + CELLS - N) % CELLS};
        const double weights[] = {4.02, -1.0, -1.01, -1.0, -1.0};
        for (int k = 0; k < STENCIL; k++) {
            rows[STENCIL * cell + k] = cell;
            columns[STENCIL * cell + k] = neighbours[k];
            entries[STENCIL * cell + k] = weights[k];
        }
        right_side[cell] = sin(cell);
    }
    static int starts[CELLS + 1];
    static int indices[STENCIL * CELLS];
    static double values[STENCIL * CELLS];
    static double solution[CELLS];
    void *symbolic = NULL;
    void *numeric = NULL;
    int status = umfpack_di_triplet_to_col(CELLS, CELLS, STENCIL * CELLS, rows, columns, entries,
                                           starts, indices, values, NULL);
    status |= umfpack_di_symbolic(CELLS, CELLS, starts, indices, values, &symbolic, NULL, NULL);
    const double start = seconds();
    status |= umfpack_di_numeric(starts, indices, values, symbolic, &numeric, NULL, NULL);
    status |= umfpack_di_solve(UMFPACK_A, starts, indices, values, solution, right_side, numeric,
                               NULL, NULL);
    return status == UMFPACK_OK ? seconds() - start : NAN;
}

int main(int count, char **arguments) {
    if (count != 2) {
        fputs("usage: baselines fft|umfpack\n", stderr);
        return 2;
    }
    printf("%.9f\n", strcmp(arguments[1], "fft") == 0 ? fft_pair() : umfpack_step());
    return 0;
}
