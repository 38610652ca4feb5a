#include "harness/checks/case_file.h"
#include "harness/checks/verdict.h"
#include "harness/running/pool.h"
#include "harness/tests/support.h"

#include <signal.h>

SANDBOXED(goldens);

static const char GOLDEN[] = "{`kind`: `golden`, `peak_rtol`: 1e-10}, {`kind`: `golden`, `at`: "
                             "0.1, `fields`: [`vorticity`], `atol`: 1e-10}";

Test(goldens, bless_needs_a_reason_and_a_golden_check) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`}");
    EXITS(2, "machgate bless case.json");
    PRINTS("--reason");
    EXITS(2, "machgate bless case.json --reason ' '");
    EXITS(2, "machgate bless case.json --reason why");
    PRINTS("none of the chosen cases has a golden check");
}

Test(goldens, a_golden_holds_for_each_run_and_both_linear_solvers) {
    write_vortex("suite/case.json", "`eps`: [0.1, 0], `n`: 8", GOLDEN);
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

Test(goldens, a_change_in_the_last_bit_names_the_point_and_both_values) {
    write_script((Script){.checks = "{`kind`: `golden`, `atol`: 0}", .u = "1"});
    EXITS(0, "machgate bless case.json --reason first");
    RUN_SCRIPT(1, .checks = "{`kind`: `golden`, `atol`: 0}", .u = "i == 3 ? 1 + 2^-52 : 1");
    PRINTS("point at x = 0.4375: result 1.0000000000000002, reference 1");
    EXITS(0, "machgate bless case.json --reason second");
    PRINTS("u moves by 2.22e-16");
    PRINTS("rho moves by 0");
    EXITS(0, "machgate run case.json && test $(ls -A | grep -c golden) = 1");
}

Test(goldens, a_golden_of_another_problem_is_an_error_but_a_new_layout_is_not) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", GOLDEN);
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

Test(goldens, bless_refuses_while_another_check_fails_and_touches_only_the_chosen) {
    write_vortex("good.json", "`eps`: 0.1, `n`: 8", GOLDEN);
    write_vortex("other.json", "`eps`: 0.1, `n`: 8", GOLDEN);
    write_vortex("wrong.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `golden`, `atol`: 1}, {`kind`: `positivity`, `floor`: 2}");
    EXITS(1, "machgate bless good.json wrong.json --reason both");
    PRINTS("1 blessed, 1 refused");
    cr_assert(path_exists("good.golden") && !path_exists("wrong.golden") &&
              !path_exists("other.golden"));
}

Test(goldens, bless_never_replaces_what_is_not_its_golden) {
    write_vortex("a.json", "`eps`: 0.1, `n`: 8", "{`kind`: `golden`, `path`: `.`, `atol`: 1}");
    EXITS(2, "machgate bless a.json --reason here");
    PRINTS("is not part of a golden");
    write_vortex("a.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `golden`, `path`: `kept/one/`, `atol`: 1}");
    write_vortex("b.json", "`eps`: 0.2, `n`: 8",
                 "{`kind`: `golden`, `path`: `kept/one`, `atol`: 1}");
    EXITS(2, "machgate bless a.json --reason first && machgate bless b.json --reason second");
    PRINTS("is the golden of a.json");
    EXITS(2, "echo mine > kept/one/notes.txt; machgate bless a.json --reason again");
    cr_assert_str_eq(contents("kept/one/notes.txt"), "mine\n");
}

Test(goldens, a_newer_format_is_refused_by_name) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", GOLDEN);
    EXITS(1, "machgate bless case.json --reason first; sed -i 's/\"format\": 2/\"format\": 3/' "
             "case.golden/golden.json; machgate run case.json");
    PRINTS("format 3 is newer");
    EXITS(2, "machgate bless case.json --reason again");
}

Test(goldens, a_full_disk_leaves_the_old_golden) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 16", GOLDEN);
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    EXITS(2, "set -o pipefail; (ulimit -f 1; GCOV_PREFIX=gcov machgate bless case.json --reason "
             "second) | cat");
    EXITS(0, "diff -r before case.golden");
}

Test(goldens, cases_goldens_and_results_of_format_1_still_open) {
    EXITS(0,
          "cp -r '%s/harness/tests/format_1' stored && machgate report stored --out again && "
          "machgate run stored --baseline stored",
          MACHGATE_ROOT);
    PRINTS("3 passed, 0 failed");
    LACKS(printed(), "removed");
    HAS(contents("again/index.html"), "data:image/png");
}

Test(goldens, a_stored_mesh_and_scalar_still_open) {
    EXITS(0, "cp -r '%s/harness/tests/released/unstructured' s && machgate run s --strict",
          MACHGATE_ROOT);
    EXITS(1,
          "echo Cd = 1.5 > s/log; sed -i '/Name=.T. /{n;s/0/7/}' s/polyhedra.vtu; machgate run s");
    PRINTS("the difference in T from the golden is 7");
    PRINTS("drag: result 1.5, reference 1.25");
}

static const char EXACT_GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

Test(goldens, bless_refuses_a_result_that_covers_less) {
    static const char *const LESS[][2] = {
        {"sed -i '6,$d' result.txt", "rho has 4 points, and had 8"},
        {"awk 'NR > 1 { $1 /= 2 } 1' result.txt > t; mv t result.txt",
         "rho reaches from x = 0.03125 to 0.46875"},
        {"awk 'NR > 1 && NR < 9 { $1 = 0.06 + NR / 1e3 } 1' result.txt > t; mv t result.txt",
         "rho has nothing near the point at x = 0.3125"}};
    write_script((Script){.checks = EXACT_GOLDEN});
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    for (size_t i = 0; i < COUNT(LESS); i++) {
        write_script((Script){.checks = EXACT_GOLDEN, .then = LESS[i][0]});
        EXITS(1, "machgate bless case.json --reason second");
        PRINTS(LESS[i][1]);
        PRINTS("if that is meant, remove the folder case.golden");
    }
    write_script((Script){.checks = EXACT_GOLDEN, .then = DROP_RHO});
    EXITS(1, "machgate bless case.json --reason second");
    PRINTS("rho is missing");
    EXITS(0, "diff -r before case.golden && rm -r case.golden && machgate bless case.json --reason "
             "meant");
    write_script((Script){.checks = EXACT_GOLDEN, .then = "echo 1.0625 1 1 >> result.txt"});
    EXITS(0, "machgate bless case.json --reason more");
    write_script((Script){"`n`: 4, `eps`: 0.1", EXACT_GOLDEN});
    EXITS(0, "machgate bless case.json --reason 'another problem'");
}

Test(goldens, bless_keeps_a_golden_json_that_is_not_its_own) {
    write_script((Script){.checks = EXACT_GOLDEN});
    put("case.golden/golden.json", "{\"format\": 1, \"mine\": true}");
    EXITS(2, "machgate bless case.json --reason first");
    HAS(contents("case.golden/golden.json"), "mine");
}

Test(goldens, texts_that_differ_in_their_spaces_have_two_goldens) {
    write_script((Script){"`n`: 4, `eps`: [`1 16`, `11 6`, `116`]", EXACT_GOLDEN,
                          .then = "sed -i \"2s/[^ ]*$/${2%% *}/\" result.txt"});
    EXITS(0, "sed -i 's/eps=$eps/eps=1/' solver.sh; machgate bless case.json --reason first && "
             "machgate run case.json && test -d case.golden/3");
}

Test(goldens, those_of_the_first_release_still_hold) {
    EXITS(0, "cp -r '%s/harness/tests/released/golden' stored && machgate run stored",
          MACHGATE_ROOT);
    PRINTS("this golden holds the pressure less its mean");
    EXITS(1, "sed -i 's/1 0.7/1 0.8/' stored/pressure.json; machgate run stored");
    PRINTS("the difference in pressure from the golden");
    EXITS(0, "machgate bless stored --reason again && machgate run stored --strict");
}

/* Nothing was solved, so to judge a run would crash. */
Test(goldens, a_sweep_is_not_judged_after_a_signal) {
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
