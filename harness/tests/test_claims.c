/* A check claims no more than it judged, and fails where its claim was not tested. */
#include "harness/tests/support.h"

SANDBOXED(claims);

static const char DECAY[] = "{`kind`: `energy_decay`}";

/* A case whose solver copies the table t.txt and the history h.txt. */
static void put_copier(const char *table, const char *history, const char *checks) {
    put("t.txt", "x p\n%s", table);
    put("h.txt", "%s", history);
    put_json("case.json",
             "{`name`: `copier`, `time`: {`end`: 1}, `exact`: {`pressure`: `1e5 - 9e4*x`}, "
             "`solver`: {`command`: [`cp`, `{case_dir}/t.txt`, `{case_dir}/h.txt`, `.`], "
             "`result`: {`file`: `t.txt`, `fields`: {`pressure`: `p`}}, `history`: "
             "{`file`: `h.txt`}}, `checks`: [%s]}",
             checks);
}

static void run_history(int code, const char *history, const char *checks) {
    put_copier("0 1\n", history, checks);
    EXITS(code, "cat h.txt; machgate run case.json");
}

static size_t warnings(void) {
    return json_count(json_get(results_in("machgate-out"), "warnings"));
}

static void run_accepting(const char *doubt) {
    EXITS(0, "sed -i '1s/^{/{\"accept\": [\"%s\"], /' case.json; machgate run case.json --strict",
          doubt);
}

static void write_misspelt_where(void) {
    write_script((Script){
        "`n`: [16, 128], `eps`: 1",
        "{`kind`: `energy_decay`, `where`: {`n`: [16, 182]}}, {`kind`: `golden`, `atol`: 0}"});
}

Test(claims, a_value_in_where_that_selects_no_run_is_refused) {
    write_misspelt_where();
    EXITS(2, "machgate run case.json");
    PRINTS("case.json:5:");
    PRINTS("checks[0].where.n[1]: 182 selects no run");
    EXITS(0, "machgate validate case.json --strict --set n=16,182 && machgate validate case.json "
             "--strict --set n=182");
    EXITS(2, "machgate validate case.json --set n=16,32");
    RUN_SCRIPT(0, "`n`: [8, 16, 32], `eps`: [1, 2]",
               "{`kind`: `energy_decay`, `where`: {`n`: `8*eps`}}");
    cr_assert_eq(warnings(), 0);
    HAS(contents("machgate-out/results.json"), "\"run\": \"n=16,eps=2\"");
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 2);
}

Test(claims, a_warning_is_in_every_report_and_strict_makes_it_a_failure_in_all) {
    put_copier("0 1e5\n1 1e4\n", "t\n0\n1\n",
               "{`kind`: `expect`, `field`: `pressure`, `min`: 0}, {`kind`: `golden`, `atol`: 0}");
    EXITS(1, "machgate bless case.json --reason first --strict");
    cr_assert_not(path_exists("case.golden"));
    EXITS(
        0,
        "machgate bless case.json --reason first | grep -q 'warning: ' && machgate run case.json");
    cr_assert(ends_with(printed(), "\n2 passed, 0 failed\n"));
    const cJSON *warning = json_first(json_get(results_in("machgate-out"), "warnings"));
    cr_assert_str_eq(json_text(warning, "case"), "copier");
    HAS(json_text(warning, "text"), "judged less its mean");
    EXITS(0, "cd machgate-out; for f in index.html junit.xml summary.md; do grep -q 'judged less "
             "its mean' "
             "$f || exit; done; xmllint --noout junit.xml");
    static const char *const COMMANDS[] = {
        "run case.json --strict -o strict", "report machgate-out --strict -o strict",
        "report strict --strict -o strict",
        "run --rerun-failed --strict; s=$?; cp -r machgate-out/. strict; exit $s"};
    for (size_t i = 0; i < COUNT(COMMANDS); i++) {
        EXITS(1, "machgate %s", COMMANDS[i]);
        cr_assert(ends_with(printed(), "\n2 passed, 1 failed\n"), "%s", printed());
        HAS(contents("strict/junit.xml"), "tests=\"3\" failures=\"1\"");
        HAS(contents("strict/index.html"), "<h1>FAILED</h1>");
        HAS(contents("strict/index.html"), "run case.json --strict<");
        HAS(contents("strict/summary.md"), "FAILED");
    }
    EXITS(1, "for i in 1 2; do machgate run case.json --shard $i/2 -o s$i || exit 9; done; "
             "machgate report s1 s2 --strict -o both");
}

Test(claims, the_claim_says_which_states_were_seen) {
    run_history(0, "steps t rho_min energy\n0 0 1 2\n5000 1 1 1\n",
                "{`kind`: `positivity`}, {`kind`: `energy_decay`}");
    LACKS(contents("machgate-out/results.json"), "every step");
    LACKS(contents("machgate-out/results.json"), "any step");
    for (int i = 0; i < 2; i++) {
        HAS(json_text(check_number_of(i), "claim"),
            "were seen: 2, from t = 0, of steps 0 to 5000, with gaps of up to 5000 steps");
    }
    run_history(0, "steps t rho_min\n0 0 1\n1 1 1\n", "{`kind`: `positivity`}");
    LACKS(json_text(check_number_of(0), "claim"), "were seen");
}

Test(claims, a_history_that_starts_late_is_an_error) {
    static const char *const LATE[] = {
        "steps t energy\n500 0.5 2\n1000 1 1\n", "t energy\n0.5 2\n0.75 2\n1 1\n",
        "t dt energy\n0.25 0.001 2\n0.5 0.001 2\n1 0.001 1\n", "steps t energy\n0 0.3 2\n1 1 1\n",
        "steps t energy\n1 0.6 2\n5000 1 1\n"};
    for (size_t i = 0; i < COUNT(LATE); i++) {
        run_history(1, LATE[i], DECAY);
        STATUS(0, "error");
        PRINTS("the history starts at t = ");
    }
    run_history(0, "steps t energy\n1 0.5 2\n2 1 1\n", DECAY);
    cr_assert_eq(warnings(), 0);
    run_history(0, "steps t energy\n10 0.01 2\n1000 1 1\n", DECAY);
    PRINTS("the history starts after the first step");
    run_history(0, "steps t energy\n500 0 2\n501 1 1\n", DECAY);
    PRINTS("the history starts after the first step");
}

Test(claims, a_time_may_repeat_and_every_row_is_still_judged) {
    run_history(0, "t energy\n0 3\n0.5 2.5\n0.5 2.4\n1 2\n", DECAY);
    run_history(1, "t energy\n0 3\n0.5 2.5\n0.5 2.6\n1 2\n", DECAY);
    STATUS(0, "failed");
    run_history(0, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 2.2\n0.5 2.5\n0.75 2.2\n1 2\n", DECAY);
    run_history(1, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 2.2\n0.5 2.8\n0.75 2.2\n1 2\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 5\n0.25 1\n0.5 0.9\n0.25 4.9\n1 4.7\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 1\n0.5 0.1\n0.4999999 0.99\n1 0.9\n", DECAY);
    STATUS(0, "failed");
    run_history(1, "t energy\n0 3\n0.25 2.7\n0.5 2.5\n0.75 9\n0.5 2.5\n0.75 2.2\n1 2\n", DECAY);
    STATUS(0, "failed");
}

Test(claims, nothing_has_no_scale) {
    run_history(1, "t mass\n0 0\n1 0\n", "{`kind`: `conservation`}");
    STATUS(0, "error");
    PRINTS("there is no scale");
    run_history(1, "t energy\n0 0\n1 0\n", DECAY);
    PRINTS("an energy of 0 throughout");
    run_accepting("all_zero");
    RUN_SCRIPT(1, "`n`: [4, 8], `eps`: 1", "{`kind`: `spread`, `field`: `u`, `rtol`: 0.1}",
               .u = "0");
    PRINTS("is 0 in every run");
    run_accepting("all_zero");
}

static const char HISTORY[] = "t\n0\n1\n";

Test(claims, a_pressure_is_said_to_be_less_its_mean_and_can_be_had_as_it_is) {
    put_copier("0 1e5\n1 1e4\n", HISTORY,
               "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `min`: 0}");
    EXITS(1, "machgate run case.json");
    HAS(json_text(check_number_of(0), "claim"), "the min of pressure less its mean");
    HAS(json_text(check_number_of(0), "message"), "the min of pressure less its mean is -4.5e+04");
    PRINTS("for the raw column add \"up_to_constant\": false");
    put_copier("0 1e5\n1 1e4\n", HISTORY,
               "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `value`: 1e4, `atol`: 0, "
               "`up_to_constant`: false},"
               "{`kind`: `expect`, `field`: `pressure`, `norm`: `min`, `value`: -45000, `atol`: 0, "
               "`up_to_constant`: true},"
               "{`kind`: `error`, `field`: `pressure`, `max`: 0, `up_to_constant`: false}");
    EXITS(0, "machgate run case.json --strict");
    put_copier("0 0\n1 -9e4\n", HISTORY,
               "{`kind`: `error`, `field`: `pressure`, `max`: 0, `up_to_constant`: true},"
               "{`kind`: `error`, `field`: `pressure`, `max`: 1, `up_to_constant`: false}");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    STATUS(1, "failed");
}

Test(claims, a_golden_keeps_the_pressure_as_it_is) {
    put_copier("0 1e5\n1 1e4\n", HISTORY, "{`kind`: `golden`, `atol`: 0}");
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --strict");
    put("t.txt", "x p\n0 0\n1 -9e4\n");
    EXITS(1, "machgate run case.json");
    PRINTS("result 0, reference 100000");
}

Test(claims, a_golden_of_the_pressure_holds_to_the_bit) {
    put_copier("", HISTORY, "{`kind`: `golden`, `atol`: 0}");
    for (int seed = 1; seed <= 10; seed++) {
        EXITS(0,
              "awk 'BEGIN { print \"x p\"; for (i = 0; i < 7; i++) printf \"%%d %%.17g\\n\", i, "
              "sin(i * i + %d) }' > t.txt;"
              "machgate bless case.json --reason again && machgate run case.json",
              seed);
    }
}

Test(claims, output_that_is_the_input_is_an_error) {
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

Test(claims, a_path_must_be_inside_the_run_once_it_is_filled) {
    static const char *const PATHS[] = {"`../../stale.txt`", "[`t.txt`, `a/../../../stale.txt`]",
                                        "`/stale.txt`"};
    put("machgate-out/machgate-runs/stale.txt", "x u\n0 1\n");
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        put_json("case.json",
                 "{`parameters`: {`f`: %s}, `time`: {`end`: 1}, `solver`: {`command`: [`true`], "
                 "`result`: {`file`: `{f}`}}, `checks`: [{`kind`: `expect`, `field`: `u`, "
                 "`min`: 0}]}",
                 PATHS[i]);
        EXITS(2, "machgate run case.json");
        PRINTS("stale.txt\" must be a relative path inside the run's folder");
    }
}

static const char *limit_command(const char *arguments) {
    put("solver.sh",
        "here=$1; shift; echo \"$@\" >> \"$here/calls\"; printf 'x u\\n0 1\\n' > t.txt");
    put_json("case.json",
             "{`parameters`: {`eps`: 0.5}, `define`: {`T`: `10*eps`, `dt`: `T/100`, `mach`: "
             "`2*eps`, `M`: `eps`}, `time`: {`end`: `T + 0*M`},"
             "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{case_dir}`, `%s`], `result`: "
             "{`file`: `t.txt`}},"
             "`checks`: [{`kind`: `limit_agreement`, `tolerance`: 1}]}",
             arguments);
    EXITS(1, "rm -f calls; machgate run case.json");
    return contents("calls");
}

Test(claims, the_limit_run_differs_in_eps_alone) {
    cr_assert_str_eq(limit_command("{eps} {T} {dt} {mach}"), "0.5 5 0.05 1\n0 5 0.05 1\n");
    PRINTS("the limit run gives the very same velocity");
    run_accepting("same_as_limit");
    cr_assert_str_eq(limit_command("{M} tag{eps} {T}"), "0.5 tag0.5 5\n0 tag0 5\n");
    cr_assert_str_eq(limit_command("{T} {dt} {mach}"), "5 0.05 1\n5 0.05 0\n");
}

Test(claims, the_riemann_solution_is_said_to_be_barotropic) {
    RUN_SCRIPT(0, "`n`: 8, `eps`: 1, `gamma`: 1.4",
               "{`kind`: `error`, `field`: `rho`, `against`: {`riemann`: {`left`: {`rho`: 1}, "
               "`right`: {`rho`: 0.125}}}, `max`: 9}");
    HAS(json_text(check_number_of(0), "claim"), "exact barotropic Riemann solution");
}

/* The coarser pair has the order 2, and the finer the order 1. */
Test(claims, each_sweep_has_its_own_pairs) {
    RUN_SCRIPT(
        1, "`n`: [8, 16, 32], `eps`: [1, 2]",
        "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `pairs`: `eps`, `order`: [0.9, 1.1]}",
        .u = "sin(2*pi*x) + (n == 8 ? 0.25 : 1/n)");
    PRINTS("eps=2: the order of the l2 error of u from n=8 to 16 is 2");
    LACKS(printed(), "eps=1: ");
    RUN_SCRIPT(
        2, "`n`: [8, 16, 32], `eps`: [1, 3]",
        "{`kind`: `convergence`, `field`: `u`, `over`: `n`, `pairs`: `eps`, `order`: [0.9, 1.1]}");
    PRINTS("needs 4 or more values of n");
}

/* A case whose solver is this shell script, which gets n. */
static void put_solver(const char *script, const char *keys, const char *rest) {
    put("solver.sh", "%s", script);
    put_json("case.json", "{`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`], %s}, %s}",
             keys, rest);
}

#define U_IS_SMALL "`checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `max`, `max`: 2}]"

Test(claims, a_broken_field_is_an_error_though_no_check_uses_it) {
    static const char *const BROKEN[] = {"nan", "-inf", "*****", "", "#NUM!", "1.2.3"};
    for (size_t i = 0; i < 2 * COUNT(BROKEN); i++) {
        const char *cell = BROKEN[i / 2];
        if (i % 2 == 1 && (cell[0] == '\0' || cell[0] == '1')) {
            continue; /* a whole column of these is one of text */
        }
        AUTO_FREE char *script =
            formatted("printf 'x,p,u\\n0,%s,1\\n1,%s,1\\n' > r.csv", cell, i % 2 ? cell : "3");
        put_solver(script, "`result`: {`file`: `r.csv`}", "`parameters`: {`n`: 1}, " U_IS_SMALL);
        EXITS(1, "cat solver.sh; machgate run case.json");
        PRINTS("ignore");
        put_solver(script, "`result`: {`file`: `r.csv`, `ignore`: [`p*`]}",
                   "`parameters`: {`n`: 1}, " U_IS_SMALL);
        EXITS(0, "machgate run case.json --strict");
    }
}

Test(claims, a_broken_earlier_output_is_an_error_and_a_missing_one_is_not) {
    static const char *const EARLIER[] = {"0,1,nan", "0,1,***"};
    static const char REST[] =
        "`parameters`: {`n`: 1}, `time`: {`end`: 1, `outputs`: [0.5]}, " U_IS_SMALL;
    for (size_t i = 0; i < COUNT(EARLIER); i++) {
        AUTO_FREE char *script =
            formatted("mkdir at_1; printf 'x,u,p\\n%s\\n1,1,1\\n' > at_1/r.csv;"
                      "printf 'x,u,p\\n0,1,1\\n1,1,1\\n' > r.csv",
                      EARLIER[i]);
        put_solver(script, "`result`: {`file`: `r.csv`}", REST);
        EXITS(1, "machgate run case.json");
        PRINTS("at t = 0.5, r.csv: ");
    }
    put_solver("printf 'x,u,p\\n0,1,1\\n1,1,1\\n' > r.csv", "`result`: {`file`: `r.csv`}", REST);
    EXITS(0, "machgate run case.json");
}

/* The finest run covers half as much of y, and the order is 2 all the same. */
Test(claims, a_sweep_over_different_boxes_fails) {
    static const char *const DOMAINS[] = {"", "`domain`: {`x`: [0, 1]},"};
    for (size_t i = 0; i < COUNT(DOMAINS); i++) {
        AUTO_FREE char *rest =
            formatted("%s `parameters`: {`n`: [8, 16]}, `exact`: {`u`: `x`}, `checks`: [{`kind`: "
                      "`convergence`, `field`: `u`, `norm`: `linf`, `order`: [1.9, 2.1]}]",
                      DOMAINS[i]);
        put_solver("awk -v n=$1 'BEGIN { print \"x y u\"; for (j = 0; j < 8; j++) for (i = 0; i < "
                   "n; i++) printf \"%.17g %.17g %.17g\\n\", (i + .5)/n, (j + .5)/n, (i + .5)/n + "
                   "1/n^2 }' > r.txt",
                   "`result`: {`file`: `r.txt`}", rest);
        EXITS(1, "machgate run case.json");
        PRINTS("its runs cover different boxes: y is");
        run_accepting("different_spaces");
    }
}

Test(claims, a_golden_must_hold_each_scalar_of_the_result) {
    static const char REST[] = "`parameters`: {`n`: 1}, `checks`: [{`kind`: `golden`, `atol`: 0}]";
    put_solver("echo a=1 b=2", "`scalars`: {`a`: {`pattern`: `a=(.)`}}", REST);
    EXITS(0, "machgate bless case.json --reason first");
    put_solver("echo a=1 b=2", "`scalars`: {`a`: {`pattern`: `a=(.)`}, `b`: {`pattern`: `b=(.)`}}",
               REST);
    EXITS(1, "machgate run case.json");
    PRINTS("does not hold b");
}

Test(claims, the_norm_of_an_error_in_a_history_is_over_its_rows) {
    static const char ROWS[] = "t H\n0 0\n0.25 0.5\n0.5 4\n0.75 1.5\n1 2\n";
#define ERROR_IN_H "{`kind`: `error`, `quantity`: `H`, `against`: `2*t`, `max`: 0.1"
    run_history(1, ROWS,
                ERROR_IN_H "}," ERROR_IN_H ", `norm`: `linf`}," ERROR_IN_H
                           ", `norm`: `l1`}," ERROR_IN_H ", `norm`: `l2`, `relative`: true}");
    STATUS(0, "passed");
    NEAR(measured(1, 0), 3.0, 0.0);
    NEAR(measured(2, 0), 3.0 / 5.0, 1e-15);
    NEAR(measured(3, 0), sqrt(9.0 / 7.5), 1e-15);
    PRINTS("the linf error of H over the rows of its history is 3");
    PRINTS("largest at row 3, t = 0.5");
    run_history(1, ROWS,
                "{`kind`: `error`, `quantity`: `H`, `against`: `1/t`, `norm`: `l1`, `max`: 9}");
    PRINTS("the reference for H is inf");
}

/* The last value has the order 2, and one in the middle the order 1. */
Test(claims, an_order_in_a_norm_of_a_history_is_over_its_rows) {
#define ORDER_OF_E "{`kind`: `convergence`, `quantity`: `energy`, `order`: [1.9, 2.1], `against`: "
    static const char ENERGY[] = "t + (k == 5 ? 1/n : 1/n^2)";
    RUN_SCRIPT(1, "`n`: [8, 16, 32], `eps`: 1",
               ORDER_OF_E "`t`}," ORDER_OF_E "`t`, `norm`: `linf`}", .energy = ENERGY);
    STATUS(0, "passed");
    NEAR(measured(1, 0), 1.0, 1e-12);
    RUN_SCRIPT(2, "`n`: [8, 16, 32], `eps`: 1", ORDER_OF_E "`self`, `norm`: `linf`}");
    PRINTS("a norm is over a history's rows");
}

Test(claims, a_row_is_called_a_step_only_if_it_is_known_to_be_one) {
    run_history(1, "t energy\n0 1\n0.5 2\n1 1\n", DECAY);
    PRINTS("first missed at row 2, t = 0.5");
    LACKS(contents("machgate-out/results.json"), "step");
    run_history(1, "steps t energy\n0 0 1\n500 0.5 2\n1000 1 1\n", DECAY);
    PRINTS("first missed at step 500, t = 0.5");
    HAS(contents("machgate-out/results.json"), "\"step\":500");
}

Test(claims, runs_that_end_minutes_apart_on_a_clock_are_not_at_one_time) {
    put_solver("printf 't,x,u\\n%s,0,1\\n%s,1,2\\n' $1 $1 > r.csv", "`result`: {`file`: `r.csv`}",
               "`parameters`: {`n`: [1600000000, 1600000600]}, `checks`: [{`kind`: `invariance`, "
               "`under`: `parameter`, `fields`: [`u`]}]");
    EXITS(1, "machgate run case.json");
    PRINTS("it is at t = 1600000600");
}
