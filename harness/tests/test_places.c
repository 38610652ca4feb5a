/* Positions, weights and cuts. */
#include "harness/tests/support.h"

#include <stdint.h>

SANDBOXED(places);

/* A case whose solver copies the table t.txt. */
static void put_copier(const char *more, const char *fields, const char *checks) {
    put_json("case.json",
             "{%s `time`: {`end`: 1}, `solver`: {`command`: [`cp`, `{case_dir}/t.txt`, `.`], "
             "`result`: {`file`: `t.txt`, `fields`: {%s}}}, `checks`: [%s]}",
             more, fields, checks);
}

static const char GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

static void put_survey(double shift) {
    put("t.txt", "x y u\n%.2f %.2f 1\n%.2f %.2f 2\n%.2f %.2f 3\n", 5e5 + shift, 4e6 + shift,
        5e5 + 3 + shift, 4e6 + 1 + shift, 5e5 + 1 + shift, 4e6 + 4 + shift);
}

Test(places, a_move_far_from_the_origin_is_a_move) {
    put_copier("", "", GOLDEN);
    put_survey(0.0);
    EXITS(0, "cp t.txt before.txt; machgate bless case.json --reason first");
    static const double SHIFTS[] = {10.0, 3.0, 0.5};
    for (size_t i = 0; i < COUNT(SHIFTS); i++) {
        put_survey(SHIFTS[i]);
        EXITS(1, "machgate compare t.txt before.txt");
        PRINTS("the positions differ");
        EXITS(1, "machgate run case.json");
        PRINTS("the positions differ");
    }
    static const char *const MOVES[][2] = {
        {"500000 4000000 1\n500003 4000000 2",
         "500000 4000010 1\n500003 4000010 2"}, /* across a line */
        {"500000.25 4000000.25 1\n501000.25 4000000.25 2",
         "500004.25 4000008.25 1\n501004.25 4000008.25 2"},
        {"500000 4000000 1", "500001 4000000 1"},
        {"1e-12 0 1\n1e-11 0 1\n1 0 1", "5e-12 0 1\n1e-11 0 1\n1 0 1"},
        {"1000000 0 1\n1001000 0 1", "1000000 0 1\n1001006 0 1"}};
    for (size_t i = 0; i < COUNT(MOVES); i++) {
        put("a.txt", "x y u\n%s\n", MOVES[i][0]);
        put("b.txt", "x y u\n%s\n", MOVES[i][1]);
        EXITS(1, "cat b.txt; machgate compare b.txt a.txt");
    }
}

Test(places, a_slight_move_that_sorts_the_rows_differently_is_none) {
    put_copier("", "", GOLDEN);
    put("t.txt", "x y u\n0 0.5 1\n1 0.5 2\n0.3 0.9 3\n");
    EXITS(0, "cp t.txt before.txt; machgate bless case.json --reason first");
    put("t.txt", "x y u\n0 0.5000000001 1\n1 0.5 2\n0.3 0.9 3\n");
    EXITS(0, "machgate compare t.txt before.txt && machgate run case.json && machgate bless "
             "case.json --reason again");
    PRINTS("u moves by 0");
    put_copier("`grid`: {`x`: {`range`: [0, 2], `cells`: 2}, `y`: {`range`: [0, 2], `cells`: 2}},",
               "", "{`kind`: `expect`, `field`: `u`, `min`: 0}");
    put("t.txt", "x y u\n0.5 0.5000000001 1\n1.5 0.5 2\n0.5 1.5 3\n1.5 1.5 4\n");
    EXITS(0, "machgate run case.json");
}

typedef struct {
    size_t dimensions;
    double origin;
    double unit;
    unsigned short seed[3];
} Cloud;

enum { CLOUD_POINTS = 60 };

/* Each point is in a cell of its own of a lattice, so no two are nearer than half a unit. */
static void put_cloud(const char *path, Cloud cloud, size_t stride, double noise, size_t moved) {
    double at[CLOUD_POINTS][3];
    for (size_t i = 0; i < CLOUD_POINTS; i++) {
        const size_t cell[] = {cloud.dimensions == 1 ? i : i % 5,
                               cloud.dimensions == 2 ? i / 5 : i / 5 % 4, i / 20};
        for (size_t a = 0; a < 3; a++) {
            const double jitter =
                0.25 * (double)(nrand48(cloud.seed) % 3) + noise * (erand48(cloud.seed) - 0.5);
            at[i][a] = cloud.origin +
                       cloud.unit * ((double)cell[a] + jitter + (i == moved && a == 0 ? 0.3 : 0.0));
        }
    }
    Text text = {0};
    text_printf(&text, "%.*su\n", 2 * (int)cloud.dimensions, "x y z ");
    for (size_t row = 0; row < CLOUD_POINTS; row++) {
        for (size_t a = 0; a < cloud.dimensions; a++) {
            text_printf(&text, "%.17g ", at[row * stride % CLOUD_POINTS][a]);
        }
        text_printf(&text, "%zu\n", row * stride % CLOUD_POINTS);
    }
    put(path, "%s", text.data);
    text_free(&text);
}

Test(places, a_cloud_matches_itself_in_any_order_and_anywhere_but_not_with_a_point_moved) {
    unsigned short seed[] = {21, 22, 23};
    for (size_t trial = 0; trial < 24; trial++) {
        const double unit = pow(10.0, (double)(nrand48(seed) % 17) - 8.0) * (1.0 + erand48(seed));
        const Cloud cloud = {1 + trial % 3,
                             unit * pow(10.0, floor((double)trial / 3.0)),
                             unit,
                             {(unsigned short)trial, 5, 6}};
        put_cloud("a", cloud, 1, 0.0, SIZE_MAX);
        put_cloud("b", cloud, 7, 1e-5, SIZE_MAX);
        put_cloud("c", cloud, 11, 0.0, (size_t)nrand48(seed) % CLOUD_POINTS);
        EXITS(1, "machgate compare b a || exit 9; machgate compare c a");
        PRINTS("the positions differ");
    }
}

Test(places, six_digits_still_match_along_a_thin_layer) {
    EXITS(0, "for digits in 6 17; do awk -v f=\"%%.${digits}g\" 'BEGIN { print \"x y u\"; for (i = "
             "1; i < 6; i++) for (j = 1; j < 6 + i; j++) "
             "printf f \" \" f \" %%d\\n\", i / 3, j * 1e-6 / 7, 9 * i + j }' > $digits.txt; done; "
             "machgate compare 6.txt 17.txt && machgate compare 17.txt 6.txt");
}

Test(places, rows_must_be_in_the_cells_of_a_grid_far_from_the_origin) {
    put_copier("`grid`: {`x`: {`range`: [4e6, 4000002], `cells`: 2}},", "",
               "{`kind`: `expect`, `field`: `u`, `min`: 0}");
    put("t.txt", "x u\n4000000.5 1\n4000001.5 1\n");
    EXITS(0, "machgate run case.json");
    put("t.txt", "x u\n4000010.5 1\n4000011.5 1\n");
    EXITS(1, "machgate run case.json");
    PRINTS("do not fit the case's grid");
}

Test(places, uneven_rows_without_volumes_are_a_warning_where_weights_count) {
    put("t.txt", "x u dx\n0.125 1 0.25\n0.375 0 0.25\n0.75 0 0.5\n");
    static const char *const NORMS[] = {"mean", "l1", "l2", "linf", "min", "max"};
    for (size_t i = 0; i < COUNT(NORMS); i++) {
        char *check =
            formatted("{`kind`: `expect`, `field`: `u`, `norm`: `%s`, `min`: 0}", NORMS[i]);
        put_copier("", "", check);
        EXITS(0, "machgate run case.json");
        cr_assert_eq(strstr(printed(), "unevenly spaced") != NULL, i < 3, "%s", printed());
        free(check);
    }
    put_copier("", "`volume`: `dx`",
               "{`kind`: `expect`, `field`: `u`, `norm`: `mean`, `value`: 0.25, `atol`: 0}");
    EXITS(0, "machgate run case.json --strict");
    put("t.txt", "x u\n100.167 1\n100.5 0\n100.833 0\n");
    put_copier("", "", "{`kind`: `expect`, `field`: `u`, `min`: 0}");
    EXITS(0, "machgate run case.json --strict");
}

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
Test(places, a_cut_honours_walls) {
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

Test(places, a_cut_honours_solids) {
    NEAR(cut_of(0, "u", "`x`: 0.75", "linf", "x > 0.75"), 0.0, 0.0);
    NEAR(cut_of(0, "u", "`x`: 0.7", "max", "x > 0.75"), 0.2 * 1.5, 1e-14);
    NEAR(cut_of(0, "rho", "`x`: 0.75", "min", "x > 0.75"), 2.125, 1e-14);
    cut_of(1, "rho", "`x`: 0.8", "min", "x > 0.75");
    PRINTS("no point of rho is in the region or the fluid");
}

Test(places, a_cut_honours_periods) {
    NEAR(cut_of(0, "rho", "`y`: 0", "min", "0"), 3.125, 1e-14);
    NEAR(cut_of(0, "rho", "`y`: 1", "min", "0"), 3.125, 1e-14);
    NEAR(cut_of(0, "v", "`y`: 1", "max", "0"), cut_of(0, "v", "`y`: 0", "max", "0"), 0.0);
    NEAR(cut_of(0, "v", "`y`: 0.875", "max", "0"), 4.0, 1e-14);
}

Test(places, a_cut_outside_is_an_error) {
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

Test(places, a_table_is_cut_beyond_its_points_only_by_the_grid) {
    static const char CHECK[] =
        "{`kind`: `expect`, `field`: `u`, `cut`: {`x`: 0.125}, `norm`: `max`, `min`: -9}";
    put("t.txt", "x u\n0.25 2\n0.75 6\n");
    put_copier("", "", CHECK);
    EXITS(1, "machgate run case.json");
    PRINTS("nothing is extrapolated");
    put_copier("`grid`: {`x`: {`range`: [0, 1], `cells`: 2}},", "", CHECK);
    EXITS(0, "machgate run case.json");
    NEAR(measured(0, 0), 3.0, 0.0);
    put_copier("`grid`: {`x`: {`range`: [0, 1], `cells`: 2, `boundary`: `wall`}},", "",
               CHECK);
    EXITS(1, "machgate run case.json");
    PRINTS("a velocity of 0 that the solver did not give");
    EXITS(0, "sed -i '1s/^{/{\"accept\": \"wall_at_rest\", /' case.json; machgate run case.json");
    NEAR(measured(0, 0), 1.0, 0.0);
}

Test(places, a_finer_run_is_not_extrapolated_to_a_coarser_one) {
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1",
               "{`kind`: `convergence`, `field`: `u`, `against`: `self`, `order`: [0.8, 1.2]}",
               .u = "x + 1/n", .then = "[ $n = 8 ] || sed -i \"$((n / 2 + 2)),\\$d\" result.txt");
    PRINTS("does not reach a coarser run's point at x = 0.5625");
}

Test(places, a_picture_has_the_pixels_that_its_thinnest_cell_needs) {
    put_json("case.json",
             "{`parameters`: {`eps`: 1, `gamma`: 2, `n`: [4, 64]}, `time`: {`end`: 1e-6},"
             " `grid`: {`x`: {`range`: [0, 1], `cells`: `n`, `boundary`: `wall`, `stretch`: `s^2`},"
             " `y`: {`range`: [0, 1], `cells`: 5, `boundary`: `wall`}},"
             " `initial`: {`rho`: `1 + x`, `u`: 0, `v`: 0},"
             " `checks`: [{`kind`: `expect`, `field`: `rho`, `norm`: `max`, `max`: 2}]}");
    EXITS(0, "machgate run case.json");
    const cJSON *figure = json_first(json_get(check_number_of(0), "figures"));
    const cJSON *panel = json_first(json_get(figure, "panels"));
    cr_assert(json_value(json_get(json_get(panel, "x"), "pixels")) == 3 * 16);
    cr_assert(json_value(json_get(json_get(panel, "y"), "pixels")) == 5);
    cr_assert(json_value(json_get(json_get(panel->next, "x"), "pixels")) == 256);
}
