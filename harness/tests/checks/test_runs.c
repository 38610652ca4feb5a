/* The check "runs", and solver.fail_on. */
#include "harness/tests/support.h"

SANDBOXED(runs);

#define ONE_COMMAND "`command`: [`sh`, `{case_dir}/s.sh`]"
#define FATAL ONE_COMMAND ", `fail_on`: [`FATAL\\\\s+ERROR`]"

/* `keys` are those of the first check, and may go on to others. */
static void run_ending(int code, const char *script, const char *solver, const char *keys) {
    put("s.sh", "%s\n", script);
    put_json("case.json", "{`solver`: {%s}, `checks`: [{`kind`: `runs`%s}]}", solver, keys);
    EXITS(code, "machgate run case.json");
}

Test(runs, a_case_may_have_only_this_check_and_no_result) {
    run_ending(0, "true", ONE_COMMAND, "");
    run_ending(1, "echo bad deck; exit 3", ONE_COMMAND, "");
    STATUS(0, "failed");
    PRINTS("the solver exited with code 3");
    PRINTS("bad deck");
    run_ending(0, "exit 3", ONE_COMMAND, ", `exit`: 3");
    run_ending(1, "exit 2", ONE_COMMAND, ", `exit`: 3");
    PRINTS("exited with code 2, and is expected to exit with 3");
    run_ending(1, "true", ONE_COMMAND, ", `exit`: 3");
    PRINTS("the run ended with the exit code 0, and must end with 3");
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `runs`}");
    EXITS(0, "machgate run case.json");
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `runs`, `log`: [`x`]}");
    EXITS(2, "machgate validate case.json");
}

Test(runs, the_schema_has_its_keys) {
    EXITS(0, "machgate schema");
    PRINTS("\"not_log\"");
    PRINTS("\"fail_on\"");
}

Test(runs, a_signal_a_timeout_and_a_missing_program_never_pass) {
    static const char EXPECTING[] = ", `expect_failure`: `it is known to break`";
    static const char *const SCRIPTS[] = {"kill -KILL $$", "sh -c 'kill -KILL $$'; exit $?",
                                          "./no_such_solver", "exit 124"};
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        run_ending(1, SCRIPTS[i], ONE_COMMAND, EXPECTING);
        STATUS(0, "error");
    }
    run_ending(0, "exit 1", ONE_COMMAND, EXPECTING);
    run_ending(1, "sleep 30", ONE_COMMAND ", `timeout`: 0.2", ", `log`: [`timed out`]");
    STATUS(0, "error");
    run_ending(1, "", "`command`: [`./no_such_solver`]", ", `exit`: 2");
    STATUS(0, "error");
    run_ending(2, "", ONE_COMMAND,
               ", `exit`: 139}, {`kind`: `runs`, `exit`: 127}, {`kind`: `runs`, `exit`: 256},"
               " {`kind`: `runs`, `exit`: 1.5");
    PRINTS("139 is how a shell or mpirun reports a signal");
    PRINTS("127 is how a shell reports a program that it could not start");
    PRINTS("checks[2].exit: an exit code is a whole number from 0 to 255");
    PRINTS("checks[3].exit:");
}

Test(runs, only_the_last_command_may_fail_and_only_in_the_selected_runs) {
    run_ending(0, "exit 1", "`commands`: [[`true`], [`sh`, `{case_dir}/s.sh`]]", ", `exit`: 1");
    run_ending(1, "exit 1", "`commands`: [[`sh`, `{case_dir}/s.sh`], [`false`]]", ", `exit`: 1");
    PRINTS("only the last command is expected to fail");
    write_shell_solver("echo q = 1; exit $1", SCALAR_Q,
                       "`parameters`: {`n`: [1, 2]}, `checks`: [{`kind`: `runs`, `exit`: `n`,"
                       " `where`: {`n`: 2}}, {`kind`: `expect`, `quantity`: `q`, `max`: 2}]");
    EXITS(1, "machgate run case.json");
    STATUS(0, "passed");
    PRINTS("n=1: the solver exited with code 1");
}

Test(runs, other_checks_judge_a_failing_run_only_if_all_its_outputs_are_sound) {
    static const char CHECKS[] = ", `exit`: 1}, {`kind`: `expect`, `quantity`: `q`, `max`: 2";
    static const char SOLVER[] = ONE_COMMAND ", " SCALAR_Q ", " HISTORY_IN_H;
    run_ending(0, "echo q = 1; printf 't\\n0\\n1\\n' > h; exit 1", SOLVER, CHECKS);
    run_ending(1, "echo q = 1; exit 1", SOLVER, CHECKS);
    STATUS(0, "passed");
    STATUS(1, "error");
    PRINTS("the run failed, as a runs check expects, and left nothing else to judge");
    run_ending(1, "echo q = nan", ONE_COMMAND ", " SCALAR_Q, "");
    STATUS(0, "error");
}

Test(runs, the_log_is_what_the_commands_printed) {
    static const char KEYS[] = ", `log`: [`negative density$`], `not_log`: [`(?i)\\\\bnan\\\\b`]";
    run_ending(0, "printf 'resonance\\n\\033[31mnegative\\033[0m density' >&2", ONE_COMMAND, KEYS);
    run_ending(1, "echo negative density; echo p = NaN", ONE_COMMAND, KEYS);
    PRINTS("line 2 of the log matches \"(?i)\\bnan\\b\", and none may: p = NaN");
    run_ending(1, "cat input/problem.json", ONE_COMMAND, ", `log`: [`negative density`]");
    PRINTS("no line of the log matches \"negative density\", and one must");
    put("deck/old.log", "all is well\n");
    run_ending(1, "cat old.log; true", ONE_COMMAND ", `copy`: `deck`", ", `log`: [`is well`]");
    STATUS(0, "failed");
    run_ending(1, "echo all is well", ONE_COMMAND ", `copy`: `deck`",
               ", `log`: [`is well`]}, {`kind`: `runs`, `log`: [`run is repeated`]");
    STATUS(0, "passed");
    STATUS(1, "failed");
    run_ending(2, "", ONE_COMMAND, ", `log`: [`done|`], `not_log`: [`*** ERROR`]");
    PRINTS("the pattern matches an empty line");
    PRINTS("not_log[0]: the pattern is broken");
}

Test(runs, a_file_counts_only_if_a_command_wrote_it) {
    static const char COPYING[] = ONE_COMMAND ", `copy`: `deck`";
    put("deck/mesh.e", "1 2 3\n");
    run_ending(0, "mkdir d; echo 1 > d/a; echo 4 > out.e", COPYING,
               ", `files`: [`*.e`, `d`], `not_files`: [`mesh.e`, `*.log`]");
    static const char *const IDLE[] = {"true",
                                       "mv mesh.e out.e",
                                       "touch -c mesh.e",
                                       "cp mesh.e out.e; true",
                                       "ln -s nothing out.e",
                                       "mkdir out.e",
                                       "ln -s \"$0\" out.e"};
    for (size_t i = 0; i < COUNT(IDLE); i++) {
        run_ending(1, IDLE[i], COPYING, ", `files`: [`*.e`]");
        STATUS(0, "failed");
    }
    run_ending(1, "true", COPYING, ", `files`: [`*`]}, {`kind`: `runs`, `files`: [`.*`]");
    STATUS(0, "failed");
    STATUS(1, "failed");
    run_ending(1, "touch core.1", COPYING, ", `not_files`: [`core*`]");
    PRINTS("the run must not leave \"core*\"");
    run_ending(2, "", COPYING, ", `files`: [`../a`]");
}

Test(runs, fail_on_makes_a_run_an_error_whatever_its_exit_code) {
    static const char BROKEN[] = "echo q = 1; echo '### FATAL ERROR at cycle 5: negative density'";
    run_ending(0, "echo fine", FATAL, "");
    put("s.sh", "%s", BROKEN);
    write_case_with("", FATAL ", " SCALAR_Q, "`kind`: `expect`, `quantity`: `q`, `max`: 2");
    EXITS(1, "machgate run case.json");
    PRINTS("the solver printed \"### FATAL ERROR at cycle 5: negative density\", which matches");

    run_ending(0, BROKEN, FATAL, ", `log`: [`FATAL ERROR.*negative density`]");
    run_ending(1, BROKEN, FATAL, ", `log`: [`cycle.*`]");
    STATUS(0, "error");
    run_ending(0, "echo FATAL ERROR: negative density; exit 1", FATAL,
               ", `exit`: 1, `log`: [`negative density`]");
    run_ending(1, "echo FATAL ERROR: negative density; echo FATAL ERROR: no memory", FATAL,
               ", `log`: [`FATAL ERROR: negative`]");
    PRINTS("no memory\", which matches");
}

/* Each would pass whatever the solver did. */
Test(runs, what_can_never_match_is_refused) {
    static const char *const MISTAKES[][2] = {
        {"`not_log`: [`FATAL\\nERROR`]", "is matched within one line"},
        {"`not_log`: [`[Ff]atal\\\\nerror`]", "is matched within one line"},
        {"`not_log`: [`level {n} failed`]", "{n} is not filled in"},
        {"`not_files`: [`core.[0-9]`]", "only * stands for other text"},
        {"`not_files`: [`core.?`]", "only * stands for other text"},
        {"`not_files`: [`**/core`]", "only * stands for other text"},
        {"`not_log`: [`a[^\\\\n]*b`, `C:\\\\\\\\new`, `x{2}`, `\\\\{n\\\\}`], `not_files`: "
         "[`*/core`]",
         NULL}};
    for (size_t i = 0; i < COUNT(MISTAKES); i++) {
        put_json("case.json",
                 "{`parameters`: {`n`: 3}, `solver`: {`command`: [`true`]}, "
                 "`checks`: [{`kind`: `runs`, %s}]}",
                 MISTAKES[i][0]);
        EXITS(MISTAKES[i][1] != NULL ? 2 : 0, "machgate validate case.json");
        PRINTS(MISTAKES[i][1] != NULL ? MISTAKES[i][1] : "1 valid");
    }
}

Test(runs, patterns_may_be_looked_for_in_its_files) {
    static const char KEYS[] =
        ", `files`: [`*.csv`], `text`: [`^id u\\\\n0 1$`], `not_text`: [`(?i)nan`]";
    run_ending(0, "printf '# a\\nid u\\n0 1\\n' > a.csv", ONE_COMMAND, KEYS);
    run_ending(1, "printf 'id u\\n0 1\\n' | tee a.csv; echo id u > b.csv", ONE_COMMAND, KEYS);
    PRINTS("nothing in b.csv matches");
    run_ending(1, "printf 'id u\\n0 1\\n1 NaN\\n' > a.csv", ONE_COMMAND, KEYS);
    PRINTS("line 3 of a.csv matches");
    run_ending(1, "mkdir a.csv; echo 1 > a.csv/b", ONE_COMMAND, KEYS);
    put("deck/a.csv", "converged\n");
    run_ending(1, "echo more >> a.csv", ONE_COMMAND ", `copy`: `deck`",
               ", `files`: [`a.csv`], `text`: [`converged`]");
    run_ending(2, "true", ONE_COMMAND, ", `not_text`: [`nan`]");
    PRINTS("\"files\"");
}
