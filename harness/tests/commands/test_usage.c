/* The command line, and the commands that only list or describe. */
#include "harness/known/known.h"
#include "harness/tests/support.h"

SANDBOXED(usage);

Test(usage, wrong_usage_exits_2_with_a_hint) {
    static const char *const WRONG[][2] = {{"", "usage"},
                                           {"runn", "did you mean \"run\""},
                                           {"run --timout 3", "did you mean \"--timeout\""},
                                           {"run -j 0", "a whole number"},
                                           {"run --timeout 1,5", "decimal point"},
                                           {"run --shard 0/2", "I from 1"},
                                           {"run --set n", "NAME=VALUE"},
                                           {"run --out", "needs a value"},
                                           {"run --linear-solver lu", "auto|fft|cholmod"},
                                           {"run", "--bundled gate"},
                                           {"run missing.json", "no such file"},
                                           {"run .", "no *.json"},
                                           {"solve", "usage"},
                                           {"run --launcher '\"a'", "not closed"}};
    for (size_t i = 0; i < COUNT(WRONG); i++) {
        EXITS(2, "machgate %s", WRONG[i][0]);
        PRINTS(WRONG[i][1]);
    }
    EXITS(0, "machgate --version && machgate --help && machgate run --help && machgate list "
             "--bundled gate && machgate reference man");
    PRINTS("--rerun-failed");
    PRINTS("gate/taylor_green");
    PRINTS(".SH EXIT STATUS");
}

/* Building each of these 10,000 runs would take minutes. */
Test(usage, validate_builds_each_problem_once_and_says_what_it_leaves) {
    EXITS(0, "echo '{\"parameters\": {\"eps\": ['$(seq -s, 100)'], \"gamma\": ['$(seq -s, 100)']}, "
             "\"time\": {\"end\": 1}, \"initial\": {\"rho\": 1},"
             "\"grid\": {\"x\": {\"range\": [0, 1], \"cells\": 2e5, \"stretch\": \"s*(1 + "
             "s)/2\"}}, \"checks\": [{\"kind\": \"positivity\"}]}' > long.json;"
             "machgate validate long.json --strict");
    put_json("large.json", "{`parameters`: {`eps`: 1, `gamma`: 1, `n`: [2, 80, 3]}, `time`: "
                           "{`end`: 1}, `initial`: {`rho`: `n != 3`}, `grid`: {"
                           "`x`: {`range`: [0, 1], `cells`: `n`}, `y`: {`range`: [0, 1], `cells`: "
                           "`n`}, `z`: {`range`: [0, 1], `cells`: `n`}}}");
    EXITS(2, "machgate validate large.json");
    PRINTS("1 of its 3 runs would take too long to build");
    PRINTS("the density is 0 in the cell (0, 0, 0)");
}

Test(usage, init_writes_a_case_that_passes_and_replaces_nothing) {
    EXITS(0, "machgate init && machgate validate case.json && machgate run case.json");
    PRINTS("5 passed, 0 failed");
    EXITS(2, "machgate init");
    PRINTS("exists already");
}

Test(usage, the_command_lists_describes_and_suggests) {
    EXITS(0, "machgate known");
    PRINTS("Sod's shock tube");
    EXITS(0, "machgate known sod");
    static const char *const PARTS[] = {"set-up: Two",       "energy: diff(E, t)",
                                        "right.rho  0.125",  "fields: rho, u, p, velocity",
                                        "source: G. A. Sod", "own error: round-off",
                                        "proof: holds"};
    for (size_t i = 0; i < COUNT(PARTS); i++) {
        PRINTS(PARTS[i]);
    }
    EXITS(0, "machgate known ghia");
    PRINTS("own error: up to 0.0185");
    EXITS(0, "machgate known --json kovasznay");
    AUTO_JSON cJSON *entry = cJSON_Parse(printed());
    HAS(json_text(json_get(entry, "formulas"), "u"), "exp(lambda*x)");
    cr_assert(json_flag(entry, "proved"));
    EXITS(0, "machgate known --json");
    AUTO_JSON cJSON *list = cJSON_Parse(printed());
    AUTO(words_free) Words names = known_names();
    cr_assert_eq(json_count(json_get(list, "entries")), names.count);
    EXITS(2, "machgate known sedoff");
    PRINTS("did you mean \"sedov\"?");
}
