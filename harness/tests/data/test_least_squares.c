/* Linear least squares, on fits whose answers are known. */
#include "harness/data/numerics/least_squares.h"
#include "harness/tests/support.h"

enum { POINTS = 4 };
static const double ONE[POINTS] = {1, 1, 1, 1};
static const double X[POINTS] = {0, 1, 2, 3};
static const double ROUND_OFF = 1e-13; /* of a few dozen operations on numbers below 30 */

/* By hand: Sxx = 5, Sxy = 11 and Syy = 26, about the means 1.5 and 4. */
Test(least_squares, a_line_has_the_textbook_coefficients_and_sums_of_squares) {
    double room[2 * POINTS];
    LeastSquares fit = {.points = POINTS, .q = room};
    cr_assert(least_squares_add(&fit, ONE, 0.0) && least_squares_add(&fit, X, 0.0));
    double values[POINTS] = {1, 3, 4, 8};
    double line[2];
    const SumsOfSquares squares = least_squares_solve(&fit, values, line);
    NEAR(line[0], 0.7, ROUND_OFF);
    NEAR(line[1], 2.2, ROUND_OFF);
    NEAR(squares.explained, 24.2, ROUND_OFF);
    NEAR(squares.left, 1.8, ROUND_OFF);
    NEAR(values[2], -1.1, ROUND_OFF);
}

Test(least_squares, a_term_that_says_nothing_new_is_left_out_and_does_no_harm) {
    static const double SHIFTED[POINTS] = {5, 6, 7, 8};
    static const double UNKNOWN[POINTS] = {0, NAN, 0, 0};
    static const double SQUARE[POINTS] = {0, 1, 4, 9};
    double room[3 * POINTS];
    LeastSquares fit = {.points = POINTS, .q = room};
    cr_assert(least_squares_add(&fit, ONE, ROUND_OFF) && least_squares_add(&fit, X, ROUND_OFF));
    cr_assert_not(least_squares_add(&fit, SHIFTED, ROUND_OFF));
    cr_assert_not(least_squares_add(&fit, UNKNOWN, ROUND_OFF));
    cr_assert(least_squares_add(&fit, SQUARE, ROUND_OFF));
    double values[POINTS] = {1, 2, 9, 22}; /* 1 − 2x + 3x² */
    double parabola[3];
    least_squares_solve(&fit, values, parabola);
    NEAR(parabola[0], 1.0, ROUND_OFF);
    NEAR(parabola[1], -2.0, ROUND_OFF);
    NEAR(parabola[2], 3.0, ROUND_OFF);
}
