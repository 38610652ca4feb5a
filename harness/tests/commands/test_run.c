/* Which cases, runs and checks `machgate run` takes, and how it shares them out: files, labels,
 * --set, --without, -j, shards and reruns. */
#include "harness/tests/support.h"

SANDBOXED(run);

static const char FIVE[] =
    "{`kind`: `energy_decay`}, {`kind`: `positivity`}, {`kind`: `density_deviation`},"
    "{`kind`: `limit_agreement`, `order`: [1.8, 2.2]}, {`kind`: `error`, `field`: `vorticity`, "
    "`max`: 9}";

static void write_suite(void) {
    for (int i = 0; i < 5; i++) {
        char *path = formatted("suite/case_%d.json", i);
        char *parameters = formatted("`eps`: [0.01, 0.001], `n`: %d", 8 + 2 * i);
        write_vortex(path, parameters, FIVE);
        free(parameters);
        free(path);
    }
}

static void assert_same_checks(const char *first, const char *second) {
    const cJSON *other = json_first(json_get(results_in(second), "cases"));
    const cJSON *cases = json_get(results_in(first), "cases");
    cr_assert_eq(json_count(cases), 5);
    JSON_EACH(entry, cases) {
        cr_assert_str_eq(json_text(entry, "name"), json_text(other, "name"));
        cr_assert(json_equal(json_get(entry, "checks"), json_get(other, "checks")));
        other = other->next;
    }
    cr_assert_null(other);
}

Test(run, the_number_of_workers_changes_no_bit) {
    write_suite();
    EXITS(0, "machgate run suite -j 1 --out one && machgate run suite -j2 --out=two --launcher "
             "'env A=\"b c\"'");
    assert_same_checks("one", "two");
}

Test(run, merged_shards_are_one_run) {
    write_suite();
    EXITS(0, "machgate run suite --out whole; for i in 1 2 3; do machgate run suite --shard $i/3 "
             "--out s$i || exit; done; machgate report s3 s1 s2 --out merged");
    assert_same_checks("whole", "merged");
    EXITS(2, "machgate report s1 s3 --out merged");
    PRINTS("shard 2/3 is missing");
    cr_assert_not(path_exists("merged/junit.xml"));
    EXITS(2, "machgate report s1 s2 s2 s3 --out merged");
    PRINTS("shard 2 is repeated");
    EXITS(
        2,
        "machgate run suite --shard 2/3 --set n=8 --out s2; machgate report s1 s2 s3 --out merged");
    PRINTS("not shards of one run");
    EXITS(2, "machgate report whole whole --out merged");
    PRINTS("is repeated");
    EXITS(0, "machgate run suite --shard 7/7");
    PRINTS("0 passed, 0 failed");
    EXITS(0, "machgate list suite --shard 1/3 && machgate list suite --shard 1/3 --json");
    PRINTS("\"file\": \"suite/case_4.json\"");
    PRINTS("suite/case_4");
    LACKS(printed(), "suite/case_3");
}

Test(run, rerun_failed_repeats_only_what_failed_or_changed) {
    write_suite();
    write_script((Script){.checks = "{`kind`: `energy_decay`}", .energy = "1 + t"});
    EXITS(1, "machgate run suite case.json");
    EXITS(1, "machgate run suite/case_0.json --rerun-failed");
    PRINTS("scripted (0 of 1 checks passed, carried over)");
    write_script((Script){.checks = "{`kind`: `energy_decay`}"});
    EXITS(0, "echo >> suite/case_1.json; machgate run suite case.json --rerun-failed");
    PRINTS("case_0 (5 of 5 checks, carried over)");
    LACKS(printed(), "case_1 (5 of 5 checks, carried over)");
    EXITS(0, "machgate run --rerun-failed");
    PRINTS("26 passed, 0 failed");
    HAS(contents("machgate-out/index.html"), "carried over");
    EXITS(2, "machgate run suite --rerun-failed --out fresh");
}

Test(run, set_replaces_a_parameter_and_skips_what_it_starves) {
    write_suite();
    EXITS(0, "machgate run suite -k case_1 --set eps=0.01");
    cr_assert(ends_with(printed(), "3 passed, 0 failed, 2 skipped\n"), "%s", printed());
    HAS(contents("machgate-out/junit.xml"), "<skipped");
    EXITS(2, "machgate run suite --set esp=0.01");
    PRINTS("did you mean \"eps\"");
    EXITS(2, "machgate run suite --set eps=small");
    write_vortex("only.json", "`eps`: [0.1, 0.01], `n`: 8", "{`kind`: `density_deviation`}");
    EXITS(2, "machgate run only.json --set eps=0.1");
    PRINTS("no check ran");
}

Test(run, labels_are_exact_and_all_required) {
    write_suite();
    write_vortex("suite/more/plain.json", "`eps`: 1, `n`: 8", "{`kind`: `positivity`}");
    EXITS(0, "machgate list suite -L positivity | wc -l; machgate list suite -L positivity -L "
             "error | wc -l");
    cr_assert_str_eq(printed(), "6\n5\n");
    EXITS(2, "cp -r suite/more copy; mkdir again; mv copy again/more; machgate list suite again");
    PRINTS("is also that of");
}

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(run, a_label_or_a_name_that_matches_nothing_is_refused) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .more = "`labels`: [`convergence`],");
    EXITS(2, "machgate run case.json -L converge");
    PRINTS("the labels are: convergence, error");
    cr_assert_not(path_exists("machgate-out/junit.xml"), "the old green report still stands");
    EXITS(2, "machgate run case.json -k nothing");
    PRINTS("the names are: scripted");
}

Test(run, without_leaves_a_kind_out_and_every_report_says_so) {
    write_vortex(
        "case.json", "`eps`: 0.1, `n`: 8",
        "{`kind`: `energy_decay`}, {`kind`: `scheme_residual`, `tolerance`: 0}, {`kind`: `expect`, "
        "`quantity`: `steps`, `value`: 0, `atol`: 0}, {`kind`: `golden`, `peak_rtol`: 0}");
    EXITS(1, "machgate run case.json --without scheme_residual");
    HAS(json_text(json_first(json_get(results_in("machgate-out"), "cases")), "command"),
        "--without scheme_residual");
    EXITS(0, "machgate run --strict case.json --without scheme_residual --without pinned");
    static const char SAID[] = "(1 check), pinned (2 checks).";
    PRINTS(SAID);
    PRINTS("1 passed, 0 failed, 3 skipped");
    HAS(contents("machgate-out/index.html"), SAID);
    HAS(contents("machgate-out/summary.md"), "Left out by");
    HAS(contents("machgate-out/junit.xml"),
        "<skipped message=\"left out by --without scheme_residual\"");
    EXITS(0, "machgate report machgate-out -o again");
    PRINTS(SAID);
    EXITS(1, "machgate run --rerun-failed");
    EXITS(2, "machgate run case.json --without scheme_residul");
    PRINTS("did you mean \"scheme_residual\"");
    EXITS(
        2,
        "machgate run case.json --without scheme_residual --without pinned --without energy_decay");
    EXITS(1, "machgate bless case.json --reason changed");
    EXITS(2, "machgate bless case.json --reason changed --without golden");
    EXITS(0,
          "machgate bless case.json --reason changed --without scheme_residual --without pinned");
    HAS(contents("case.golden/golden.json"),
        "changed (without the checks scheme_residual, expect steps)");
    EXITS(0, "machgate run case.json --without scheme_residual --without expect");
    STATUS(3, "passed");
}

/* The cheap case fails, by a bound or by a crash, and the costly one would have failed too. */
Test(run, what_fail_fast_did_not_run_is_skipped_and_still_owed) {
    for (int crash = 0; crash < 2; crash++) {
        write_script((Script){.energy = "2 + t",
                              .checks = "{`kind`: `energy_decay`}",
                              .then = crash ? "exit 3" : ""});
        EXITS(
            1,
            "sed 's/scripted/costly/; s/\"n\": 8/\"n\": [100, 200, 300]/' case.json > costly.json;"
            "machgate run case.json costly.json --fail-fast -j 1");
        PRINTS("\n0 passed, 1 failed, 1 skipped\n");
        HAS(contents("machgate-out/junit.xml"), "<skipped message=\"not run, because --fail-fast");
        EXITS(1, "machgate run case.json costly.json --out whole; machgate report machgate-out "
                 "--baseline whole --out review");
        LACKS(printed(), "Bounds that were loosened");
        EXITS(0, "cp -r machgate-out copy; sed -i s/energy_decay/positivity/ case.json; sed -i "
                 "/exit/d solver.sh");
        EXITS(1, "machgate run --rerun-failed");
        PRINTS("costly › energy_decay");
        EXITS(1, "machgate run case.json --rerun-failed --out copy");
        EXITS(0, "rm -r copy");
    }
}

static const char SMALL[] = "`eps`: 0.1, `n`: 8";

static void write_case_with_table(const char *table) {
    put_json("suite/paper.json", "%s", table);
    write_vortex("suite/case.json", SMALL,
                 "{`kind`: `expect`, `quantity`: `t`, `value`: {`table`: `paper.json`, `column`: "
                 "`t`}, `atol`: 0}");
}

Test(run, a_published_table_is_not_a_case) {
    write_case_with_table(
        "{`format`: 1, `citation`: `A`, `key`: `n`, `rows`: [{`n`: 8, `t`: 0.2}]}");
    EXITS(0, "cp suite/paper.json suite/unused.json; machgate run suite");
    PRINTS("1 passed, 0 failed");
    EXITS(2, "machgate validate suite/paper.json");
    EXITS(0, "rm suite/unused.json; machgate validate suite/*.json");
    write_case_with_table("{`format`: 1, `time`: 0.2, `grid`: `8 by 4`, `rows`: [{`t`: 0.2}]}");
    EXITS(0, "machgate run suite");
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(run, a_template_is_not_a_case) {
    put_json("input.json", "{`cells`: @n@}");
    write_script((Script){.checks = DECAY});
    EXITS(0, "sed -i 's/\"command\"/\"fill\": [{\"file\": \"in\", \"from\": \"input.json\"}], &/' "
             "case.json;"
             "machgate run .");
}

Test(run, a_broken_case_is_never_taken_for_a_table) {
    static const char *const BROKEN[] = {"{`rows`: [{`t`: 1}], `checks`: []}",
                                         "{`rows`: [{`t`: 1}], `cheks`: [], `time`: {`end`: 1}}",
                                         "{`rows`: [{`t`: 1}]", "{`rows`: 3}",
                                         "{`format`: 1, `citation`: `A`}"};
    write_case_with_table("{`format`: 1, `rows`: [{`t`: 0.2}]}");
    for (size_t i = 0; i < COUNT(BROKEN); i++) {
        put_json("suite/broken.json", "%s", BROKEN[i]);
        EXITS(2, "machgate validate suite");
        PRINTS("broken.json");
        LACKS(printed(), "paper.json");
    }
    write_case_with_table("{`format`: 1, `rows`: [{`t`: 0.2}], `checks`: []}");
    EXITS(2, "rm suite/broken.json; machgate validate suite");
    PRINTS("paper.json");
}

Test(run, a_finding_that_ends_in_a_question_gets_no_full_stop) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivty`}");
    EXITS(2, "machgate run case.json");
    PRINTS("finding: ");
    PRINTS("did you mean \"positivity\"?");
    LACKS(printed(), "?.");
}
