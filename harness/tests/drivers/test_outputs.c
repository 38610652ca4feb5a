/* The fields that another solver leaves: what is missing, broken or only its input is an error. */
#include "harness/formats/npy.h"
#include "harness/tests/support.h"

SANDBOXED(outputs);

#define ONE_PER_CELL "sed -i 's/\"result\": {/&\"one_per_cell\": true, /' case.json; "

Test(outputs, a_broken_history_or_table_is_an_error_with_its_cause) {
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
    write_script((Script){.checks = "{`kind`: `energy_decay`}",
                          .more = "`grid`: {`x`: {`range`: [0, 1], `cells`: 9}},"});
    EXITS(1, ONE_PER_CELL "machgate run case.json");
    PRINTS("it has 8 rows, and the case's grid has 9 cells");
}

Test(outputs, data_that_the_solver_did_not_give_is_named) {
    write_script((Script){
        .time = "`end`: 1, `outputs`: [0.55]",
        .checks = "{`kind`: `positivity`}, {`kind`: `expect`, `field`: `pressure`, `max`: 1},"
                  "{`kind`: `expect`, `field`: `u`, `at`: 0.55, `max`: 9}, {`kind`: "
                  "`energy_decay`, `at`: 0.55}"});
    EXITS(1, "sed -i 's/, \"rho_min\": \"least\"//' case.json; machgate run case.json");
    PRINTS("0 passed, 4 failed");
    PRINTS("rho_min is needed");
    PRINTS("there is no field pressure");
    PRINTS("cannot be the output for t = 0.55");
    PRINTS("no row at t = 0.55");
}

Test(outputs, numpy_files_must_fit_the_grid) {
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

Test(outputs, a_table_on_a_lattice_has_derivatives_and_a_scattered_one_has_volumes) {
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

Test(outputs, output_that_is_the_input_is_an_error) {
    static const char CASE[] = "{`parameters`: {`eps`: [0.1, 0.01], `gamma`: 1.4}, `solver`: "
                               "{`command`: [`sh`, `-c`, `%s`]}, `time`: {`end`: 1},"
                               "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}}, `initial`: {`rho`: "
                               "1, `rho_perturbation`: `eps^2*cos(2*pi*x)`, `u`: `sin(2*pi*x)`},"
                               "`checks`: [{`kind`: `density_deviation`}]}";
    static const char *const COMMANDS[] = {"cp input/*.npy .", "cp input/rho.npy ."};
    for (size_t i = 0; i < COUNT(COMMANDS); i++) {
        put_json("case.json", CASE, COMMANDS[i]);
        EXITS(1, "machgate run case.json");
        PRINTS("the output is the input: the solver left rho");
        run_accepting("unchanged_output");
    }
    put_json("case.json",
             "{`solver`: {`command`: [`sh`, `-c`, `echo x r 0.25 1.25 0.75 1.75 | xargs -n 2 > "
             "t`], `result`: {`file`: `t`, `fields`: {`rho`: `r`}}},"
             "`time`: {`end`: 1}, `grid`: {`x`: {`range`: [0, 1], `cells`: 2}}, `initial`: {`rho`: "
             "`1 + x`, `quadrature`: 1}, `checks`: [{`kind`: `positivity`, `states`: `outputs`}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("the solver left rho as");
    EXITS(0, "sed -i 's/1 + x/2/; s/1.[27]5/2/g' case.json; machgate run case.json --strict");
    put("in/t.txt", "x u\n0 1\n");
    put_json("case.json", "{`time`: {`end`: 1}, `solver`: {`command`: [`true`], `copy`: `in`, "
                          "`fill`: [`t.txt`], `result`: {`file`: `./t.txt`}}, "
                          "`checks`: [{`kind`: `expect`, "
                          "`field`: `u`, `min`: 0}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("t.txt");
    STATUS(0, "error");
}

#define U_IS_SMALL "`checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `max`, `max`: 2}]"

Test(outputs, a_broken_field_is_an_error_though_no_check_uses_it) {
    static const char *const BROKEN[] = {"nan", "-inf", "*****", "", "#NUM!", "1.2.3"};
    for (size_t i = 0; i < 2 * COUNT(BROKEN); i++) {
        const char *cell = BROKEN[i / 2];
        if (i % 2 == 1 && (cell[0] == '\0' || cell[0] == '1')) {
            continue; /* a whole column of these is one of text */
        }
        AUTO_FREE char *script =
            formatted("printf 'x,p,u\\n0,%s,1\\n1,%s,1\\n' > r.csv", cell, i % 2 ? cell : "3");
        write_shell_solver(script, "`result`: {`file`: `r.csv`}",
                           "`parameters`: {`n`: 1}, " U_IS_SMALL);
        EXITS(1, "cat solver.sh; machgate run case.json");
        PRINTS("ignore");
        write_shell_solver(script, "`result`: {`file`: `r.csv`, `ignore`: [`p*`]}",
                           "`parameters`: {`n`: 1}, " U_IS_SMALL);
        EXITS(0, "machgate run case.json --strict");
    }
}

Test(outputs, a_broken_earlier_output_is_an_error_and_a_missing_one_is_not) {
    static const char *const EARLIER[] = {"0,1,nan", "0,1,***"};
    static const char REST[] =
        "`parameters`: {`n`: 1}, `time`: {`end`: 1, `outputs`: [0.5]}, " U_IS_SMALL;
    for (size_t i = 0; i < COUNT(EARLIER); i++) {
        AUTO_FREE char *script =
            formatted("mkdir at_1; printf 'x,u,p\\n%s\\n1,1,1\\n' > at_1/r.csv;"
                      "printf 'x,u,p\\n0,1,1\\n1,1,1\\n' > r.csv",
                      EARLIER[i]);
        write_shell_solver(script, "`result`: {`file`: `r.csv`}", REST);
        EXITS(1, "machgate run case.json");
        PRINTS("at t = 0.5, r.csv: ");
    }
    write_shell_solver("printf 'x,u,p\\n0,1,1\\n1,1,1\\n' > r.csv", "`result`: {`file`: `r.csv`}",
                       REST);
    EXITS(0, "machgate run case.json");
}

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(outputs, an_earlier_runs_output_does_not_stand_in_for_a_missing_one) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .then = "cp result.txt stats.txt \"$(dirname \"$0\")\"");
    put("solver.sh", "exit 0");
    EXITS(1, "cp result.txt stats.txt machgate-out/; machgate run case.json");
    STATUS(0, "error");
    PRINTS("the output is missing");
}

Test(outputs, a_solver_that_copies_its_input_fails_a_case_of_the_gate) {
    EXITS(1,
          "sed 's|^{|{\"solver\": {\"command\": [\"sh\", \"-c\", \"cp input/*.npy .\"]},|' "
          "'%s/suites/gate/moving_vortex.json' > case.json;"
          "machgate run case.json",
          MACHGATE_ROOT);
    PRINTS("the output is the input");
    EXITS(1,
          "sed -i '1s/^{/{\"accept\": \"unchanged_output\", /' case.json; machgate run case.json");
    STATUS(0, "failed");
    STATUS(1, "failed");
    STATUS(2, "failed");
}

Test(outputs, rows_from_another_part_of_the_domain_are_an_error) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .more = "`grid`: {`x`: {`range`: [0, 1], `cells`: 8}},");
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .more = "`grid`: {`x`: {`range`: [0, 2], `cells`: 8}},");
    PRINTS("does not fill the domain");
    EXITS(1, ONE_PER_CELL "machgate run case.json");
    PRINTS("result.txt: the rows do not fit the case's grid");
}

Test(outputs, rows_must_be_in_the_cells_of_a_grid_far_from_the_origin) {
    write_table_case("`grid`: {`x`: {`range`: [4e6, 4000002], `cells`: 2}},", "",
                     "{`kind`: `expect`, `field`: `u`, `min`: 0}");
    put("t.txt", "x u\n4000000.5 1\n4000001.5 1\n");
    EXITS(0, ONE_PER_CELL "machgate run case.json");
    put("t.txt", "x u\n4000010.5 1\n4000011.5 1\n");
    EXITS(1, "machgate run case.json");
    PRINTS("do not fit the case's grid");
}

Test(outputs, wrong_numpy_entries_that_no_norm_would_see_are_an_error) {
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `cp {case_dir}/*.npy .`]}, `time`: {`end`: 1},"
        "`grid`: {`x`: {`range`: [0, 1], `cells`: 2, `boundary`: `%s`}}, `checks`: [{`kind`: "
        "`expect`, `field`: `%s`, `max`: 1e9}]}";
    Error error;
    cr_assert(
        npy_write("u.npy", &(Array){1, {3, 1, 1}, 3, (double[]){0.0, 0.0, 9.0}}, &error) &&
        npy_write("rho.npy", &(Array){1, {2, 1, 1}, 2, (double[]){1.0, 2.0}}, &error) &&
        npy_write("rho_deviation.npy", &(Array){1, {2, 1, 1}, 2, (double[]){0.0, 0.0}}, &error));
    static const char *const TRIALS[][3] = {{"periodic", "u", "must repeat"},
                                            {"wall", "divergence", "hide a leak"},
                                            {"wall", "rho_deviation", "contradicts rho"}};
    for (size_t i = 0; i < COUNT(TRIALS); i++) {
        put_json("case.json", CASE, TRIALS[i][0], TRIALS[i][1]);
        EXITS(1, "machgate run case.json");
        PRINTS(TRIALS[i][2]);
    }
}
