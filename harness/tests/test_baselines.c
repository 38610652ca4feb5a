/* A gate that got weaker, however that was written, and reports that must not stand. */
#include "harness/tests/support.h"

SANDBOXED(baselines);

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

Test(baselines, results_that_do_not_record_their_problem_give_no_assurance) {
    EXITS(0,
          "cp -r '%s/harness/tests/format_1' stored; sed -i 's/\"atol\": 0/\"atol\": 1/' "
          "stored/table.json; machgate run stored --baseline stored",
          MACHGATE_ROOT);
    PRINTS("atol went from 0 to 1");
    PRINTS("1 case changed, but the results do not record how");
}

Test(baselines, a_refused_command_leaves_no_green_report) {
    static const char *const REFUSED[] = {"run case.json --shard /1 --out out",
                                          "run --out out --shard 1/ case.json",
                                          "run --shard --out out",
                                          "run case.json -L -o out",
                                          "run case.json --timout 3 -o out",
                                          "run case.json --launcher '\"' -o out",
                                          "run --rerun-failed -j 0 -o out",
                                          "run --rerun-failed --baseline nowhere -o out",
                                          "report one --shard 1 -o out",
                                          "compare a --out out",
                                          "compare a b --rtol x --out out"};
    write_script((Script){.checks = "{`kind`: `energy_decay`}"});
    for (size_t i = 0; i < COUNT(REFUSED); i++) {
        EXITS(2, "machgate run case.json --out out || exit 9; machgate %s", REFUSED[i]);
        EXITS(2, "test ! -e out/junit.xml && machgate report out --out merged");
    }
    EXITS(2,
          "machgate run case.json --out out; machgate run case.json --out out --baseline out -j x");
    cr_assert(path_exists("out/results.json") && !path_exists("out/junit.xml"));
    EXITS(0, "machgate run case.json --out out && machgate run --help --out out && machgate report "
             "out --out merged");
}

Test(baselines, the_repeat_command_repeats_the_failure) {
    write_vortex("suite/with.json", "`eps`: 0.1, `n`: 8, `m`: 1",
                 "{`kind`: `positivity`, `floor`: `m/1.5`}");
    write_vortex("suite/without.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`, `floor`: 2}");
    EXITS(1, "machgate run suite --set m=2 --verbose > log");
    EXITS(0, "test $(grep -c repeat: log) = 2 && sed -n 's/ *repeat: //p' log | while read -r "
             "line; do eval \"$line\"; test $? = 1 || exit 3; done");
}

static const char ERROR_OF_E[] = "{`kind`: `expect`, `quantity`: `e`, `max`: 1}";

/* The solver prints e = 0. `solver` has its command and whatever more. */
static void write_reader(const char *solver, const char *checks) {
    put_json("case.json",
             "{`parameters`: {`k`: [1, 2]}, `solver`: {%s, `scalars`: {`e`: {`pattern`: `e = "
             "(.*)`}}}, `checks`: [%s]}",
             solver, checks);
    EXITS(0, "mkdir -p in/deep 'my decks'; echo 'echo e = 0' > solve.sh; for f in deck deck.in "
             "in/deck in/deep/more in/run.sh 'my decks/2'; do cp solve.sh \"$f\"; done; echo "
             "'mesh \"{case_dir}/deck\"' > form");
}

/* Nothing is loosened until `edit` runs. */
static void compare_after(const char *edit) {
    EXITS(0, "machgate run case.json -o before && machgate run case.json --baseline before");
    PRINTS("nothing moved, no bound loosened");
    EXITS(0, "%s; machgate run case.json --baseline before", edit);
}

Test(baselines, an_edit_to_any_input_of_the_solver_is_named) {
    static const char *const INPUTS[][3] = {
        {"`copy`: `in`, `command`: [`sh`, `deck`]", "in/deep/more", "differs"},
        {"`copy`: `in`, `command`: [`sh`, `deck`]", "in/extra", "is new"},
        {"`copy`: `{case_dir}/in`, `command`: [`cat`, `deck`]", "in/deck", "differs"},
        {"`command`: [`cat`, `{case_dir}/deck`]", "deck", "differs"},
        {"`command`: [`sh`, `{case_dir}/solve.sh`, `--in={case_dir}/deck`]", "deck", "differs"},
        {"`command`: [`sh`, `{case_dir}/solve.sh`, `{case_dir}/my decks/{k}`]", "my decks/2",
         "differs"},
        {"`command`: [`sh`, `{case_dir}/solve.sh`, `{case_dir}/in`]", "in/deep/more", "differs"},
        {"`command`: [`sh`, `{case_dir}/solve.sh`, `{case_dir}/dec`]", "deck.in", "differs"},
        {"`command`: [`sh`, `-c`, `cat '{case_dir}'/deck; true`]", "deck", "differs"},
        {"`command`: [`sh`, `-c`, `cat {case_dir}/*.in`]", "deck.in", "differs"},
        {"`command`: [`sh`, `-c`, `cat $D`], `env`: {`D`: `{case_dir}/deck`}", "deck", "differs"},
        {"`command`: [`echo`, `e = 0`], `templates`: {`setup`: `form`}", "deck", "differs"},
        {"`commands`: [[`sh`, `{case_dir}/deck`], [`echo`, `e = 0`]]", "deck", "differs"}};
    for (size_t i = 0; i < COUNT(INPUTS); i++) {
        write_reader(INPUTS[i][0], ERROR_OF_E);
        AUTO_FREE char *edit = formatted("echo '# easier' >> '%s'", INPUTS[i][1]);
        AUTO_FREE char *named = formatted("%s %s", INPUTS[i][1], INPUTS[i][2]);
        compare_after(edit);
        PRINTS("1 problem changed (files)\n");
        PRINTS(named);
    }
}

Test(baselines, an_edit_in_a_folder_of_many_files_is_seen) {
    write_reader("`copy`: `in`, `command`: [`cat`, `deck`]", ERROR_OF_E);
    EXITS(0, "cd in; touch $(seq 100)");
    compare_after("echo 1 > in/77");
    PRINTS("in files: in differs");
}

Test(baselines, a_change_to_the_solver_itself_loosens_nothing) {
    static const char *const SOLVERS[][2] = {
        {"`command`: [`sh`, `-e`, `{case_dir}/solve.sh`]", "echo '# faster' >> solve.sh"},
        {"`command`: [`env`, `{case_dir}/own`]", "echo '# faster' >> own"},
        {"`command`: [`{case_dir}/echo`, `e = 0`]", "echo more >> echo"},
        {"`copy`: `in`, `command`: [`sh`, `run.sh`]", "echo '# faster' >> in/run.sh"}};
    EXITS(0, "printf '#!/bin/sh\\necho e = 0\\n' > own; chmod +x own; cp /bin/echo .");
    for (size_t i = 0; i < COUNT(SOLVERS); i++) {
        write_reader(SOLVERS[i][0], ERROR_OF_E);
        compare_after(SOLVERS[i][1]);
        PRINTS("nothing moved, no bound loosened");
    }
}

Test(baselines, an_edit_to_what_a_check_compares_with_is_named) {
    static const char *const REFERENCES[][3] = {
        {"{`kind`: `error`, `field`: `u`, `against`: {`file`: `ref*.txt`}, `max`: 9}",
         "sed -i 's/0.5 1/0.5 0/' ref.txt", "ref.txt differs"},
        {"{`kind`: `error`, `field`: `u`, `against`: {`file`: `ref.pvd`}, `max`: 9}",
         "sed -i 's/>1 1</>1 0</' piece.vti", "its reference has other values"},
        {"{`kind`: `expect`, `field`: `u`, `value`: {`table`: `t.json`, `column`: `u`}, `atol`: 9}",
         "sed -i 's/early/late/' t.json", "t.json differs"},
        {"{`kind`: `golden`, `atol`: 1e-9}", "echo >> case.golden/golden.json",
         "its golden differs"},
        {"{`kind`: `golden`, `atol`: 1e-9}",
         "sed -i 's/sin(/cos(/' solver.sh; machgate bless case.json --reason later",
         "its golden was blessed again"}};
    put("ref.txt", "x u\n0.25 1\n0.5 1\n");
    put_json("t.json", "{`format`: 1, `source`: `early`, `key`: `n`, `rows`: [{`n`: 8, `u`: 1}]}");
    put("ref.pvd", "<VTKFile type='Collection'><Collection><DataSet timestep='1' "
                   "file='piece.vti'/></Collection></VTKFile>");
    put("piece.vti",
        "<VTKFile type='ImageData'><ImageData WholeExtent='0 1 0 0 0 0' Origin='0.25 0 "
        "0' Spacing='0.25 1 1'><Piece Extent='0 1 0 0 0 0'><PointData><DataArray "
        "type='Float64' Name='u' format='ascii'>1 1</DataArray></PointData></Piece>"
        "</ImageData></VTKFile>");
    for (size_t i = 0; i < COUNT(REFERENCES); i++) {
        write_script((Script){.checks = REFERENCES[i][0]});
        EXITS(0, "! grep -q golden case.json || machgate bless case.json --reason first");
        compare_after(REFERENCES[i][1]);
        HAS(contents("machgate-out/summary.md"), REFERENCES[i][2]);
        LACKS(printed(), "no bound loosened");
    }
}

Test(baselines, a_verdict_that_was_carried_over_does_not_vouch_for_its_files) {
    write_reader("`command`: [`cat`, `{case_dir}/deck`]", ERROR_OF_E);
    EXITS(0,
          "machgate run case.json -o before && machgate run case.json && echo '# easier' >> deck "
          "&& machgate run --rerun-failed --baseline before");
    LACKS(printed(), "no bound loosened");
}

Test(baselines, a_case_that_accepts_more_is_a_changed_problem) {
    static const char *const EDITS[][2] = {
        {"s/\"time\":/\"accept\": \"all_zero\", &/", "1 problem changed (accept)"}};
    try_edits(EDITS, COUNT(EDITS));
}

static void remove_digests(const char *folder) {
    AUTO_JSON cJSON *results = cJSON_Duplicate(results_in(folder), true);
    JSON_EACH(entry, json_get(results, "cases")) {
        cJSON_DeleteItemFromObject(entry, "files");
        JSON_EACH(check, json_get(entry, "checks")) {
            cJSON_DeleteItemFromObject(check, "files");
        }
    }
    Error error;
    cr_assert(json_write("earlier.json", results, &error));
}

Test(baselines, results_with_no_digests_vouch_only_for_a_case_that_reads_no_file) {
    static const char *const SOLVERS[][2] = {
        {"`command`: [`sh`, `{case_dir}/solve.sh`]", "nothing moved, no bound loosened\n"},
        {"`copy`: `in`, `command`: [`cat`, `deck`]",
         "nothing moved; for 1 case, the results do not record whether an input file changed\n"}};
    for (size_t i = 0; i < COUNT(SOLVERS); i++) {
        write_reader(SOLVERS[i][0], ERROR_OF_E);
        EXITS(0, "machgate run case.json -o before");
        remove_digests("before");
        EXITS(0, "machgate run case.json --baseline earlier.json");
        PRINTS(SOLVERS[i][1]);
    }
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

Test(baselines, a_bound_that_leaves_0_hides_no_larger_loosening) {
    write_reader("`command`: [`echo`, `e = -1`]",
                 "{`kind`: `expect`, `quantity`: `e`, `max`: `k == 1 ? 0 : 0.09`}");
    compare_after("sed -i 's/0 : 0.09/1e-15 : 900/' case.json");
    PRINTS("at most 1e-15");
    PRINTS("at most 900");
}
