/* `machgate bless` records only sound results, and replaces only its own golden. */
#include "harness/tests/support.h"

SANDBOXED(bless);

Test(bless, bless_needs_a_reason_and_a_golden_check) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 8", "{`kind`: `positivity`}");
    EXITS(2, "machgate bless case.json");
    PRINTS("--reason");
    EXITS(2, "machgate bless case.json --reason ' '");
    EXITS(2, "machgate bless case.json --reason why");
    PRINTS("none of the chosen cases has a golden check");
}

static const char TWO_GOLDENS[] =
    "{`kind`: `golden`, `peak_rtol`: 1e-10}, {`kind`: `golden`, `at`: "
    "0.1, `fields`: [`vorticity`], `atol`: 1e-10}";

Test(bless, bless_refuses_while_another_check_fails_and_touches_only_the_chosen) {
    write_vortex("good.json", "`eps`: 0.1, `n`: 8", TWO_GOLDENS);
    write_vortex("other.json", "`eps`: 0.1, `n`: 8", TWO_GOLDENS);
    write_vortex("wrong.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `golden`, `atol`: 1}, {`kind`: `positivity`, `floor`: 2}");
    EXITS(1, "machgate bless good.json wrong.json --reason both");
    PRINTS("1 blessed, 1 refused");
    cr_assert(path_exists("good.golden") && !path_exists("wrong.golden") &&
              !path_exists("other.golden"));
}

Test(bless, bless_never_replaces_what_is_not_its_golden) {
    write_vortex("a.json", "`eps`: 0.1, `n`: 8", "{`kind`: `golden`, `path`: `.`, `atol`: 1}");
    EXITS(2, "machgate bless a.json --reason here");
    PRINTS("is not part of a golden");
    write_vortex("a.json", "`eps`: 0.1, `n`: 8",
                 "{`kind`: `golden`, `path`: `kept/one/`, `atol`: 1}");
    write_vortex("b.json", "`eps`: 0.2, `n`: 8",
                 "{`kind`: `golden`, `path`: `kept/one`, `atol`: 1}");
    EXITS(2, "machgate bless a.json --reason first && machgate bless b.json --reason second");
    PRINTS("is the golden of a.json");
    EXITS(2, "echo mine > kept/one/notes.txt; machgate bless a.json --reason again");
    cr_assert_str_eq(contents("kept/one/notes.txt"), "mine\n");
}

static const char EXACT_GOLDEN[] = "{`kind`: `golden`, `atol`: 0}";

Test(bless, bless_refuses_a_result_that_covers_less) {
    static const char *const LESS[][2] = {
        {"sed -i '6,$d' result.txt", "rho has 4 points, and had 8"},
        {"awk 'NR > 1 { $1 /= 2 } 1' result.txt > t; mv t result.txt",
         "rho reaches from x = 0.03125 to 0.46875"},
        {"awk 'NR > 1 && NR < 9 { $1 = 0.06 + NR / 1e3 } 1' result.txt > t; mv t result.txt",
         "rho has nothing near the point at x = 0.3125"}};
    write_script((Script){.checks = EXACT_GOLDEN});
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    for (size_t i = 0; i < COUNT(LESS); i++) {
        write_script((Script){.checks = EXACT_GOLDEN, .then = LESS[i][0]});
        EXITS(1, "machgate bless case.json --reason second");
        PRINTS(LESS[i][1]);
        PRINTS("if that is meant, remove the folder case.golden");
    }
    write_script((Script){.checks = EXACT_GOLDEN, .then = DROP_RHO});
    EXITS(1, "machgate bless case.json --reason second");
    PRINTS("there is no field rho");
    EXITS(0, "diff -r before case.golden && rm -r case.golden && machgate bless case.json --reason "
             "meant");
    write_script((Script){.checks = EXACT_GOLDEN, .then = "echo 1.0625 1 1 >> result.txt"});
    EXITS(0, "machgate bless case.json --reason more");
    write_script((Script){"`n`: 4, `eps`: 0.1", EXACT_GOLDEN});
    EXITS(0, "machgate bless case.json --reason 'another problem'");
}

Test(bless, bless_keeps_a_golden_json_that_is_not_its_own) {
    write_script((Script){.checks = EXACT_GOLDEN});
    put("case.golden/golden.json", "{\"format\": 1, \"mine\": true}");
    EXITS(2, "machgate bless case.json --reason first");
    HAS(contents("case.golden/golden.json"), "mine");
}

Test(bless, a_full_disk_leaves_the_old_golden) {
    write_vortex("case.json", "`eps`: 0.1, `n`: 16", TWO_GOLDENS);
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    EXITS(2, "set -o pipefail; (ulimit -f 1; GCOV_PREFIX=gcov machgate bless case.json --reason "
             "second) | cat");
    EXITS(0, "diff -r before case.golden");
}

static const char CLOSE_GOLDEN[] = "{`kind`: `golden`, `atol`: 1e-12}";

Test(bless, a_run_that_stopped_half_way_is_not_blessed) {
    write_script((Script){.checks = CLOSE_GOLDEN});
    EXITS(0, "machgate bless case.json --reason first && cp -r case.golden before");
    write_script((Script){
        .checks = CLOSE_GOLDEN, .u = "7", .then = "head -6 stats.txt > half; mv half stats.txt"});
    EXITS(1, "machgate bless case.json --reason second");
    PRINTS("the history ends at t = 0.4");
    EXITS(0, "diff -r before case.golden");
}

static void write_golden_case(const char *path, int value, const char *golden) {
    put_json(path,
             "{`solver`: {`command`: [`sh`, `-c`, `printf 'x u\\\\n0 %d\\\\n1 0\\\\n' > r`], "
             "`result`: {`file`: `r`}}, `checks`: [{`kind`: `golden`, `atol`: 0, `path`: `%s`}]}",
             value, golden);
}

Test(bless, a_golden_belongs_to_one_case_even_among_cases_of_one_name) {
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
