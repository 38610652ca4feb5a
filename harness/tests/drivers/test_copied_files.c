/* Nothing that was only copied into a run's folder counts as the run's. */
#include "harness/tests/support.h"

SANDBOXED(copied_files);

/* Each kind of output, as the file `out`. What the folder `in` has of it passes. */
static const struct {
    const char *keys;
    const char *check;
    const char *content;
} OUTPUTS[] = {
    {"`scalars`: {`r`: {`file`: `out`, `pattern`: `r = (.+)`}}",
     "`kind`: `expect`, `quantity`: `r`, `max`: 1", "r = 0.5\n"},
    {"`scalars`: {`r`: {`file`: `out`, `json`: `/r`}}",
     "`kind`: `expect`, `quantity`: `r`, `max`: 1", "{\"r\": 0.5}\n"},
    {"`history`: {`file`: `out`}", "`kind`: `energy_decay`", "t energy\n0 2\n1 1\n"},
    {"`history`: {`file`: `out`, `patterns`: {`t`: `t (.)`, `energy`: `E (.)`}}",
     "`kind`: `energy_decay`", "t 0 E 2\nt 1 E 1\n"},
    {"`result`: {`file`: `out`}", "`kind`: `expect`, `field`: `u`, `max`: 2", "x u\n0 1\n1 1\n"}};

static void run_script(int code, size_t output, const char *script) {
    put("s.sh", "top=$(dirname \"$0\"); echo >> $top/starts\n%s\n", script);
    put_json("case.json",
             "{`time`: {`end`: 1}, `checks`: [{%s}],\n"
             " `solver`: {`copy`: `in`, `command`: [`sh`, `{case_dir}/s.sh`], %s}}",
             OUTPUTS[output].check, OUTPUTS[output].keys);
    EXITS(code, "rm -f starts; cat s.sh case.json; machgate run case.json");
}

Test(copied_files, an_old_output_does_not_pass_however_it_is_handled) {
    static const char *const SCRIPTS[] = {
        "true",       "touch out",     "echo >> out",        "mv old out",
        "cp old out", "ln -f old out", "cp out a; mv a out", "mv old out; touch out"};
    for (size_t i = 0; i < COUNT(OUTPUTS); i++) {
        put("in/out", "%s", OUTPUTS[i].content);
        put("in/old", "%s", OUTPUTS[i].content);
        for (size_t s = 0; s < COUNT(SCRIPTS); s++) {
            run_script(1, i, SCRIPTS[s]);
            STATUS(0, "error");
            PRINTS("only copied in");
        }
    }
}

Test(copied_files, a_solver_may_write_what_an_earlier_run_left_in_the_folder) {
    for (size_t i = 0; i < COUNT(OUTPUTS); i++) {
        put("in/out", "%s", OUTPUTS[i].content);
        put("fresh", "%s", OUTPUTS[i].content);
        run_script(0, i, "cat $top/fresh > out");
    }
}

enum { LOG_SCALAR, JSON_SCALAR, TABLE_HISTORY };

Test(copied_files, only_what_a_solver_adds_to_a_copied_file_counts) {
    put("in/out", "r = 0.5\n");
    run_script(0, LOG_SCALAR, "echo r = 0.25 >> out");
    cr_assert_str_eq(contents("starts"), "\n", "a run that leaves no doubt was repeated");
    put("in/out", "{\"r\": 0.5, \"runs\": 1}");
    run_script(1, JSON_SCALAR, "sed -i 's/: 1/: 2/' out");
    put("in/out", "t energy\n0 2\n0.5 2\n");
    run_script(1, TABLE_HISTORY, "[ -e out ] || echo t energy > out; echo 1 1 >> out");
    PRINTS("two rows or more");
    put("in/out", "t energy\n");
    run_script(0, TABLE_HISTORY, "echo 0 2 >> out; echo 1 1 >> out");
}

Test(copied_files, the_files_of_an_earlier_run_do_not_replace_this_runs) {
    put("in/machgate.log", "r = 0.5\n");
    put("in/.machgate-outcome", "old");
    put("in/input/deck", "mine");
    run_script(0, LOG_SCALAR,
               "! grep r machgate.log && [ ! -e .machgate-outcome ] && grep mine input/deck && "
               "echo r = 0 > out");
    put("in/input/problem.json", "{}");
    run_script(2, LOG_SCALAR, "echo r = 0 > out");
    PRINTS("machgate writes input/problem.json for each run");
}

Test(copied_files, the_input_is_no_output) {
    put_json("case.json", "{`parameters`: {`r`: 0}, `solver`: {`command`: [`true`], `scalars`: "
                          "{`q`: {`file`: `input/problem.json`, `json`: `/parameters/r`}}},"
                          " `checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 1}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("no command wrote it");
}

Test(copied_files, a_filled_file_is_newer_than_what_an_earlier_build_made_from_it) {
    put("in/source", "r = @r@\n");
    put("in/built", "r = 0\n");
    put_json("case.json",
             "{`parameters`: {`r`: 5}, `solver`: {`copy`: `in`, `fill`: [`source`], `command`: "
             "[`sh`, `-c`, `[ source -nt built ] && cp source built; cat built`], `scalars`: "
             "{`q`: {`pattern`: `r = (.)`}}}, `checks`: [{`kind`: `expect`, `quantity`: `q`, "
             "`min`: 5}]}");
    EXITS(0, "touch -d yesterday in/source; machgate run case.json");
}

Test(copied_files, a_line_of_a_copied_file_does_not_pass_by_being_printed_again) {
    static const char *const KEYS[] = {
        "`scalars`: {`energy`: {`pattern`: `E = (.+)`}}",
        "`scalars`: {`energy`: {`file`: `new`, `pattern`: `E = (.+)`}}",
        "`history`: {`patterns`: {`t`: `t = (.+)`, `energy`: `E = (.+)`}}"};
    put("in/old", "started\nt = 0\nE = 2\nt = 1\nE = 1\n");
    for (size_t i = 0; i < COUNT(KEYS); i++) {
        put_json("case.json",
                 "{`solver`: {`copy`: `in`, `command`: [`sh`, `{case_dir}/s.sh`], %s},"
                 " `checks`: [{`kind`: `expect`, `quantity`: `energy`, `max`: 3}]}",
                 KEYS[i]);
        put("s.sh", "echo crashed >> old; tail -n 5 old | tee new");
        EXITS(1, "machgate run case.json");
        PRINTS("only copied in as old");
        put("s.sh", "printf 't = 0\\nE = 2\\nt = 1\\nE = 1\\n' >> old; tail -n 4 old | tee new");
        EXITS(0, "machgate run case.json");
    }
}

Test(copied_files, a_deck_may_be_echoed_and_a_log_may_not) {
    put_json(
        "case.json",
        "{`solver`: {`copy`: `in`, `command`: [`sh`, `-c`, `cat given*`], `scalars`: {`r`: "
        "{`pattern`: `r = (.+)`}}}, `checks`: [{`kind`: `expect`, `quantity`: `r`, `max`: 1}]}");
    put("in/given", "r = 0.5\n");
    EXITS(0, "machgate run case.json");
    EXITS(1, "mv in/given in/given.log; machgate run case.json");
    PRINTS("only copied in as given.log");
}
