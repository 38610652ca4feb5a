/* Cuts through a field, at walls, solids and periodic ends. */
#include "harness/tests/support.h"

SANDBOXED(cuts);

/* The norm of a cut of the initial state, on 4 x 4 cells with walls along x. */
static double cut_of(int code, const char *field, const char *cut, const char *norm,
                     const char *solid) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: 1, `gamma`: 1.4}, `time`: {`end`: 1e-3}, `grid`: {`solid`: `%s`,"
        "`x`: {`range`: [0, 1], `cells`: 4, `boundary`: `wall`}, `y`: {`range`: [0, 1], `cells`: "
        "4}},"
        "`initial`: {`rho`: `1 + x + 4*y`, `u`: `1 + x`, `v`: `1 + 8*y*(y > 0.125 && y < 0.875)`, "
        "`quadrature`: 1},"
        "`checks`: [{`kind`: `expect`, `at`: 0, `field`: `%s`, `cut`: {%s}, `norm`: `%s`, `min`: "
        "-1e9}]}",
        solid, field, cut, norm);
    EXITS(code, "machgate run case.json");
    return measured(0, 0);
}

/* The tolerances are the rounding of a few sums. */
Test(cuts, a_cut_honours_walls) {
    NEAR(cut_of(0, "u", "`x`: 0", "linf", "0"), 0.0, 0.0);
    NEAR(cut_of(0, "u", "`x`: 1", "linf", "0"), 0.0, 0.0);
    NEAR(cut_of(0, "momentum_x", "`x`: 1", "linf", "0"), 0.0, 0.0);
    NEAR(cut_of(0, "u", "`x`: 0.05", "max", "0"), 0.2 * 1.25, 1e-14);
    NEAR(cut_of(0, "u", "`x`: 0.95", "max", "0"), 0.2 * 1.75, 1e-14);
    NEAR(cut_of(0, "rho", "`x`: 0", "min", "0"), 1.625, 1e-14);
    NEAR(cut_of(0, "rho", "`x`: 1", "min", "0"), 2.375, 1e-14);
    cut_of(1, "vorticity", "`x`: 0.1", "linf", "0");
    STATUS(0, "error");
}

Test(cuts, a_cut_honours_solids) {
    NEAR(cut_of(0, "u", "`x`: 0.75", "linf", "x > 0.75"), 0.0, 0.0);
    NEAR(cut_of(0, "u", "`x`: 0.7", "max", "x > 0.75"), 0.2 * 1.5, 1e-14);
    NEAR(cut_of(0, "rho", "`x`: 0.75", "min", "x > 0.75"), 2.125, 1e-14);
    cut_of(1, "rho", "`x`: 0.8", "min", "x > 0.75");
    PRINTS("no point of rho is in the region or the fluid");
}

Test(cuts, a_cut_honours_periods) {
    NEAR(cut_of(0, "rho", "`y`: 0", "min", "0"), 3.125, 1e-14);
    NEAR(cut_of(0, "rho", "`y`: 1", "min", "0"), 3.125, 1e-14);
    NEAR(cut_of(0, "v", "`y`: 1", "max", "0"), cut_of(0, "v", "`y`: 0", "max", "0"), 0.0);
    NEAR(cut_of(0, "v", "`y`: 0.875", "max", "0"), 4.0, 1e-14);
}

Test(cuts, a_cut_outside_is_an_error) {
    static const char *const CUTS[][2] = {{"u", "`x`: 1.02"},
                                          {"u", "`x`: -0.02"},
                                          {"rho", "`x`: 1.02"},
                                          {"v", "`y`: -0.02"},
                                          {"rho", "`y`: 1.02"}};
    for (size_t i = 0; i < COUNT(CUTS); i++) {
        cut_of(1, CUTS[i][0], CUTS[i][1], "l2", "0");
        STATUS(0, "error");
        PRINTS("lies outside the domain, from 0 to 1");
    }
}

Test(cuts, a_table_is_cut_beyond_its_points_only_by_the_grid) {
    static const char CHECK[] =
        "{`kind`: `expect`, `field`: `u`, `cut`: {`x`: 0.125}, `norm`: `max`, `min`: -9}";
    put("t.txt", "x u\n0.25 2\n0.75 6\n");
    write_table_case("", "", CHECK);
    EXITS(1, "machgate run case.json");
    PRINTS("nothing is extrapolated");
    write_table_case("`grid`: {`x`: {`range`: [0, 1], `cells`: 2}},", "", CHECK);
    EXITS(0, "machgate run case.json");
    NEAR(measured(0, 0), 3.0, 0.0);
    write_table_case("`grid`: {`x`: {`range`: [0, 1], `cells`: 2, `boundary`: `wall`}},", "",
                     CHECK);
    EXITS(1, "machgate run case.json");
    PRINTS("a velocity of 0 that the solver did not give");
    EXITS(0, "sed -i '1s/^{/{\"accept\": \"wall_at_rest\", /' case.json; machgate run case.json");
    NEAR(measured(0, 0), 1.0, 0.0);
}
