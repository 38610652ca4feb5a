/* From measurements to the verdict on a case. */
#include "harness/checks/case_file.h"
#include "harness/checks/verdict.h"
#include "harness/running/pool.h"
#include "harness/tests/support.h"

#include <signal.h>

SANDBOXED(verdicts);

/* A check that took its numbers from no run would otherwise pass with any value. */
Test(verdicts, no_value_meets_an_end_of_nan_and_that_is_no_expected_failure) {
    const Bound bounds[] = {between(0.0, NAN), between(NAN, 2.0), at_most(NAN), at_most(2.0)};
    for (size_t i = 0; i < COUNT(bounds); i++) {
        AUTO_JSON cJSON *result = cJSON_Parse("{\"measurements\": []}");
        Judging j = {&(Case){.name = "c"}, &(Check){.name = "k"}, .label = "", .result = result};
        judge_measure(&j, (Measurement){NULL, "one", "one", 1.0, bounds[i]});
        cr_assert_eq(j.outcome, i + 1 < COUNT(bounds) ? UNSOUND : MET, "bound %zu", i);
    }
}

static const char EXACT_GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

/* Nothing was solved, so to judge a run would crash. */
Test(verdicts, a_sweep_is_not_judged_after_a_signal) {
    write_script((Script){"`n`: [3, 2], `eps`: 1", EXACT_GOLDEN});
    const Settings settings = {0};
    const Pool pool = {0};
    Case *c = case_read("case.json", &settings);
    case_resolve(c);
    hold_signals();
    cr_assert_null(pool_interruption(&pool));
    raise(SIGINT);
    cJSON *entry = judge_case(
        c, NULL, &(VerdictOptions){"machgate", "", .interruption = {pool_interruption, &pool}});
    HAS(json_text(json_first(json_get(entry, "checks")), "message"), "interrupted");
    cr_assert_str_eq(status_of(entry), "error");
    cJSON_Delete(entry);
    case_free(c);
}

Test(verdicts, checks_after_a_failure_are_judged_and_every_report_agrees) {
    RUN_SCRIPT(1, .checks = "{`kind`: `error`, `field`: `u`, `max`: 0.01}, {`kind`: "
                            "`energy_decay`}, {`kind`: `positivity`}");
    cr_assert(ends_with(printed(), "\n2 passed, 1 failed\n"), "%s", printed());
    LACKS(printed(), "\033");
    HAS(contents("machgate-out/junit.xml"), "tests=\"3\" failures=\"1\" errors=\"0\"");
    HAS(contents("machgate-out/index.html"), "<h1>FAILED</h1>");
    HAS(contents("machgate-out/summary.md"), "machgate: FAILED");
    cr_assert_eq(json_size(json_get(results_in("machgate-out"), "summary"), "failed"), 1);
}

Test(verdicts, a_warning_is_in_every_report_and_strict_makes_it_a_failure_in_all) {
    write_copier(
        "0 1e5\n1 1e4\n", "t\n0\n1\n",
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
