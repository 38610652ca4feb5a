/* Reports never replace a file of the user's, and an old one never stays green. */
#include "harness/tests/support.h"

SANDBOXED(output_folder);

static const char DECAY[] = "{`kind`: `energy_decay`}";

/* A limit on the size of files fails a write just as a full disk does. It would also cut gcov's
 * counters short, so those go elsewhere. */
Test(output_folder, a_full_disk_exits_2_and_leaves_no_half_written_report) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 96", DECAY);
    static const int KILOBYTES[] = {
        1, 100}; /* the second has room for a page, and not for the fields */
    for (size_t i = 0; i < COUNT(KILOBYTES); i++) {
        EXITS(0, "machgate run case.json");
        EXITS(2,
              "set -o pipefail; (ulimit -f %d; GCOV_PREFIX=gcov machgate run case.json 2>&1) | cat",
              KILOBYTES[i]);
        PRINTS(i == 0 ? "index.html: cannot write it" : ".machgate-data-1: cannot write it");
        EXITS(0, "! grep -qs PASSED machgate-out/index.html machgate-out/summary.md && test -z "
                 "\"$(find machgate-out -name '*.part')\"");
    }
    EXITS(2, "touch plain; machgate run case.json --out plain/out");
    PRINTS("plain/out");
    EXITS(2, "machgate list case.json > /dev/full");
}

Test(output_folder, out_never_replaces_a_file_of_the_users) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", DECAY);
    put("site/index.html", "<p>mine</p>");
    put("site/index.html.kept-1", "older");
    EXITS(0, "machgate run case.json --out site");
    PRINTS("site/index.html was in the way and may be yours");
    cr_assert_str_eq(contents("site/index.html.kept-1"), "older");
    cr_assert_str_eq(contents("site/index.html.kept-2"), "<p>mine</p>");
    EXITS(0, "echo mine > site/notes; machgate run . --out site && machgate "
             "run . --out site && test -s site/notes");
    LACKS(printed(), "in the way");
}

Test(output_folder, only_a_regular_file_is_moved_aside_for_a_report) {
    static const char *const OBSTACLES[] = {"mkdir $f", "mkfifo $f", "ln -s ../case.json $f"};
    write_script((Script){.checks = DECAY});
    for (size_t i = 0; i < COUNT(OBSTACLES); i++) {
        EXITS(0, "rm -rf out; machgate run case.json --out out && f=out/junit.xml && rm $f && %s",
              OBSTACLES[i]);
        EXITS(2, "machgate run case.json --out out");
        PRINTS("out/junit.xml: not a regular file");
        EXITS(0, "test \"$(ls out)\" = junit.xml"); /* and no other report stays green */
    }
}

Test(output_folder, a_refused_command_leaves_no_green_report) {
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

static const char *const REPORTS[] = {"index.html", "summary.md", "junit.xml", "results.json"};

Test(output_folder, a_report_that_the_user_changed_is_kept) {
    write_script((Script){.checks = DECAY});
    for (size_t r = 0; r < COUNT(REPORTS); r++) {
        char *path = path_join("out", REPORTS[r]);
        for (size_t e = 0; e <= COUNT(REPORT_EDITS); e++) {
            EXITS(0, "machgate run case.json --out out");
            is_moved_aside(
                path, e < COUNT(REPORT_EDITS) ? REPORT_EDITS[e] : "sed -i s/scripted/Scripted/ $f",
                "machgate run case.json --out out");
        }
        free(path);
    }
}

static const char MUTATE[] =
    "machgate mutate --source tree --files '*.c' --build true tree/case.json --out out";

static void write_tree(void) {
    write_script((Script){.checks = DECAY});
    EXITS(0, "mkdir tree; mv case.json solver.sh tree; echo 'int a = 1;' > tree/a.c");
}

Test(output_folder, a_report_of_mutation_is_kept_if_it_was_changed) {
    write_tree();
    EXITS(0, "%s && %s", MUTATE, MUTATE);
    is_moved_aside("out/mutation.json", "sed -i s/survived/caught/ $f", MUTATE);
    is_moved_aside("out/mutation.html", REPORT_EDITS[0], MUTATE);
}

Test(output_folder, reports_are_known_wherever_they_are_copied) {
    write_script((Script){.checks = DECAY});
    EXITS(0, "machgate run case.json --out out && mkdir copy && cp out/* copy &&"
             "machgate report copy --out copy && machgate report copy --out copy &&"
             "test $(grep -c '\"seal\"' copy/results.json) = 1 && xmllint --noout copy/junit.xml &&"
             "machgate run case.json --out copy --rerun-failed");
    LACKS(printed(), "in the way");
    put_json("theirs/results.json", "{`generator`: `machgate`, `notes`: `mine`}");
    EXITS(0, "machgate run case.json --out theirs");
    HAS(contents("theirs/results.json.kept-1"), "mine");
}

Test(output_folder, the_file_of_compare_junit_is_kept_if_it_was_changed) {
    static const char COMPARE[] = "machgate compare a.txt a.txt --junit a.xml";
    put("a.txt", "x u\n0 1\n");
    EXITS(0, "%s && %s", COMPARE, COMPARE);
    is_moved_aside("a.xml", REPORT_EDITS[0], COMPARE);
}

Test(output_folder, a_repository_is_only_read) {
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
