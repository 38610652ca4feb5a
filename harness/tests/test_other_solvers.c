/* The "solver" key. */
#include "harness/tests/support.h"

SANDBOXED(others);

Test(others, parameters_reach_the_command_the_environment_and_templates_as_text) {
    put("in.tmpl", "cells = {n} half = {half} step = {third} {{ {mode} }} {{a {{b}}}}");
    put("solver.sh", "printf '%%s|' \"$@\" \"$GREETING\" > \"$1/seen\"; cat deck/in.txt >> "
                     "\"$1/seen\"; cp input/* \"$1\"; printf 'x u\\n0 1\\n' > out-8.txt");
    put_json("case.json", "{`parameters`: {`n`: 8, `mode`: `a b; $(c) 'd'`}, `define`: {`half`: "
                          "`n/2`, `third`: `1/3`}, `time`: {`end`: `2*half`},"
                          "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{case_dir}`, "
                          "`{mode}`, `{{{n}}`], `env`: {`GREETING`: `n is {n}`},"
                          "`templates`: {`deck/in.txt`: `in.tmpl`}, `result`: {`file`: "
                          "`out-{n}.txt`}},"
                          "`checks`: [{`kind`: `expect`, `field`: `u`, `min`: 1}]}");
    EXITS(0, "machgate run case.json");
    HAS(contents("seen"), "|a b; $(c) 'd'|{8}|n is 8|cells = 8 half = 4 step = 0.3333333333333333 "
                          "{ a b; $(c) 'd' } {a {b}}");
    HAS(contents("problem.json"), "\"end\": 8");
    cr_assert_not(path_exists("machgate-out/machgate-runs"), "a run that passed kept its folder");
}

Test(others, a_broken_history_or_table_is_an_error_with_its_cause) {
    static const char *const BROKEN[][2] = {
        {"head -2 stats.txt > s; mv s stats.txt", "two rows or more"},
        {"sed -i '4s/^[^ ]*/0.05/' stats.txt", "stats.txt:4: t does not rise"},
        {"sed -i '$d' stats.txt", "ends at t = 0.9, and time.end is 1"},
        {"rm stats.txt", "the history is missing"},
        {"sed -i '1s/E/Ek/' stats.txt", "no column \"E\"; it has time, Ek, least"},
        {"tail -1 result.txt >> result.txt", "is repeated from line 9"},
        {"echo 2 1 >> result.txt", "this row has 2 values"},
        {"exit 3", "exited with code 3"}};
    for (size_t i = 0; i < COUNT(BROKEN); i++) {
        RUN_SCRIPT(1, .checks = "{`kind`: `energy_decay`}", .then = BROKEN[i][0]);
        STATUS(0, "error");
        PRINTS(BROKEN[i][1]);
    }
    RUN_SCRIPT(1, .checks = "{`kind`: `energy_decay`}",
               .more = "`grid`: {`x`: {`range`: [0, 1], `cells`: 9}},");
    PRINTS("it has 8 rows, and the case's grid has 9 cells");
}

Test(others, data_that_the_solver_did_not_give_is_named) {
    write_script((Script){
        .time = "`end`: 1, `outputs`: [0.55]",
        .checks = "{`kind`: `positivity`}, {`kind`: `expect`, `field`: `pressure`, `max`: 1},"
                  "{`kind`: `expect`, `field`: `u`, `at`: 0.55, `max`: 9}, {`kind`: "
                  "`energy_decay`, `at`: 0.55}"});
    EXITS(1, "sed -i 's/, \"rho_min\": \"least\"//' case.json; machgate run case.json");
    PRINTS("0 passed, 4 failed");
    PRINTS("rho_min is needed");
    PRINTS("pressure is missing");
    PRINTS("at_1/result.txt");
    PRINTS("no row at t = 0.55");
}

Test(others, numpy_files_must_fit_the_grid) {
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `%s`], `timeout`: 60}, `time`: {`end`: 1}, `initial`: "
        "{`rho`: `1 + x`},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 4}, `y`: {`range`: [0, 2], `cells`: 4}},"
        "`accept`: `unchanged_output`,"
        "`checks`: [{`kind`: `expect`, `field`: `rho_deviation`, `norm`: `max`, `value`: 0.375, "
        "`atol`: 1e-15}]}";
    static const char *const COMMANDS[][2] = {
        {"cp input/rho.npy .", "1 passed"},
        {"cp input/u.npy rho.npy", "the shape is (5, 4), and the case's grid needs (4, 4)"},
        {"cp input/rho.npy .; cp input/y.npy x.npy", "edge 1 is at 0.5"},
        {"cp input/u.npy .", "rho.npy is missing"},
        {"true", "the output is missing"}};
    for (size_t i = 0; i < COUNT(COMMANDS); i++) {
        put_json("case.json", CASE, COMMANDS[i][0]);
        EXITS(i == 0 ? 0 : 1, "machgate run case.json");
        PRINTS(COMMANDS[i][1]);
    }
}

Test(others, a_table_on_a_lattice_has_derivatives_and_a_scattered_one_has_volumes) {
    put("lattice.awk",
        "BEGIN { print \"x,y,u,v,vol\"; for (i = 3; i >= 0; i--) for (j = 0; j < 3; j++) if (i + j "
        "< limit) print i \",\" j*j \",\" 2*i - 3*j*j \",\" i \",\" 1 + i }");
    put_json("case.json",
             "{`parameters`: {`limit`: [9, 4]}, `time`: {`end`: 1}, `exact`: {`u`: `2*x - 3*y + (x "
             "== 3)`},"
             "`solver`: {`command`: [`sh`, `-c`, `awk -v limit={limit} -f '{case_dir}/lattice.awk' "
             "> t.csv`],"
             "`result`: {`file`: `t.csv`, `fields`: {`volume`: `vol`}}}, `checks`: ["
             "{`kind`: `expect`, `where`: {`limit`: 9}, `field`: `vorticity`, `norm`: `min`, "
             "`value`: 4, `atol`: 1e-14},"
             "{`kind`: `expect`, `where`: {`limit`: 9}, `field`: `divergence`, `norm`: `max`, "
             "`value`: 2, `atol`: 1e-14},"
             "{`kind`: `error`, `where`: {`limit`: 4}, `field`: `u`, `norm`: `l1`, `value`: 4, "
             "`atol`: 1e-14},"
             "{`kind`: `expect`, `where`: {`limit`: 4}, `field`: `vorticity`, `min`: 0}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("3 passed, 1 failed");
    PRINTS("do not fill a lattice");
}

Test(others, a_program_that_is_not_there_gets_a_hint) {
    put_json("case.json", "{`solver`: {`command`: [`./solver`]}, `time`: {`end`: 1}, `grid`: {`x`: "
                          "{`range`: [0, 1], `cells`: 4}}, `checks`: [{`kind`: `energy_decay`}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("{case_dir}/NAME");
}
