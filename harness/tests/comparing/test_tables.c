/* How `machgate compare` matches the rows, columns, titles and text of two tables. */
#include "harness/comparing/pair.h"
#include "harness/tests/support.h"

SANDBOXED(tables);

Test(tables, compare_matches_rows_by_position) {
    put("a.csv", "y;x;u\n0,333333;1;5\n0,333333;0;4\n1;0;6\n");
    put("b.txt", "# x y u\n0 0.333333333333 4\n1 0.333333333333 5\n0 1 6\n");
    EXITS(0, "machgate compare a.csv b.txt");
    put("a.csv", "x,y,u\n0,0.34,4\n1,0.34,5\n0,1,6\n");
    EXITS(1, "machgate compare a.csv b.txt --atol 9");
    PRINTS("the positions differ");
    put("a.csv", "x,u\n0,4\n1,5\n2,6\n");
    EXITS(1, "machgate compare a.csv b.txt");
    PRINTS("no column \"y\"");
    put("a.csv", "2 7\n1 8\n");
    put("b.txt", "1 8\n2 7\n");
    EXITS(1, "machgate compare a.csv b.txt");
    EXITS(0, "machgate compare a.csv b.txt --position 1");
}

Test(tables, rows_that_share_a_position_are_matched_in_their_order) {
    put("a.csv", "x,u\n1,5\n0,1\n1,6\n");
    put("c.csv", "x,u\n0,1\n1,6\n1,5\n");
    put("d.csv", "x,u\n0,1\n1,5\n1,6\n");
    put("e.csv", "x,u\n0,1\n0,5\n1,6\n");
    EXITS(0, "machgate compare a.csv d.csv");
    EXITS(1, "machgate compare c.csv d.csv");
    EXITS(1, "machgate compare e.csv d.csv --atol 9");
    PRINTS("the positions differ");
}

Test(tables, a_body_that_moves_is_not_taken_for_a_place_in_silence) {
    put("a.csv", "time,z,force\n0,100.0001,1\n1,101,1\n");
    put("b.csv", "time,z,force\n0,100,1\n1,101,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    PRINTS("as in --position time");
    EXITS(1, "machgate compare a.csv b.csv --field z --field force");
    PRINTS("FAIL  z: ");
    EXITS(0, "machgate compare a.csv b.csv --strict --tolerance z:rtol=1e-5");
}

Test(tables, a_row_in_another_block_fails) {
    put("a", "x u\n# t = 1\n0 1\n1 2\n# t = 2\n2 3\n");
    put("b", "x u\n# t = 1\n0 1\n# t = 2\n1 2\n2 3\n");
    EXITS(1, "machgate compare a b");
    PRINTS("line 4 of the result is matched with line 5");
}

Test(tables, what_only_the_result_has_is_named) {
    put("a.csv", "time,heat,soot\n0,1,5\n");
    put("b.csv", "time,heat\n0,1\n");
    EXITS(0, "machgate compare a.csv b.csv");
    PRINTS("only the result has the column \"soot\"");
    EXITS(1, "machgate compare a.csv b.csv --strict");
    EXITS(0, "machgate compare a.csv b.csv --strict --ignore soot && machgate compare a.csv b.csv "
             "--strict --field heat");
    EXITS(2, "machgate compare a.csv b.csv --field soot");
}

Test(tables, an_index_that_differs_is_not_passed_over) {
    put("a.csv", ",x,u\n0,1,4\n1,0,3\n");
    put("b.csv", ",x,u\n0,0,3\n1,1,4\n");
    put("c.csv", ",x,u\n0,0,3\n95,1,4\n");
    put("d.csv", ",x,u\n0.5,0,3\n1,1,4\n");
    EXITS(0, "machgate compare a.csv b.csv --strict");
    EXITS(1, "machgate compare c.csv b.csv");
    PRINTS("FAIL  (index)");
    EXITS(1, "machgate compare d.csv b.csv");
}

Test(tables, units_and_numbers_in_a_title_count) {
    static const struct {
        const char *result;
        const char *reference;
        const char *options;
        int code;
    } TITLES[] = {{"x,u\nm,km/h\n", "x,u\nm,m/s\n", "", 1},
                  {"x,u\nm,km/h\n", "x,u\nm,m/s\n", "--field u", 1},
                  {"# x,u\n# m,K\n", "# x,u\n# m,C\n", "", 1},
                  {"# units: cm\nx,u\n", "# units: mm\nx,u\n", "", 1},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "", 1},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "--rtol 0.1 --strict", 0},
                  {"# Re = 101\nx,u\n", "# Re = 100\nx,u\n", "--ignore '#' --strict", 0},
                  {"x,u\n", "# Re = 100\nx,u\n", "", 1},
                  {"# time = 0.3\nx,u\n", "# time = 1\nx,u\n", "--atol 9", 1},
                  {"# new\n# Re = 100\nx,u\n", "# Re = 100\nx,u\n", "", 0},
                  {"# by one solver\nx,u\n", "# by another\nx,u\n", "--field u", 0},
                  {"# converged = no\nx,u\n", "# converged = yes\nx,u\n", "", 1},
                  {"# u in mm\nx,u\n", "# u in m\nx,u\n", "--field u", 1},
                  {"x,u\n", "# From Ghia, 1982\nx,u\nm,m/s\n", "", 0}};
    for (size_t i = 0; i < COUNT(TITLES); i++) {
        put("a.csv", "%s0,1\n1,2\n", TITLES[i].result);
        put("b.csv", "%s0,1\n1,2\n", TITLES[i].reference);
        EXITS(TITLES[i].code, "machgate compare a.csv b.csv %s", TITLES[i].options);
    }
    put("a.csv", "# new\nx,u\n0,1\n1,2\nthe solver has diverged here\n");
    put("b.csv", "x,u\n0,1\n1,2\n");
    EXITS(1, "machgate compare a.csv b.csv");
}

Test(tables, a_position_with_all_its_digits_is_held_to_the_tolerances) {
    put("a.csv", "id,x\n1,0.1234567890123456\n2,0.9876543210987654\n");
    put("b.csv", "id,x\n1,0.1234567890123456\n2,0.9876544210987654\n");
    put("c.csv", "id,x\n1,0.123457\n2,0.987654\n");
    EXITS(1, "machgate compare a.csv b.csv");
    PRINTS("a point has moved");
    EXITS(0, "machgate compare a.csv b.csv --rtol 1e-6 && machgate compare a.csv b.csv --position "
             "x && machgate compare c.csv b.csv");
}

Test(tables, rows_at_other_dates_do_not_match) {
    put("a.csv", "t,u\n1600000000,1\n");
    put("b.csv", "t,u\n1600000600,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "t,u\n1600000000.5,1\n1600000060.5,1\n");
    put("b.csv", "t,u\n1600000003.5,1\n1600000063.5,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "t,u\n0,1\n3333.33,1\n");
    put("b.csv", "t,u\n0,1\n3333.3333333333335,1\n");
    EXITS(0, "machgate compare a.csv b.csv");
}

Test(tables, columns_that_only_look_alike_differ) {
    put("a.csv", "time,T\n0,300.0002\n1,400\n");
    put("b.csv", "time,T\n0,300\n1,400\n");
    EXITS(1, "machgate compare a.csv b.csv --atol 1e-12");
    put("a.csv", "x,u\n0,1\n");
    put("b.csv", "x,u,U\n0,1,1\n");
    EXITS(1, "machgate compare a.csv b.csv");
    put("a.csv", "p q\nm s\n1 2\n");
    put("b.csv", "q p\nm s\n1 2\n");
    EXITS(1, "machgate compare a.csv b.csv");
}

Test(tables, skipped_lines_are_listed_and_compared) {
    put("a", "drag 9.5\n1 2 3\n");
    put("b", "drag 1.5\n1 2 3\n");
    EXITS(1, "machgate compare a b --out out");
    PRINTS("skipped lines differ: line 1 of the result is \"drag 9.5\", and line 1 of the "
           "reference is \"drag 1.5\"");
    HAS(contents("out/results.json"), "\"skipped_lines\"");
    EXITS(0, "machgate compare a b --strict --ignore '#' && machgate compare a a --strict");
    put("a", "drag 9.5\n1 2\n");
    put("b", "drag 1.5\n1 2\n");
    EXITS(1, "machgate compare a b --header none");
    PRINTS("result 9.5, reference 1.5");
    EXITS(1, "machgate compare a a --strict");
    PRINTS("a:1: it has a value for each column");
}

Test(tables, text_matches_equal_text_and_a_missing_value_only_a_missing_one) {
    static const struct {
        const char *result;
        const char *reference;
        int code;
    } CELLS[] = {{"PCG", "PCG", 0},
                 {"PCG", "GAMG", 1},
                 {"NA", "", 0},
                 {"N/A", "NA", 0},
                 {"NA", "0", 1},
                 {"1", "", 1},
                 {"nan", "nan", 1},
                 {"nan", "NA", 1},
                 {"NaNQ", "NaNQ", 1},
                 {"word", "1", 1},
                 {"word", "NA", 1},
                 {"****", "****", 2},
                 {"np.float64(nan)", "np.float64(nan)", 2},
                 {"resonance", "resonance", 0},
                 {"#NUM!", "#NUM!", 2},
                 {"1.0-2.0", "1.0-2.0", 2}};
    for (size_t i = 0; i < COUNT(CELLS); i++) {
        put("a", "x,u,v\n0,1,1\n1,%s,1\n", CELLS[i].result);
        put("b", "x,u,v\n0,1,1\n1,%s,1\n", CELLS[i].reference);
        EXITS(CELLS[i].code, "cat a b; machgate compare a b --atol 1e9");
    }
}

/* Lines that a table may have, in no sensible order. Each @ becomes a number. */
static const char *const PIECES[] = {"@ @",
                                     "@ @",
                                     "@ @",
                                     "@ @",
                                     "@ @ @",
                                     "@ @ @",
                                     "@",
                                     "@,@",
                                     "@,@",
                                     "@,@,@",
                                     ",@,@",
                                     "@;@",
                                     "@\t@",
                                     "@\t\t@",
                                     "x u",
                                     "x,u",
                                     "u x",
                                     "p q",
                                     "t a b",
                                     ",a,b",
                                     "x u v w",
                                     "# x u",
                                     "# reduced dt",
                                     "# t = @",
                                     "# @ @",
                                     "",
                                     "",
                                     "drag @",
                                     "@ mx",
                                     "@ dx",
                                     "Time = @",
                                     "NA NA",
                                     "NA,@",
                                     "@ PCG @",
                                     "inlet @",
                                     "@ (@ @)",
                                     "# t U",
                                     "m s",
                                     "-----",
                                     "VARIABLES = x u",
                                     "ZONE I=@",
                                     "ZONE F=BLOCK",
                                     "# 1:x 2:u @",
                                     "# 1: x",
                                     "# 2: u",
                                     "(\"a\" \"b\")",
                                     "Run @ of @",
                                     ","};

typedef struct {
    size_t pieces[12];
    size_t count;
    unsigned short seed[3]; /* of its numbers */
} Soup;

/* Returns how many numbers it has. Number `changed` is written larger. */
static size_t put_soup(const char *path, Soup soup, size_t changed) {
    Text text = {0};
    size_t numbers = 0;
    for (size_t line = 0; line < soup.count; line++) {
        for (const char *c = PIECES[soup.pieces[line]]; *c != '\0'; c++) {
            if (*c == '@') {
                const double value =
                    (double)(1 + nrand48(soup.seed) % 8) / (double)(1 + nrand48(soup.seed) % 2);
                text_add(&text, exact_numeral(value + (numbers++ == changed ? 1.0 : 0.0)).text);
            } else {
                text_add_bytes(&text, c, 1);
            }
        }
        text_add(&text, "\n");
    }
    put(path, "%s", text.data);
    text_free(&text);
    return numbers;
}

/* Whether the comparison passes, with no warning of a difference. */
static bool seem_the_same(const char *result, const char *reference) {
    Choice choice = {0};
    choice_expect_names(&choice);
    Pair *pair = pair_read(&choice, "pair", result, reference);
    pair_compare(pair);
    bool same = same_text(status_of(pair->entry), "passed");
    for (size_t i = 0; i < pair->warnings.count; i++) {
        same = same && strstr(pair->warnings.items[i], "differ") == NULL;
    }
    pair_free(pair);
    choice_free(&choice);
    return same;
}

/* A warning that the unchanged file has too does not count. */
Test(tables, in_any_file_that_is_accepted_a_change_of_any_number_fails_or_warns) {
    unsigned short seed[] = {11, 12, 13};
    size_t accepted = 0;
    for (int trial = 0; trial < 1000; trial++) {
        Soup soup = {.count = 1 + (size_t)nrand48(seed) % COUNT(soup.pieces),
                     .seed = {(unsigned short)trial, 1, 2}};
        for (size_t line = 0; line < soup.count; line++) {
            const bool repeat = line > 0 && nrand48(seed) % 2 == 0;
            soup.pieces[line] = repeat ? soup.pieces[(size_t)nrand48(seed) % line]
                                       : (size_t)nrand48(seed) % COUNT(PIECES);
        }
        const size_t numbers = put_soup("reference", soup, SIZE_MAX);
        if (!seem_the_same("reference", "reference")) {
            continue;
        }
        accepted++;
        for (size_t changed = 0; changed < numbers; changed++) {
            put_soup("result", soup, changed);
            cr_assert(!seem_the_same("result", "reference"),
                      "no difference is seen between\n%s\nand\n%s", contents("result"),
                      contents("reference"));
        }
    }
    cr_assert_gt(accepted, 300);
}
