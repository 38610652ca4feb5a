/* A baseline shows what moved, and a gate that got weaker, however that was written. */
#include "harness/tests/support.h"

SANDBOXED(baselines);

Test(baselines, a_baseline_shows_what_moved) {
    RUN_SCRIPT(0, .checks = "{`kind`: `error`, `field`: `u`, `max`: 0.2}, {`kind`: "
                            "`energy_decay`}, {`kind`: `positivity`}");
    EXITS(0, "mv machgate-out old; machgate run case.json --baseline old");
    PRINTS("nothing moved");
    write_script((Script){.checks = "{`kind`: `error`, `field`: `u`, `max`: 0.3}, {`kind`: "
                                    "`energy_decay`}, {`kind`: `expect`, `field`: `rho`, `min`: 0}",
                          .u = "sin(2*pi*x) + 0.25",
                          .energy = "1 + t"});
    EXITS(1, "machgate run case.json --out new; machgate report new --baseline old --out both");
    PRINTS("1 verdict changed, 1 bound loosened, 1 check removed, 1 key redefined, 1 check added, "
           "2 values moved");
    const char *summary = contents("both/summary.md");
    HAS(summary, "passed → failed");
    HAS(summary, "had to be at most 0.2, and may now be at most 0.3");
    HAS(summary, "went from 0.125 to 0.25 (+100%)");
    HAS(contents("both/index.html"), "Bounds that were loosened");
}

Test(baselines, judging_fewer_runs_or_expecting_failure_is_loosening_too) {
    write_script((Script){"`n`: [8, 16], `eps`: 1",
                          "{`kind`: `energy_decay`}, {`kind`: `positivity`, `floor`: 0.6}, "
                          "{`kind`: `golden`, `atol`: 0}",
                          .rho = "1"});
    EXITS(0, "sed 's/0.6/0.1/' case.json > c; mv c case.json; machgate bless case.json --reason "
             "first; machgate run case.json --out old");
    write_script((Script){"`n`: [8, 16], `eps`: 1",
                          "{`kind`: `energy_decay`, `where`: {`n`: 8}}, {`kind`: `positivity`, "
                          "`floor`: 0.6, `expect_failure`: `thin`},"
                          "{`kind`: `golden`, `atol`: 1}",
                          .rho = "1"});
    EXITS(0, "machgate run case.json --baseline old");
    PRINTS("3 bounds loosened");
}

static const char TWO_RUNS[] = "`parameters`: {`n`: [1, 2]},";

Test(baselines, a_baseline_sees_a_history_that_spans_another_time) {
    write_case_with(TWO_RUNS, GIVEN_N HISTORY_IN_H, "`kind`: `conservation`");
    put("s.sh", "printf 't mass\\n0 1\\n1 1\\n' > h");
    EXITS(0, "machgate run case.json -o before");
    put("s.sh", "printf 't mass\\n0 1\\n0.001 1\\n' > h");
    EXITS(0, "machgate run case.json --baseline before && cat machgate-out/summary.md");
    PRINTS("end with n=1 went from 1 to 0.001");
}

static const char THREE_RUNS[] = "`parameters`: {`n`: [10, 20, 40]},";

static const char CONVERGES[] =
    "`kind`: `convergence`, `quantity`: `q`, `against`: 1, `order`: [1.9, 2.1]";

Test(baselines, a_baseline_sees_an_error_that_grew_with_the_same_order) {
    static const char *const CHECKS[] = {
        CONVERGES,
        "`kind`: `convergence`, `quantity`: `q`, `against`: `self`, `order`: [1.9, 2.1]"};
    for (size_t i = 0; i < COUNT(CHECKS); i++) {
        write_case_with(THREE_RUNS, GIVEN_N SCALAR_Q, CHECKS[i]);
        put("s.sh", "awk -v n=$1 'BEGIN {printf \"q = %%.16e\\n\", 1 + 1/n/n}'");
        EXITS(0, "machgate run case.json -o before && sed -i 's,1/n,1e6/n,' s.sh");
        EXITS(0, "machgate run case.json --baseline before && cat machgate-out/summary.md");
        PRINTS(i == 0 ? "with n=40 went from 0.000625 to 625"
                      : "with n=40 went from 0.001875 to 1875");
    }
}

static const char CASE[] =
    "{`parameters`: {`eps`: 0.1, `gamma`: 1.4, `n`: [32, 16, 8]},\n"
    " `define`: {`tol`: 1e-12, `zone`: `x < 3`, `until`: 0.2, `bump`: `0.1*sin(x)`, `line`: 1},\n"
    " `grid`: {`x`: {`range`: [0, `2*pi`], `cells`: `n`}}, `initial`: {`rho`: 1, `u`: `0.5 + "
    "bump`},\n"
    " `exact`: {`u`: 0.5}, `time`: {`end`: 0.2, `outputs`: [0.1]}, `checks`: [\n"
    " {`kind`: `invariance`, `under`: `mirror`, `atol`: `tol`},\n"
    " {`kind`: `error`, `field`: `u`, `region`: `zone`, `max`: 1},\n"
    " {`kind`: `expect`, `field`: `u`, `cut`: {`x`: `line`}, `region`: `x < 5`, `max`: 9},\n"
    " {`kind`: `energy_decay`, `at`: `until`},\n"
    " {`kind`: `spread`, `quantity`: `mass`, `rtol`: 1e-9, `where`: {`n`: [32, 16, 8]}}]}";

/* Each is a sed script, and what the comparison must then say. */
static void try_edits(const char *const (*edits)[2], size_t count) {
    put_json("old/case.json", "%s", CASE);
    EXITS(
        0,
        "sed -i '1s/{/{\"name\": \"c\", /' old/case.json; machgate run old/case.json --out before");
    for (size_t i = 0; i < count; i++) {
        EXITS(0,
              "sed '%s' old/case.json > case.json; ! cmp -s case.json old/case.json && machgate "
              "run case.json --baseline before",
              edits[i][0]);
        PRINTS(edits[i][1]);
    }
}

Test(baselines, a_bound_is_loosened_by_its_numbers_in_each_run) {
    static const char *const EDITS[][2] = {
        {"s/1e-12/\"n > 16 ? 1 : 1e-12\"/",
         "invariance mirror: atol went from 1e-12 to 1 with n=32"},
        {"s/1e-12/\"n > 16 ? 1e-12 : 1\"/", "1 bound loosened"},
        {"s/x < 3/x < 0.9/", "it judged 16 of 32 points of u, and now judges 5 of 32"},
        {"s/x < 3/x > 1/", "without some of the earlier ones"},
        {"s/\"atol\": \"tol\"/&, \"region\": \"x > 0.01\"/",
         "8 of 8 points of u, and now judges 7"},
        {"s/\"until\": 0.2/\"until\": 0.1/", "it judged at t = 0.2, and now does at t = 0.1"},
        {"s/\"n\": \\[32, 16, 8]}}/\"n\": [32, 16]}}/", "it no longer judges the run with n=8"},
        {"s/\"energy_decay\"/&, \"where\": {\"n\": 8}/", "1 bound loosened"},
        {"s/\"max\": 1}/\"max\": 1, \"up_to_constant\": true}/", "only up to a constant"}};
    try_edits(EDITS, COUNT(EDITS));
    LACKS(printed(), "no bound loosened");
}

Test(baselines, a_changed_problem_is_named_with_its_section) {
    static const char *const EDITS[][2] = {
        {"s/\"end\": 0.2, \"outputs\": \\[0.1]/\"end\": 0.3, \"outputs\": [0.1, 0.2]/",
         "1 problem changed (time)"},
        {"s/\"eps\": 0.1/\"eps\": 0.5/", "in parameters: parameters.eps was 0.1, and is now 0.5"},
        {"s/\"cells\": \"n\"/\"cells\": \"n\\/2\"/",
         "grid.x.cells was 32, and is now 16 with n=32"},
        {"s/0.1\\*sin/0.01*sin/", "in initial: initial.u differs"},
        {"s/\"u\": 0.5}/\"u\": 0.6}/", "1 problem changed (exact)"},
        {"s/32, 16, 8/24, 16, 8/", "1 problem changed (parameters)"},
        {"s/\"time\":/\"scheme\": {\"eta1\": 2}, &/", "1 problem changed (scheme)"}};
    try_edits(EDITS, COUNT(EDITS));
    HAS(contents("machgate-out/index.html"), "Problems that changed");
    HAS(contents("machgate-out/summary.md"), "Problems that changed");
}

Test(baselines, it_says_so_when_nothing_was_loosened) {
    static const char *const EDITS[][2] = {
        {"s/bump/wave/g; s/0.1\\*sin(x)/1e-1 * sin( x )/; s/\"end\": 0.2/\"end\": \"0.4\\/2\"/",
         "baseline: nothing moved, no bound loosened"},
        {"s/1e-12/1e-13/", "1 key redefined, no bound loosened"},
        {"s/x < 3/x < 4/", ", no bound loosened"},
        {"s/x < 5/x < 6/", "1 key redefined, no bound loosened"},
        {"s/\"line\": 1/\"line\": 2/", "1 key redefined, 3 values moved\n"},
        {"s/\"gamma\": 1.4/\"gamma\": [1.4, 2]/; s/\"rtol\": 1e-9/&, \"over\": \"n\"/",
         "1 key redefined, no bound loosened"}};
    try_edits(EDITS, COUNT(EDITS));
}

Test(baselines, another_solvers_command_is_part_of_the_problem_and_its_folder_is_not) {
    RUN_SCRIPT(0, .checks = "{`kind`: `energy_decay`}");
    EXITS(0, "mkdir moved; cp case.json solver.sh moved; machgate run moved --out new --baseline "
             "machgate-out");
    PRINTS("nothing moved");
    EXITS(0, "sed -i 's/\"{eps}\"/&, \"--lenient\"/' moved/case.json; machgate run moved --out new "
             "--baseline machgate-out");
    PRINTS("1 problem changed (solver)");
    PRINTS("--lenient");
}

Test(baselines, a_solver_that_shows_less_makes_a_weaker_gate) {
    static const char CHECKS[] =
        "{`kind`: `error`, `field`: `u`, `norm`: `linf`, `max`: 0.2}, {`kind`: `energy_decay`}";
    RUN_SCRIPT(0, .checks = CHECKS);
    write_script(
        (Script){.checks = CHECKS, .then = "sed -i '3,$d' result.txt; sed -i 3,10d stats.txt"});
    EXITS(0, "machgate run case.json --out new --baseline machgate-out");
    PRINTS("it judged 8 of 8 points of u, and now judges 1 of 1");
    PRINTS("it saw 11 states of the history, and now sees 3");
}

Test(baselines, an_expected_failure_is_loosened_by_a_tighter_bound) {
    RUN_SCRIPT(0, .checks =
                      "{`kind`: `error`, `field`: `u`, `max`: 0.05, `expect_failure`: `coarse`}");
    EXITS(
        0,
        "sed -i 's/0.05/0.1/' case.json; machgate run case.json --out new --baseline machgate-out");
    PRINTS("no bound loosened");
    EXITS(0, "sed -i 's/\"max\": 0.1/\"max\": 0/' case.json; machgate run case.json --out new "
             "--baseline machgate-out");
    PRINTS("now need only miss being at most 0");
}

Test(baselines, a_case_that_accepts_more_is_a_changed_problem) {
    static const char *const EDITS[][2] = {
        {"s/\"time\":/\"accept\": \"all_zero\", &/", "1 problem changed (accept)"}};
    try_edits(EDITS, COUNT(EDITS));
}

Test(baselines, the_worst_loosening_among_the_runs_is_shown) {
    static const char *const EDITS[][2] = {
        {"s/1e-12/\"n > 16 ? 2e-12 : n > 8 ? 5 : 3e-12\"/", "atol went from 1e-12 to 5 with n=16"},
        {"s/\"max\": 9/\"max\": \"n == 8 ? 900 : 9.1\"/", "may now be at most 900"},
        {"s/x < 3/x < (n == 16 ? 0.3 : 2.5)/", "now judges 1 of 16 with n=16"},
        {"s/x < 3/x < 0.9/; s/\"max\": 1}/\"max\": 1.001}/", "now judges 5 of 32"},
        {"s/\"rtol\": 1e-9/\"rtol\": 1.1e-9/; s/\"max\": 9/\"max\": 900/",
         "may now be at most 900"}};
    try_edits(EDITS, COUNT(EDITS));
    const cJSON *listed = json_get(json_get(results_in("machgate-out"), "baseline"), "loosened");
    HAS(json_text(json_first(listed), "text"), "at most 900");
}
