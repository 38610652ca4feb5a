/* A baseline sees an edit to any file that a case or a check reads. */
#include "harness/tests/support.h"

SANDBOXED(baseline_files);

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

Test(baseline_files, an_edit_to_any_input_of_the_solver_is_named) {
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
        {"`command`: [`echo`, `e = 0`], `fill`: [{`file`: `setup`, `from`: `form`, `braces`: "
         "true}]",
         "deck", "differs"},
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

Test(baseline_files, an_edit_in_a_folder_of_many_files_is_seen) {
    write_reader("`copy`: `in`, `command`: [`cat`, `deck`]", ERROR_OF_E);
    EXITS(0, "cd in; touch $(seq 100)");
    compare_after("echo 1 > in/77");
    PRINTS("in files: in differs");
}

/* A file of this size has the quicker digest. */
Test(baseline_files, one_changed_byte_in_a_large_file_is_seen) {
    write_reader("`command`: [`sh`, `{case_dir}/solve.sh`, `{case_dir}/mesh`]", ERROR_OF_E);
    EXITS(0, "truncate -s 17M mesh");
    compare_after("printf x | dd of=mesh bs=1 seek=100 conv=notrunc");
    PRINTS("mesh differs");
}

Test(baseline_files, an_edit_to_what_a_check_compares_with_is_named) {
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
         "it was blessed again"}};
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

Test(baseline_files, a_change_to_the_solver_itself_loosens_nothing) {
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

Test(baseline_files, a_verdict_that_was_carried_over_does_not_vouch_for_its_files) {
    write_reader("`command`: [`cat`, `{case_dir}/deck`]", ERROR_OF_E);
    EXITS(0,
          "machgate run case.json -o before && machgate run case.json && echo '# easier' >> deck "
          "&& machgate run --rerun-failed --baseline before");
    LACKS(printed(), "no bound loosened");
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

Test(baseline_files, results_with_no_digests_vouch_only_for_a_case_that_reads_no_file) {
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

Test(baseline_files, a_bound_that_leaves_0_hides_no_larger_loosening) {
    write_reader("`command`: [`echo`, `e = -1`]",
                 "{`kind`: `expect`, `quantity`: `e`, `max`: `k == 1 ? 0 : 0.09`}");
    compare_after("sed -i 's/0 : 0.09/1e-15 : 900/' case.json");
    PRINTS("at most 1e-15");
    PRINTS("at most 900");
}
