/* The folders of runs: where they are, and which of them stay. */
#include "harness/tests/support.h"

SANDBOXED(run_folders);

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(run_folders, a_name_or_a_value_cannot_lead_outside_the_folder) {
    write_script(
        (Script){"`n`: 8, `eps`: 1, `mode`: [`../../../x`, `/tmp/y; z`]", DECAY, .then = "exit 1"});
    EXITS(1, "sed -i 's|scripted|../../../escape|' case.json; machgate run case.json --out a/b/c");
    EXITS(0, "test $(find a -name result.txt | grep -c "
             "'^a/b/c/machgate-runs/run-[^/]*/[^/]*/result.txt$') = 2");
    EXITS(0, "sed -i '$d' solver.sh; machgate solve case.json --out a/b/d && test -s "
             "'a/b/d/mode=..%%2F..%%2F..%%2Fx/result.txt'");
}

Test(run_folders, a_kept_folder_has_the_solvers_files_and_no_second_copy) {
    RUN_SCRIPT(1, .checks = "{`kind`: `positivity`, `floor`: 5}");
    EXITS(0, "test -e machgate-out/machgate-runs/*/*/result.txt && ! ls -A "
             "machgate-out/machgate-runs/*/* | grep machgate-data");
}

/* Each run leaves 2 MB, and notes how many such files there are. Only the run k = 7 fails. */
Test(run_folders, only_the_folders_of_runs_that_fail_stay_during_a_sweep_and_after_it) {
    put("s.sh", "head -c 2000000 /dev/zero > big; ls ../*/big | wc -l >> $(dirname $0)/counts\n"
                "echo r = $(($1 == 7))");
    put_json(
        "case.json",
        "{`parameters`: {`k`: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], `ranks`: "
        "[1, 2]}, `solver`: {`command`: [`sh`, `{case_dir}/s.sh`, `{k}`], `scalars`: {`r`: "
        "{`pattern`: `r = (.)`}}}, `checks`: [{`kind`: `expect`, `quantity`: `r`, `max`: 0.5}, "
        "{`kind`: `spread`, `quantity`: `r`, `over`: `ranks`, `rtol`: 9, `where`: {`k`: 7}}]}");
    EXITS(1, "machgate run case.json -j 2");
    EXITS(0, "test $(sort -n counts | tail -1) -le 10");
    EXITS(0, "cd machgate-out/machgate-runs; ls */*k=7,*/big && test $(ls -d */* | wc -l) = 2");
    EXITS(0, "test $(grep -c '\"folder\"' machgate-out/results.json) = 2");
}
