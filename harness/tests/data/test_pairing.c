/* Which points of two results are the same points. */
#include "harness/tests/support.h"

#include <stdint.h>

SANDBOXED(pairing);

static const char GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

static void put_survey(double shift) {
    put("t.txt", "x y u\n%.2f %.2f 1\n%.2f %.2f 2\n%.2f %.2f 3\n", 5e5 + shift, 4e6 + shift,
        5e5 + 3 + shift, 4e6 + 1 + shift, 5e5 + 1 + shift, 4e6 + 4 + shift);
}

Test(pairing, a_move_far_from_the_origin_is_a_move) {
    write_table_case("", "", GOLDEN);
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

Test(pairing, a_slight_move_that_sorts_the_rows_differently_is_none) {
    write_table_case("", "", GOLDEN);
    put("t.txt", "x y u\n0 0.5 1\n1 0.5 2\n0.3 0.9 3\n");
    EXITS(0, "cp t.txt before.txt; machgate bless case.json --reason first");
    put("t.txt", "x y u\n0 0.5000000001 1\n1 0.5 2\n0.3 0.9 3\n");
    EXITS(0, "machgate compare t.txt before.txt && machgate run case.json && machgate bless "
             "case.json --reason again");
    PRINTS("u moves by 0");
    write_table_case(
        "`grid`: {`x`: {`range`: [0, 2], `cells`: 2}, `y`: {`range`: [0, 2], `cells`: 2}},", "",
        "{`kind`: `expect`, `field`: `u`, `min`: 0}");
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

Test(pairing, a_cloud_matches_itself_in_any_order_and_anywhere_but_not_with_a_point_moved) {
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

Test(pairing, six_digits_still_match_along_a_thin_layer) {
    EXITS(0, "for digits in 6 17; do awk -v f=\"%%.${digits}g\" 'BEGIN { print \"x y u\"; for (i = "
             "1; i < 6; i++) for (j = 1; j < 6 + i; j++) "
             "printf f \" \" f \" %%d\\n\", i / 3, j * 1e-6 / 7, 9 * i + j }' > $digits.txt; done; "
             "machgate compare 6.txt 17.txt && machgate compare 17.txt 6.txt");
}
