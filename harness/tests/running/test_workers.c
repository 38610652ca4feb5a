/* A worker that dies costs one run, and a signal to the harness leaves no worker and no green
 * report. */
#include "harness/tests/support.h"

SANDBOXED(workers);

static const char DECAY[] = "{`kind`: `energy_decay`}";
static const char HANG[] = "[ $n = 4 ] || { echo $$ > \"$(dirname \"$0\")/pid\"; sleep 600; }";

static const char START[] =
    "machgate run case.json -j 2 & harness=$!; until [ -s pid ]; do sleep 0.05; done;";

Test(workers, a_signal_ends_the_workers_and_leaves_valid_red_reports) {
    static const char *const SIGNALS[] = {"INT", "TERM"};
    for (size_t i = 0; i < COUNT(SIGNALS); i++) {
        write_script((Script){"`n`: [4, 8], `eps`: 1", DECAY, .then = HANG});
        EXITS(1, "rm -f pid; %s kill -%s $harness; wait $harness", START, SIGNALS[i]);
        STATUS(0, "error");
        HAS(contents("machgate-out/junit.xml"), "interrupted");
        EXITS(0, "xmllint --noout machgate-out/junit.xml && ! kill -0 $(cat pid) 2>/dev/null");
    }
}

static const char GONE[] =
    "for i in $(seq 200); do kill -0 $(cat pid) 2>/dev/null || exit 0; sleep 0.05; done; exit 1";

Test(workers, a_killed_harness_leaves_no_worker_and_no_green_report) {
    RUN_SCRIPT(0, "`n`: 4, `eps`: 1", DECAY);
    write_script((Script){"`n`: 8, `eps`: 1", DECAY, .then = HANG});
    EXITS(0, "%s kill -KILL $harness; %s", START, GONE);
    STATUS(0, "error");
    HAS(contents("machgate-out/index.html"), "<h1>FAILED</h1>");
    EXITS(1, "machgate report machgate-out --out merged");
}

Test(workers, two_runs_into_one_folder_do_not_mix) {
    write_script((Script){"`n`: 8, `eps`: 1", DECAY, .then = HANG});
    EXITS(2, "%s machgate run case.json --set n=4; code=$?; kill $harness; wait; exit $code",
          START);
    PRINTS("another machgate is writing");
}

Test(workers, a_worker_that_dies_or_hangs_costs_one_run) {
    write_vortex("good.json", "`eps`: 0.1, `n`: 8", DECAY);
    write_script((Script){.checks = DECAY, .then = "kill -KILL $PPID"});
    EXITS(1, "machgate run case.json good.json");
    PRINTS("the worker died of signal 9");
    PRINTS("1 passed, 1 failed");
    write_script((Script){.checks = DECAY, .then = "kill -STOP $PPID"});
    EXITS(1, "machgate run case.json --timeout 0.5");
    PRINTS("timed out");
}

/* Each case notes its worker, runs its script, and passes if that leaves r = 0. */
static void write_turn(const char *name, const char *keys, const char *script) {
    AUTO_FREE char *path = formatted("%s.json", name);
    put_json(path,
             "{`solver`: {%s `command`: [`bash`, `-c`, `echo $PPID > $0/%s; %s`, `{case_dir}`],"
             " `scalars`: {`r`: {`pattern`: `r = (.*)`}}},"
             " `checks`: [{`kind`: `expect`, `quantity`: `r`, `max`: 0.5}]}",
             keys, name, script);
}

/* Cases of equal cost start in the order of their files. */
Test(workers, a_worker_that_goes_on_brings_nothing_of_one_run_into_the_next) {
    write_turn("a", "`env`: {`LEFT`: `1`},",
               "setsid sleep 600 &> log & echo $! > $0/pid; echo r = 0");
    write_turn("b", "",
               "! kill -0 $(cat $0/pid) && ! env | grep -E '^(LEFT|MACHGATE_WORKER)' && "
               "! ls -l /proc/$$/fd | grep -E 'socket|timerfd' && echo r = 0");
    write_turn("c", "", "true");
    write_turn("d", "", "echo r = 0");
    write_turn("e", "`timeout`: 0.3,", "echo r = 0; sleep 600");
    write_turn("f", "`timeout`: 3,", "echo r = 0");
    write_turn("g", "", "sleep 3.1; echo r = 0");
    write_turn("h", "", "echo r = 0");
    write_turn("i", "", "echo r = 0; kill -KILL $PPID");
    write_turn("j", "", "echo r = 0");
    EXITS(1, "machgate run . -j 1");
    JSON_EACH(entry, json_get(results_in("machgate-out"), "cases")) {
        const char *name = strrchr(json_text(entry, "name"), '/') + 1;
        cr_assert_eq(has_passed(entry), strchr("cei", name[0]) == NULL, "%s:\n%s", name, printed());
    }
    PRINTS("timed out after 0.3 s");
    PRINTS("the worker died of signal 9");
    /* The worker itself kept the time, and did not leave that to the harness. */
    EXITS(0, "grep -q 'timed out' machgate-out/machgate-runs/*/*_e-/.machgate-outcome");
    EXITS(0, "[ $(cat [a-j] | sort -u | wc -l) -lt 10 ] && ! cmp g h && ! cmp e f");
    EXITS(1, "for worker in $(cat [a-j]); do kill -0 $worker && exit; done");
}

/* A thread that wakes under chrt --batch waits for its turn, so the worker often finishes a run
 * before it heeds the signal. */
Test(workers, a_signal_to_a_worker_does_not_stop_its_next_run) {
    AUTO(text_free) Text turns = {0};
    for (int i = 0; i < 60; i++) {
        text_join(&turns, ", ", phrase("%d", i).text);
    }
    put_json("case.json",
             "{`parameters`: {`turn`: [%s], `signal`: [0, 15]}, "
             "`solver`: {`command`: [`sh`, `-c`, `kill -{signal} $PPID`]}, "
             "`checks`: [{`kind`: `runs`}]}",
             turns.data);
    EXITS(1, "chrt --batch 0 machgate run case.json -j 1");
    size_t unsignalled = 0;
    JSON_EACH(run, json_get(json_first(json_get(results_in("machgate-out"), "cases")), "runs")) {
        if (strstr(json_text(run, "run"), "signal=0") != NULL) {
            cr_assert_null(json_get(run, "failure"), "%s", json_text(run, "failure"));
            unsignalled++;
        }
    }
    cr_assert_eq(unsignalled, 60);
}

Test(workers, a_case_too_long_to_be_sent_gets_a_new_worker) {
    write_turn("a", "", "echo r = 0");
    write_turn("b", "", "echo r = 1");
    write_turn("c", "", "echo r = 0");
    EXITS(1, "printf '%%200000s' '' >> b.json; machgate run . -j 1");
    PRINTS("r is 1, but must be");
    PRINTS("2 passed, 1 failed");
    EXITS(1, "cmp a b");
}

/* Reading a .npz loads libzip, which no solver without one needs. */
Test(workers, a_worker_that_has_loaded_a_library_takes_no_other_run) {
    put_json(
        "a.json",
        "{`solver`: {`command`: [`sh`, `-c`, `echo $PPID > $0/a; printf 'PK\\\\3\\\\4' > r.npz;"
        " exit 3`, `{case_dir}`], `result`: {`file`: `r.npz`}}, `checks`: [{`kind`: `runs`, "
        "`exit`: 3}]}");
    write_turn("b", "", "grep -q libzip /proc/$PPID/maps || echo r = 0");
    write_turn("c", "", "echo r = 0");
    EXITS(0, "machgate run . -j 1");
    EXITS(1, "cmp a b");
}

/* `terms` solves its coarsest run once more for each term. It fails, as the result never changes.
 */
Test(workers, a_worker_that_has_loaded_a_library_takes_more_solves_of_the_same_run) {
    EXITS(0, "/usr/bin/python3 -c 'import numpy; numpy.savez(\"r\", x=numpy.arange(9.0), "
             "T=numpy.ones(9))'");
    put_json("case.json",
             "{`parameters`: {`n`: [8, 16, 32]}, `exact`: {`T`: `sin(x)`}, `equations`: {`T`: `T + "
             "T^2 + T^3 + T^4 + T^5`}, `solver`: {`command`: [`sh`, `-c`, `echo $PPID {n} >> "
             "$0/solves; cp $0/r.npz .`, `{case_dir}`], `result`: {`file`: `r.npz`, `axes`: "
             "[`x`]}}, `checks`: [{`kind`: `terms`, `h`: `1/n`}]}");
    EXITS(1, "machgate run case.json -j 1");
    EXITS(0, "sort solves | uniq -d | grep ' 8$'");
    EXITS(1, "sort -u solves | cut -d ' ' -f 1 | uniq -d | grep .");
}

Test(workers, a_launcher_that_runs_nothing_is_an_error) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", DECAY);
    EXITS(1, "machgate run case.json --launcher true");
    PRINTS("left no result");
    EXITS(1, "machgate run case.json --launcher no-such-launcher");
    PRINTS("cannot start no-such-launcher");
    EXITS(0, "machgate run case.json --launcher \"sh -c 'exec \\\"\\$@\\\" </dev/null' -\"");
}

/* The launcher takes the solver's files away as soon as the worker has ended. */
Test(workers, only_the_worker_reads_a_solvers_files) {
    write_script((Script){
        .checks = "{`kind`: `error`, `field`: `u`, `max`: 0.2}, {`kind`: `energy_decay`}"});
    put("launch.sh", "\"$@\"; rm \"$3\"/*.txt && touch removed\n");
    EXITS(0, "machgate run case.json --launcher 'sh launch.sh' && test -e removed");
}

/* The file is just under the limit, so it is not refused beforehand. */
Test(workers, a_reader_that_runs_out_of_memory_costs_one_run) {
    write_script((Script){"`n`: [4, 8], `eps`: 1", "{`kind`: `positivity`}",
                          .then = "test $n = 4 || truncate -s 580M result.txt"});
    /* ASan reserves more address space than any limit would allow, so it has a limit of its own. */
#ifdef __SANITIZE_ADDRESS__
    EXITS(1, "ASAN_OPTIONS=max_allocation_size_mb=200:allocator_may_return_null=1 "
             "machgate run case.json > log");
#else
    EXITS(1, "ulimit -v 600000; machgate run case.json > log");
#endif
    HAS(contents("log"), "out of memory");
    HAS(json_text(check_number_of(0), "message"), "n=8: the worker exited with code 2");
    NEAR(measured(0, 0), 0.5, 0.0);
}
