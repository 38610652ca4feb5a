/* What users stored with earlier releases still opens. The folders format_1/ and released/ stand
 * for those files. Never edit them. */
#include "harness/tests/support.h"

SANDBOXED(stored_files);

static void copy_format_1(void) {
    EXITS(0, "cp -r '%s/harness/tests/format_1' stored", MACHGATE_ROOT);
}

Test(stored_files, results_of_format_1_still_open) {
    copy_format_1();
    EXITS(0, "machgate report stored --out again");
    PRINTS("3 passed, 0 failed");
    HAS(contents("again/index.html"), "data:image/png");
}

/* mesh.golden has the numbers of the scheme that blessed it, so the built-in solver may miss them.
 * But it must be compared with them: its problem is the same for the golden and for the baseline.
 */
Test(stored_files, a_case_of_format_1_is_still_the_problem_of_its_golden_and_its_results) {
    copy_format_1();
    cr_assert_leq(shell("machgate run stored --baseline stored"), 1, "%s", printed());
    PRINTS("PASS  table");
    LACKS(printed(), "removed");
    LACKS(printed(), "case changed");
    LACKS(printed(), "problem changed");
    cr_assert_str_neq(json_text(check_number_of(0), "status"), "error", "%s", printed());
    cr_assert_eq(json_count(json_get(check_number_of(0), "measurements")), 4);
}

/* In place of the scheme that blessed it, a solver gives back the golden's own arrays. */
Test(stored_files, a_golden_of_format_1_opens_whole) {
    copy_format_1();
    EXITS(0,
          "cd stored; mkdir given; cp -r mesh.golden/1 given/0.5; cp -r mesh.golden/2 given/0.1");
    EXITS(0, "sed -i 's|\"time\":|\"solver\": {\"command\": [\"sh\", \"-c\", "
             "\"cp {case_dir}/given/{eps}/* .\"]}, &|' stored/mesh.json");
    EXITS(0, "machgate run stored --strict");
    PRINTS("3 passed, 0 failed");
    EXITS(1, "cp stored/given/0.5/v.npy stored/given/0.1; machgate run stored");
    PRINTS("eps=0.1: the difference in velocity from the golden");
}

Test(stored_files, a_stored_mesh_and_scalar_still_open) {
    EXITS(0, "cp -r '%s/harness/tests/released/unstructured' s && machgate run s --strict",
          MACHGATE_ROOT);
    EXITS(1,
          "echo Cd = 1.5 > s/log; sed -i '/Name=.T. /{n;s/0/7/}' s/polyhedra.vtu; machgate run s");
    PRINTS("the difference in T from the golden is 7");
    PRINTS("drag: result 1.5, reference 1.25");
}

Test(stored_files, goldens_of_the_first_release_still_hold) {
    EXITS(0, "cp -r '%s/harness/tests/released/golden' stored && machgate run stored",
          MACHGATE_ROOT);
    PRINTS("this golden holds the pressure less its mean");
    EXITS(1, "sed -i 's/1 0.7/1 0.8/' stored/pressure.json; machgate run stored");
    PRINTS("the difference in pressure from the golden");
    EXITS(0, "machgate bless stored --reason again && machgate run stored --strict");
}

Test(stored_files, results_that_do_not_record_their_problem_give_no_assurance) {
    copy_format_1();
    EXITS(0, "sed -i 's/\"atol\": 0/\"atol\": 1/' stored/table.json; "
             "machgate run stored/table.json --baseline stored");
    HAS(contents("machgate-out/summary.md"), "\"atol\" was the default, and is now 1");
    PRINTS("1 case changed, but the results do not record how");
    LACKS(printed(), "no bound loosened");
}

Test(stored_files, results_with_no_ids_are_matched_by_their_words_or_say_that_they_were_not) {
    static const char RUN[] = "machgate run case.json --baseline reports";
    EXITS(1, "cp -r '%s'/harness/tests/released/. . && %s", MACHGATE_ROOT, RUN);
    PRINTS("no bound loosened");
    EXITS(1, "sed -i 's/\"min\": 2,/\"min\": 3,/' reports/results.json; %s", RUN);
    PRINTS("1 bound loosened");
    EXITS(1, "sed -i 's/\"what\": \"mass/\"what\": \"the mass/' reports/results.json; %s", RUN);
    PRINTS("for 1 case, some measurements have no id and could not be compared");
    LACKS(printed(), "bound loosened");
}

Test(stored_files, stored_results_with_no_run_id_are_recorded_once) {
    EXITS(1,
          "for i in 1 2; do machgate report '%s/harness/tests/released/reports' --record r; done",
          MACHGATE_ROOT);
    EXITS(0, "test $(wc -l < r) = 1");
}

Test(stored_files, a_record_of_format_1_opens) {
    EXITS(0, "machgate trend %s/harness/tests/format_1/record.jsonl", MACHGATE_ROOT);
    PRINTS("In 3 commits, 1 value stepped");
    LACKS(printed(), "warning");
}

Test(stored_files, fields_on_a_list_with_no_digests_are_moved_aside) {
    static const char SOLVE[] = "machgate solve case.json --out fields --set eps=0.5";
    EXITS(0, "cp -r '%s'/harness/tests/released/. . && cp -r fields stored && %s", MACHGATE_ROOT,
          SOLVE);
    PRINTS("kept as fields/history.csv.kept-1");
    EXITS(0, "cd stored; for f in *; do cmp -s $f ../fields/$f || cmp $f ../fields/$f.kept-1 || "
             "exit 1; done");
    EXITS(0, "machgate solve case.json --out fields --set eps=0.4");
    LACKS(printed(), "in the way");
}

Test(stored_files, reports_with_no_seal_are_moved_aside) {
    EXITS(1,
          "cp -r '%s'/harness/tests/released/. . && cp -r reports stored &&"
          "machgate run case.json --out reports --baseline reports",
          MACHGATE_ROOT);
    PRINTS("kept as reports/junit.xml.kept-1");
    EXITS(0, "cd stored; for f in *; do cmp $f ../reports/$f.kept-1 && grep -q machgate-seal "
             "../reports/$f || exit 1; done");
}
