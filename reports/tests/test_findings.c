/* Failures that belong together are one finding, the likeliest cause first, and fit a screen. */
#include "harness/tests/support.h"

SANDBOXED(findings);

static const cJSON *finding_number(int index) {
    return cJSON_GetArrayItem(json_get(results_in("machgate-out"), "findings"), index);
}

Test(findings, say_where_another_solvers_error_sits) {
    static const char *const SITES[][2] = {
        {"0.1", "everywhere"},
        {"(i == 0)", "at the boundary at low x"},
        {"(i < 2 || i == n - 1)", "at the boundary"},
        {"(i == 30)", "in the interior, most in the point at x = 0.305"}};
    for (size_t i = 0; i < COUNT(SITES); i++) {
        AUTO_FREE char *u = formatted("sin(2*pi*x) + %s", SITES[i][0]);
        RUN_SCRIPT(1, .parameters = "`n`: 100, `eps`: 1", .u = u,
                   .checks = "{`kind`: `error`, `field`: `u`, `max`: 1e-3}");
        cr_assert_str_eq(json_text(finding_number(0), "places"), SITES[i][1]);
        PRINTS("the error sits ");
    }
    write_script((Script){.parameters = "`n`: 100, `eps`: 1",
                          .u = "(i < 42)",
                          .checks = "{`kind`: `error`, `field`: `u`, `max`: 1e-3}"});
    EXITS(1, "sed -i 's/sin(2\\*pi\\*x)/x < 0.4/' case.json; machgate run case.json");
    cr_assert_str_eq(json_text(finding_number(0), "places"), "at a shock");
}

static void assert_each_failure_has_one_finding(void) {
    const cJSON *results = results_in("machgate-out");
    AUTO(words_free) Words seen = {0};
    JSON_EACH(finding, json_get(results, "findings")) {
        JSON_EACH(item, json_get(finding, "checks")) {
            AUTO_FREE char *line = json_line(item);
            cr_assert_not(words_have(&seen, line), "%s is in two", line);
            words_add(&seen, line);
        }
    }
    const Counts counts = count_all(results);
    cr_assert_eq(seen.count, counts.failed + counts.error);
}

static const char PINNED_THEN_IDENTITY[] =
    "{`kind`: `expect`, `quantity`: `energy`, `value`: 1, `atol`: 1e-9}, {`kind`: `energy_decay`}";

Test(findings, an_identity_leads_a_pinned_value_and_other_faults_stand_apart) {
    write_script((Script){.energy = "2 + t", .checks = PINNED_THEN_IDENTITY});
    EXITS(2, "sed 's/scripted/second/' case.json > second.json;"
             "sed 's/scripted/other/; s/solver.sh/other.sh/' case.json > other.json; echo exit 3 > "
             "other.sh;"
             "echo '{' > broken.json; machgate run case.json second.json other.json broken.json");
    assert_each_failure_has_one_finding();
    HAS(json_text(finding_number(0), "text"), "the file ends too soon");
    HAS(json_text(finding_number(1), "text"),
        "the solver exited with code 3; 2 checks fail with it");
    HAS(json_text(finding_number(2), "text"), "in scripted › energy_decay, ");
    HAS(json_text(finding_number(2), "text"), "4 checks fail with it");
    cr_assert_null(finding_number(3));
    HAS(contents("machgate-out/index.html"), "<h2>Findings</h2>");
    HAS(contents("machgate-out/summary.md"), "### Findings");
}

static size_t lines_printed(void) {
    size_t lines = 0;
    for (const char *c = printed(); *c != '\0'; c++) {
        lines += *c == '\n';
    }
    return lines;
}

Test(findings, fit_forty_lines_and_verbose_shows_every_failure) {
    write_script(
        (Script){.energy = "2 + t", .checks = PINNED_THEN_IDENTITY, .then = "seq 200; exit $3"});
    /* One fault in every case, a fault for each, and a long log. */
    static const char *const EDITS[] = {"", "s/solver.sh/solver$k.sh/", "s/.{eps}./&, \\\"3\\\"/"};
    for (size_t i = 0; i < COUNT(EDITS); i++) {
        EXITS(1,
              "mkdir -p many; for k in $(seq 30); do sed \"s/scripted/case$k/; %s\" case.json > "
              "many/$k.json;"
              " cp solver.sh many/solver$k.sh; done; cp solver.sh many; machgate run many",
              EDITS[i]);
        cr_assert_leq(lines_printed(), 40, "%s", printed());
        PRINTS("--verbose shows every failure");
        PRINTS("\n0 passed, 60 failed\n");
        assert_each_failure_has_one_finding();
    }
    PRINTS("        200\n");
    EXITS(0,
          "machgate report machgate-out --out again --verbose | grep -c '^  ERROR' | grep -x 60");
    EXITS(0, "machgate run many --verbose | grep -c '^  ERROR' | grep -x 60");
}

Test(findings, two_scripts_behind_the_same_options_are_two_solvers) {
    write_script((Script){.energy = "2 + t", .checks = "{`kind`: `energy_decay`}"});
    EXITS(1, "sed -i 's/\"sh\",/& \"-e\",/' case.json; mkdir other; cp solver.sh other; sed "
             "s/scripted/other/ case.json > other/case.json; machgate run .");
    cr_assert_not_null(finding_number(1));
}

Test(findings, a_green_run_has_none_and_lists_every_case) {
    write_script((Script){.checks = "{`kind`: `energy_decay`}"});
    EXITS(0, "for k in $(seq 20); do sed s/scripted/case$k/ case.json > $k.json; done;"
             " machgate run . | grep -c ^PASS | grep -x 21");
    cr_assert(cJSON_IsArray(json_get(results_in("machgate-out"), "findings")));
    cr_assert_null(finding_number(0));
}

/* The audit has nothing to say of the steps, whatever the scheme. */
Test(findings, a_fault_before_the_first_step_is_put_down_to_the_set_up) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `expect`, `quantity`: `energy`, `value`: 1, `atol`: 0}, {`kind`: "
                 "`scheme_residual`, `tolerance`: 9},"
                 "{`kind`: `error`, `field`: `u`, `at`: 0, `max`: 1e-9}");
    EXITS(1, "machgate run case.json");
    cr_assert_str_eq(json_text(finding_number(0), "stage"), "set-up");
    cr_assert_null(finding_number(1));
}
