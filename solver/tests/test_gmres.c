/* GMRES on small dense systems, where theory says what each iteration must reach. */
#include "solver/tests/problems.h"

enum { MOST = 100 };

typedef struct {
    size_t size;
    double matrix[MOST][MOST];
    bool by_diagonal; /* precondition with it */
    size_t products;
    size_t failing_product; /* before which the preconditioner has no memory, from 1; or 0 */
    double right_side[MOST];
    double solution[MOST];
    size_t iterations;
} Dense;

static Dense dense;

static void multiply(void *context, const double *vector, double *product) {
    Dense *d = context;
    d->products++;
    for (size_t i = 0; i < d->size; i++) {
        product[i] = 0.0;
        for (size_t j = 0; j < d->size; j++) {
            product[i] += d->matrix[i][j] * vector[j];
        }
    }
}

static bool precondition(void *context, const double *vector, double *result) {
    const Dense *d = context;
    for (size_t i = 0; i < d->size; i++) {
        result[i] = vector[i] / (d->by_diagonal ? d->matrix[i][i] : 1.0);
    }
    return d->products + 1 != d->failing_product;
}

/* The diagonal takes `values` values from 3 up, and the rest is unsymmetric and at most `clutter`.
 */
static void make_system(size_t size, size_t values, double clutter) {
    dense = (Dense){.size = size};
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++) {
            dense.matrix[i][j] = clutter * sin((double)(1 + i * i + 3 * j * j + i * j));
        }
        dense.matrix[i][i] = (double)(3 + i % values);
        dense.right_side[i] = 50.0 * cos((double)(i * i));
    }
}

static machgate_status solve(double reduction) {
    Gmres *gmres = mg_gmres_create(dense.size);
    const LinearSystem system = {&dense, multiply, precondition};
    machgate_status status = MACHGATE_OK;
    for (size_t again = 0; again < 2; again++) { /* what one solve leaves must not reach the next */
        dense.products = 0;
        dense.iterations = MOST;
        status = mg_gmres_solve(gmres, &system, dense.right_side, reduction, dense.solution,
                                &dense.iterations);
        cr_assert_eq(dense.iterations, dense.products);
    }
    mg_gmres_destroy(gmres);
    return status;
}

/* ‖b − Ax‖/‖b‖ */
static double part_left(void) {
    double product[MOST];
    multiply(&dense, dense.solution, product);
    double left = 0.0;
    double whole = 0.0;
    for (size_t i = 0; i < dense.size; i++) {
        left = hypot(left, dense.right_side[i] - product[i]);
        whole = hypot(whole, dense.right_side[i]);
    }
    return left / whole;
}

/* These matrices have condition numbers near 10, so this is some hundred roundings. */
static const double EXACT = 1e-13;

Test(gmres, a_solve_is_exact_after_as_many_iterations_as_there_are_eigenvalues) {
    for (size_t n = 1; n <= 8; n++) {
        make_system(n, n, 1.0);
        cr_assert_eq(solve(EXACT), MACHGATE_OK);
        cr_assert(dense.iterations == n && part_left() <= EXACT, "size %zu", n);
        make_system(20, n, 0.0);
        cr_assert_eq(solve(EXACT), MACHGATE_OK);
        cr_assert(dense.iterations == n && part_left() <= EXACT, "%zu eigenvalues", n);
        dense.by_diagonal = true;
        cr_assert_eq(solve(EXACT), MACHGATE_OK);
        cr_assert(dense.iterations == 1 && part_left() <= EXACT);
    }
}

/* Asked for just more or just less than k iterations leave, it takes k or k + 1. The margin is far
 * above the rounding of a residual of 1e-5, and far below what an iteration gains. */
Test(gmres, a_solve_stops_at_the_first_iteration_that_reaches_the_reduction) {
    make_system(20, 7, 0.5);
    double left = 1.0;
    for (size_t k = 1; k <= 8; k++) {
        cr_assert_eq(solve(left * (1.0 - 1e-6)), MACHGATE_OK);
        cr_assert(dense.iterations == k && part_left() < left);
        left = part_left();
        cr_assert_eq(solve(left * (1.0 + 1e-6)), MACHGATE_OK);
        cr_assert_eq(dense.iterations, k);
    }
}

Test(gmres, hard_systems_end_with_a_true_status) {
    /* With a cyclic shift added, no space smaller than the whole holds the solution. */
    make_system(MOST, 1, 0.0);
    for (size_t i = 0; i < MOST; i++) {
        dense.matrix[(i + 1) % MOST][i] = 2.9;
    }
    cr_assert_eq(solve(EXACT), MACHGATE_OK);
    cr_assert(dense.iterations < MOST && part_left() > EXACT && part_left() < 0.5);

    make_system(6, 6, 1.0);
    dense.failing_product = 3;
    cr_assert(solve(EXACT) == MACHGATE_NO_MEMORY && dense.iterations == 2);

    make_system(6, 6, 1.0);
    dense.right_side[2] = 1e200; /* its square overflows */
    cr_assert_eq(solve(EXACT), MACHGATE_GAVE_UP);
    dense.right_side[2] = NAN;
    cr_assert_eq(solve(EXACT), MACHGATE_GAVE_UP);

    memset(dense.right_side, 0, sizeof dense.right_side);
    dense.solution[0] = dense.solution[5] = 1.0;
    cr_assert(solve(EXACT) == MACHGATE_OK && dense.iterations == 0);
    cr_assert(largest_gap(dense.solution, NULL, 6) == 0.0);
}
