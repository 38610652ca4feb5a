/* What users stored with earlier releases still opens. The folders format_1/ and released/ stand
 * for those files. Never edit them. */
#include "harness/tests/support.h"

SANDBOXED(stored_files);

Test(stored_files, cases_goldens_and_results_of_format_1_still_open) {
    EXITS(0,
          "cp -r '%s/harness/tests/format_1' stored && machgate report stored --out again && "
          "machgate run stored --baseline stored",
          MACHGATE_ROOT);
    PRINTS("3 passed, 0 failed");
    LACKS(printed(), "removed");
    HAS(contents("again/index.html"), "data:image/png");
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
    EXITS(0,
          "cp -r '%s/harness/tests/format_1' stored; sed -i 's/\"atol\": 0/\"atol\": 1/' "
          "stored/table.json; machgate run stored --baseline stored",
          MACHGATE_ROOT);
    PRINTS("atol went from 0 to 1");
    PRINTS("1 case changed, but the results do not record how");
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

static void copy_released(void) {
    EXITS(0, "cp -r '%s'/harness/tests/released/. . && touch fields/.machgate-files",
          MACHGATE_ROOT);
}

Test(stored_files, an_older_file_that_was_moved_among_those_of_the_released_build_is_kept) {
    copy_released();
    is_refused_and_kept("fields/history.csv", "echo t,u > $f; touch -d yesterday $f",
                        "machgate solve case.json --out fields");
}

Test(stored_files, the_fields_of_the_released_build_are_replaced_unless_they_were_changed) {
    static const char SOLVE[] = "machgate solve case.json --out fields --set eps=0.5";
    copy_released();
    is_refused_and_kept("fields/history.csv", "echo '# mine' >> $f", SOLVE);
    is_refused_and_kept("fields/rho.npy", "cp fields/u.npy $f; touch -d '1 hour' $f", SOLVE);
    EXITS(0, "%s", SOLVE);
    copy_released();
    EXITS(0, "%s && ! cmp -s original fields/rho.npy", SOLVE);
}

static const char *const REPORTS[] = {"index.html", "summary.md", "junit.xml", "results.json"};

Test(stored_files, the_reports_of_the_released_build_are_replaced_unless_they_were_changed) {
    static const char RUN[] = "machgate run case.json --out reports";
    for (size_t r = 0; r < COUNT(REPORTS); r++) {
        char *path = path_join("reports", REPORTS[r]);
        for (size_t e = 0; e < COUNT(REPORT_EDITS); e++) {
            copy_released();
            is_refused_and_kept(path, REPORT_EDITS[e], RUN);
        }
        free(path);
    }
    copy_released();
    is_refused_and_kept("reports/summary.md", "sed -i '4i my notes' $f", RUN);
    copy_released();
    is_refused_and_kept("reports/results.json", "sed -i '3a\\  \"notes\": \"mine\",' $f", RUN);
    /* An edit that keeps the form cannot be seen, so the file is only put aside. */
    copy_released();
    EXITS(1, "sed -i 's/too much/my notes/' reports/index.html; %s", RUN);
    HAS(contents("reports/.index.html.unsealed"), "my notes");
}
