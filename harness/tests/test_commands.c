/* Choosing, sharding, merging and repeating runs, and the other subcommands. */
#include "harness/formats/format.h"
#include "harness/tests/support.h"

SANDBOXED(commands);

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

Test(commands, the_number_of_workers_changes_no_bit) {
    write_suite();
    EXITS(0, "machgate run suite -j 1 --out one && machgate run suite -j2 --out=two --launcher "
             "'env A=\"b c\"'");
    assert_same_checks("one", "two");
}

Test(commands, merged_shards_are_one_run) {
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

Test(commands, rerun_failed_repeats_only_what_failed_or_changed) {
    write_suite();
    write_script((Script){.checks = "{`kind`: `energy_decay`}", .energy = "1 + t"});
    EXITS(1, "machgate run suite case.json");
    EXITS(1, "machgate run suite/case_0.json --rerun-failed");
    PRINTS("scripted (0 of 1 checks, carried over)");
    write_script((Script){.checks = "{`kind`: `energy_decay`}"});
    EXITS(0, "echo >> suite/case_1.json; machgate run suite case.json --rerun-failed");
    PRINTS("case_0 (5 of 5 checks, carried over)");
    LACKS(printed(), "case_1 (5 of 5 checks, carried over)");
    EXITS(0, "machgate run --rerun-failed");
    PRINTS("26 passed, 0 failed");
    HAS(contents("machgate-out/index.html"), "carried over");
    EXITS(2, "machgate run suite --rerun-failed --out fresh");
}

Test(commands, set_replaces_a_parameter_and_skips_what_it_starves) {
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

Test(commands, labels_are_exact_and_all_required) {
    write_suite();
    write_vortex("suite/more/plain.json", "`eps`: 1, `n`: 8", "{`kind`: `positivity`}");
    EXITS(0, "machgate list suite -L positivity | wc -l; machgate list suite -L positivity -L "
             "error | wc -l");
    cr_assert_str_eq(printed(), "6\n5\n");
    EXITS(2, "cp -r suite/more copy; mkdir again; mv copy again/more; machgate list suite again");
    PRINTS("is also that of");
}

Test(commands, wrong_usage_exits_2_with_a_hint) {
    static const char *const WRONG[][2] = {{"", "usage"},
                                           {"runn", "did you mean \"run\""},
                                           {"run --timout 3", "did you mean \"--timeout\""},
                                           {"run -j 0", "a whole number"},
                                           {"run --timeout 1,5", "decimal point"},
                                           {"run --shard 0/2", "I from 1"},
                                           {"run --set n", "NAME=VALUE"},
                                           {"run --out", "needs a value"},
                                           {"run --linear-solver lu", "auto, fft or cholmod"},
                                           {"run", "--bundled gate"},
                                           {"run missing.json", "no such file"},
                                           {"run .", "no *.json"},
                                           {"solve", "usage"},
                                           {"run --launcher '\"a'", "not closed"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        EXITS(2, "machgate %s", WRONG[i][0]);
        PRINTS(WRONG[i][1]);
    }
    EXITS(0, "machgate --version && machgate --help && machgate run --help && machgate list "
             "--bundled gate && machgate reference man");
    PRINTS("--rerun-failed");
    PRINTS("gate/taylor_green");
    PRINTS(".SH EXIT STATUS");
}

Test(commands, solve_writes_the_fields_and_the_history) {
    write_vortex("case.json", "`eps`: [0.1, 0.01], `n`: 8", "");
    EXITS(0, "machgate solve case.json --out sweep && test -s sweep/eps=0.01/at_1/rho.npy && test "
             "-s sweep/eps=0.1/fields.vtk");
    EXITS(0, "echo mine > sweep/notes.txt; machgate solve case.json --set eps=0.1 --out sweep && "
             "test -s sweep/notes.txt && test ! -e sweep/eps=0.1");
    Array u;
    Error error;
    cr_assert(array_read("sweep/u.npy", &u, &error));
    cr_assert(u.rank == 2 && u.shape[0] == 9 && u.shape[1] == 4 && u.values[8] == u.values[0]);
    free(u.values);
    cr_assert(starts_with(contents("sweep/history.csv"),
                          "steps,t,dt,mass,energy,kinetic_energy,rho_min,rho_max,eta_min,eta_max,"
                          "acoustic_courant,iterations,rejected_steps\n0,0,0,"));
    EXITS(2, "mkdir other; echo mine > other/history.csv; machgate solve case.json --set eps=0.1 "
             "--out other");
    cr_assert_str_eq(contents("other/history.csv"), "mine\n");
    EXITS(2, "machgate run case.json");
    PRINTS("needs at least one");
}

Test(commands, compare_takes_folders_and_writes_junit) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "");
    EXITS(0,
          "machgate solve case.json --out a && machgate solve case.json --linear-solver cholmod "
          "--out b && machgate compare a b --peak-rtol 1e-10 --ignore iterations --junit same.xml");
    HAS(contents("same.xml"), "tests=\"33\" failures=\"0\"");
    EXITS(1, "machgate compare a b --out differences");
    PRINTS("cell (");
    EXITS(1, "rm a/at_1/v.npy; machgate compare a b --atol 1");
    PRINTS("a/at_1/v.npy");
    EXITS(1, "machgate compare a/u.npy b/v.npy --atol 9");
    PRINTS("(9, 4), and the reference (8, 5)");
    EXITS(2, "mkdir empty; machgate compare a empty");
    EXITS(2, "machgate compare a b/u.npy");
}

Test(commands, compare_matches_rows_by_position) {
    put("a.csv", "y;x;u\n0,333333;1;5\n0,333333;0;4\n1;0;6\n");
    put("b.txt", "# x y u\n0 0.333333333333 4\n1 0.333333333333 5\n0 1 6\n");
    EXITS(0, "machgate compare a.csv b.txt");
    put("a.csv", "x,y,u\n0,0.34,4\n1,0.34,5\n0,1,6\n");
    EXITS(1, "machgate compare a.csv b.txt --atol 9");
    PRINTS("the positions differ");
    put("a.csv", "x,u\n0,4\n1,5\n2,6\n");
    EXITS(1, "machgate compare a.csv b.txt");
    PRINTS("no column \"y\"");
    put("a.csv", "2 7\n1 8\n");
    put("b.txt", "1 8\n2 7\n");
    EXITS(1, "machgate compare a.csv b.txt");
    EXITS(0, "machgate compare a.csv b.txt --position 1");
}

Test(commands, a_baseline_shows_what_moved) {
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

Test(commands, judging_fewer_runs_or_expecting_failure_is_loosening_too) {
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

Test(commands, a_terminal_shows_progress_and_the_time_left) {
    write_script(
        (Script){"`n`: [4, 5, 6, 7], `eps`: 1", "{`kind`: `energy_decay`}", .then = "sleep 0.5"});
    EXITS(0, "TERM=xterm NO_COLOR= script -qec 'machgate run case.json -j 1' /dev/null");
    PRINTS(" s left");
    PRINTS("\033[32mPASS");
}

/* Building each of these 10,000 runs would take minutes. */
Test(commands, validate_builds_each_problem_once_and_says_what_it_leaves) {
    EXITS(0, "echo '{\"parameters\": {\"eps\": ['$(seq -s, 100)'], \"gamma\": ['$(seq -s, 100)']}, "
             "\"time\": {\"end\": 1}, \"initial\": {\"rho\": 1},"
             "\"grid\": {\"x\": {\"range\": [0, 1], \"cells\": 2e5, \"stretch\": \"s*(1 + "
             "s)/2\"}}, \"checks\": [{\"kind\": \"positivity\"}]}' > long.json;"
             "machgate validate long.json --strict");
    put_json("large.json", "{`parameters`: {`eps`: 1, `gamma`: 1, `n`: [2, 80, 3]}, `time`: "
                           "{`end`: 1}, `initial`: {`rho`: `n != 3`}, `grid`: {"
                           "`x`: {`range`: [0, 1], `cells`: `n`}, `y`: {`range`: [0, 1], `cells`: "
                           "`n`}, `z`: {`range`: [0, 1], `cells`: `n`}}}");
    EXITS(2, "machgate validate large.json");
    PRINTS("1 of its 3 runs would take too long to build");
    PRINTS("the density is 0 in the cell (0, 0, 0)");
}
