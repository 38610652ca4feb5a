/* What a command leaves running: its output is read to the end, and none of it outlives us. */
#include "harness/tests/support.h"

#include <signal.h>

SANDBOXED(processes);

/* The case passes if r is under 1e-6. `source` has more keys of that scalar. */
static void write_case(const char *script, const char *source) {
    put("s.sh", "top=$(dirname \"$0\")\n%s\n", script);
    put_json("case.json",
             "{`solver`: {`command`: [`bash`, `{case_dir}/s.sh`], `timeout`: 60,\n"
             "  `scalars`: {`r`: {%s `pattern`: `r = (\\\\S+)`}}},\n"
             " `checks`: [{`kind`: `expect`, `quantity`: `r`, `max`: 1e-6}]}",
             source);
}

#define SLOW_FILTER "while read -r line; do echo \"$line\"; sleep 0.3; done"
#define DIVERGES "echo r = 1e-9; echo r = 5e3"

/* The cases run side by side, since each mostly waits. */
Test(processes, output_that_comes_after_the_command_has_ended_is_read) {
    static const struct {
        const char *script;
        const char *source;
    } SCRIPTS[] = {{"exec > >(" SLOW_FILTER "); " DIVERGES "; sleep 0.1", ""},
                   {"exec > >(cat | " SLOW_FILTER " | tee log) 2>&1; " DIVERGES "; sleep 0.1", ""},
                   {"exec > >(read -r a; echo $a; sleep 2.5; cat); " DIVERGES "; sleep 0.1", ""},
                   {"exec > >(tac | tac); sleep 600 & " DIVERGES, ""},
                   {"echo r = 1e-9; (sleep 0.3; echo r = 5e3) &", ""},
                   {"exec > >(exec > out 2>&1; " SLOW_FILTER ") 2>&1; " DIVERGES "; sleep 0.1",
                    "`file`: `out`,"},
                   {"mkfifo p; (" SLOW_FILTER ") < p > out 2>&1 & { " DIVERGES "; } > p; sleep 0.1",
                    "`file`: `out`,"}};
    for (size_t i = 0; i < COUNT(SCRIPTS); i++) {
        write_case(SCRIPTS[i].script, SCRIPTS[i].source);
        EXITS(0, "mkdir %zu && mv s.sh case.json %zu", i, i);
    }
    EXITS(1, "machgate run . -j %zu", COUNT(SCRIPTS));
    const cJSON *cases = json_get(results_in("machgate-out"), "cases");
    cr_assert_eq(json_count(cases), COUNT(SCRIPTS));
    JSON_EACH(entry, cases) {
        const cJSON *check = json_first(json_get(entry, "checks"));
        const double last = json_number(json_first(json_get(check, "measurements")), "value");
        cr_assert(same_text(status_of(check), "failed") && last == 5e3, "%s:\n%s",
                  json_text(entry, "name"), printed());
    }
}

Test(processes, a_process_that_holds_the_log_open_does_not_hold_up_the_run) {
    write_case("setsid sleep 600 & echo $! > $top/pid; (while sleep 0.05; do echo tick; done) &\n"
               "echo r = 0",
               "");
    EXITS(0, "machgate run case.json 7< <(sleep 1) && ! kill -0 $(cat pid)");
}

Test(processes, output_that_never_ends_is_an_error) {
    write_case("(while sleep 0.05; do echo r = 0; done) & echo r = 0", "");
    EXITS(0, "mkdir chatty && mv s.sh case.json chatty");
    write_case("exec > >(read -r a; echo $a; sleep 600; cat); " DIVERGES, "");
    EXITS(1, "machgate run -j 2 case.json chatty/case.json");
    PRINTS("numbers still came 10 s later");
    PRINTS("left sleep reading a pipe");
}

Test(processes, what_a_command_started_is_gone_before_the_next_command) {
    put_json(
        "case.json",
        "{`solver`: {`commands`: [[`sh`, `-c`, `setsid sleep 600 > log 2>&1 & echo $! > pid`],\n"
        "  [`sh`, `-c`, `kill -0 $(cat pid); echo gone = $?`]],\n"
        "  `scalars`: {`gone`: {`pattern`: `gone = (.)`}}},\n"
        " `checks`: [{`kind`: `expect`, `quantity`: `gone`, `min`: 1}]}");
    EXITS(0, "machgate run case.json");
}

Test(processes, nothing_is_left_whoever_is_killed) {
    static const char NO_INPUT[] = "--launcher \"sh -c '\\\"\\$@\\\" </dev/null; true' -\"";
    static const struct {
        const char *options;
        const char *kill;
    } WAYS[] = {{"", "-QUIT $harness"},
                {"", "-USR1 $harness"},
                {"", "-KILL $(cat worker)"},
                {"", "-KILL $harness $(cat worker)"},
                {"", "-KILL $(cut -d ' ' -f 4 /proc/$(cat worker)/stat)"},
                {NO_INPUT, "-TERM $harness"},
                {NO_INPUT, "-KILL $harness"}};
    write_case("trap '' TERM; echo $PPID > $top/worker; setsid sleep 20 & echo $! > $top/pid; wait",
               "");
    for (size_t i = 0; i < COUNT(WAYS); i++) {
        EXITS(0,
              "set -m; ulimit -c 0; rm -f pid; machgate run case.json %s & harness=$!; "
              "until [ -s pid ]; do sleep 0.02; done; kill %s; wait; "
              "for i in $(seq 200); do kill -0 $(cat pid) || exit 0; sleep 0.05; done; exit 1",
              WAYS[i].options, WAYS[i].kill);
    }
}

static const char ERROR_BOUND[] = "{`kind`: `error`, `field`: `u`, `max`: 0.5}";

Test(processes, a_timeout_ends_the_solver_and_its_children) {
    write_script((Script){.checks = ERROR_BOUND,
                          .then = "here=$(dirname \"$0\"); sleep 600 & echo $! > \"$here/child\"; "
                                  "setsid sleep 600 & echo $! > \"$here/escaped\"\n"
                                  "echo $$ > \"$here/solver\"; trap '' TERM; sleep 600"});
    EXITS(1, "machgate run case.json --timeout 1.5");
    STATUS(0, "error");
    PRINTS("timed out after 1.5 s");
    static const char *const NAMES[] = {"child", "escaped", "solver"};
    for (size_t i = 0; i < COUNT(NAMES); i++) {
        cr_assert_neq(kill((pid_t)strtol(contents(NAMES[i]), NULL, 10), 0), 0,
                      "the %s is still there", NAMES[i]);
    }
}
