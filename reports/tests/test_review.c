/* What a reviewer of a change is told: whether the solver became more accurate, and whether the
 * gate became weaker. The page, the summary and the terminal say it in the same words. */
#include "harness/tests/support.h"

SANDBOXED(review);

static const char AGAINST_BEFORE[] = "machgate run case.json --baseline before";

static void all_reports_say(const char *words) {
    PRINTS(words);
    HAS(contents("machgate-out/summary.md"), words);
    HAS(contents("machgate-out/index.html"), words);
}

static const cJSON *changes(const char *key) {
    return json_get(json_get(results_in("machgate-out"), "baseline"), key);
}

/* The solver's q is this expression of awk, in n. */
static void write_solver(const char *q) {
    put("s.sh", "awk -v n=$1 'BEGIN {printf \"q = %%.16e\\n\", %s}'", q);
}

static void write_check(const char *keys) {
    write_case_with("`parameters`: {`n`: [10, 20, 40]},", GIVEN_N SCALAR_Q, keys);
}

static const char CONVERGES[] =
    "`kind`: `convergence`, `quantity`: `q`, `against`: 1, `order`: [0.5, 3]";

Test(review, errors_and_orders_lead_what_moved) {
    static const char *const SOLVERS[][3] = {
        {"1 + 0.5/n/n", "better, since 1 error fell (by 50.0%) and no error rose; no order moved",
         "More accurate than before"},
        {"1 + 1/n",
         "worse, since no error fell and 1 error rose (by a factor of 40); no order rose and 1 "
         "order fell (by 1.00)",
         "Less accurate than before"},
        {"1 + 0.01/n", "mixed, since 1 error fell (by 60.0%)", "Less accurate than before"},
        {"1 + 0.5/n^1.98", "better, since 1 error fell", "More accurate than before"},
        {"1 + 1.0001/n/n", "the same, since no error moved", " moved, no bound loosened"}};
    write_check(CONVERGES);
    write_solver("1 + 1/n/n");
    EXITS(0, "machgate run case.json -o before");
    for (size_t i = 0; i < COUNT(SOLVERS); i++) {
        write_solver(SOLVERS[i][0]);
        EXITS(0, "%s", AGAINST_BEFORE);
        all_reports_say(SOLVERS[i][1]);
        all_reports_say(SOLVERS[i][2]);
    }
    write_solver("1 + 1/n");
    EXITS(0, "%s", AGAINST_BEFORE);
    PRINTS(
        "n=40: the error of q went from 0.000625 to 0.025 (40 times as much), and its order from "
        "2.000 to 1.000");
    const char *page = contents("machgate-out/index.html");
    HAS(page, "6.250e-04 → 2.500e-02");
    cr_assert_lt(strstr(page, "6.250e-04 → 2.500e-02"), strstr(page, "Values that moved"));
    HAS(page, "2.000 → 1.000 <b class=\"failed\">-1.00");
}

Test(review, an_error_that_can_no_longer_be_measured_is_worse) {
    write_check(CONVERGES);
    write_solver("1 + 1/n/n");
    EXITS(0, "machgate run case.json -o before");
    put("s.sh", "exit 1");
    EXITS(1, "%s", AGAINST_BEFORE);
    PRINTS("accuracy: worse");
    all_reports_say("1 could no longer be measured");
}

Test(review, round_off_is_no_loss_of_accuracy_and_an_easier_question_is_said_to_be_one) {
    write_check("`kind`: `error`, `quantity`: `q`, `against`: 1, `max`: 1e-9");
    write_solver("1 + 1e-14");
    EXITS(0, "machgate run case.json -o before");
    write_solver("1 + 3e-14");
    EXITS(0, "%s", AGAINST_BEFORE);
    PRINTS("accuracy: the same");
    write_check("`kind`: `error`, `quantity`: `q`, `against`: 0.5, `max`: 1");
    EXITS(0, "machgate run case.json -o before; sed -i s/0.5/0.75/ case.json; %s", AGAINST_BEFORE);
    all_reports_say("for 3 of these the case changed too");
}

/* Runs a solver that gives 1 by the first bound, and then one that gives `q` by the second. */
static void change_pin(const char *before, const char *after, const char *q) {
    const char *const sides[][2] = {{before, "1"}, {after, q}};
    for (size_t i = 0; i < 2; i++) {
        AUTO_FREE char *keys = formatted("`kind`: `expect`, `quantity`: `q`, %s", sides[i][0]);
        write_check(keys);
        write_solver(sides[i][1]);
        EXITS(0, "%s", i == 0 ? "machgate run case.json -o before" : AGAINST_BEFORE);
    }
}

Test(review, a_value_that_follows_the_solver_is_repinned) {
    static const char *const PINS[][3] = {
        {"`value`: 1, `rtol`: 1e-8", "`value`: 1.25, `rtol`: 1e-8", "1.25"},
        {"`value`: 1, `atol`: 0", "`value`: 2, `atol`: 0", "2"},
        {"`value`: 1, `rtol`: 0.01", "`value`: 1.23, `rtol`: 0.01", "1.2345"}};
    for (size_t i = 0; i < COUNT(PINS); i++) {
        change_pin(PINS[i][0], PINS[i][1], PINS[i][2]);
        all_reports_say("1 value re-pinned, 3 values moved, no bound loosened");
        all_reports_say("lso changed");
        HAS(contents("machgate-out/summary.md"), "## machgate: PASSED\n");
        HAS(contents("machgate-out/index.html"), "<header class=\"passed\">");
    }
    HAS(json_text(json_first(changes("repinned")), "text"), "q went from 1 to 1.23 (+23%)");
}

Test(review, no_loosening_hides_as_a_repin) {
    static const char *const PINS[][3] = {
        {"`value`: 1, `rtol`: 1e-8", "`value`: 1.25, `rtol`: 1.1e-8", "1.25"},
        {"`value`: 1, `rtol`: 1e-8", "`value`: 0.25, `rtol`: 2e-8", "0.25"}, /* a narrower band */
        {"`value`: 1, `rtol`: 1e-8", "`value`: 1.25, `rtol`: 1e-8, `atol`: 1", "1.25"},
        {"`value`: 1, `atol`: 0.1", "`value`: 1.25, `atol`: `n > 10 ? 1 : 0.1`", "1.25"},
        {"`value`: 1, `rtol`: 0.5", "`value`: 1.9, `rtol`: 0.5", "1.6"},
        {"`value`: 1, `rtol`: 1", "`value`: 1000, `rtol`: 1", "1"},
        {"`value`: `sin(pi/2)`, `rtol`: 1e-8", "`value`: 1.25, `rtol`: 1e-8", "1.25"},
        {"`value`: `1`, `rtol`: 1e-8", "`value`: `5/4`, `rtol`: 1e-8", "1.25"},
        {"`value`: 1, `rtol`: 1e-8", "`min`: 1", "1.25"}};
    for (size_t i = 0; i < COUNT(PINS); i++) {
        change_pin(PINS[i][0], PINS[i][1], PINS[i][2]);
        LACKS(printed(), "re-pinned");
        PRINTS("PASSED, but 1 bound loosened");
        HAS(contents("machgate-out/summary.md"), "## machgate: PASSED, but 1 bound loosened");
        HAS(contents("machgate-out/index.html"), "href=\"#loosened\">1 bound loosened</a>");
        LACKS(contents("machgate-out/index.html"), "<header class=\"passed\">");
    }
}

Test(review, no_loosening_hides_behind_a_baseline_that_did_not_judge_the_check) {
    static const char *const BASELINES[] = {
        "Q=3 machgate run --check kept", "Q=3 machgate run --without expect", "Q=nan machgate run"};
    static const char *const EDITS[][2] = {{"`max`: 20", "1 key redefined"},
                                           {"`max`: 2, `expect_failure`: `x`", "1 bound loosened"}};
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `echo q = $Q`], `scalars`: {`p`: "
        "{`pattern`: `q = (.*)`}}}, `checks`: [{`kind`: `runs`, `name`: `kept`}, {`kind`: "
        "`expect`, `name`: `eased`, `quantity`: `p`, %s}]}";
    for (size_t i = 0; i < COUNT(BASELINES); i++) {
        put_json("case.json", CASE, "`max`: 2");
        EXITS(0, "rm -rf before; %s case.json -o before; test -f before/results.json",
              BASELINES[i]);
        for (size_t k = 0; k < COUNT(EDITS); k++) {
            put_json("case.json", CASE, EDITS[k][0]);
            EXITS(0, "Q=3 %s", AGAINST_BEFORE);
            PRINTS("PASSED, but ");
            PRINTS(EDITS[k][1]);
            LACKS(printed(), "no bound loosened");
        }
    }
}

Test(review, failed_coverage_marks_a_pass) {
    RUN_SCRIPT(0, .checks = "{`kind`: `energy_decay`}");
    for (size_t passed = 0; passed < 2; passed++) {
        put_json("cov/coverage.json", "{`format`: 1, `passed`: %s, `text`: `so many lines`}",
                 passed ? "true" : "false");
        EXITS(0, "machgate run case.json --coverage cov");
        all_reports_say("so many lines");
        EXITS(passed ? 1 : 0, "grep -q '>coverage failed</a>' machgate-out/index.html");
        EXITS(passed ? 1 : 0, "grep -q 'PASSED, but coverage failed' machgate-out/summary.md");
    }
}

Test(review, an_audit_or_a_case_that_changed_too_is_named) {
    EXITS(0, "machgate init && machgate run case.json -o before && %s --without positivity",
          AGAINST_BEFORE);
    LACKS(printed(), "also changed");
    EXITS(0, "sed -i '/^.*\"audit\":/s/: *\"/: \"0/' before/results.json; echo >> case.json; %s",
          AGAINST_BEFORE);
    all_reports_say("the audit of the scheme, and 1 case");
    all_reports_say("the audit changed");
    EXITS(0, "sed -i '/^.*\"audit\":/d' before/results.json; %s", AGAINST_BEFORE);
    PRINTS("perhaps the audit");
}

Test(review, a_golden_keeps_the_dirty_of_its_commit) {
    write_script((Script){.checks = "{`kind`: `golden`, `atol`: 0}"});
    EXITS(0,
          "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm "
          "first && machgate bless case.json --reason first && machgate run case.json -o before");
    EXITS(0, "sed -i 's/sin(/cos(/' solver.sh && machgate bless case.json --reason later && %s",
          AGAINST_BEFORE);
    all_reports_say("1 golden blessed again");
    HAS(json_text(json_first(changes("reblessed")), "text"), "-dirty, ");
}

static void write_suite(void) {
    for (const char *const *name = WORD_LIST("a", "b", "c"); *name != NULL; name++) {
        AUTO_FREE char *path = formatted("cases/%s.json", *name);
        put_json(path,
                 "{`labels`: [`%s`, `all`], `solver`: {`command`: [`echo`, `q = 1`], `scalars`: "
                 "{`q`: {`pattern`: `q = (.*)`}}}, `checks`: [{`kind`: `expect`, `name`: `near`, "
                 "`quantity`: `q`, `value`: 1, `atol`: 0}, {`kind`: `expect`, `name`: `under`, "
                 "`quantity`: `q`, `max`: 2}]}",
                 *name);
    }
    EXITS(0, "machgate run cases -o before");
}

Test(review, what_was_not_selected_is_not_removed) {
    static const char *const REQUESTS[][2] = {
        {"cases -L a", "4 checks"},        {"cases -k cases/b", "4 checks"},
        {"./cases/a.json", "4 checks"},    {"$PWD/cases/a.json $PWD/cases/b.json", "2 checks"},
        {"cases --shard 1/3", "4 checks"}, {"cases --without pinned", "3 checks"},
        {"cases --check near", "3 checks"}};
    write_suite();
    for (size_t i = 0; i < COUNT(REQUESTS); i++) {
        EXITS(0, "machgate run %s --baseline before", REQUESTS[i][0]);
        AUTO_FREE char *words = formatted(
            ": %s not selected, no bound loosened in the checks that ran", REQUESTS[i][1]);
        all_reports_say(words);
        EXITS(0, "machgate run cases -o whole --baseline machgate-out");
        PRINTS("the baseline did not select some checks");
        LACKS(printed(), "added");
        LACKS(printed(), "no bound loosened");
    }
}

Test(review, what_was_removed_is_said_so_however_the_rest_is_selected) {
    static const char *const REQUESTS[] = {"cases",        "./cases/",     "$PWD/cases",
                                           "cases -L all", "cases/*.json", "$PWD/cases/*.json"};
    write_suite();
    EXITS(0, "sed -i 's/, \"all\"//' cases/b.json; machgate run cases -L all --baseline before");
    PRINTS("PASSED, but 2 checks removed");
    write_suite();
    for (size_t i = 0; i < COUNT(REQUESTS); i++) {
        EXITS(0, "rm -f cases/c.json; machgate run %s --baseline before", REQUESTS[i]);
        PRINTS("PASSED, but 2 checks removed");
    }
    EXITS(0,
          "machgate run cases/a.json -o a && machgate run cases/b.json -o b && machgate report a "
          "b --baseline before");
    PRINTS("PASSED, but 2 checks removed");
}

Test(review, an_expected_failure_says_that_it_is_one) {
    write_check(
        "`kind`: `error`, `quantity`: `q`, `against`: 1, `max`: 0.1, `expect_failure`: `x`");
    write_solver("2");
    EXITS(0, "machgate run case.json -o before --record record");
    write_solver("3");
    EXITS(0, "%s --record record", AGAINST_BEFORE);
    PRINTS("went from 1 to 2 (+100.0%); it is an expected failure");
    const char *summary = contents("machgate-out/summary.md");
    HAS(summary, "1 passed, 0 failed (1 of the passes is an expected failure)");
    HAS(summary, "(+100%); it is an expected failure");
    HAS(summary, "but must be at most 0.1; it is an expected failure");
    HAS(contents("machgate-out/index.html"), "at most 0.1, missed as expected");
    EXITS(0, "machgate trend record");
    PRINTS("but must be at most 0.1; it is an expected failure");
    write_solver("1");
    EXITS(1, "%s", AGAINST_BEFORE);
    HAS(contents("machgate-out/summary.md"), "expected failure → failed");
}

Test(review, a_command_says_when_it_runs_the_shrunk_problem) {
    write_case_with("`draws`: 4, `parameters`: {`n`: {`whole_between`: [1, 9]}},", GIVEN_N SCALAR_Q,
                    "`kind`: `expect`, `quantity`: `q`, `max`: 1");
    write_solver("n");
    EXITS(1, "machgate run case.json");
    all_reports_say("shrunk problem");
    HAS(contents("machgate-out/junit.xml"), "shrunk problem, to repeat: ");
    EXITS(1, "machgate run case.json --no-diagnosis");
    PRINTS("  repeat: ");
    LACKS(contents("machgate-out/index.html"), "shrunk problem");
}
