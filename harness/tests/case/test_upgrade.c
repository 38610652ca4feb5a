/* The older spellings "table", "templates" and "riemann", and the one way that each is read as. */
#include "harness/tests/support.h"

SANDBOXED(upgrade);

#define COPIES_T "`command`: [`cp`, `{case_dir}/t.txt`, `.`], "
#define TABLE_OF_U "`table`: {`file`: `t.txt`, `columns`: {`x`: `x`, `u`: `U`}}"
#define RESULT_OF_U                                                                                \
    "`result`: {`file`: `t.txt`, `fields`: {`x`: `x`, `u`: `U`}, `mapped_only`: true, "            \
    "`equal_weights`: true"
#define U_IS_POSITIVE "{`kind`: `expect`, `field`: `u`, `min`: 0}"
#define RIEMANN_ERROR(keys)                                                                        \
    "{`kind`: `error`, `field`: `rho`, `norm`: `l1`, `max`: 9, `against`: {" keys "}}"
#define TUBE                                                                                       \
    "`parameters`: {`eps`: 0.8, `gamma`: 1.4}, `initial`: {`rho`: `x < 0 ? 2 : 1`}, `time`: "      \
    "{`end`: 0.1}, `grid`: {`x`: {`range`: [-1, 1], `cells`: 40, `boundary`: `wall`}, `y`: "       \
    "{`range`: [0, 1], `cells`: 2}}"

static void write_solver_case(const char *more, const char *solver, const char *checks) {
    put_json("case.json", "{%s `time`: {`end`: 1},\n`solver`: {" COPIES_T "\n%s},\n`checks`: [%s]}",
             more, solver, checks);
}

Test(upgrade, a_table_and_a_result_are_cut_alike) {
    static const char *const FORMS[] = {
        "`result`: {`file`: `t.txt`}",
        "`table`: {`file`: `t.txt`, `columns`: {`x`: `x`, `u`: `u`}}"};
    put("t.txt", "x u\n0 0\n1 1\n2 4\n3 9\n");
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        write_solver_case("", FORMS[i],
                          "{`kind`: `expect`, `field`: `u`, `cut`: {`x`: 1.5}, `value`: 2.25, "
                          "`atol`: 1e-14}");
        EXITS(0, "machgate run case.json");
    }
}

Test(upgrade, a_table_reads_only_its_columns_and_weighs_its_rows_alike) {
    static const char *const FORMS[] = {TABLE_OF_U, RESULT_OF_U "}"};
    put("t.txt", "x y volume U junk\n0 7 -1 1 nan\n10 3 -1 3 ***\n");
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        write_solver_case("", FORMS[i],
                          "{`kind`: `expect`, `field`: `u`, `norm`: `l1`, `value`: 2, `atol`: 0},"
                          "{`kind`: `golden`, `atol`: 0}");
        EXITS(0, "%s machgate run case.json --strict",
              i == 0 ? "machgate bless case.json --reason test &&" : "");
        EXITS(0, "test \"$(ls case.golden/1)\" = u.csv");
    }
}

Test(upgrade, a_column_may_be_named_by_its_number_or_be_a_position_too) {
    put("t.txt", "x U\n1 5\n2 7\n");
    write_solver_case("", "`table`: {`file`: `t.txt`, `columns`: {`x`: `1`, `u`: `2`, `rho`: `x`}}",
                      "{`kind`: `expect`, `field`: `u`, `norm`: `max`, `value`: 7, `atol`: 0},"
                      "{`kind`: `expect`, `field`: `rho`, `norm`: `max`, `value`: 2, `atol`: 0}");
    EXITS(0, "machgate run case.json");
}

Test(upgrade, a_table_has_one_row_in_each_cell_of_the_grid) {
    static const char *const FORMS[] = {TABLE_OF_U, RESULT_OF_U ", `one_per_cell`: true}"};
    static const char GRID[] = "`grid`: {`x`: {`range`: [0, 1], `cells`: 2}},";
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        write_solver_case(GRID, FORMS[i], U_IS_POSITIVE);
        put("t.txt", "x U\n0.25 1\n0.75 1\n");
        EXITS(0, "machgate run case.json");
        put("t.txt", "x U\n0.1 1\n0.4 1\n");
        EXITS(1, "machgate run case.json");
        PRINTS("the rows do not fit the case's grid");
        put("t.txt", "x U\n0 1\n0.5 1\n1 1\n");
        EXITS(1, "machgate run case.json");
        PRINTS("it has 3 rows, and the case's grid has 2 cells");
    }
    write_solver_case(GRID, RESULT_OF_U "}", U_IS_POSITIVE);
    EXITS(0, "machgate run case.json");
}

Test(upgrade, a_template_is_a_filled_file_with_braces) {
    static const char *const FORMS[] = {
        "`templates`: {`deck/in`: `in.tmpl`}",
        "`fill`: [{`file`: `deck/in`, `from`: `in.tmpl`, `braces`: true}]"};
    put("in.tmpl", "n = {n} @n@ {{a}}");
    for (size_t i = 0; i < COUNT(FORMS); i++) {
        put_json("case.json",
                 "{`parameters`: {`n`: 8}, `solver`: {`command`: [`sh`, `-c`, `cp deck/in "
                 "input/problem.json {case_dir}; echo q = 1`], %s, " SCALAR_Q "},"
                 "`checks`: [{`kind`: `expect`, `quantity`: `q`, `min`: 1}]}",
                 FORMS[i]);
        EXITS(0, "rm -f in; machgate run case.json");
        cr_assert_str_eq(contents("in"), "n = 8 @n@ {a}");
        HAS(contents("problem.json"), i == 0 ? "\"templates\"" : "\"fill\"");
    }
    EXITS(0, "sed -i 's/, \"braces\": true//' case.json; machgate run case.json");
    cr_assert_str_eq(contents("in"), "n = {n} 8 {{a}}");
}

Test(upgrade, riemann_is_the_known_solution_with_the_cases_gamma_and_eps) {
    put_json(
        "case.json",
        "{" TUBE ", `checks`: [" RIEMANN_ERROR(
            "`riemann`: {`left`: {`rho`: 2}, `right`: {`rho`: 1}}") ",\n%s]}",
        "{`kind`: `error`, `name`: `known`, `field`: `rho`, `norm`: `l1`, `max`: 9, `against`: "
        "{`known`: `barotropic_riemann`, `extruded`: true, `with`: {`gamma`: 1.4, `eps`: 0.8, "
        "`left`: {`rho`: 2}, `right`: {`rho`: 1}}}}");
    EXITS(0, "machgate run case.json --strict");
    cr_assert_gt(measured(0, 0), 0.0);
    NEAR(measured(0, 0), measured(1, 0), 0.0);
}

/* A baseline compares these, so they are as earlier releases stored them. */
Test(upgrade, the_results_have_the_keys_that_the_file_has) {
    put("t.txt", "x U\n0 1\n1 1\n");
    put("in.tmpl", "a");
    write_solver_case("", TABLE_OF_U ", `templates`: {`in`: `in.tmpl`}", U_IS_POSITIVE);
    EXITS(0, "machgate run case.json");
    AUTO(words_free) Words keys = {0};
    JSON_EACH(key, json_get(json_first(json_get(first_case(), "problems")), "keys")) {
        if (starts_with(key->string, "solver.")) {
            words_add(&keys, key->string);
        }
    }
    words_sort(&keys);
    AUTO_FREE char *all = words_joined(&keys, " ");
    cr_assert_str_eq(all, "solver.command solver.table.columns.u solver.table.columns.x "
                          "solver.table.file solver.templates.in");

    put_json("case.json",
             "{" TUBE ", `checks`: [" RIEMANN_ERROR(
                 "`riemann`: {`at`: 0, `left`: {`rho`: 2}, `right`: {`rho`: 1}}") "]}");
    EXITS(0, "machgate run case.json");
    AUTO_JSON cJSON *stored = cJSON_Parse("{\"riemann\": {\"left\": {\"rho\": 2}, \"right\": "
                                          "{\"rho\": 1}}}");
    cr_assert(json_equal(json_get(json_get(check_number_of(0), "keys"), "against"), stored));
    cr_assert_eq(json_count(json_get(check_number_of(0), "files")), 0);
}

Test(upgrade, a_mistake_in_the_solver_is_reported_as_it_was_written) {
    static const char *const MISTAKES[][2] = {
        {"`table`: {`file`: `t`, `columns`: {`x`: `x`, `volme`: `v`}}",
         "3:46: solver.table.columns.volme: unknown key \"volme\"; did you mean \"volume\"?"},
        {"`table`: {`file`: `../t`, `columns`: {`x`: `x`}}",
         "3:11: solver.table.file: \"../t\" must be a relative path"},
        {"`table`: {`file`: `t`, `columns`: {`x`: `x`}, `header`: 0}",
         "3:47: solver.table.header: expected the number of a line"},
        {"`table`: {`file`: `t`, `columns`: {`x`: `x`}, `fields`: {}}",
         "3:47: solver.table.fields: unknown key"},
        {"`table`: {`file`: `t`, `columns`: {`u`: `u`}}",
         "3:24: solver.table.columns: \"x\" is missing"},
        {"`table`: {`file`: `t`}", "3:1: solver.table: \"columns\" is missing"},
        {"`table`: {`columns`: {`x`: `x`}}", "3:1: solver.table: \"file\" is missing"},
        {"`table`: 3", "3:1: solver.table: expected an object"},
        {"`result`: {`file`: `t`}, " TABLE_OF_U, "give \"result\" or \"table\", and not both"},
        {"`templates`: {`in`: `gone`}, " TABLE_OF_U, "3:15: solver.templates.in: "},
        {"`templates`: {`in`: 3}, " TABLE_OF_U, "3:15: solver.templates.in: expected a string"},
        {"`templates`: [`in`], " TABLE_OF_U, "3:1: solver.templates: expected an object"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        write_solver_case("", MISTAKES[i][0], U_IS_POSITIVE);
        EXITS(2, "machgate validate case.json");
        PRINTS(MISTAKES[i][1]);
        LACKS(printed(), "fill");
    }
    write_solver_case("", TABLE_OF_U, "{`kind`: `expect`, `field`: `presure`, `min`: 0}");
    EXITS(2, "machgate validate case.json");
    PRINTS("did you mean \"pressure\"?");
}

Test(upgrade, a_mistake_in_riemann_is_reported_as_it_was_written) {
    static const char *const MISTAKES[][2] = {
        {"`riemann`: {`left`: {`rho`: -1}, `right`: {`rho`: 1}}",
         "2:22: checks[0].against.riemann.left.rho: "},
        {"`riemann`: {`left`: {`rho`: `1 + q`}, `right`: {`rho`: 1}}",
         "2:22: checks[0].against.riemann.left.rho: unknown name \"q\""},
        {"`riemann`: {`left`: {`rho`: 1}}", "2:1: checks[0].against.riemann: \"right\" is missing"},
        {"`riemann`: {`gamma`: 2, `left`: {`rho`: 1}, `right`: {`rho`: 1}}",
         "2:13: checks[0].against.riemann.gamma: unknown key"},
        {"`riemann`: {`left`: {`rho`: 1}, `right`: {`rho`: 1}}, `known`: `sod`",
         "\"riemann\" goes with no other key"},
        {"`riemann`: 1", "2:1: checks[0].against.riemann: expected an object"}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        put_json("case.json", "{" TUBE ", `checks`: [" RIEMANN_ERROR("\n%s") "]}", MISTAKES[i][0]);
        EXITS(2, "machgate validate case.json");
        PRINTS(MISTAKES[i][1]);
        LACKS(printed(), "\"with\"");
        LACKS(printed(), "a known value is for");
    }
}

/* A solver that left its sources out would match the Riemann solution, and pass. */
Test(upgrade, riemann_is_refused_beside_sources) {
    static const char *const FORCINGS[] = {
        "`sources`: {`momentum_x`: `-1`}",
        "`exact`: {`rho`: `2 + cos(pi*x)`}, `equations`: `barotropic_euler`"};
    for (size_t i = 0; i < COUNT(FORCINGS); i++) {
        put_json("case.json",
                 "{" TUBE ", %s, `checks`: [" RIEMANN_ERROR(
                     "`riemann`: {`left`: {`rho`: 2}, `right`: {`rho`: 1}}") "]}",
                 FORCINGS[i]);
        EXITS(2, "machgate validate case.json");
        PRINTS("checks[0].against: barotropic_riemann does not see the sources");
    }
}
