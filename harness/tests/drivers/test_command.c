/* How another solver is started, and what it is given. */
#include "harness/tests/support.h"

SANDBOXED(command);

Test(command, parameters_reach_the_command_the_environment_and_templates_as_text) {
    put("in.tmpl", "cells = {n} half = {half} step = {third} {{ {mode} }} {{a {{b}}}}");
    put("solver.sh", "printf '%%s|' \"$@\" \"$GREETING\" > \"$1/seen\"; cat deck/in.txt >> "
                     "\"$1/seen\"; cp input/* \"$1\"; printf 'x u\\n0 1\\n' > out-8.txt");
    put_json(
        "case.json",
        "{`parameters`: {`n`: 8, `mode`: `a b; $(c) 'd'`}, `define`: {`half`: "
        "`n/2`, `third`: `1/3`}, `time`: {`end`: `2*half`},"
        "`solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{case_dir}`, "
        "`{mode}`, `{{{n}}`], `env`: {`GREETING`: `n is {n}`},"
        "`fill`: [{`file`: `deck/in.txt`, `from`: `in.tmpl`, `braces`: true}], `result`: {`file`: "
        "`out-{n}.txt`}},"
        "`checks`: [{`kind`: `expect`, `field`: `u`, `min`: 1}]}");
    EXITS(0, "machgate run case.json");
    HAS(contents("seen"), "|a b; $(c) 'd'|{8}|n is 8|cells = 8 half = 4 step = 0.3333333333333333 "
                          "{ a b; $(c) 'd' } {a {b}}");
    HAS(contents("problem.json"), "\"end\": 8");
    cr_assert_not(path_exists("machgate-out/machgate-runs"), "a run that passed kept its folder");
}

Test(command, a_program_that_is_not_there_gets_a_hint) {
    put_json("case.json", "{`solver`: {`command`: [`./solver`]}, `time`: {`end`: 1}, `grid`: {`x`: "
                          "{`range`: [0, 1], `cells`: 4}}, `checks`: [{`kind`: `energy_decay`}]}");
    EXITS(1, "machgate run case.json");
    PRINTS("{case_dir}/NAME");
}

Test(command, a_path_must_be_inside_the_run_once_it_is_filled) {
    static const char *const PATHS[] = {"`../../stale.txt`", "[`t.txt`, `a/../../../stale.txt`]",
                                        "`/stale.txt`"};
    put("machgate-out/machgate-runs/stale.txt", "x u\n0 1\n");
    for (size_t i = 0; i < COUNT(PATHS); i++) {
        put_json("case.json",
                 "{`parameters`: {`f`: %s}, `time`: {`end`: 1}, `solver`: {`command`: [`true`], "
                 "`result`: {`file`: `{f}`}}, `checks`: [{`kind`: `expect`, `field`: `u`, "
                 "`min`: 0}]}",
                 PATHS[i]);
        EXITS(2, "machgate run case.json");
        PRINTS("stale.txt\" must be a relative path inside the run's folder");
    }
}

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(command, a_signal_after_the_right_output_is_an_error) {
    RUN_SCRIPT(1, .checks = ERROR_BOUND, .then = "echo last words; kill -SEGV $$");
    STATUS(0, "error");
    PRINTS("died of signal 11");
    PRINTS("last words");
    EXITS(0, "test -s machgate-out/machgate-runs/*/*/result.txt");
}

Test(command, bytes_in_its_log_that_are_not_text_break_no_report) {
    RUN_SCRIPT(0, .checks = ERROR_BOUND, .then = "printf '\\377\\376\\033[31m\\000]]>'");
    RUN_SCRIPT(1, .checks = ERROR_BOUND,
               .then = "printf '\\377\\376\\033[31m\\000]]>\\357\\277\\277'; exit 3");
    PRINTS("\\xff\\xfe\\x1b[31m\\x00]]>");
    EXITS(0, "xmllint --noout machgate-out/junit.xml");
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(command, a_flood_of_output_is_capped_and_keeps_its_end) {
    RUN_SCRIPT(1, .checks = DECAY,
               .then = "yes chatter | head -c 30000000; echo; echo the cause; exit 1");
    PRINTS("the cause");
    EXITS(0, "test $(cat machgate-out/machgate-runs/*/*/machgate.log | wc -c) -le 8388608");
}

Test(command, open_mpi_is_told_not_to_pin_ranks_unless_the_user_chooses) {
    static const struct {
        const char *word, *env, *before, *seen;
    } WAYS[] = {{"", "", "", "none none\n"},
                {"", "`OMPI_MCA_hwloc_base_binding_policy`: `core`", "", "core none\n"},
                {"", "", "env PRTE_MCA_hwloc_default_binding_policy=numa ", "none numa\n"},
                {"slot:PE=2", "", "", "\n"}};
    put("s.sh", "echo $OMPI_MCA_hwloc_base_binding_policy $PRTE_MCA_hwloc_default_binding_policy "
                "> $1/seen; echo q = 0");
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        AUTO_FREE char *solver = formatted(
            "`command`: [`sh`, `{case_dir}/s.sh`, `{case_dir}`, `%s`], `env`: {%s}, " SCALAR_Q,
            WAYS[i].word, WAYS[i].env);
        write_case_with("", solver, "`kind`: `expect`, `quantity`: `q`, `max`: 1");
        EXITS(0, "%smachgate run case.json", WAYS[i].before);
        cr_assert_str_eq(contents("seen"), WAYS[i].seen);
    }
}
