/* Nothing of the user's is lost: no file, no earlier result, and no time. The folder released/
 * holds what version 0.1.0 wrote, with no seals and no digests. Never edit it. */
#include "harness/tests/support.h"

SANDBOXED(nothing_lost);

static const char ENERGY[] = "{`kind`: `energy_decay`}";
static const char SMALL[] = "`eps`: 0.1, `n`: 8";
static const char *const REPORTS[] = {"index.html", "summary.md", "junit.xml", "results.json"};

/* Each changes the file $f, and leaves its first bytes where it can. */
static const char *const EDITS[] = {"echo 'my notes' >> $f", "sed -i '1i my notes' $f",
                                    "sed -i '$d' $f", "cat $f $f > twice; mv twice $f"};

static void is_refused_and_kept(const char *path, const char *edit, const char *command) {
    EXITS(0, "f=%s; cp $f original; %s; ! cmp -s $f original", path, edit);
    EXITS(2, "cp %s edited; %s", path, command);
    PRINTS(path);
    PRINTS("will not replace it");
    EXITS(0, "cmp edited %s && rm %s", path, path);
}

static void copy_released(void) {
    EXITS(0, "cp -r '%s'/harness/tests/released/. . && touch fields/.machgate-files",
          MACHGATE_ROOT);
}

static void write_case_with_table(const char *table) {
    put_json("suite/paper.json", "%s", table);
    write_vortex("suite/case.json", SMALL,
                 "{`kind`: `expect`, `quantity`: `t`, `value`: {`table`: `paper.json`, `column`: "
                 "`t`}, `atol`: 0}");
}

Test(nothing_lost, a_published_table_is_not_a_case) {
    write_case_with_table(
        "{`format`: 1, `citation`: `A`, `key`: `n`, `rows`: [{`n`: 8, `t`: 0.2}]}");
    EXITS(0, "cp suite/paper.json suite/unused.json; machgate run suite");
    PRINTS("1 passed, 0 failed");
    EXITS(2, "machgate validate suite/paper.json");
    EXITS(0, "rm suite/unused.json; machgate validate suite/*.json");
    write_case_with_table("{`format`: 1, `time`: 0.2, `grid`: `8 by 4`, `rows`: [{`t`: 0.2}]}");
    EXITS(0, "machgate run suite");
}

Test(nothing_lost, a_template_is_not_a_case) {
    put_json("input.json", "{{`cells`: {n}}}");
    write_script((Script){.checks = ENERGY});
    EXITS(0, "sed -i 's/\"command\"/\"templates\": {\"in\": \"input.json\"}, &/' case.json;"
             "machgate run .");
}

Test(nothing_lost, a_broken_case_is_never_taken_for_a_table) {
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

Test(nothing_lost, a_solve_that_does_not_finish_leaves_the_earlier_fields) {
    static const char SAME[] = "diff -r -x machgate-runs before out";
    write_script((Script){.checks = ENERGY});
    EXITS(0, "machgate solve case.json --out out && cp -r out before");
    write_script((Script){.checks = ENERGY, .u = "2", .then = "exit 1"});
    EXITS(1, "machgate solve case.json --out out");
    EXITS(0, "%s", SAME);
    write_script((Script){.checks = ENERGY, .then = "echo > \"$(dirname \"$0\")/up\"; sleep 600"});
    EXITS(1, "machgate solve case.json --out out --timeout 0.2");
    EXITS(0, "%s", SAME);
    EXITS(1, "rm -f up; machgate solve case.json --out out & until [ -s up ]; do sleep 0.02; done;"
             "kill $!; wait $!");
    EXITS(0, "%s", SAME);
    write_script((Script){.checks = ENERGY, .u = "2"});
    EXITS(0, "machgate solve case.json --out out && ! cmp -s before/result.txt out/result.txt");
}

Test(nothing_lost, each_run_of_a_sweep_replaces_only_its_own_fields_until_all_are_done) {
    write_script((Script){"`n`: [4, 8, 16], `eps`: 1", ENERGY, .then = "echo > extra"});
    EXITS(0, "machgate solve case.json --out out && cp -r out before");
    write_script((Script){"`n`: [4, 8], `eps`: 1", ENERGY, .u = "2", .then = "[ $n = 4 ]"});
    EXITS(1, "machgate solve case.json --out out");
    PRINTS("an earlier solve");
    EXITS(0, "diff -r {before,out}/n=8 && diff -r {before,out}/n=16 && test ! -e out/n=4/extra &&"
             "! cmp -s {before,out}/n=4/result.txt");
    EXITS(0, "echo mine >> out/n=16/extra; machgate solve case.json --set n=4 --out out");
    EXITS(0, "test -s out/result.txt -a ! -e out/n=8 -a $(ls out/n=16) = extra");
}

Test(nothing_lost, a_field_that_the_user_changed_is_kept) {
    write_vortex("case.json", SMALL, ENERGY);
    EXITS(0, "machgate solve case.json --out out && cp out/rho.npy first.npy");
    is_refused_and_kept("out/history.csv", "echo mine > $f",
                        "machgate solve case.json --out out --set n=4");
    EXITS(0, "cmp first.npy out/rho.npy");
    is_refused_and_kept("out/at_1/u.npy", "cp -p out/u.npy $f",
                        "machgate solve case.json --out out --set n=4");
    EXITS(0, "machgate solve case.json --out out --set n=4");
    EXITS(0, "mkdir copy; cp -r out/* copy; machgate solve case.json --out copy --set n=4");
}

Test(nothing_lost, solve_moves_a_link_and_not_what_it_leads_to) {
    put("mesh/points", "mine");
    write_script((Script){.checks = ENERGY, .then = "ln -s \"$(dirname \"$0\")/mesh\" mesh"});
    EXITS(0, "machgate solve case.json --out out && machgate solve case.json --out out --set n=4");
    EXITS(0, "test -s mesh/points -a -L out/mesh");
}

Test(nothing_lost, a_solve_that_was_killed_among_its_moves_does_not_stop_the_next) {
    write_script(
        (Script){.checks = ENERGY, .then = "for i in $(seq 1000 4000); do echo $n > f$i; done"});
    for (int n = 4; n < 6; n++) {
        EXITS(0,
              "machgate solve case.json --out out --set n=%d & until read -r v < out/f1000 && "
              "[ $v = %d ]; do :; done 2> /dev/null; kill -KILL $!; wait",
              n, n);
        EXITS(0, "machgate solve case.json --out out --set n=8 && test $(sort -u out/f*) = 8");
    }
}

Test(nothing_lost, a_list_of_files_is_not_trusted_blindly) {
    write_vortex("case.json", SMALL, ENERGY);
    put_json("out/.machgate-files", "{`format`: 3, `files`: []}");
    EXITS(2, "machgate solve case.json --out out");
    PRINTS("format 3 is newer");
    put_json("out/.machgate-files", "{`format`: 1, `files`: [`../case.json`, ``, 3]}");
    EXITS(0, "machgate solve case.json --out out && test -s case.json");
}

Test(nothing_lost, an_older_file_that_was_moved_among_those_of_the_released_build_is_kept) {
    copy_released();
    is_refused_and_kept("fields/history.csv", "echo t,u > $f; touch -d yesterday $f",
                        "machgate solve case.json --out fields");
}

Test(nothing_lost, the_fields_of_the_released_build_are_replaced_unless_they_were_changed) {
    static const char SOLVE[] = "machgate solve case.json --out fields --set eps=0.5";
    copy_released();
    is_refused_and_kept("fields/history.csv", "echo '# mine' >> $f", SOLVE);
    is_refused_and_kept("fields/rho.npy", "cp fields/u.npy $f; touch -d '1 hour' $f", SOLVE);
    EXITS(0, "%s", SOLVE);
    copy_released();
    EXITS(0, "%s && ! cmp -s original fields/rho.npy", SOLVE);
}

Test(nothing_lost, a_report_that_the_user_changed_is_kept_and_no_other_stays_green) {
    write_script((Script){.checks = ENERGY});
    for (size_t r = 0; r < COUNT(REPORTS); r++) {
        char *path = path_join("out", REPORTS[r]);
        for (size_t e = 0; e <= COUNT(EDITS); e++) {
            EXITS(0, "machgate run case.json --out out");
            is_refused_and_kept(path,
                                e < COUNT(EDITS) ? EDITS[e] : "sed -i s/scripted/Scripted/ $f",
                                "machgate run case.json --out out");
            EXITS(0, "test -z \"$(ls out)\"");
        }
        free(path);
    }
}

Test(nothing_lost, reports_are_known_wherever_they_are_copied) {
    write_script((Script){.checks = ENERGY});
    EXITS(0, "machgate run case.json --out out && mkdir copy && cp out/* copy &&"
             "machgate report copy --out copy && machgate report copy --out copy &&"
             "test $(grep -c '\"seal\"' copy/results.json) = 1 && xmllint --noout copy/junit.xml &&"
             "machgate run case.json --out copy --rerun-failed");
    put_json("theirs/results.json", "{`generator`: `machgate`, `notes`: `mine`}");
    EXITS(2, "machgate run case.json --out theirs");
    HAS(contents("theirs/results.json"), "mine");
}

Test(nothing_lost, the_reports_of_the_released_build_are_replaced_unless_they_were_changed) {
    static const char RUN[] = "machgate run case.json --out reports";
    for (size_t r = 0; r < COUNT(REPORTS); r++) {
        char *path = path_join("reports", REPORTS[r]);
        for (size_t e = 0; e < COUNT(EDITS); e++) {
            copy_released();
            is_refused_and_kept(path, EDITS[e], RUN);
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

Test(nothing_lost, the_file_of_compare_junit_is_kept_if_it_was_changed) {
    static const char COMPARE[] = "machgate compare a.txt a.txt --junit a.xml";
    put("a.txt", "x u\n0 1\n");
    EXITS(0, "%s && %s", COMPARE, COMPARE);
    is_refused_and_kept("a.xml", EDITS[0], COMPARE);
}

static const char MUTATE[] =
    "machgate mutate --source tree --files '*.c' --build true tree/case.json --out out";

static void write_tree(void) {
    write_script((Script){.checks = ENERGY});
    EXITS(0, "mkdir tree; mv case.json solver.sh tree; echo 'int a = 1;' > tree/a.c");
}

Test(nothing_lost, a_report_of_mutation_is_kept_if_it_was_changed) {
    write_tree();
    EXITS(0, "%s && %s", MUTATE, MUTATE);
    is_refused_and_kept("out/mutation.json", "sed -i s/survived/caught/ $f", MUTATE);
    cr_assert_not(path_exists("out/mutation.html"));
    EXITS(0, "%s", MUTATE);
    is_refused_and_kept("out/mutation.html", EDITS[0], MUTATE);
}

Test(nothing_lost, a_repository_is_only_read) {
    static const char STATE[] = "find tree/.git -printf '%p %i %s %T@\\n' | sort";
    write_tree();
    EXITS(0, "cd tree; git init -q; git add .; git -c user.name=t -c user.email=t@example.org "
             "commit -qm start; touch -d '1 hour ago' *; echo > untracked");
    EXITS(0, "%s > before; machgate run tree/case.json && %s | diff before -", STATE, STATE);
    EXITS(0, "grep \"\\\"$(git -C tree rev-parse HEAD)\\\"\" machgate-out/results.json");
    EXITS(0, "test -z \"$(%s --since HEAD --list)\" && %s | diff before -", MUTATE, STATE);
    EXITS(0, "echo >> tree/a.c; machgate run tree/case.json && %s | diff before -", STATE);
    cr_assert(ends_with(json_text(results_in("machgate-out"), "commit"), "-dirty"));
}

static void write_reference(const char *eps, const char *initial, const char *against) {
    put_json(
        "case.json",
        "{`parameters`: {`eps`: %s, `gamma`: 3}, `grid`: {`x`: {`range`: [0, 1], `cells`: 50}},"
        "`initial`: {%s}, `time`: {`end`: 0.1, `dt`: 0.1}, `checks`: [{`kind`: `error`, "
        "`field`: `rho`, `against`: {%s}, `max`: 1}]}",
        eps, initial, against);
}

Test(nothing_lost, a_reference_solver_that_would_run_on_and_on_is_refused) {
    static const char *const ENDLESS[][4] = {
        {"1", "`rho`: 1", "`rusanov`: {`dt`: 1e-15}", "limit of 1e+07"},
        {"1", "`rho`: 1", "`rusanov`: {`cfl`: 1e-12}", "limit of 1e+07"},
        {"1e-9", "`rho`: 1", "`rusanov`: {}", "limit of 1e+07"},
        {"1e-9", "`rho`: 1", "`radial`: {}", "limit of 1e+10"},
        {"1", "`rho`: 1e12", "`rusanov`: {}", "limit of 1e+07"},
        {"1", "`rho`: 1, `u`: 1e12", "`radial`: {}", "limit of 1e+10"},
        {"1", "`rho`: 1", "`rusanov`: {`cells`: 5e6}", "limit of 1e+11"},
        {"1", "`rho`: 1", "`radial`: {`cells`: 1e6}", "limit of 1e+10"}};
    for (size_t i = 0; i < COUNT(ENDLESS); i++) {
        write_reference(ENDLESS[i][0], ENDLESS[i][1], ENDLESS[i][2]);
        EXITS(2, "machgate validate case.json");
        PRINTS(ENDLESS[i][3]);
    }
    write_reference("1e-9", "`rho`: 1", "`riemann`: {`left`: {`rho`: 1}, `right`: {`rho`: 1}}");
    EXITS(0, "machgate validate case.json '%s/suites'", MACHGATE_ROOT);
}

/* The jet is so narrow that only the reference solver's own cells see it. */
Test(nothing_lost, a_reference_solver_stops_when_it_finds_its_steps_too_many) {
    static const char *const SOLVERS[] = {"`rusanov`: {`cells`: 4000}",
                                          "`radial`: {`cells`: 1000}"};
    for (size_t i = 0; i < COUNT(SOLVERS); i++) {
        write_reference("1", "`rho`: 1, `u`: `abs(x - 0.703) < 0.0005 ? 1e9 : 0`", SOLVERS[i]);
        EXITS(1, "machgate run case.json --timeout 20");
        PRINTS("limit of 1e+07");
    }
}

Test(nothing_lost, the_riemann_problem_is_said_to_be_barotropic) {
    EXITS(0, "machgate reference keys | grep -q 'riemann.*barotropic Riemann problem'");
}
