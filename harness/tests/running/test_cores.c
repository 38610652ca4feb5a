/* How runs share the cores and the workers. Nothing here is timed. */
#include "harness/base/process.h"
#include "harness/tests/support.h"

SANDBOXED(cores);

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(cores, no_file_of_a_solve_depends_on_the_threads) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 160", DECAY);
    EXITS(0, "machgate solve case.json --threads 1 --out one");
    EXITS(0, "machgate solve case.json --threads 3 --out three");
    EXITS(0, "test -s one/history.csv && diff -r -x '.machgate*' one three");
}

/* A launcher that notes the cores of each job. It solves nothing, so the run is an error. */
static void write_spy(void) {
    put("spy.sh", "grep -o '\"cores\": *[0-9]*' \"$3/.machgate-job\" | tr -dc '0-9\\n' >> cores\n");
}

Test(cores, a_run_gets_no_more_threads_than_its_grid_is_worth) {
    static const char *const RUNS[][2] = {{"--set n=16", "1\n"},
                                          {"--set n=128", "2\n"},
                                          {"--set n=200", "3\n"},
                                          {"--set n=200 --linear-solver cholmod", "1\n"}};
    write_vortex("case.json", "`eps`: 0, `n`: 16", DECAY);
    write_spy();
    for (size_t i = 0; i < COUNT(RUNS); i++) {
        EXITS(1, "rm -f cores; machgate run case.json --threads 3 --launcher 'sh spy.sh' %s",
              RUNS[i][0]);
        cr_assert_str_eq(contents("cores"), RUNS[i][1], "%s", RUNS[i][0]);
    }
    EXITS(2, "machgate run case.json --threads 0");
}

/* A worker has a thread that watches it, besides those that solve. */
Test(cores, the_last_run_gets_the_core_that_falls_idle) {
    if (usable_cores() < 2) {
        cr_skip_test("there is one core");
    }
    write_vortex("case.json", "`eps`: 1e-6, `n`: [16, 256]", DECAY);
    EXITS(0, "sed -i 's/\"end\": 0.2/\"end\": \"n > 16 ? 1e4 : 0.2\"/' case.json");
    EXITS(0, "machgate run case.json -j 2 & harness=$!; seen=1; for i in $(seq 2000); do "
             "for keeper in $(cat /proc/$harness/task/*/children); do "
             "worker=$(xargs < /proc/$keeper/task/$keeper/children); "
             "[ $(ls /proc/$worker/task | wc -l) -ge 3 ] && seen=0; done; "
             "[ $seen = 0 ] && break; sleep 0.05; done; kill $harness; wait; exit $seen");
}

enum { DRAWS = 30 };

/* Drawn problems share a worker. Only the second has the last of these ends. */
static void write_draws(const char *last_end) {
    put_json("case.json",
             "{`parameters`: {`eps`: {`one_of`: [0, 0.5]}, `gamma`: {`between`: [1, 3]}, "
             "`n`: {`whole_between`: [3, 20]}, "
             "`end`: {`one_of`: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, %s]}}, "
             "`draws`: %d, `grid`: {`x`: {`range`: [0, 1], `cells`: `n`}}, "
             "`initial`: {`rho`: 1, `u`: `1 + eps*sin(2*pi*x)`}, "
             "`time`: {`end`: `end/20`, `dt`: 0.01}, "
             "`checks`: [{`kind`: `expect`, `field`: `u`, `norm`: `l2`, `max`: 2}]}",
             last_end, DRAWS);
}

Test(cores, runs_that_share_a_worker_give_the_bits_that_they_would_alone) {
    double alone[DRAWS];
    write_draws("2");
    EXITS(0, "machgate run case.json --launcher env");
    for (int draw = 0; draw < DRAWS; draw++) {
        alone[draw] = measured(0, draw);
    }
    EXITS(0, "machgate run case.json -j 1");
    for (int draw = 0; draw < DRAWS; draw++) {
        NEAR(measured(0, draw), alone[draw], 0.0);
    }
    EXITS(1, "test -e machgate-out/machgate-runs");
}

Test(cores, a_run_that_times_out_costs_those_behind_it_nothing) {
    write_draws("1.9e6");
    EXITS(1, "machgate run case.json -j 1 --timeout 1");
    int draw = 0;
    JSON_EACH(measurement, json_get(check_number_of(0), "measurements")) {
        cr_assert_str_eq(json_text(measurement, "status"), ++draw == 2 ? "error" : "passed", "%s",
                         printed());
    }
    cr_assert_eq(draw, DRAWS);
    EXITS(0, "ls machgate-out/machgate-runs/*");
    cr_assert_str_eq(strstr(printed(), "draw="), "draw=2\n");
}

Test(cores, a_users_binding_of_threads_does_not_put_every_solver_on_one_core) {
    write_script((Script){.checks = DECAY, .then = "grep Cpus_allowed: /proc/self/status > $SEEN"});
    EXITS(0, "SEEN=$PWD/seen OMP_PROC_BIND=true machgate run case.json");
    EXITS(0, "grep Cpus_allowed: /proc/self/status | cmp - seen");
}

Test(cores, runs_at_once_have_their_own_folders) {
    write_script((Script){"`n`: [8, 16, 32, 64], `eps`: 1",
                          "{`kind`: `error`, `field`: `u`, `value`: `1/n`, `rtol`: 1e-9}",
                          .then = "sleep 0.2"});
    EXITS(0, "machgate run case.json -j 4");
}
