/* Tables as solvers write them, through `machgate compare`. */
#include "harness/comparing/pair.h"
#include "harness/tests/support.h"

SANDBOXED(tables);

/* The last @ of each stands for a number in the column that is named beside it. */
static const char *const FORMS[][2] = {
    {"\"rfile\"\n\"Time Step\" \"out etc..\"\n(\"Time Step\" \"out\" \"in\")\n0 4 50\n1 @ 60\n",
     "out"},
    {"(title \"U\")\n(labels \"Position\" \"Speed\")\n\n((xy/key/label \"a\")\n0\t1\n1\t@\n)\n",
     "Speed"},
    {"# history\n# [1]=time   [2]=dt   [3]=mass\n0 0.1 1\n1 0.1 @\n", "mass"},
    {"# x [m]  speed [m/s]\n0 1\n1 @\n", "speed [m/s]"},
    {"p q\n[m] [s]\n0 1\n1 @\n", "q"},
    {"#step  total mass  kinetic energy\n0 1 2\n1 @ 3\n", "total mass"},
    {"TITLE = \"a\"\nVARIABLES = \"x\", \"y\",\n\"p\"\nZONE T=\"1\"\n I=2, J=1, "
     "DATAPACKING=POINT\n DT=(SINGLE SINGLE SINGLE)\n0 0 1\n1 0 @\n",
     "p"},
    {"variables=x,p\nzone t=\"a\"\n0, 1\n1, 2\nzone t=\"b\", i=2\n1, @\n2, 4\n", "p"},
    {"VARIABLES = x p q\nZONE I=3, F=BLOCK\n0 1 2\n1 2\n@\n7 8 9\nZONE I=1, F=POINT\n3 4 5\n", "p"},
    {"VARIABLES = x a b c d\n0 1 2\n3 4\n1 1 2\n@ 4\n", "c"},
    {"# 1: Time (hours)\n# 2: Mass\n# 3: Heat\n0 1 2\n1 @ 3\n", "Mass"},
    {"# column 1 = time\n# column 2 = total mass\n0 1\n1 @\n", "total mass"},
    {"# t = 0\n# x u\n0 1\n1 2\n\n\n# t = 1\n# x u\n0 @\n1 4\n", "u"},
    {"Block 1\nx u\n0 1\n1 2\nBlock 2\nx u\n0 @\n1 4\n", "u"},
    {"x u v\n0 1 2\nv x u\n@ 1 3\n", "v"},
    {"x u\nm s\n0 1\nx u\nm s\n0 @\n", "u"},
    {"# 1. a remark\n# 2. another\nx u\n0 1\n1 @\n", "u"},
    {"# Probe 0 (0 0 0)\n# Probe 1 (1 0 0)\n# Time 0 1\n0 1 9\n1 1 @\n", "probe_1"},
    {"# Probe 0 1\n# Time\n0 (1 2 3) (4 5 6)\n1 (1 2 3) (@ 5 6)\n", "probe_1_x"},
    {"VARIABLES = \\\n\"Iter\",\"CD\"\n0,0.3\n1,@\n", "CD"},
    {"VARIABLES = X P\nDATASETAUXDATA Common.Time=\"0.5\"\nZONE I=3, DATAPACKING=BLOCK\n0 1 2\n5 @ "
     "7\n",
     "P"},
    {"3 0.25\n0 1 2\n0.5 @ 2\n1 1 2\n", "2"},
    {"+------+------+\n| time    | avg    |\n+------+------+\n|   0 |   @ |\n+------+------+\n",
     "avg"},
    {"Time = 0.5\nx u v\n0 1 2\nTime = 1\n0 @ 3\n", "u"},
    {"# Time forces(pressure viscous)\tmoments(pressure viscous)\n1 \t((1 2 3) (4 @ 6)) ((1 2 3) "
     "(4 5 6))\n",
     "forces_viscous_y"},
    {"# Time\t(total_x total_y total_z)\t(p_x p_y p_z)\n1\t(1 2 3)\t(4 5 @)\n", "p_z"},
    {"# Time S\n1 (1 2 3 4 @ 6)\n2 (1 2 3 4 5 6)\n", "S_4"},
    {"# Probe 0 (0 0 0)\n# Time\n0.1 (1 2 3)\n0.2 (1 @ 3)\n", "3"},
    {"t,U\n0,\"[1.0, 2.0]\"\n1,\"[3.0, @]\"\n", "U_y"},
    {"# Time\tsolver\tinitial\tconverged\n1\tPCG\t5.5\tfalse\n2\tPCG\t@\ttrue\n", "initial"},
    {"patch,flux\n\"in, left\",1\nn=8,2\n\"a \"\"b\"\"\",@\n", "flux"},
    {"time,heat\n2024-01-01 12:00,1\n2024-01-01 13:00,@\n", "heat"},
    {"# Time p T\n0 N/A N/A\n1 @ NA\n", "p"},
    {"x,a,b\n0,,\n1,@,\n2,,3\n", "a"},
    {"x\ta\tb\n0\t\t1\n1\t@\t2\n", "a"},
    {",depth,speed\n0,1.5,4\n1,2.5,@\n", "speed"},
    {"\"depth\" \"speed\"\n\"1\" 1.5 4\n\"2\" 2.5 @\n", "speed"},
    {"   depth  speed\n0    1.5      4\n1    2.5      @\n", "speed"},
    {"time,heat\n0,1\n1,2\n1,@\n0.5,2\n1,3\n", "heat"},
    {"1 patch\n2 mx\n0.5 dx\n\n1 2\n3 4\n\n2 patch\n1 mx\n0.25 dx\n\n5 @\n", "2"},
    {"64 nx\n1.4 ! gamma\nx u\n0 1\n1 @\n", "u"},
    {"t a b c d\n0 1 2\n3 4\n1 1 2\n3 @\n", "d"},
    {"t a b\nc d\n0 1 2\n3 4\n1 1 2\n@ 4\n", "c"},
    {"0 1 2\n3 4 5\n6\n1 1 2\n3 4 5\n@\n", "7"},
    {"x y a b\n0 0\n1 2\n1 0\n3 @\n", "b"},
    {"x a b c\n0 3*1.5\n1 2*0 @\n", "c"},
    {"3\n0 1\n1 @\n2 3\n", "2"},
    {"| x | u |\n|---|---|\n| 0 | 1 |\n| 1 | @ |\n", "u"},
    {"# from a run\n@ title \"E\"\n0 1\n1 @\n&\n", "2"},
    {"# generated data\na,b\n0,1\n1,@\n", "b"},
    {"x,u,u\n0,1,2\n1,2,@\n", "u (2)"},
    {"drag = @\nlift = 2\n", "3"},
};

static void put_form(const char *path, const char *form, const char *number) {
    const char *at = strrchr(form, '@');
    put(path, "%.*s%s%s", (int)(at - form), form, number, at + 1);
}

Test(tables, each_form_is_read_and_a_change_is_found_in_the_right_column) {
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        put_form("reference", FORMS[i][0], "4.25");
        put_form("near", FORMS[i][0], "4.2500001");
        put_form("far", FORMS[i][0], "7.75");
        EXITS(1, "cat far; machgate compare near reference --rtol 1e-6 --strict || exit 9; "
                 "machgate compare far reference --rtol 1e-6");
        char *failure = formatted("\nFAIL  %s: ", FORMS[i][1]);
        PRINTS(failure);
        PRINTS("result 7.75, reference 4.25");
        PRINTS(" 1 failed");
        free(failure);
    }
}

Test(tables, a_comment_between_rows_is_not_their_header) {
    put("a", "0 nan\n0.25 99\n# reduced dt\n0.5 1\n1 2\n");
    EXITS(1, "machgate compare a a");
    PRINTS("line 1: result NaN");
    PRINTS("skipped line 3: # reduced dt");
    put_json("case.json",
             "{`time`: {`end`: 1}, `exact`: {`u`: `2*x`}, `solver`: {`command`: [`cp`, "
             "`{case_dir}/a`, `{case_dir}/b`, `.`],"
             "`result`: {`file`: `a`, `fields`: {`x`: `1`, `u`: `2`}}, `history`: {`file`: `b`, "
             "`columns`: {`t`: `1`, `energy`: `2`}}},"
             "`checks`: [{`kind`: `error`, `field`: `u`, `max`: 0.1}, {`kind`: `energy_decay`}]}");
    put("b", "0 2\n1 1\n");
    EXITS(1, "machgate run case.json");
    PRINTS("u is NaN in the point at x = 0");
    put("a", "0 0\n# reduced dt\n1 2\n");
    put("b", "0 1\n0.25 99\n# reduced dt\n0.5 2\n1 1\n");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    STATUS(1, "failed");
    HAS(contents("machgate-out/results.json"), "\"text\":\"# reduced dt\"");
    HAS(contents("machgate-out/index.html"), "b:3<pre># reduced dt</pre>");
}

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(tables, a_row_with_no_value_is_an_error_that_gives_its_line) {
    static const char *const ROWS[][2] = {{"NA NA NA\\nNA NA NA", "result.txt:2: \"NA\""},
                                          {"N/A N/A N/A", "result.txt:2"},
                                          {"- - -\\n- - -", "result.txt:3"},
                                          {"*** *** ***", "result.txt:2"},
                                          {"NA", "result.txt:2"}};
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        char *then = formatted("sed -i '1a %s' result.txt", ROWS[i][0]);
        RUN_SCRIPT(1, .checks = ERROR_BOUND, .then = then);
        STATUS(0, "error");
        PRINTS(ROWS[i][1]);
        free(then);
    }
    RUN_SCRIPT(1, .checks = ERROR_BOUND,
               .then = "sed -i '4a Floating point exception in cell four' result.txt");
    PRINTS("result.txt:5: this line is no row");
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .then = "sed -i 's/ /,/g; 4a ,,' result.txt");
    PRINTS("warning: scripted: result.txt:5: this row is empty");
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

Test(tables, an_ambiguous_file_names_the_cause_and_the_option) {
    static const char *const FILES[][2] = {
        {"0 1.5\n0.5 2\nx u\n1 3\n", "a:1: this line looks like a row, and line 3"},
        {"nan\nx u\n1 3\n", "a:1: this line looks like a row"},
        {"1 PCG 5\nt s r\n2 PCG 4\n3 PCG 4\n", "a:1: this line looks like a row"},
        {"x u\nu x\n0 1\n", "lines 1 and 2 have the same names in different orders"},
        {"7\n0 1\n1 2\n", "a:1: this line is no row"},
        {"0 1\n1 2\n2\n", "a:3: this row has 1 values"},
        {"VARIABLES = x u\n0 1 2\n", "a:2: this row has 3 values"}};
    for (size_t i = 0; i < COUNT(FILES); i++) {
        put("a", "%s", FILES[i][0]);
        EXITS(2, "cat a; machgate compare a a");
        PRINTS(FILES[i][1]);
        PRINTS("--header");
    }
}

Test(tables, the_header_can_be_chosen) {
    put("a", "0 1.5\np q\nq p\n1 3\n");
    put("b", "0 1.5\np q\nq p\n1 4\n");
    EXITS(1, "machgate compare a b --header 3");
    PRINTS("FAIL  p: ");
    put("a", "depth 0.5 1\n1 2 3\n");
    EXITS(0, "machgate compare a a --header 1 --field 0.5 --strict");
    EXITS(2, "machgate compare b b --header 9");
    EXITS(2, "machgate compare b b --header first");
    put("a", "a b\n1 2 3\n");
    EXITS(2, "machgate compare a a --header 1");
    PRINTS("a:2: this row has 3 values");

    write_script((Script){.checks = ERROR_BOUND, .then = "sed -i '1i 0.1 0.2 0.3' result.txt"});
    EXITS(1, "machgate run case.json");
    PRINTS("the key \"header\"");
    EXITS(0, "sed -i 's/\"file\": \"result.txt\"/&, \"header\": 2/' case.json; machgate run "
             "case.json --strict");
    EXITS(2, "sed -i 's/\"header\": 2/\"header\": 0/' case.json; machgate validate case.json");
    PRINTS("solver.result.header: expected the number of a line");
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
