/* The words for where a difference sits. */
#include "harness/data/numerics/site.h"
#include "harness/tests/support.h"

enum { SIDE = 40, POINTS = SIDE * SIDE };

static Place site_of(double (*error_at)(size_t i, size_t j), unsigned periodic) {
    AUTO(arena_free) Arena arena = {0};
    double centres[SIDE];
    double edges[SIDE + 1] = {0.0};
    for (size_t i = 0; i < SIDE; i++) {
        centres[i] = ((double)i + 0.5) / SIDE;
        edges[i + 1] = ((double)i + 1.0) / SIDE;
    }
    Support lattice = lattice_begin(2);
    lattice_set_axis(&lattice, 0, SIDE, centres, edges);
    lattice_set_axis(&lattice, 1, SIDE, centres, edges);
    const Support *on = support_uniform(&arena, lattice, 1.0 / POINTS);
    double *values = TAKE(&arena, double, POINTS);
    for (size_t point = 0; point < POINTS; point++) {
        values[point] = error_at(point % SIDE, point / SIDE);
    }
    return error_site(field_of(&(Component){"u", on, values}),
                      field_of(&(Component){"u", on, TAKE(&arena, double, POINTS)}), periodic);
}

static double in_the_first_column(size_t i, size_t j) {
    return i == 0 && j < SIDE;
}

static double fading_from_the_first_column(size_t i, size_t j) {
    return j > 10 && j < 30 ? exp(-(double)i / 8.0) : 0.0;
}

static double in_a_corner(size_t i, size_t j) {
    return i == 0 && j == SIDE - 1;
}

static double in_the_middle_rows(size_t i, size_t j) {
    return i < SIDE && (j == 19 || j == 20);
}

Test(site, names_a_wall_a_seam_a_corner_and_a_cut) {
    cr_assert_str_eq(site_of(in_the_first_column, 0).text, "at the boundary at low x");
    cr_assert_str_eq(site_of(in_the_first_column, 1).text, "at the periodic seam of x");
    cr_assert_str_eq(site_of(in_a_corner, 0).text, "in the corner at low x and high y");
    cr_assert_str_eq(site_of(in_the_middle_rows, 0).text,
                     "at y = 0.5, where ranks' pieces of equal size would meet");
}

Test(site, an_error_that_is_largest_in_the_first_column_is_not_in_the_interior) {
    cr_assert_str_eq(site_of(fading_from_the_first_column, 0).text,
                     "in a part of the domain, and is largest at the boundary at low x");
}
