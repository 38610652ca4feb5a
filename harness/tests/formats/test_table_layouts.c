/* Tables as solvers lay them out: their titles, headers, blocks and broken rows. */
#include "harness/tests/support.h"

SANDBOXED(table_layouts);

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

Test(table_layouts, each_form_is_read_and_a_change_is_found_in_the_right_column) {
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

Test(table_layouts, a_comment_between_rows_is_not_their_header) {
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

Test(table_layouts, a_row_with_no_value_is_an_error_that_gives_its_line) {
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

Test(table_layouts, an_ambiguous_file_names_the_cause_and_the_option) {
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

Test(table_layouts, the_header_can_be_chosen) {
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

Test(table_layouts, a_first_row_that_is_broken_or_nan_is_not_a_title) {
    static const char *const ROWS[] = {"0.1 -nan(0x8000000000000)", "0.1 -1.#IND00", "0.1-100.0"};
    for (size_t i = 0; i < 2 * COUNT(ROWS); i++) {
        put("a.txt", "%s%s\n0.2 0.2\n", i % 2 ? "x u\n" : "", ROWS[i / 2]);
        cr_assert_neq(shell("machgate compare a.txt a.txt"), 0, "%s", printed());
    }
}

Test(table_layouts, a_doubled_quote_is_one_and_words_have_no_range) {
    put("a.csv", "x,\"d [in\"\"]\",kind\n0,1,\"a \"\"b\"\"\"\n");
    put("b.csv", "x;d [in\"];kind\n0;1;a \"b\"\n");
    EXITS(0, "machgate compare a.csv b.csv --strict && machgate inspect a.csv");
    PRINTS("cannot be used: it holds text");
}
