/* Rows of parameters: values that move together. */
#include "harness/tests/support.h"

SANDBOXED(rows);

#define METHODS                                                                                    \
    "`method`: [{`by`: `vl2`, `order`: 2}, {`by`: `rk3`, `order`: `4c`}, {`by`: `rk3`, `order`: "  \
    "2}]"
#define REFINED "`mesh`: [{`n`: 4, `steps`: 8}, {`n`: 8, `steps`: 32}, {`n`: 16, `steps`: 128}]"
#define Q_IS_SMALL(more) "{`kind`: `expect`, `quantity`: `q`, `max`: 5" more "}"

/* The solver notes `words` in the file "ran", and reports the awk expression `q`. */
static void write_rows(const char *parameters, const char *words, const char *q,
                       const char *checks) {
    put("ran", "%s", "");
    put_json("case.json",
             "{`parameters`: {%s},\n`solver`: {`command`: [`sh`, `-c`, `echo %s >> {case_dir}/ran; "
             "awk 'BEGIN {{ printf \\`q = %%.16e\\`, %s }}'`], " SCALAR_Q "},\n`checks`: [%s]}",
             parameters, words, q, checks);
}

static void ran(const char *expected) {
    EXITS(0, "sort ran | paste -sd ' '; : > ran");
    cr_assert_str_eq(printed(), expected, "%s", printed());
}

Test(rows, each_row_is_combined_with_the_other_lists) {
    write_rows("`a`: [1, 2], " METHODS ", `b`: 7", "{a}:{by}:{order}:{b}", "1", Q_IS_SMALL(""));
    EXITS(0, "machgate run case.json --strict");
    HAS(contents("machgate-out/results.json"), "\"a=2,by=rk3,order=4c\"");
    ran("1:rk3:2:7 1:rk3:4c:7 1:vl2:2:7 2:rk3:2:7 2:rk3:4c:7 2:vl2:2:7\n");
}

Test(rows, where_selects_rows_by_all_of_its_keys) {
    write_rows(METHODS, "{by}:{order}", "1", Q_IS_SMALL(", `where`: {`by`: `rk3`, `order`: 2}"));
    EXITS(0, "machgate run case.json");
    ran("rk3:2\n");
    write_rows(METHODS, "", "1", Q_IS_SMALL(", `where`: {`by`: `vl2`, `order`: `4c`}"));
    EXITS(2, "machgate run case.json");
    PRINTS("it matches no run; method has the values [\"by=vl2,order=2\"");
    write_rows(METHODS, "", "1", Q_IS_SMALL(", `where`: {`by`: [`vl2`, `rk3`], `order`: `4c`}"));
    EXITS(2, "machgate run case.json");
    PRINTS("\"vl2\" selects no run");
}

Test(rows, set_chooses_rows_or_makes_whole_new_ones) {
    static const char *const SETS[][2] = {{"--set by=rk3", "rk3:2 rk3:4c\n"},
                                          {"--set order=2", "rk3:2 vl2:2\n"},
                                          {"--set by=rk3 --set order=4c", "rk3:4c\n"},
                                          {"--set by=vl2 --set order=4c", "vl2:4c\n"},
                                          {"--set by=rk4,rk5 --set order=3", "rk4:3 rk5:3\n"},
                                          {"--set by=rk4,vl2 --set order=3,2", "rk4:3 vl2:2\n"}};
    write_rows(METHODS, "{by}:{order}", "1", Q_IS_SMALL(""));
    for (size_t i = 0; i < COUNT(SETS); i++) {
        EXITS(0, "machgate run case.json %s", SETS[i][0]);
        ran(SETS[i][1]);
    }
    EXITS(2, "machgate run case.json --set by=rk3,rk4");
    PRINTS("choose values that a row has, or set order too");
    EXITS(2, "machgate run case.json --set by=a,b --set order=1,2,3");
    PRINTS("makes 2 new rows of \"method\", and gives order 3 values");
}

Test(rows, a_key_of_a_row_is_refined_with_the_rest_of_its_row) {
    static const char ORDER_TWO[] = "{`kind`: `convergence`, `quantity`: `q`, `against`: 0, "
                                    "`over`: `n`, `order`: [1.99, 2.01]}";
    write_rows("`a`: [1, 2], " REFINED, "", "{a}/{steps}", ORDER_TWO);
    EXITS(0, "machgate run case.json");
    EXITS(0, "machgate run case.json --set n=8,16");
    write_rows(REFINED, "", "1/{n}", ORDER_TWO);
    EXITS(1, "machgate run case.json");
}

Test(rows, a_key_that_is_gone_over_has_its_own_value_in_each_selected_row) {
    write_rows(METHODS, "{by}{order}", "1",
               "{`kind`: `spread`, `quantity`: `q`, `over`: `by`, `rtol`: 0}");
    EXITS(2, "machgate run case.json");
    PRINTS("two rows have by = rk3");
    write_rows(
        METHODS, "{by}:{order}", "1",
        "{`kind`: `spread`, `quantity`: `q`, `over`: `by`, `where`: {`order`: 2}, `rtol`: 0}");
    EXITS(0, "machgate run case.json");
    ran("rk3:2 vl2:2\n");
}

Test(rows, a_whole_list_is_what_must_not_matter) {
    static const char *const OVER[] = {
        "{`kind`: `spread`, `quantity`: `q`, `rtol`: 0}",
        "{`kind`: `spread`, `quantity`: `q`, `over`: `mesh`, `rtol`: 0}"};
    for (size_t i = 0; i < COUNT(OVER); i++) {
        write_rows(REFINED, "", "{n}*{n}/{steps}", OVER[i]);
        EXITS(0, "machgate run case.json");
        write_rows(REFINED, "", "{n}/{steps}", OVER[i]);
        EXITS(1, "machgate run case.json");
        PRINTS("with n=16,steps=128");
        write_rows(REFINED, "", "1", OVER[i]);
        EXITS(1, "machgate run case.json");
        PRINTS("mesh never reaches the solver");
    }
}

Test(rows, a_failing_draw_is_repeated_with_its_own_row) {
    write_rows("`a`: {`between`: [1, 2]}, " REFINED, "{n}:{steps}", "{a} + 9*({n} == 8)",
               Q_IS_SMALL(""));
    EXITS(1, "machgate run case.json --draws 2");
    AUTO_FREE char *command = copy_of(json_text(first_case(), "command"));
    put("ran", "%s", "");
    EXITS(1, "%s", command);
    ran("8:32\n");
}

Test(rows, a_golden_knows_a_row_by_its_values) {
    static const char GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";
    write_rows(REFINED, "", "{n}/{steps}", GOLDEN);
    EXITS(0, "machgate bless case.json --reason test");
    write_rows("`steps`: 32, `n`: 8", "", "{n}/{steps}", GOLDEN);
    EXITS(0, "machgate run case.json");
    write_rows("`mesh`: [{`n`: 8, `steps`: 8}]", "", "0.25", GOLDEN);
    EXITS(1, "machgate run case.json");
}

Test(rows, a_mistake_names_its_row) {
    static const char *const MISTAKES[][2] = {
        {"`m`: [{`a`: 1, `b`: 1},\n{`a`: 2}]", ":2:1: parameters.m[1]: \"b\" is missing"},
        {"`m`: [{`a`: 1},\n{`a`: 2, `b`: 1}]", ":2:10: parameters.m[1].b: the first row has no"},
        {"`m`: [{`a`: 1},\n2]", ":2:1: parameters.m[1]: expected a row"},
        {"`m`: [{}]", "parameters.m[0]: expected a row"},
        {"`m`: [1, {`a`: 1}]", "parameters.m[1]: expected a number"},
        {"`m`: [{`a`: [1, 2]}]", "parameters.m[0].a: expected one number or one string"},
        {"`m`: [{`a`: 1, `a`: 2}]", "the key \"a\" is repeated"},
        {"`m`: [{`a`: 1, `b`: `x`}, {`b`: `x`, `a`: 1}]", "the value a=1,b=x is repeated"},
        {"`a`: 1, `m`: [{\n`a`: 1}]", ":2:1: parameters.m[0].a: \"a\" is already a parameter"},
        {"`m`: [{`pi`: 1}]", "\"pi\" is reserved"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        write_rows(MISTAKES[i][0], "", "1", Q_IS_SMALL(""));
        EXITS(2, "machgate validate case.json");
        PRINTS(MISTAKES[i][1]);
    }
}

Test(rows, the_built_in_solver_takes_its_parameters_from_rows) {
    write_vortex("case.json", "`flow`: [{`eps`: 0.1, `n`: 8}, {`eps`: 0.01, `n`: 6}]",
                 "{`kind`: `energy_decay`}");
    EXITS(0, "machgate run case.json");
    HAS(contents("machgate-out/results.json"), "\"eps=0.01,n=6\"");
}
