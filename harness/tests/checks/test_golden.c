/* The check "golden". */
#include "harness/tests/support.h"

SANDBOXED(golden);

static const char TWO_GOLDENS[] =
    "{`kind`: `golden`, `peak_rtol`: 1e-10}, {`kind`: `golden`, `at`: "
    "0.1, `fields`: [`vorticity`], `atol`: 1e-10}";

Test(golden, a_golden_holds_for_each_run_and_both_linear_solvers) {
    write_vortex("suite/case.json", "`eps`: [0.1, 0], `n`: 8", TWO_GOLDENS);
    EXITS(0, "git init -q . && git -c user.name=t -c user.email=t@example.org commit -q "
             "--allow-empty -m start && machgate bless suite --reason 'first <one>'");
    const char *manifest = contents("suite/case.golden/golden.json");
    HAS(manifest, "\"format\": 2");
    HAS(manifest, "\"reason\": \"first <one>\"");
    EXITS(0, "grep -q $(git rev-parse HEAD) suite/case.golden/golden.json");
    EXITS(0, "machgate run suite && machgate run suite --linear-solver cholmod && machgate run "
             "suite --set eps=0");
    PRINTS("2 passed, 0 failed");
}

Test(golden, a_change_in_the_last_bit_names_the_point_and_both_values) {
    write_script((Script){.checks = "{`kind`: `golden`, `atol`: 0}", .u = "1"});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, .checks = "{`kind`: `golden`, `atol`: 0}", .u = "i == 3 ? 1 + 2^-52 : 1");
    PRINTS("point at x = 0.4375: result 1.0000000000000002, reference 1");
    EXITS(0, "machgate bless case.json --reason second");
    PRINTS("u moves by 2.22e-16");
    PRINTS("rho moves by 0");
    EXITS(0, "machgate run case.json && test $(ls -A | grep -c golden) = 1");
}

Test(golden, a_golden_of_another_problem_is_an_error_but_a_new_layout_is_not) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", TWO_GOLDENS);
    EXITS(0, "machgate bless case.json --reason first");
    EXITS(0, "sed -i 's/0.5 - sin(x)/0.5-sin( x )/; s/\"rho\": 1,/\"rho\": 1.0, \"w\": 0,/; "
             "s/^{/{\"title\": \"new\", \"define\": {\"unused\": 1},/' case.json; machgate run "
             "case.json");
    EXITS(1, "machgate run case.json --set gamma=2");
    STATUS(0, "error");
    PRINTS("made for another problem, which differs in: parameters");
    EXITS(1, "sed -i 's/0.5-sin/0.6-sin/' case.json; machgate run case.json");
    PRINTS("differs in: initial");
}

Test(golden, a_newer_format_is_refused_by_name) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", TWO_GOLDENS);
    EXITS(1, "machgate bless case.json --reason first; sed -i 's/\"format\": 2/\"format\": 4/' "
             "case.golden/golden.json; machgate run case.json");
    PRINTS("format 4 is newer");
    EXITS(2, "machgate bless case.json --reason again");
}

static const char EXACT_GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

Test(golden, texts_that_differ_in_their_spaces_have_two_goldens) {
    write_script((Script){"`n`: 4, `eps`: [`1 16`, `11 6`, `116`]", EXACT_GOLDEN,
                          .then = "sed -i \"2s/[^ ]*$/${2%% *}/\" result.txt"});
    EXITS(0, "sed -i 's/eps=$eps/eps=1/' solver.sh; machgate bless case.json --reason first && "
             "machgate run case.json && test -d case.golden/3");
}

static const char ONLY_TIMES[] = "t\n0\n1\n";

Test(golden, a_golden_keeps_the_pressure_as_it_is) {
    write_copier("0 1e5\n1 1e4\n", ONLY_TIMES, "{`kind`: `golden`, `atol`: 0}");
    EXITS(0, "machgate bless case.json --reason first && machgate run case.json --strict");
    put("t.txt", "x p\n0 0\n1 -9e4\n");
    EXITS(1, "machgate run case.json");
    PRINTS("result 0, reference 100000");
}

Test(golden, a_golden_of_the_pressure_holds_to_the_bit) {
    write_copier("", ONLY_TIMES, "{`kind`: `golden`, `atol`: 0}");
    for (int seed = 1; seed <= 10; seed++) {
        EXITS(0,
              "awk 'BEGIN { print \"x p\"; for (i = 0; i < 7; i++) printf \"%%d %%.17g\\n\", i, "
              "sin(i * i + %d) }' > t.txt;"
              "machgate bless case.json --reason again && machgate run case.json",
              seed);
    }
}

Test(golden, a_golden_must_hold_each_scalar_of_the_result) {
    static const char REST[] = "`parameters`: {`n`: 1}, `checks`: [{`kind`: `golden`, `atol`: 0}]";
    write_shell_solver("echo a=1 b=2", "`scalars`: {`a`: {`pattern`: `a=(.)`}}", REST);
    EXITS(0, "machgate bless case.json --reason first");
    write_shell_solver("echo a=1 b=2",
                       "`scalars`: {`a`: {`pattern`: `a=(.)`}, `b`: {`pattern`: `b=(.)`}}", REST);
    EXITS(1, "machgate run case.json");
    PRINTS("does not hold b");
}

static const char CLOSE_GOLDEN[] = "{`kind`: `golden`, `atol`: 1e-12}";

Test(golden, nan_in_both_the_golden_and_the_result_fails) {
    write_script((Script){.checks = CLOSE_GOLDEN});
    EXITS(0,
          "machgate bless case.json --reason first && sed -i '3s/,.*/,NaN/' case.golden/1/u.csv");
    EXITS(1, "machgate run case.json");
    PRINTS("NaN");
    RUN_SCRIPT(1, .checks = CLOSE_GOLDEN, .u = "i == 1 ? \"NaN\" : sin(2*pi*x) + 1/n");
    EXITS(1, "rm -r case.golden; machgate bless case.json --reason again");
    cr_assert_not(path_exists("case.golden"));
    put("a.csv", "x,u\n1,nan\n");
    EXITS(1, "machgate compare a.csv a.csv --atol 1");
}

Test(golden, no_golden_yet_is_an_error) {
    RUN_SCRIPT(1, .checks = CLOSE_GOLDEN);
    STATUS(0, "error");
    PRINTS("machgate bless case.json --reason");
    cr_assert_not(path_exists("case.golden"));
}

Test(golden, a_missing_column_fails) {
    put("result.csv", "x,u\n1,1\n");
    put("reference.csv", "x,u,pressure\n1,1,2\n");
    EXITS(1, "machgate compare result.csv reference.csv");
    PRINTS("no column \"pressure\"");
    write_script((Script){.checks = CLOSE_GOLDEN});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, .checks = CLOSE_GOLDEN, .then = DROP_RHO);
    PRINTS("there is no field rho");
}

Test(golden, ninety_of_a_hundred_rows_fail) {
    EXITS(1, "for n in 90 100; do { echo x u; seq $n | sed 's/$/ 1/'; } > $n.txt; done; machgate "
             "compare 90.txt 100.txt");
    PRINTS("90 rows, and the reference has 100");
    write_script((Script){"`n`: 100, `eps`: 1", .checks = CLOSE_GOLDEN});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, "`n`: 100, `eps`: 1", CLOSE_GOLDEN,
               .then = "head -91 result.txt > less; mv less result.txt");
    PRINTS("90 points, and in the golden it has 100");
}
