/* No command touches what is the user's or another case's, or leaves its own litter. */
#include "harness/tests/support.h"

SANDBOXED(users_files);

#define TABLE_SOLVER                                                                               \
    "`solver`: {`command`: [`sh`, `-c`, `printf 'x u\\\\n0 %d\\\\n1 0\\\\n' > r`], %s "            \
    "`result`: {`file`: `r`}}"

static void write_golden_case(const char *path, int value, const char *golden) {
    AUTO_FREE char *solver = formatted(TABLE_SOLVER, value, "");
    put_json(path, "{%s, `checks`: [{`kind`: `golden`, `atol`: 0, `path`: `%s`}]}", solver, golden);
}

Test(users_files, a_golden_belongs_to_one_case_even_among_cases_of_one_name) {
    write_golden_case("a/case.json", 1, "../goldens/g");
    write_golden_case("b/case.json", 2, "../goldens/g");
    write_golden_case("other.json", 3, "goldens/g");
    write_golden_case("inside.json", 4, "goldens/g/mine");
    EXITS(0, "machgate bless a/case.json --reason first");
    EXITS(2, "machgate bless b/case.json --reason second");
    PRINTS("is the golden of ../a/case.json");
    EXITS(2, "machgate bless other.json --reason second");
    EXITS(2, "machgate bless inside.json --reason second");
    PRINTS("is inside the golden");
    EXITS(0, "machgate run a/case.json && cd a && machgate bless case.json --reason again");
    EXITS(0, "mkdir copy && cp -r a goldens copy && machgate bless copy/a/case.json --reason copy");
    EXITS(0, "rm -r a && machgate bless b/case.json --reason renamed");
}

Test(users_files, solve_does_not_adopt_and_then_remove_the_files_that_it_copied) {
    AUTO_FREE char *copying = formatted(TABLE_SOLVER, 1, "`copy`: `deck`,");
    put("deck/mesh", "mine");
    put_json("one.json", "{%s, `checks`: [{`kind`: `golden`, `atol`: 0}]}", copying);
    write_golden_case("two.json", 2, "g");
    EXITS(0, "machgate solve one.json --out deck && machgate solve two.json --out deck");
    cr_assert_str_eq(contents("deck/mesh"), "mine");
}

Test(users_files, nothing_is_written_or_removed_through_a_link_in_the_output) {
    write_vortex("case.json", "`eps`: 0.1, `n`: [8, 12]", "{`kind`: `energy_decay`}");
    EXITS(0, "machgate solve case.json --out out && mv out/n=8 archive && ln -s ../archive out/n=8 "
             "&& cp -r archive before");
    EXITS(2, "machgate solve case.json --out out --set eps=0.2");
    EXITS(0, "machgate solve case.json --out out --set n=12 && diff -r archive before");
    EXITS(2, "mkdir o && ln -s ../made o/.machgate-lock && machgate run case.json --out o");
    cr_assert_not(path_exists("made"));
}

/* Each run leaves 2 MB, and notes how many such files there are. Only the run k = 7 fails. */
Test(users_files, only_the_folders_of_runs_that_fail_stay_during_a_sweep_and_after_it) {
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
