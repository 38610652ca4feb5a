/* A build is made once, harms nothing of the user's, and is no part of a problem. */
#include "harness/tests/builds/suite.h"

SANDBOXED(sharing);

Test(sharing, there_is_one_build_for_each_set_of_commands) {
    write_built_case("case.json", "echo 1 > out", "");
    EXITS(0, "cp case.json other.json");
    EXITS(0, "machgate run . --set option=a,b -j 2");
    cr_assert_eq(times_made(), 2);
    EXITS(0, "touch src/*");
    EXITS(0, "machgate run . --set option=b,a -j 1 --out elsewhere");
    LACKS(printed(), "built");
    cr_assert_eq(times_made(), 2);
    EXITS(0, "machgate run . --rebuild");
    EXITS(0, "machgate solve case.json --builds kept --out solved");
    cr_assert_eq(times_made(), 4);
    EXITS(0, "test -e kept/*/copy/out && test -e kept/*/build.log");
}

Test(sharing, invocations_that_start_together_build_once) {
    write_built_case("case.json", "sleep 0.2; echo 1 > out", "");
    EXITS(0, "cp case.json other.json; machgate run . --shard 1/2 --out one & "
             "machgate run . --shard 2/2 --out two && wait $!");
    cr_assert_eq(times_made(), 1);
}

Test(sharing, a_copy_does_not_change_under_an_invocation_that_runs_it) {
    write_built_case("case.json", "cat in > out", "");
    put("src/in", "1\n");
    put("hold.sh", "touch $1/runs; " AWAIT("$1/go") "\n");
    EXITS(0, "sed 's|echo q =|sh {case_dir}/hold.sh {case_dir}; &|' case.json > slow.json");
    EXITS(0,
          "machgate run slow.json --out first & first=$!; " AWAIT(
              "runs") "; echo 2 > src/in; "
                      "machgate run case.json | while read -r line; do echo $line; touch go; done; "
                      "wait $first");
    PRINTS("another machgate still runs it");
    NEAR(measured(0, 0), 2.0, 0.0);
    EXITS(0, "cp first/results.json machgate-out");
    NEAR(measured(0, 0), 1.0, 0.0);
}

/* Each makes one build, and then finds that the other's is in use and was made with other flags. */
Test(sharing, invocations_that_each_hold_what_the_other_needs_both_finish) {
    write_built_case("case.json",
                     "touch $TOP/$1; " AWAIT("$TOP/a -a -e $TOP/b") "; echo $CFLAGS > out",
                     ", `env`: {`TOP`: `{case_dir}`}");
    EXITS(0, "CFLAGS=1 machgate run case.json -j 1 --set option=a,b --out other & "
             "CFLAGS=2 machgate run case.json -j 1 --set option=b,a && wait $!");
    NEAR(measured(0, 0), 2.0, 0.0);
    NEAR(measured(0, 1), 2.0, 0.0);
}

Test(sharing, a_failure_is_shrunk_with_the_build_that_it_had) {
    write_built_case("case.json", "echo 2000 > out", "");
    EXITS(0, "sed -i 's/\"option\"/\"n\": {\"whole_between\": [1, 9]}, &/; s/^{/&\"draws\": 2, /' "
             "case.json");
    EXITS(1, "machgate run case.json --builds kept --rebuild");
    PRINTS("even in the simplest problem");
    cr_assert_eq(times_made(), 1);
}

Test(sharing, the_source_may_hold_the_cases_and_all_that_machgate_writes) {
    put("in", "1\n");
    put_json("case.json",
             "{`parameters`: {`tool`: `cp`}, `solver`: {`build`: {`source`: `.`, "
             "`commands`: [[`{tool}`, `in`, `out`]], `exclude`: [`*.dat`, `.[a-z]*`]}, "
             "`command`: [`sh`, `-c`, `echo q = $(cat {build}/out).00000`], " SCALAR_Q
             "}, `checks`: [{`kind`: `golden`, `rtol`: 0}]}");
    EXITS(0, "machgate bless . --reason first");
    EXITS(0, "touch large.dat slurm-1.out");
    EXITS(0, "machgate run . --out before");
    LACKS(printed(), "built");
    EXITS(0, "ls machgate-builds/*/copy");
    cr_assert_str_eq(printed(), "case.json\nin\nout\n");

    EXITS(0, "machgate run . --set tool=install --baseline before");
    HAS(contents("machgate-out/summary.md"), "no bound loosened");
}

Test(sharing, a_swept_build_is_another_input_and_has_its_own_golden) {
    write_built_case("case.json", "if [ $1 = b ]; then echo 2; else echo 1; fi > out", "");
    EXITS(0,
          "sed 's/\"a\"/[\"a\", \"c\"]/; s/\"expect\"/\"spread\"/; s/\"max\": 1000/\"rtol\": 0/' "
          "case.json > spread.json");
    EXITS(0, "machgate run spread.json");
    EXITS(0,
          "sed -i 's/\"a\"/[\"a\", \"b\"]/; s/\"expect.*1000/\"golden\", \"rtol\": 0/' case.json");
    EXITS(0, "machgate bless case.json --reason first");
    EXITS(0, "machgate run case.json");
}

Test(sharing, a_build_cannot_write_to_the_source_through_a_link_or_a_path) {
    write_built_case("case.json", "cat out.link > out; sh where.sh; echo 5 | tee in.link out.link",
                     "");
    EXITS(0, "echo 1 | tee outside src/in; ln -s $PWD/src/in src/in.link; "
             "ln -s ../outside src/out.link; echo \"echo 5 > $PWD/src/in\" > src/where.sh");
    GIVES(1);
    cr_assert_str_eq(contents("src/in"), "1\n");
    cr_assert_str_eq(contents("outside"), "1\n");
    put("outside", "2\n");
    GIVES(2);
}

Test(sharing, a_folder_that_machgate_did_not_make_is_left_alone) {
    write_built_case("case.json", "echo 1 > out", "");
    GIVES(1);
    EXITS(0, "rm machgate-builds/*/.machgate-*");
    EXITS(1, "machgate run case.json --rebuild");
    PRINTS("machgate did not make this folder");
    EXITS(0, "test -e machgate-builds/*/copy/out");
}

Test(sharing, a_failed_build_is_made_once_and_the_cases_of_others_run) {
    write_built_case("case.json",
                     "[ $1 = b ] || { echo 'x.c:1: error: no'; echo last; exit 3; }; "
                     "echo 1 > out",
                     "");
    EXITS(0, "cp case.json same.json; sed 's/\"a\"/\"b\"/' case.json > other.json");
    EXITS(1, "machgate run .");
    PRINTS("command 2 of 2, sh, exited with code 3: x.c:1: error: no");
    PRINTS("last");
    PRINTS("1 passed, 2 failed");
    cr_assert_eq(times_made(), 2);
    cr_assert_eq(json_count(json_get(results_in("machgate-out"), "findings")), 1);
}

Test(sharing, a_build_has_its_own_timeout) {
    write_built_case("case.json", "sleep 60", ", `timeout`: 0.2");
    EXITS(1, "machgate run case.json --timeout 100");
    PRINTS("failed: it timed out after 0.2 s");
}

Test(sharing, the_cores_of_a_build_do_not_make_it_another) {
    write_built_case("case.json", "echo $JOBS > out", ", `env`: {`JOBS`: `{cores}`}");
    EXITS(0, "sed -i 's/{option}/-j{cores}/' case.json; machgate run case.json -j 3");
    PRINTS("build.sh -j3\" in");
    NEAR(measured(0, 0), 3.0, 0.0);
    EXITS(0, "machgate run case.json -j 2");
    cr_assert_eq(times_made(), 1);
}

Test(sharing, another_source_can_take_the_place_of_the_cases_own) {
    write_built_case("case.json", "echo 1 > out", "");
    EXITS(0, "mkdir -p changed/src; echo 'echo 2 > out' > changed/src/build.sh; machgate run "
             "case.json --replace-source $(pwd -P) --replace-source $(pwd -P)/changed");
    NEAR(measured(0, 0), 2.0, 0.0);
    GIVES(1);
}

Test(sharing, mistakes_name_their_place) {
    static const char *const MISTAKES[][2] = {
        {"s/\"src\"/\"nowhere\"/", "solver.build.source: there is no folder"},
        {"s/{option}/{env:NOT_SET_HERE}/", "commands[1][2]: the environment variable NOT_SET_HERE"},
        {"s/{option}/{after}/", "so it has no {after}"},
        {"s/{build}/{cores}/", "it needs the key \"cores\""},
        {"s/\"pattern\"/\"file\": \"{build}\\/out\", &/", "must be a relative path"}};
    write_built_case("good", "echo 1 > out", "");
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        EXITS(0, "sed '%s' good > case.json", MISTAKES[i][0]);
        EXITS(2, "machgate validate case.json");
        PRINTS("case.json:1:");
        PRINTS(MISTAKES[i][1]);
    }
}

Test(sharing, only_a_chosen_case_needs_its_variable_and_a_users_name_stays_the_users) {
    put_json("case.json",
             "{`parameters`: {`build`: 1, `after`: 2, `cores`: 3}, `solver`: {`command`: "
             "[`echo`, `q = {build}{after}{cores}{env:DIGIT}`], " SCALAR_Q "}, "
             "`checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 2000}]}");
    EXITS(0, "sed s/DIGIT/NOT_SET_HERE/ case.json > other.json; DIGIT=4 machgate run . -k /case");
    NEAR(measured(0, 0), 1234.0, 0.0);
}
