/* solver.after, and solver.cores. */
#include "harness/tests/support.h"

SANDBOXED(prerequisites);

/* The solver notes its name in `events`, and runs a script that prints q, which must be under 10.
 */
static void write_step(const char *name, const char *keys, const char *script) {
    put_json(phrase("%s.json", name).text,
             "{`name`: `%s`, `solver`: {%s`command`: [`sh`, `-ec`, `echo %s >> {case_dir}/events; "
             "%s`], " SCALAR_Q "}, `checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 10}]}",
             name, keys, name, script);
}

#define AFTER_START "`after`: `start.json`, "

Test(prerequisites, it_runs_first_and_once_and_no_dependant_spoils_its_folder) {
    write_step("start", "", "echo 5 > state; echo q = 1");
    write_step("a", AFTER_START, "echo q = $(cat {after}/state); echo 99 > {after}/state");
    write_step("b", AFTER_START "`copy`: `{after}`, ", "echo q = $(cat state); rm state");
    write_step("c", "`after`: `a.json`, ", "echo q = 2");
    EXITS(0, "machgate run . -j 1");
    cr_assert(starts_with(contents("events"), "start\na\n"), "%s", contents("events"));
    cr_assert_eq(strlen(contents("events")), strlen("start\na\nb\nc\n"));
    NEAR(measured(0, 0), 5.0, 0.0);
    EXITS(0, "rm events; test ! -e machgate-out/machgate-runs");
    EXITS(0, "machgate run c.json");
    PRINTS("1 passed");
    cr_assert_str_eq(contents("events"), "start\na\nc\n");
    EXITS(0, "machgate solve a.json --out solved");
    EXITS(1, "find solved | grep state");
}

Test(prerequisites, its_failure_is_an_error_that_names_it) {
    write_step("a", AFTER_START, "echo q = 1");
    for (const char *const *script = WORD_LIST("exit 3", "echo q = 11"); *script != NULL;
         script++) {
        write_step("start", "", *script);
        for (const char *const *path = WORD_LIST("a.json", "."); *path != NULL; path++) {
            EXITS(1, "machgate run %s", *path);
            STATUS(0, "error");
            HAS(json_text(check_number_of(0), "message"), "it comes after start, which failed");
        }
    }
    LACKS(contents("events"), "a\n");
}

Test(prerequisites, a_dependant_cannot_pass_on_its_files) {
    write_step("start", "", "echo q = 1 | tee result");
    for (const char *const *script =
             WORD_LIST("cp {after}/result .", "mv {after}/result .", "ln -s {after}/result .");
         *script != NULL; script++) {
        write_step("a", AFTER_START, *script);
        EXITS(0, "sed -i 's/\"pattern\"/\"file\": \"result\", &/' a.json");
        EXITS(1, "machgate run a.json");
        PRINTS("only copied in");
    }
    write_step("a", AFTER_START, "cat {after}/machgate.log");
    EXITS(1, "machgate run a.json");
    PRINTS("only copied in");
    write_step("a", AFTER_START, "rm {case_dir}/events; echo q = 1");
    EXITS(0, "machgate run a.json"); /* the same answer, which it found by itself, and only once */
}

Test(prerequisites, a_restart_may_add_to_the_history_that_it_was_given) {
    write_step("start", "", "printf 't,E\\\\n0,3\\\\n1,2\\\\n' > h; echo q = 1");
    write_step("a", AFTER_START HISTORY_IN_H ", ", "cp {after}/h .; echo 2,1 >> h; echo q = 2");
    EXITS(0, "machgate run a.json");
    EXITS(0,
          "sed -i 's/echo 2,1/echo 1,2/' a.json"); /* it stops after it has read its checkpoint */
    EXITS(1, "machgate run a.json");
    EXITS(0, "sed -i 's/echo 1,2 >> h;//' a.json");
    EXITS(1, "machgate run a.json");
    PRINTS("only copied in");
}

Test(prerequisites, a_cycle_a_missing_case_and_a_sweep_are_refused) {
    write_step("a", AFTER_START, "echo q = 1");
    EXITS(2, "machgate validate a.json");
    PRINTS("a.json:1:26: solver.after: there is no case file");
    write_step("start", "`after`: `a.json`, ", "echo q = 1");
    EXITS(2, "machgate run a.json");
    PRINTS("a cycle: a.json comes after start.json comes after a.json");
    write_step("start", "", "echo q = 1");
    EXITS(0, "sed -i 's/^{/&\"parameters\": {\"n\": [1, 2]}, /' start.json");
    EXITS(2, "machgate validate a.json");
    PRINTS("has 2 runs, and must have one");
    EXITS(0, "machgate validate a.json --set n=1");
}

Test(prerequisites, a_shard_has_a_case_with_its_prerequisite) {
    write_step("start", "", "echo q = 1");
    write_step("a", AFTER_START, "echo q = 2");
    write_step("b", AFTER_START, "echo q = 2");
    write_step("c", "", "echo q = 2");
    EXITS(0, "machgate run . --shard 1/2 --out one");
    EXITS(0, "machgate run . --shard 2/2 --out two");
    cr_assert_eq(strlen(contents("events")), strlen("start\na\nb\nc\n"));
    EXITS(0, "machgate report one two");
}

Test(prerequisites, a_case_is_repeated_or_compared_with_its_prerequisite) {
    write_step("start", "", "echo q = 1");
    write_step("a", AFTER_START, "echo q = 2");
    EXITS(0, "machgate run a.json");
    EXITS(0, "cp -r machgate-out before");
    write_step("start", "", "echo q = 3");
    EXITS(0, "machgate run --rerun-failed --baseline before");
    cr_assert_str_eq(contents("events"), "start\na\nstart\na\n");
    HAS(contents("machgate-out/summary.md"), "the case that it comes after differs");
}

/* Two runs that overlapped would find each other's folder. */
Test(prerequisites, the_pool_counts_the_cores_of_a_run) {
    put_json("case.json",
             "{`parameters`: {`n`: [2, 3, 5]}, `solver`: {`cores`: `n`, `command`: [`sh`, "
             "`-ec`, `mkdir {case_dir}/busy; sleep 0.1; rmdir {case_dir}/busy; "
             "echo q = {cores}$GIVEN`], " SCALAR_Q "}, "
             "`checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 100}]}");
    EXITS(0, "machgate run case.json -j 4");
    NEAR(measured(0, 2), 5.0, 0.0);
    EXITS(0, "machgate run case.json -j 4 --launcher 'env GIVEN={cores}'");
    NEAR(measured(0, 1), 33.0, 0.0);
    EXITS(0, "machgate list case.json --ctest-calls");
    cr_assert(ends_with(printed(), " 5)\n"), "%s", printed());
}
